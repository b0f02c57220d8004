// The twin of web/core/i18n.py, for ES modules. Both read the same catalogues.

export const language = document.documentElement.lang;

const catalogue =
  language === "ja"
    ? await fetch(new URL("translations.json", import.meta.url))
        .then((response) => response.json())
        .catch(() => ({}))
    : {};

/** The message in the reader's language, with each `{name}` filled in. */
export function _(message, values = {}) {
  const wording = Object.hasOwn(catalogue, message) ? catalogue[message] : message.split("|")[0];
  return wording.replace(/\{(\w+)\}/g, (_whole, name) => values[name]);
}

/** As `_`, with the count as `{n}`. The Japanese is listed under the plural. */
export function _n(singular, plural, n, values = {}) {
  const message = n === 1 && language === "en" ? singular : plural;
  return _(message, { n: n.toLocaleString("en"), ...values });
}
