// Chooses a place: by selecting characters, by a click on a passage, or row by row with keys.

import { cancel, desk, go } from "./navigation.js";
import { offsetsOf } from "./offsets.js";

// A finger or a key moves a selection in steps, with no sign of which is the last.
const SETTLED_MS = 600;
let isPressed = false;
let timer;

function urlOf(sheet, start, end) {
  return new URL(sheet.dataset.url.replace(/(\/|%2F)0-0(?=[?&]|$)/, `$1${start}-${end}`), location);
}

function pick(sheet, offset) {
  const url = urlOf(sheet, 0, 0);
  url.searchParams.set("pick", offset);
  go(url);
}

function selected() {
  const selection = getSelection();
  const sheet = selection.anchorNode?.parentElement?.closest(".sheet");
  const offsets = sheet && !selection.isCollapsed && offsetsOf(selection.getRangeAt(0), sheet);
  return offsets ? { sheet, ...offsets } : null;
}

let chosen = null;

async function choose({ sheet, start, end }) {
  const url = urlOf(sheet, start, end).href;
  if (url === chosen) return;
  chosen = url;
  if (!(await go(url))) return;
  // The text has been set anew. Select it again, so that it can be copied or extended.
  const marks = document.getElementById(sheet.id).querySelectorAll("mark");
  const last = marks[marks.length - 1];
  if (last) getSelection().setBaseAndExtent(marks[0], 0, last, last.childNodes.length);
}

desk.addEventListener("pointerdown", (event) => {
  if (!event.target.closest(".row")) return;
  isPressed = event.pointerType === "mouse";
  chosen = null;
  cancel();
});

document.addEventListener("pointerup", () => {
  const place = isPressed && selected();
  isPressed = false;
  if (place) choose(place);
});

document.addEventListener("selectionchange", () => {
  clearTimeout(timer);
  timer = setTimeout(() => {
    const place = !isPressed && selected();
    if (place) choose(place);
  }, SETTLED_MS);
});

desk.addEventListener("click", (event) => {
  if (!event.target.closest(".set") || event.target.closest("a")) return;
  // Between two rows of type there is no run, but the browser puts its caret in the nearest.
  const run = event.target.closest("[data-at]") ?? getSelection().anchorNode?.parentElement.closest("[data-at]");
  if (run && getSelection().isCollapsed) pick(run.closest(".sheet"), offsetAt(run));
});

/** That of the character clicked, as one run may hold several passages. */
function offsetAt(run) {
  const { anchorNode, anchorOffset } = getSelection();
  const isWithin = anchorNode?.parentElement === run && !run.dataset.end;
  const before = isWithin ? [...anchorNode.data.slice(0, anchorOffset)].length : 0;
  return Number(run.dataset.at) + Math.max(0, Math.min(before, [...run.textContent].length - 1));
}

document.addEventListener("keydown", (event) => {
  const step = { j: 1, k: -1 }[event.key];
  if (!step || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, textarea, select")) return;
  const sheet = event.target.closest(".sheet") ?? desk.querySelector(".sheet");
  const rows = [...(sheet?.querySelectorAll(".row") ?? [])];
  const marked = rows.filter((row) => row.querySelector("mark"));
  const row = marked.length ? rows[rows.indexOf(marked.at(step > 0 ? -1 : 0)) + step] : rows[0];
  const runs = row?.querySelectorAll("[data-at]");
  if (!runs) return sheet?.parentElement.querySelector(`[rel=${step > 0 ? "next" : "prev"}]`)?.click();
  const all = new Range();
  all.selectNode(row);
  const offsets = offsetsOf(all, sheet);
  if (offsets) go(urlOf(sheet, offsets.start, offsets.end));
});
