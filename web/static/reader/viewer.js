// Zooms into the pages that the server has set as plain images, and keeps their links on them.

import { _ } from "../i18n.js";
import { openSeadragon } from "./libraries.js";
import { desk, go } from "./navigation.js";

const OpenSeadragon = await openSeadragon();
const TIMEOUT_MS = 15_000;

/** By the name of its panel. A viewer outlives the views that show it, and so keeps its zoom. */
export const viewers = new Map();

class PageViewer {
  constructor(stage) {
    this.element = Object.assign(document.createElement("div"), { className: "viewer" });
    stage.append(this.element);
    this.osd = OpenSeadragon({
      element: this.element,
      // WebGL takes no tiles from a server that sends no CORS headers.
      drawer: "canvas",
      showNavigationControl: false,
      gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true },
      animationTime: matchMedia("(prefers-reduced-motion)").matches ? 0 : 0.4,
      maxZoomPixelRatio: 3,
      visibilityRatio: 0.6,
      timeout: TIMEOUT_MS,
    });
    Object.assign(this.osd.canvas, { role: "group" });
    this.element.append(this.#buttons());
    this.osd.addHandler("open", () => this.#opened());
    this.osd.addHandler("open-failed", () => this.#openNext());
    this.osd.addHandler("tile-loaded", () => (this.element.dataset.state = "shown"));
    this.osd.addHandler("tile-load-failed", () => this.element.dataset.state === "shown" || this.#openNext());
    this.osd.addHandler("after-resize", () => this.#refit());
    this.osd.addHandler("canvas-click", (event) => this.#follow(event));
  }

  show(stage) {
    const isSame = stage.dataset.canvas === this.page?.canvas;
    this.page = { ...stage.dataset };
    this.osd.canvas.ariaLabel = this.page.name;
    stage.append(this.element);
    if (isSame && this.element.dataset.state === "down") return this.#apologise();
    if (isSame) return this.osd.isOpen() && this.#opened();
    const { tiles, image } = this.page;
    this.sources = [...(tiles ? [tiles] : []), { type: "image", url: image }];
    this.#openNext();
  }

  /** In canvas units. A canvas of unknown size is taken to be as large as its image. */
  get size() {
    const pixels = this.osd.world.getItemAt(0).getContentSize();
    return { width: Number(this.page.width ?? pixels.x), height: Number(this.page.height ?? pixels.y), pixels };
  }

  #openNext() {
    this.element.dataset.state = this.sources.length ? "opening" : "down";
    if (this.sources.length) return this.osd.open(this.sources.shift());
    this.osd.close();
    this.#apologise();
  }

  #apologise() {
    const stage = this.element.parentElement;
    const notice = Object.assign(document.createElement("p"), { className: "notice warning", role: "status" });
    const again = Object.assign(document.createElement("button"), { className: "secondary small", textContent: _("Try again") });
    again.onclick = () => {
      notice.remove();
      this.page = null;
      this.show(stage);
    };
    notice.append(_("The image server does not answer. The text is not affected."), " ", again);
    stage?.querySelector(".notice")?.remove();
    stage?.append(notice);
  }

  #opened() {
    if (!this.element.isConnected) return;
    const { width, height } = this.size;
    const bounds = this.osd.world.getItemAt(0).getBounds();
    const overlay = document.createElement("div");
    const regions = this.element.parentElement.querySelector(":scope > svg").cloneNode(true);
    regions.querySelector("image")?.remove();
    regions.setAttribute("viewBox", `0 0 ${width} ${height}`);
    regions.setAttribute("preserveAspectRatio", "none");
    Object.assign(regions.style, { display: "block", width: "100%", height: "100%" });
    overlay.append(regions);
    this.osd.clearOverlays();
    this.osd.addOverlay(overlay, bounds);

    const box = regions.querySelector(".marked")?.getBBox();
    if (!box) return;
    const centre = new OpenSeadragon.Point(
      ((box.x + box.width / 2) / width) * bounds.width,
      ((box.y + box.height / 2) / height) * bounds.height,
    );
    if (!this.osd.viewport.getBounds().containsPoint(centre)) this.osd.viewport.panTo(centre);
  }

  /** A page that was whole stays whole when its panel changes size. */
  #refit() {
    const { viewport } = this.osd;
    if (viewport.getZoom() < 1.5 * viewport.getHomeZoom()) requestAnimationFrame(() => viewport.goHome(true));
  }

  /** OpenSeadragon takes the pointer, so a link under it hears no click. */
  #follow({ quick, originalEvent }) {
    if (!quick || this.isDrawing) return;
    const under = document.elementsFromPoint(originalEvent.clientX, originalEvent.clientY);
    const link = under.map((each) => each.closest(".viewer a")).find(Boolean);
    if (link) go(link.getAttribute("href"));
  }

  #buttons() {
    const box = Object.assign(document.createElement("div"), { className: "zoom" });
    const zoom = (factor) => this.osd.viewport.zoomBy(factor).applyConstraints();
    for (const [textContent, ariaLabel, onclick] of [
      ["+", _("Zoom in"), () => zoom(1.6)],
      ["−", _("Zoom out"), () => zoom(1 / 1.6)],
      ["□", _("Whole page"), () => this.osd.viewport.goHome()],
    ]) {
      box.append(Object.assign(document.createElement("button"), { textContent, ariaLabel, title: ariaLabel, onclick }));
    }
    return box;
  }
}

export function showPages() {
  for (const stage of desk.querySelectorAll(".stage[data-image]:not(:has(.viewer))")) {
    const name = stage.parentElement.dataset.panel;
    if (!viewers.has(name)) viewers.set(name, new PageViewer(stage));
    viewers.get(name).show(stage);
  }
  for (const [name, viewer] of viewers) {
    if (viewer.element.isConnected) continue;
    viewer.osd.destroy();
    viewers.delete(name);
  }
}
