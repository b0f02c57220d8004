// Keys for working through a queue, and a count of what is selected. Each key presses a control
// that works without it.

import { _, _n } from "./i18n.js";

const KEYS_OFF = "tenseki-keys-off";

const items = [...document.querySelectorAll(".item")];
const dock = document.querySelector(".dock");
const many = document.querySelector("#many");

function move(by) {
  const at = items.indexOf(document.activeElement.closest(".item"));
  const item = at < 0 ? items.find((each) => each.getBoundingClientRect().top >= 0) : items[at + by];
  item?.focus({ preventScroll: true });
  item?.scrollIntoView({ block: "nearest" });
}

function press(event) {
  const { key, target } = event;
  const item = target.closest(".item");
  if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  if (target.matches("textarea")) {
    if (key === "Escape") item?.focus();
    return;
  }
  if (localStorage.getItem(KEYS_OFF)) return;
  if (key === "j" || key === "k") move(key === "j" ? 1 : -1);
  else if (key === "n") item?.querySelector("textarea")?.focus();
  else {
    const controls = [item, dock, document.querySelector(".keys")].flatMap((part) => [
      ...(part?.querySelectorAll("[data-key]") ?? []),
    ]);
    const control = controls.find((each) => each.dataset.key === key);
    // A key that is held down must not decide one item after another.
    if (!control || event.repeat) return;
    control.click();
  }
  event.preventDefault();
}

function offerKeys() {
  const box = document.querySelector("#use-keys");
  box.closest("details").hidden = false;
  box.checked = !localStorage.getItem(KEYS_OFF);
  box.addEventListener("change", () => localStorage.setItem(KEYS_OFF, box.checked ? "" : "yes"));
}

function countSelection() {
  const boxes = items.map((item) => item.querySelector("[type=checkbox]"));
  const [all, whole] = [many.querySelector("#select-page"), many.elements.whole];

  function show() {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    if (whole && !all.checked) whole.checked = false;
    const count = whole?.checked ? Number(whole.dataset.size) : ticked;
    many.querySelector("output").value = count
      ? _n("{n} selected", "{n} selected", count)
      : _("Select several to decide them at once.");
    many.classList.toggle("idle", !count);
    for (const button of many.querySelectorAll("button")) button.disabled = !count;
  }

  document.addEventListener("change", ({ target }) => {
    if (target === all || target === whole) for (const box of boxes) box.checked = target.checked;
    show();
  });
  all.parentElement.hidden = false;
  show();
}

document.addEventListener("keydown", press);
if (items.length) {
  offerKeys();
  countSelection();
  // When the last one has been decided, its place is gone.
  const place = /^#item-(\d+)$/.exec(location.hash);
  if (place) items[Math.min(place[1], items.length) - 1]?.focus();
}
