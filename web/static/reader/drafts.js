// Keeps what is typed in a form until it is saved, even through a reload or a new sign-in.

const keyOf = (form) => `draft ${form.action}`;

export function keepDraft(form) {
  try {
    sessionStorage.setItem(keyOf(form), JSON.stringify([...new FormData(form)]));
  } catch {
    // With storage turned off or full, the form itself still holds it.
  }
}

export function restoreDraft(form) {
  form.addEventListener("input", () => keepDraft(form));
  try {
    for (const [name, value] of JSON.parse(sessionStorage.getItem(keyOf(form))) ?? []) {
      form.elements[name].value = value;
    }
  } catch {
    // As above.
  }
}

export function empty(form, ...names) {
  for (const name of names) form.elements[name].value = "";
  keepDraft(form);
}
