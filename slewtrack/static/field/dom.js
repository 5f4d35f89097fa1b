// The page's templates and words, and how figures are written. Text is only ever set as text.

import { MM_PER_UNIT, exact } from "./exact.js";

export const constants = (id) => JSON.parse(document.getElementById(id).textContent);
export const LABELS = constants("labels");
const WORDS = Object.fromEntries(
  [...document.getElementById("words").content.children].map((item) => [item.id, item.textContent]),
);

export const say = (word, figures = {}) => WORDS[word].replace(/\{(\w+)\}/g, (_, name) => figures[name]);
export const part = (root, name) => root.querySelector(`[data-part="${name}"]`);

/** Sets each named part to a text or to nodes, and hides those that get nothing. True only shows a part. */
export function fill(root, contents) {
  for (const [name, content] of Object.entries(contents)) {
    const element = part(root, name);
    const items = [content].flat().filter(Boolean);
    element.hidden = !items.length;
    // The same text is left alone, or a screen reader would say it again.
    if (typeof content !== "boolean" && content !== element.textContent) element.replaceChildren(...items);
  }
  return root;
}

export const clone = (id, contents = {}) =>
  fill(document.importNode(document.getElementById(id).content.firstElementChild, true), contents);

export const element = (tag, text, className = "") =>
  Object.assign(document.createElement(tag), { textContent: text, className });
export const lines = (texts = [], tag = "p") => texts.map((text) => element(tag, text));
export const badge = (text, tone) => element("span", text, `badge ${tone}`);

/** Handles clicks on the buttons within `root` by their data-do. */
export function onButtons(root, actions) {
  root.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-do]");
    if (button) actions[button.dataset.do]?.(button);
  });
}

/** Shows a modal question, and gives whether its "yes" button was pressed. */
export function confirmed(template, contents) {
  const dialog = document.body.appendChild(clone(template, contents));
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "yes");
  }));
}

export const go = (url, { replace = false } = {}) => {
  history[replace ? "replaceState" : "pushState"](null, "", url);
  dispatchEvent(new PopStateEvent("popstate"));
};

const DECIMALS = { mm: [2, 3], in: [3, 4], thou: [0, 1] };
export const figure = (mm, unit) => exact(mm).over(MM_PER_UNIT[unit]).written(...DECIMALS[unit]);
export const length = (mm, unit) => `${figure(mm, unit)}\u00a0${unit}`;
export const hours = (value) => `${exact(value).written(0, 1).replace(/\B(?=(\d{3})+(?!\d))/g, ",")}\u00a0h`;

const language = document.documentElement.lang.replace(/^en$/, "en-GB");
const days = new Intl.DateTimeFormat(language, { dateStyle: "medium", timeZone: "UTC" });
const asOnServer = (text) => text.replace(" Sept ", " Sep ");
export const day = (iso) => asOnServer(days.format(new Date(iso)));
export const moment = (ms) => asOnServer(new Date(ms).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" }));
