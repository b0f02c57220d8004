// Lets the edge between two panels be dragged, or moved with the arrow keys.

import { _ } from "../i18n.js";
import { desk, go, here, onShown } from "./navigation.js";

const STEP = 40;
const NARROWEST = 192;

const widths = () => [...desk.children].map((panel) => panel.getBoundingClientRect().width);
const shares = (sizes) => sizes.map((size) => Math.max(1, Math.round((100 * size) / sizes.reduce((a, b) => a + b))));

/** Move the edge before panel `index`, from where it was with these widths. */
function move(index, sizes, by) {
  const step = Math.min(Math.max(by, NARROWEST - sizes[index - 1]), sizes[index] - NARROWEST);
  const moved = sizes.with(index - 1, sizes[index - 1] + step).with(index, sizes[index] - step);
  moved.forEach((size, each) => (desk.children[each].style.flexGrow = size));
  return moved;
}

function keep(sizes) {
  const url = here();
  url.searchParams.set("widths", shares(sizes));
  go(url);
}

function grip(index, share) {
  const element = Object.assign(document.createElement("div"), {
    id: `grip-${index}`,
    className: "grip",
    role: "separator",
    tabIndex: 0,
    ariaLabel: _("Width of the panel before"),
    ariaOrientation: "vertical",
    ariaValueNow: share,
  });
  element.addEventListener("pointerdown", (down) => {
    const before = widths();
    let sizes = before;
    down.preventDefault();
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => (sizes = move(index, before, event.clientX - down.clientX));
    element.onlostpointercapture = () => {
      element.onpointermove = null;
      if (sizes !== before) keep(sizes);
    };
  });
  element.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -STEP, ArrowRight: STEP }[event.key];
    if (by) keep(move(index, widths(), by));
  });
  return element;
}

onShown(() => {
  const panels = [...desk.children];
  for (const each of desk.querySelectorAll(".grip")) each.remove();
  for (const panel of panels) panel.style.flexGrow = panel.dataset.width ?? "";
  const now = shares(widths());
  panels.forEach((panel, index) => index && panel.prepend(grip(index, now[index - 1])));
});
