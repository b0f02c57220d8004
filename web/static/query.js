// Puts YASGUI's editor in place of the query page's text area. The server still writes the answer,
// so that its things have their labels and lead to their pages.

import { completer } from "./completing.js";
import { copy } from "./copying.js";
import { _ } from "./i18n.js";

// Servers refuse much longer addresses, so a longer query goes in the fragment.
const LONGEST_ADDRESS = 6000;

const form = document.getElementById("asking");
const area = form.elements.query;
const progress = document.getElementById("progress");
const editor = createEditor();
let running;
let faultyLine;

function createEditor() {
  const holder = document.createElement("div");
  area.after(holder);
  area.hidden = true;
  // Its own completers would call other hosts, and an option cannot switch them off.
  Yasgui.Yasqe.defaults.autocompleters = [];
  const created = new Yasgui.Yasqe(holder, {
    value: area.value,
    persistenceId: null,
    createShareableLink: null,
    consumeShareLink: null,
    showQueryButton: false,
    resizeable: false,
    // Its grammar knows neither the site's prefixes nor LATERAL. The endpoint finds the errors.
    syntaxErrorCheck: false,
    viewportMargin: Infinity,
  });
  const complete = completer(created, form.dataset.terms);
  created.addKeyMap({
    "Ctrl-Enter": () => form.requestSubmit(),
    "Cmd-Enter": () => form.requestSubmit(),
    "Ctrl-Space": complete,
    // These leave the editor, so that it never traps someone who has only a keyboard.
    Tab: false,
    "Shift-Tab": false,
  });
  created.on("inputRead", (_editor, change) => change.text.at(-1).endsWith(":") && complete());
  created.getInputField().setAttribute("aria-label", _("Query"));
  return created;
}

function parameters() {
  area.value = editor.getValue();
  return new URLSearchParams(new FormData(form));
}

function address() {
  const fields = parameters();
  if (`${fields}`.length <= LONGEST_ADDRESS) return `${form.action}?${fields}`;
  fields.delete("query");
  return `${form.action}?${fields}#${new URLSearchParams({ query: area.value })}`;
}

async function run(button) {
  running?.abort();
  const { signal } = (running = new AbortController());
  say(_("Running…"));
  try {
    const body = parameters();
    if (button?.name) body.set(button.name, button.value);
    const request = { method: "POST", body, headers: { Accept: "text/html" }, signal };
    const response = await fetch(form.action, request);
    show(new DOMParser().parseFromString(await response.text(), "text/html"));
  } catch {
    if (!signal.aborted) say(_("The site did not answer. Try again."));
  }
}

function show(page) {
  const answer = page.getElementById("answer");
  document.getElementById("answer").replaceChildren(...(answer?.childNodes ?? []));
  // With no answer it is a refusal: the site's page, its plain text, or whatever a proxy sent.
  const outcome = answer ? document.querySelector("#answer h2") : (page.querySelector("main .literal") ?? page.body);
  progress.textContent = outcome?.textContent ?? "";
  progress.classList.toggle("visually-hidden", Boolean(answer));
  markError();
}

function markError() {
  if (faultyLine) editor.removeLineClass(faultyLine, "wrap", "faulty");
  const place = document.querySelector("#answer [data-line]")?.dataset;
  if (!place) return;
  const line = Math.min(place.line - 1, editor.lastLine());
  faultyLine = editor.addLineClass(line, "wrap", "faulty");
  // The endpoint counts code points, and the editor UTF-16 units.
  const ch = [...editor.getLine(line)].slice(0, place.column - 1).join("").length;
  editor.setCursor({ line, ch });
}

function say(message) {
  progress.classList.remove("visually-hidden");
  progress.textContent = message;
}

function queryIn(url) {
  const { searchParams, hash } = new URL(url);
  return new URLSearchParams(hash.slice(1)).get("query") ?? searchParams.get("query");
}

function open(query) {
  editor.setValue(query);
  return run();
}

function remember() {
  const url = address();
  if (url !== location.href) history.pushState(null, "", url);
  for (const link of document.querySelectorAll(".visitor [hreflang]")) {
    const translated = new URL(url);
    translated.searchParams.set("lang", link.hreflang);
    link.href = translated;
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  remember();
  run(event.submitter);
});

document.getElementById("examples").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  open(queryIn(link.href));
  remember();
  form.scrollIntoView({ block: "nearest" });
});

document.getElementById("share").addEventListener("click", () => {
  say("");
  copy(address(), progress);
});

addEventListener("popstate", () => {
  const query = queryIn(location.href);
  if (query !== null && query !== editor.getValue()) open(query);
});

for (const element of form.querySelectorAll("#share, .keys")) element.hidden = false;
if (location.hash === "#examples") {
  for (const group of document.querySelectorAll("#examples details")) group.open = true;
}
if (location.hash.startsWith("#query=")) open(queryIn(location.href));
else markError();
