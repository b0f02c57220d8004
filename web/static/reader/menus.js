// Small comforts: menus that close, a key for the finder, and copying a link.

import { copy } from "../copying.js";
import { onShown } from "./navigation.js";

const openMenu = () => document.querySelector("#bar details[open]");

document.addEventListener("click", (event) => {
  if (!openMenu()?.contains(event.target)) openMenu()?.removeAttribute("open");
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && openMenu()) {
    openMenu().firstElementChild.focus();
    openMenu().open = false;
  } else if (event.key === "/" && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    document.getElementById("find").focus();
  }
});

onShown(() => {
  const [button, link, status] = ["copy-link", "permanent", "copied"].map((id) => document.getElementById(id));
  if (button) Object.assign(button, { hidden: false, onclick: () => copy(link.href, status) });
});
