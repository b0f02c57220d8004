// The server sets every view. These modules only make moving between views quick.

import "./choosing.js";
import "./menus.js";
import "./resizing.js";
import "./scrolling.js";
import { begin, onShown } from "./navigation.js";

onShown(async () => {
  if (document.querySelector(".stage")) (await import("./viewer.js")).showPages();
});
onShown(async () => {
  if (document.querySelector(".editor form")) (await import("./editor.js")).attend();
});
begin();
