import { copy } from "./copying.js";

for (const button of document.querySelectorAll("[data-copies]")) {
  const text = document.getElementById(button.dataset.copies).textContent;
  button.addEventListener("click", () => copy(text, button.nextElementSibling));
  button.hidden = false;
}

// Where an image's server is down, its empty frame looks better than a broken picture.
for (const image of document.querySelectorAll(".gallery img")) {
  image.addEventListener("error", () => image.remove());
  if (image.complete && !image.naturalWidth && image.currentSrc) image.remove();
}

// On a narrow screen, a network opens at the work that it is about.
for (const box of document.querySelectorAll(".network .centre")) {
  const pane = box.closest(".scrolls");
  const [inner, outer] = [box, pane].map((each) => each.getBoundingClientRect());
  pane.scrollLeft = inner.left - outer.left - (outer.width - inner.width) / 2;
}
