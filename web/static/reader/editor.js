// The editor's two forms: a link from characters to an image, and a claim between two passages.

import { _ } from "../i18n.js";
import { WriteError, write } from "../session.js";
import { empty, keepDraft, restoreDraft } from "./drafts.js";
import { desk, go, here } from "./navigation.js";
import { outline, selectorOf } from "./regions.js";

const ENDS = ["subject", "object"];
const linkForm = () => document.getElementById("link-form");
const claimForm = () => document.getElementById("claim-form");
const stages = () => [...desk.querySelectorAll(".stage")];
const selection = () => (desk.dataset.words ? `${[...desk.dataset.words].slice(0, 60).join("")} (${desk.dataset.citation})` : "");

/** Called for each view that has the editor. Its forms outlive views, and are wired once. */
export function attend() {
  if (!linkForm().dataset.wired) {
    linkForm().dataset.wired = true;
    wireLink(linkForm());
    wireClaim(claimForm());
  }
  refresh();
}

function refresh() {
  const { canvas, characters, kind, region } = linkForm().elements;
  characters.value = selection();
  outline(canvas.value, region.value);
  document.getElementById("addition-hint").hidden = kind.value !== "addition";
  for (const end of ENDS) {
    document.getElementById(`${end}-words`).value = claimForm().elements[`${end}-shown`].value;
  }
}

function report(form, message, tone) {
  const outcome = form.querySelector(".outcome");
  outcome.textContent = message;
  outcome.className = message ? `outcome notice ${tone}` : "outcome";
  if (message) outcome.scrollIntoView({ block: "nearest" });
}

/** `save` throws a `WriteError` to refuse. Nothing is emptied until it has succeeded. */
function onSave(form, save) {
  restoreDraft(form);
  form.addEventListener("input", refresh);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    try {
      await save(Object.fromEntries(new FormData(form)));
      await go(here());
      report(form, _("Saved as proposed. A curator will review it."), "good");
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      report(form, `${_("Not saved.")} ${error.message}`, "bad");
    } finally {
      form.ariaBusy = "false";
    }
  });
}

function wireLink(form) {
  const { canvas, region, siglum } = form.elements;
  const tools = [...form.querySelectorAll("[data-tool]")];

  function turnTo(page) {
    if (page && page.canvas !== canvas.value) {
      canvas.value = page.canvas;
      siglum.value = page.siglum ?? siglum.value;
    }
  }
  async function takeUp(button) {
    // Annotorious is large, and a claim does not need it.
    const drawing = await import("./drawing.js");
    const isOpen = await drawing.takeUp(button?.dataset.tool, drawn);
    for (const each of tools) each.ariaPressed = isOpen && each === button;
    report(form, button && !isOpen ? _("Open an image to draw on, or type the region.") : "", "warning");
  }
  function drawn(page, shape) {
    turnTo(page);
    region.value = shape;
    keepDraft(form);
    refresh();
    takeUp(null);
  }

  for (const button of tools) button.onclick = () => takeUp(button.ariaPressed === "true" ? null : button);
  region.addEventListener("input", () => {
    if (!stages().some((stage) => stage.dataset.canvas === canvas.value)) turnTo(stages()[0]?.dataset);
  });
  onSave(form, async (fields) => {
    await write("POST", form.action, annotation(fields), { type: "application/ld+json" });
    empty(form, "region", "transcription");
  });
}

function annotation({ canvas, region, kind, transcription, siglum }) {
  if (!desk.dataset.words) throw new WriteError(400, _("Select the characters first."));
  if (!canvas) throw new WriteError(400, _("Open an image to draw on, or type the region."));
  const selector = selectorOf(region);
  if (!selector) throw new WriteError(400, _("The region must be four numbers, or three or more pairs."));
  const { range } = desk.dataset;
  return {
    "@context": "http://www.w3.org/ns/anno.jsonld",
    type: "Annotation",
    body: [
      { id: kind === "addition" ? range.replace(/\d+-(\d+)$/, "$1-$1") : range },
      { purpose: "tagging", value: kind },
      ...(transcription.trim() ? [{ purpose: "transcribing", value: transcription.trim() }] : []),
    ],
    target: { source: canvas, selector },
    siglum: siglum.trim() || undefined,
  };
}

function wireClaim(form) {
  for (const button of form.querySelectorAll("[data-take]")) {
    button.onclick = () => {
      if (!selection()) return report(form, _("Select the characters first."), "warning");
      form.elements[button.dataset.take].value = desk.dataset.place;
      form.elements[`${button.dataset.take}-shown`].value = selection();
      keepDraft(form);
      report(form, "");
      refresh();
    };
  }
  onSave(form, async ({ subject, relation, object, evidence, certainty }) => {
    if (!subject || !object) throw new WriteError(400, _("Take both passages first."));
    await write("POST", form.action, { subject, relation, object, evidence: evidence || null, certainty: certainty || null });
    empty(form, "evidence", ...ENDS.flatMap((end) => [end, `${end}-shown`]));
    refresh();
  });
}
