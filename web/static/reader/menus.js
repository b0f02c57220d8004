// Small comforts: menus that close, a key for the finder, and copying a link.

import { _ } from "../i18n.js";
import { announce, onShown } from "./navigation.js";

const openMenu = () => document.querySelector("#bar details[open]");

document.addEventListener("click", async (event) => {
  if (!openMenu()?.contains(event.target)) openMenu()?.removeAttribute("open");
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  await navigator.clipboard.writeText(button.dataset.copy);
  announce((button.textContent = _("Copied")));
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
  for (const button of document.querySelectorAll("[data-copy]")) button.hidden = !navigator.clipboard;
});
