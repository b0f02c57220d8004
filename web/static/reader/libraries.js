// Loads a library when a view first needs it.

const loading = new Map();

function load(name, tag, attributes) {
  const url = new URL(`../lib/${name}`, import.meta.url);
  if (!loading.has(name)) {
    const added = (onload, onerror) =>
      document.head.append(Object.assign(document.createElement(tag), attributes(url), { onload, onerror }));
    loading.set(name, new Promise(added));
  }
  return loading.get(name);
}

export async function openSeadragon() {
  await load("openseadragon.js", "script", (src) => ({ src }));
  return window.OpenSeadragon;
}

export async function annotorious() {
  await Promise.all([openSeadragon(), load("annotorious.css", "link", (href) => ({ href, rel: "stylesheet" }))]);
  return import("../lib/annotorious.js");
}
