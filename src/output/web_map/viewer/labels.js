// Writes names on the map. The first to ask for a place gets it, so that no two overlap.

import { centreOf, distance } from "./shapes.js";

/** @import { Point, Shapes } from "./shapes.js" */
/** @import { LabelStyle } from "./styles.js" */
/** @import { View } from "./view.js" */

/** In pixels, as are the others. Room is kept in squares of this size. */
const LABEL_CELL = 6;
const LABEL_HALF_HEIGHT = 7;
/** Between two labels with the same text. */
const REPEAT_DISTANCE = 320;
/** How far a street may stray from the straight line of its name. */
const LABEL_BEND = 4;

export class Labels {
  /** @type {Set<number>} */
  #takenCells = new Set();
  /** @type {Map<string, Point[]>} */
  #written = new Map();

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.strokeStyle = "#fffd";
    context.lineWidth = 3;
    context.setLineDash([]);
  }

  /**
   * Takes up a style. Returns whether it is drawn at this scale.
   * @param {LabelStyle} style
   */
  use(style) {
    this.context.font = style.font;
    this.context.fillStyle = style.colour;
    return this.view.feetPerPixel <= style.upTo;
  }

  /**
   * Beside a marker, on whichever side has room.
   * @param {string} text
   * @param {Point} at
   */
  beside(text, at) {
    const { x, y } = this.view.toPixels(at);
    const width = this.context.measureText(text).width;
    const across = width / 2 + 14;
    const places = [
      { x: x + across, y },
      { x: x - across, y },
      { x, y: y - 20 },
      { x, y: y + 20 },
    ];
    places.some((pixel) => this.#write(text, width, pixel, 0));
  }

  /**
   * In the middle of a point, or of an area that is large enough.
   * @param {string} text
   * @param {Shapes} shapes
   * @param {number} shape
   */
  within(text, shapes, shape) {
    const box = shapes.box(shape);
    const centre = centreOf(box);
    const width = this.context.measureText(text).width;
    const room = (box.right - box.left) * this.view.scale;
    if (room === 0 || (room > width / 2 && shapes.holds(centre))) {
      this.#write(text, width, this.view.toPixels(centre), 0);
    }
  }

  /**
   * Along a part of a line that is straight enough.
   * @param {string} text
   * @param {Shapes} shapes
   * @param {number} shape
   */
  along(text, shapes, shape) {
    const box = shapes.box(shape);
    const reach = Math.hypot(box.right - box.left, box.bottom - box.top) * this.view.scale;
    // A street often comes in pieces of one block, so its name may overhang them.
    const leastLength = 3 * text.length;
    if (reach < leastLength) return;

    const width = this.context.measureText(text).width;
    const line = [];
    for (let vertex = shapes.firstVertex(shape); vertex < shapes.firstVertex(shape + 1); vertex++) {
      line.push(this.view.toPixels(shapes.vertex(vertex)));
    }
    for (const [from, to] of straightRuns(line)) {
      const length = distance(from, to);
      if (length < leastLength) continue;
      const angle = Math.atan((to.y - from.y) / (to.x - from.x));
      const places = Math.ceil(length / (2 * width));
      for (let place = 0; place < places; place++) {
        const share = (place + 0.5) / places;
        this.#write(text, width, { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }, angle);
      }
    }
  }

  /**
   * Returns whether there was room.
   * @param {string} text
   * @param {number} width
   * @param {Point} centre
   * @param {number} angle
   */
  #write(text, width, centre, angle) {
    const others = this.#written.get(text) ?? [];
    if (others.some((other) => distance(other, centre) < REPEAT_DISTANCE)) return false;
    const cells = this.#freeCells(width, centre, angle);
    if (!cells) return false;

    for (const cell of cells) this.#takenCells.add(cell);
    this.#written.set(text, [...others, centre]);

    const { context } = this;
    context.save();
    context.translate(centre.x, centre.y);
    context.rotate(angle);
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }

  /**
   * Those under a label, unless one is taken or out of view.
   * @param {number} width
   * @param {Point} centre
   * @param {number} angle
   */
  #freeCells(width, centre, angle) {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const reach = width / 2 + LABEL_CELL;
    const cells = [];
    for (let along = -reach; along <= reach; along += LABEL_CELL / 2) {
      for (let across = -LABEL_HALF_HEIGHT; across <= LABEL_HALF_HEIGHT; across += LABEL_HALF_HEIGHT / 2) {
        const x = centre.x + along * cos - across * sin;
        const y = centre.y + along * sin + across * cos;
        const cell = Math.floor(y / LABEL_CELL) * this.view.width + Math.floor(x / LABEL_CELL);
        if (x < 0 || y < 0 || x > this.view.width || y > this.view.height || this.#takenCells.has(cell)) return null;
        cells.push(cell);
      }
    }
    return cells;
  }
}

/**
 * Cuts a line at the vertex that strays farthest from its chord, until every part is nearly straight.
 * @param {Point[]} line
 * @returns {[Point, Point][]} The ends of each part.
 */
function straightRuns(line) {
  const from = line[0];
  const to = line[line.length - 1];
  const chord = distance(from, to);
  /** @param {Point} at */
  const offset = (at) =>
    chord === 0
      ? distance(from, at)
      : Math.abs((at.x - from.x) * (to.y - from.y) - (at.y - from.y) * (to.x - from.x)) / chord;

  const offsets = line.map(offset);
  const farthest = offsets.reduce((best, each, vertex) => (each > offsets[best] ? vertex : best), 0);
  if (offsets[farthest] <= LABEL_BEND) return [[from, to]];
  return [...straightRuns(line.slice(0, farthest + 1)), ...straightRuns(line.slice(farthest))];
}
