import { _ } from "./i18n.js";

/** Put text on the clipboard and say so in `status`; or show it there, where that is refused. */
export async function copy(text, status) {
  try {
    await navigator.clipboard.writeText(text);
    status.textContent = _("Copied.");
  } catch {
    status.textContent = text;
    getSelection().selectAllChildren(status);
  }
}
