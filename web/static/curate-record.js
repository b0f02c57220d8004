// Fills in the form for a correction from an entity that is clicked, or words that are selected.

const { text, type } = document.querySelector("#correction").elements;

function selectedWords() {
  const selection = getSelection();
  const [from, to] = [selection.anchorNode, selection.focusNode].map((node) =>
    node?.parentElement.closest(".note .words"),
  );
  return from && from === to ? selection.toString().trim() : "";
}

document.addEventListener("selectionchange", () => {
  text.value = selectedWords() || text.value;
});

for (const entity of document.querySelectorAll(".entity")) {
  entity.addEventListener("click", (event) => {
    event.preventDefault();
    if (selectedWords()) return;
    text.value = entity.textContent;
    type.value = entity.dataset.type;
    text.focus();
  });
}
