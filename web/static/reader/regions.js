// A region as the editor's form holds it: `x,y,w,h`, or corners as `x,y x,y x,y`.

const SVG = "http://www.w3.org/2000/svg";

function numbersOf(written) {
  // A Japanese keyboard gives full-width digits and 、.
  const parts = written.normalize("NFKC").trim().split(/[\s,、]+/);
  const isShape = parts.every((each) => /^\d+(\.\d+)?$/.test(each)) && parts.length > 3 && parts.length % 2 === 0;
  return isShape ? parts.map(Number) : [];
}

/** As a Web Annotation selects it, or null if it is no region. */
export function selectorOf(written) {
  const numbers = numbersOf(written);
  if (!numbers.length) return null;
  if (numbers.length === 4) return { type: "FragmentSelector", value: `xywh=${numbers}` };
  return { type: "SvgSelector", value: `<svg xmlns="${SVG}"><polygon points="${numbers.join(" ")}"/></svg>` };
}

/** Show it on its page, in place of the last one shown. */
export function outline(canvas, written) {
  const numbers = numbersOf(written);
  const [x, y, w, h] = numbers;
  const corners = numbers.length === 4 ? [x, y, x + w, y, x + w, y + h, x, y + h] : numbers;
  for (const stage of document.querySelectorAll(".stage")) {
    for (const polygon of stage.querySelectorAll(".draft")) {
      polygon.setAttribute("points", stage.dataset.canvas === canvas ? corners.join(" ") : "");
    }
  }
}
