// Keeps each panel where it was while the view changes, and brings what is marked into sight.

import { desk, onLeaving, onShown } from "./navigation.js";

const positions = new Map();

const scrollers = () => desk.querySelectorAll(".sheet, .variants .body");
const nameOf = (scroller) => scroller.parentElement.dataset.panel;
const isVertical = (scroller) => scroller.classList.contains("vertical");

/** How far an element begins from where its scroller does, in the direction of reading. */
function distance(scroller, element) {
  const [outer, inner] = [scroller, element].map((each) => each.getBoundingClientRect());
  return isVertical(scroller) ? outer.right - inner.right : inner.top - outer.top;
}

function advance(scroller, pixels) {
  scroller.scrollBy(isVertical(scroller) ? { left: -pixels } : { top: pixels });
}

const extent = (scroller) => (isVertical(scroller) ? scroller.clientWidth : scroller.clientHeight);

function target(scroller) {
  const marked = scroller.querySelector(".marked");
  if (marked || !scroller.dataset.openAt) return marked;
  const runs = [...scroller.querySelectorAll("[data-at]")];
  return runs.findLast((run) => Number(run.dataset.at) <= Number(scroller.dataset.openAt));
}

function reveal(scroller, element) {
  const box = element.getBoundingClientRect();
  const from = distance(scroller, element);
  const size = Math.min(isVertical(scroller) ? box.width : box.height, extent(scroller) / 2);
  if (from < 0 || from + size > extent(scroller)) advance(scroller, from - extent(scroller) / 5);
}

onLeaving(() => {
  positions.clear();
  for (const scroller of scrollers()) {
    const rows = [...scroller.querySelectorAll("[data-row]")];
    const row = rows.findLast((each) => distance(scroller, each) <= 0) ?? rows[0];
    if (row) positions.set(nameOf(scroller), [row.dataset.row, distance(scroller, row), scroller.className]);
  }
});

onShown((hasMoved) => {
  for (const scroller of scrollers()) {
    const [start, was, layout] = positions.get(nameOf(scroller)) ?? [];
    const row = layout === scroller.className && scroller.querySelector(`[data-row="${start}"]`);
    if (row) advance(scroller, distance(scroller, row) - was);
    const element = (hasMoved || !row) && target(scroller);
    if (element) reveal(scroller, element);
  }
});

// A wheel turns one way, and vertical text runs the other.
desk.addEventListener(
  "wheel",
  (event) => {
    const sheet = event.target.closest(".sheet.vertical");
    if (!sheet || event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    const before = sheet.scrollLeft;
    advance(sheet, event.deltaY * (event.deltaMode ? 40 : 1));
    if (sheet.scrollLeft !== before) event.preventDefault();
  },
  { passive: false },
);
