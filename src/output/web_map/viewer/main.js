// Keeps the state of the page, and joins the controls to it.

import { details } from "./details.js";
import { byId, freshContext } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { legend } from "./legend.js";
import { paint } from "./painter.js";
import { Pictures } from "./pictures.js";
import { listenForSearch } from "./search.js";
import { centreOf } from "./shapes.js";
import { Study } from "./study.js";
import { feetPerStep, View } from "./view.js";
import { roundDistance } from "./wording.js";

/** @import { Scene } from "./painter.js" */
/** @import { Point } from "./shapes.js" */
/** @import { Comparison, Selection } from "./study.js" */

/** While the map moves, its last painting is only shifted and scaled. It is painted again after so long at rest. */
const REST_MS = 90;
/** It is also painted again on the way, once it has moved by this share of its size, or of its scale. */
const STALE_SHARE = 0.4;
/** In pixels: how far from a dot a click may land. */
const PICK_RADIUS = 16;
/** A search zooms in to this many feet to a pixel. */
const CLOSE_UP = 2;
const SCALE_BAR_PIXELS = 130;

/** The map and its panel. Its methods are the actions of gestures.js. */
class Viewer {
  #map = byId("map", HTMLElement);
  #canvas = byId("canvas", HTMLCanvasElement);
  #restTimer = 0;
  #frame = 0;

  /**
   * @param {Study} study
   * @param {Comparison} comparison
   */
  constructor(study, comparison) {
    /** @type {Scene} */
    this.scene = {
      study,
      pictures: new Pictures(study.data, () => this.#paintSoon()),
      comparison,
      statuses: new Uint8Array(),
      selection: null,
    };
    this.view = this.#resized(centreOf(study.box), 1).fittedTo(study.box);
    /** The view that the canvas has. */
    this.painted = this.view;

    this.compare(comparison);
    this.clear();
    new ResizeObserver(() => this.#onResize()).observe(this.#map);
  }

  /** A page that opens in a hidden frame has no size at first, and so could not fit the study. */
  #onResize() {
    const wasHidden = this.view.width === 1;
    const view = this.#resized(this.view.centre, this.view.scale);
    this.#moveTo(wasHidden ? view.fittedTo(this.scene.study.box) : view);
  }

  /**
   * @param {Point} centre
   * @param {number} scale
   */
  #resized(centre, scale) {
    return new View(centre, scale, Math.max(1, this.#map.clientWidth), Math.max(1, this.#map.clientHeight));
  }

  #paintSoon() {
    this.#map.ariaBusy = "true";
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    const { view, scene } = this;
    clearTimeout(this.#restTimer);
    this.#frame = 0;
    paint(freshContext(this.#canvas, view.width, view.height), view, scene);
    this.painted = view;
    this.#canvas.style.transform = "";
    this.#map.ariaBusy = "false";

    const tileStatus = scene.pictures.isServerDown ? "The background from the internet did not load." : "";
    byId("tile-status", HTMLElement).textContent = tileStatus;
  }

  /** @param {View} wanted */
  #moveTo(wanted) {
    const view = wanted.keptNear(this.scene.study.box);
    this.view = view;

    const bar = roundDistance(SCALE_BAR_PIXELS * view.feetPerPixel);
    const scale = byId("scale", HTMLElement);
    scale.textContent = bar.text;
    scale.style.width = `${bar.feet / view.feetPerPixel}px`;

    const corner = view.toPixels({ x: this.painted.left, y: this.painted.top });
    const growth = view.scale / this.painted.scale;
    this.#canvas.style.transform = `translate(${corner.x}px, ${corner.y}px) scale(${growth})`;
    this.#map.ariaBusy = "true";
    clearTimeout(this.#restTimer);
    if (this.#isStale()) this.#paintSoon();
    else this.#restTimer = window.setTimeout(() => this.#paintSoon(), REST_MS);
  }

  #isStale() {
    const { view, painted } = this;
    const centre = view.toPixels(painted.centre);
    const drift = Math.max(Math.abs(centre.x / view.width - 0.5), Math.abs(centre.y / view.height - 0.5));
    const likeness = Math.min(view.scale / painted.scale, painted.scale / view.scale);
    return (
      drift > STALE_SHARE ||
      likeness < 1 - STALE_SHARE ||
      view.height !== painted.height ||
      view.width !== painted.width
    );
  }

  get #middle() {
    return this.view.toPixels(this.view.centre);
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  drag = (right, down) => this.#moveTo(this.view.dragged(right, down));

  /** @param {number} factor */
  zoom = (factor, pixel = this.#middle) => {
    const leastScale = this.view.fittedTo(this.scene.study.box).scale / 4;
    this.#moveTo(this.view.zoomed(factor, pixel, leastScale));
  };

  showAll = () => this.#moveTo(this.view.fittedTo(this.scene.study.box));

  pick = (pixel = this.#middle) => {
    const at = this.view.toSteps(pixel);
    const nearest = this.scene.study.featuresNear(at, PICK_RADIUS / this.view.scale).at(0);
    this.select(nearest ?? { kind: "place", name: "This place", at });
  };

  clear = () => this.select(null);

  /** @param {Selection | null} selection */
  select(selection) {
    this.scene.selection = selection;
    byId("details", HTMLElement).replaceChildren(...details(this.scene.study, selection, this.goTo));
    byId("panel", HTMLElement).scrollTop = 0;
    this.#paintSoon();
  }

  /**
   * Selects something from a list. The list then goes, so the focus moves to the map.
   * @param {Selection} selection
   */
  goTo = (selection) => {
    const scale = Math.max(this.view.scale, feetPerStep(selection.at) / CLOSE_UP);
    this.#moveTo(this.view.movedTo(selection.at, scale));
    this.select(selection);
    this.#map.focus();
  };

  /** @param {Comparison} comparison */
  compare(comparison) {
    this.scene.comparison = comparison;
    this.scene.statuses = this.scene.study.statuses(comparison);
    byId("legend", HTMLElement).replaceChildren(...legend(this.scene));
    this.#paintSoon();
  }
}

/**
 * Fills the two lists of scenarios, with the last against the baseline. Returns a reader of them.
 * @param {Study} study
 * @returns {() => Comparison}
 */
function scenarioLists(study) {
  const shown = byId("shown", HTMLSelectElement);
  const compared = byId("compared", HTMLSelectElement);
  const options = () => study.scenarios.map(({ name }) => new Option(name));
  shown.append(...options());
  compared.append(...options(), new Option("(nothing)"));
  shown.selectedIndex = study.scenarios.length - 1;
  compared.selectedIndex = 0;
  byId("scenarios", HTMLElement).hidden = study.scenarios.length === 1;

  return () => {
    const other = compared.selectedIndex;
    const isCompared = other !== shown.selectedIndex && other < study.scenarios.length;
    return { shown: shown.selectedIndex, compared: isCompared ? other : null };
  };
}

function start() {
  const data = byId("data", HTMLScriptElement);
  const study = new Study(JSON.parse(data.text));
  const chosenComparison = scenarioLists(study);
  const viewer = new Viewer(study, chosenComparison());

  listenForGestures(byId("map", HTMLElement), viewer);
  listenForSearch(study, viewer.goTo);
  byId("scenarios", HTMLElement).addEventListener("change", () => viewer.compare(chosenComparison()));
  byId("zoom-in", HTMLElement).addEventListener("click", () => viewer.zoom(2));
  byId("zoom-out", HTMLElement).addEventListener("click", () => viewer.zoom(0.5));
  byId("zoom-all", HTMLElement).addEventListener("click", viewer.showAll);
}

start();
