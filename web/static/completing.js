// Completes prefixes, classes and properties from the site's own list of them.

const WORD = /[^\s;,(){}[\]|/^*+!?$"'<>=#]*$/u;
const MOST = 60;

/** Returns a function that offers completions at the editor's cursor. */
export function completer(editor, url) {
  let loading;

  async function hint() {
    loading ??= fetch(url).then((response) => response.json());
    const terms = await loading.catch(() => (loading = undefined));
    const to = editor.getCursor();
    const line = editor.getLine(to.line).slice(0, to.ch);
    const word = line.match(WORD)[0];
    const before = line.slice(0, line.length - word.length);
    const isText = ["string", "comment"].includes(editor.getTokenTypeAt(to));
    if (!terms || isText || /[?$]$|<\S*$/.test(before)) return null;
    const list = ranked(candidates(terms, before, word), word).map(entry);
    return { list, from: { line: to.line, ch: before.length }, to };
  }

  return () => editor.showHint({ hint, completeSingle: false, container: editor.rootEl });
}

function candidates({ prefixes, classes, properties }, before, word) {
  if (/\bPREFIX\s+$/i.test(before)) {
    return Object.entries(prefixes).map(([name, iri]) => ({ text: `${name}: <${iri}>` }));
  }
  const wantsClass = /(?:^|[\s;[])(?:a|rdf:type)\s+$/.test(before);
  const terms = wantsClass ? classes : [...properties, ...classes];
  const names = Object.entries(prefixes).map(([name, iri]) => ({ text: `${name}:`, label: iri }));
  return word.includes(":") ? terms : [...names, ...terms];
}

/** Those that begin with the word, then those whose name or label holds the rest of it. */
function ranked(terms, word) {
  const typed = word.toLowerCase();
  const prefix = typed.slice(0, typed.indexOf(":") + 1);
  const begins = ({ text }) => text.toLowerCase().startsWith(typed);
  const holds = ({ text, label = "" }) =>
    text.startsWith(prefix) && `${text} ${label}`.toLowerCase().includes(typed.slice(prefix.length));
  return [...new Set([...terms.filter(begins), ...terms.filter(holds)])].slice(0, MOST);
}

function entry({ text, label = "" }) {
  const gloss = Object.assign(document.createElement("span"), { textContent: label });
  return { text, render: (item) => item.append(text.replace(/^<.*\/id\//, "<…/"), gloss) };
}
