// Draws one box or polygon on a page, with Annotorious, and gives it in the canvas's coordinates.

import { annotorious } from "./libraries.js";
import { viewers } from "./viewer.js";

const annotators = new WeakMap();

const open = () => [...viewers.values()].filter((viewer) => viewer.osd.isOpen());

/** Takes up a tool on every open page, or with none puts it down. False if no page is open. */
export async function takeUp(tool, onDrawn) {
  const { createOSDAnnotator } = await annotorious();
  for (const viewer of open()) {
    if (!annotators.has(viewer)) annotators.set(viewer, attach(viewer, createOSDAnnotator, onDrawn));
    const annotator = annotators.get(viewer);
    if (tool) annotator.setDrawingTool(tool);
    // A box is dragged out, and a polygon is clicked corner by corner.
    annotator.setDrawingMode(tool === "polygon" ? "click" : "drag");
    annotator.setDrawingEnabled(Boolean(tool));
    viewer.isDrawing = Boolean(tool);
  }
  return open().length > 0;
}

function attach(viewer, create, onDrawn) {
  // Its handles for reshaping need inline styles, so a finished shape is handed over to the form.
  const annotator = create(viewer.osd, { userSelectAction: "NONE" });
  annotator.on("createAnnotation", ({ target }) => {
    annotator.clearAnnotations();
    onDrawn(viewer.page, written(target.selector, viewer.size));
  });
  viewer.osd.addHandler("before-destroy", () => annotator.destroy());
  return annotator;
}

/** As the link API takes it: `x,y,w,h`, or `x,y x,y x,y`. Annotorious counts the image's pixels. */
function written({ type, geometry }, { width, height, pixels }) {
  const scaled = (value, size, of) => Math.round(Math.min(Math.max((value * size) / of, 0), size));
  const point = ([x, y]) => [scaled(x, width, pixels.x), scaled(y, height, pixels.y)];
  if (type === "POLYGON") return geometry.points.map(point).join(" ");
  const [left, top] = point([geometry.x, geometry.y]);
  const [right, bottom] = point([geometry.x + geometry.w, geometry.y + geometry.h]);
  return [left, top, right - left, bottom - top].join(",");
}
