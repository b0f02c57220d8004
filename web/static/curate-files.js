// Refuses a file that is too large before it is sent.

const input = document.querySelector("#file");

input.addEventListener("change", () => {
  const isTooLarge = input.files[0]?.size > Number(input.dataset.most);
  input.setCustomValidity(isTooLarge ? input.dataset.tooLarge : "");
  input.reportValidity();
});
