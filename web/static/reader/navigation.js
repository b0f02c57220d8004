// Goes to another view without leaving the page: fetches it, and puts its parts in place.

import { _ } from "../i18n.js";

export const desk = document.getElementById("desk");

const READER = new URL("../../read/", import.meta.url).pathname;
const leaving = [];
const shown = [];
let pending = null;

export const onLeaving = (listener) => leaving.push(listener);
/** Called for the first view and each later one, with whether the place is a new one. */
export const onShown = (listener) => shown.push(listener);
export const cancel = () => pending?.abort();

/** The present view, with all that the server has filled in. */
export const here = () => new URL(desk.dataset.url, location);

export async function go(url, { push = true } = {}) {
  cancel();
  const own = (pending = new AbortController());
  desk.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(url, { signal: own.signal, headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!page.getElementById("desk")) return warn(page.querySelector("main p")?.textContent);
    const address = page.getElementById("desk").dataset.url;
    if (push && address !== desk.dataset.url) history.pushState(null, "", address);
    show(page);
    return true;
  } catch (error) {
    if (!(error instanceof TypeError) && !own.signal.aborted) throw error;
    return own.signal.aborted ? false : warn();
  } finally {
    if (pending === own) desk.removeAttribute("aria-busy");
  }
}

function warn(message = _("The site did not answer. Try again.")) {
  const notice = Object.assign(document.createElement("p"), { className: "notice bad", role: "alert" });
  notice.textContent = message;
  document.getElementById("notices").replaceChildren(notice);
  return false;
}

function show(page) {
  const next = page.getElementById("desk");
  const hasMoved = next.dataset.range !== desk.dataset.range;
  const active = document.activeElement;
  const near = active.closest("details")?.firstElementChild ?? active.closest(".panel")?.querySelector("[id][tabindex]");
  for (const listener of leaving) listener();

  document.title = page.title;
  for (const selector of ["#bar", "#notices", ".colophon", ".visitor"]) {
    document.querySelector(selector).replaceWith(page.querySelector(selector));
  }
  for (const name of Object.keys(desk.dataset)) delete desk.dataset[name];
  Object.assign(desk.dataset, next.dataset);
  replacePanels([...next.children]);

  for (const listener of shown) listener(hasMoved);
  if (!active.isConnected) {
    const heir = [active, near].map((each) => document.getElementById(each?.id)).find((each) => each?.checkVisibility());
    heir?.focus({ preventScroll: true });
  }
  if (hasMoved) document.getElementById("announcer").textContent = desk.dataset.words ?? "";
}

/** The editor's forms stay where they are, with whatever has been typed. */
function replacePanels(panels) {
  const kept = desk.querySelector(".editor:has(form)");
  const index = panels.findIndex((panel) => panel.matches(".editor"));
  if (!kept || index < 0) return desk.replaceChildren(...panels);
  for (const panel of [...desk.children]) if (panel !== kept) panel.remove();
  kept.querySelector("header").replaceWith(panels[index].querySelector("header"));
  kept.dataset.width = panels[index].dataset.width ?? "";
  kept.before(...panels.slice(0, index));
  kept.after(...panels.slice(index + 1));
}

const isView = (url) => url.origin === location.origin && url.pathname.startsWith(READER) && url.pathname !== READER;

export function begin() {
  const main = document.querySelector("main");
  main.addEventListener("click", (event) => {
    const href = event.target.closest("a")?.getAttribute("href");
    if (!href || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    if (!isView(new URL(href, location)) || event.target.closest("#permanent")) return;
    event.preventDefault();
    go(href);
  });
  main.addEventListener("submit", (event) => {
    if (!event.target.closest("#bar")) return;
    event.preventDefault();
    go(`${event.target.action}?${new URLSearchParams(new FormData(event.target))}`);
  });
  addEventListener("popstate", () => go(location.href, { push: false }));
  for (const listener of shown) listener(true);
  desk.classList.add("ready");
}
