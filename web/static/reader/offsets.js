// From what the browser has selected to offsets in the base text, which count code points.

/** The offsets of the characters of `sheet` that a DOM range holds, or null if it holds none. */
export function offsetsOf(range, sheet) {
  const spans = [...sheet.querySelectorAll("[data-at]")]
    .filter((run) => range.intersectsNode(run))
    .map((run) => spanOf(range, run))
    .filter(Boolean);
  return spans.length ? { start: spans[0].start, end: spans.at(-1).end } : null;
}

function spanOf(range, run) {
  const whole = [...run.textContent].length;
  const first = run.contains(range.startContainer) ? count(run, range.startContainer, range.startOffset) : 0;
  const last = run.contains(range.endContainer) ? count(run, range.endContainer, range.endOffset) : whole;
  if (first === last) return null;
  const at = Number(run.dataset.at);
  // A witness's own words stand for all of what they replace.
  return run.dataset.end ? { start: at, end: Number(run.dataset.end) } : { start: at + first, end: at + last };
}

/** How many code points of a run stand before a point in it. */
function count(run, node, offset) {
  const before = new Range();
  before.setStart(run, 0);
  before.setEnd(node, offset);
  return [...before.toString()].length;
}
