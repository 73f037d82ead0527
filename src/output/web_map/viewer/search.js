// Finds receptors, crossings, streets and towns by any words of their names.

import { byId, choice } from "./dom.js";
import { centreOf, distance } from "./shapes.js";
import { grouped } from "./wording.js";

/** @import { Point } from "./shapes.js" */
/** @import { Selection, Study } from "./study.js" */

/** @typedef {{ name: string, description: string, selection: Selection }} Match */

const MOST_MATCHES = 20;

/**
 * Without case or accents.
 * @param {string} text
 */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * Each name of the background once, at its piece that is nearest to the middle of the study.
 * @param {Study} study
 * @returns {Match[]}
 */
function namedPlaces(study) {
  const middle = centreOf(study.box);
  /** @type {Map<string, Point>} */
  const places = new Map();
  for (const { shapes, names } of study.layers) {
    for (const [shape, name] of names) {
      const at = shapes.middleVertex(shape);
      const other = places.get(name);
      if (!other || distance(at, middle) < distance(other, middle)) places.set(name, at);
    }
  }
  return [...places].map(([name, at]) => ({ name, description: "", selection: { kind: "place", name, at } }));
}

/**
 * Everything that can be found, with its words.
 * @param {Study} study
 */
function searchIndex(study) {
  const features = [
    ...study.data.crossings.details.map((_, index) => study.feature("crossing", index)),
    ...study.data.receptors.ids.map((_, index) => study.feature("receptor", index)),
  ];
  const matches = features.map((feature) => /** @type {Match} */ ({ ...study.describe(feature), selection: feature }));
  return matches
    .concat(namedPlaces(study))
    .map((match) => ({ match, words: folded(`${match.name} ${match.description}`) }));
}

/**
 * Those that have every word of a query: first any that it names exactly, then those that begin with it.
 * @param {ReturnType<typeof searchIndex>} index
 * @param {string} query
 */
function matchesOf(index, query) {
  const wanted = folded(query);
  const parts = wanted.split(/\s+/);
  /** @type {Match[][]} */
  const [exact, beginning, others] = [[], [], []];
  for (const { match, words } of index) {
    if (!parts.every((part) => words.includes(part))) continue;
    if (!words.startsWith(wanted)) others.push(match);
    else (match.name.length === query.length ? exact : beginning).push(match);
  }
  return exact.concat(beginning, others);
}

/**
 * @param {number} count
 * @param {Study} study
 */
function searchStatus(count, study) {
  if (count === 0) return `Nothing found. Receptors under ${study.data.quietestLevel} dBA are not listed.`;
  if (count > MOST_MATCHES) return `The first ${MOST_MATCHES} of ${grouped(count)} matches`;
  return count === 1 ? "1 match" : `${count} matches`;
}

/**
 * @param {Study} study
 * @param {(selection: Selection) => void} goTo
 */
export function listenForSearch(study, goTo) {
  const field = byId("search", HTMLInputElement);
  const status = byId("search-status", HTMLElement);
  const list = byId("matches", HTMLElement);
  /** @type {ReturnType<typeof searchIndex> | undefined} It is made on first use, so that the page opens sooner. */
  let index;

  const close = () => {
    status.textContent = "";
    list.replaceChildren();
  };
  /** @param {Match} match */
  const item = ({ name, description, selection }) =>
    choice(name, description, () => {
      close();
      goTo(selection);
    });
  const search = () => {
    const query = field.value.trim();
    if (!query) return close();
    index ??= searchIndex(study);
    const matches = matchesOf(index, query);
    status.textContent = searchStatus(matches.length, study);
    list.replaceChildren(...matches.slice(0, MOST_MATCHES).map(item));
  };

  field.addEventListener("input", search);
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    search();
    list.querySelector("button")?.click();
  });
  field.parentElement?.addEventListener("keydown", (event) => {
    const stops = [field, ...list.querySelectorAll("button")];
    const focused = stops.findIndex((stop) => stop.matches(":focus"));
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      stops[focused + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    } else if (event.key === "Escape") {
      field.focus();
      close();
    }
  });
}
