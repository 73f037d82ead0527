// Draws shapes and markers on a canvas, and leaves out what could not be seen.

/** @import { Box, Point, Shapes } from "./shapes.js" */
/** @import { Style } from "./styles.js" */
/** @import { View } from "./view.js" */

/** More than the widest line or marker, in pixels. */
export const MARGIN = 12;
/** A canvas slows down sharply on one path of many more shapes than this. */
const SHAPES_PER_PATH = 64;
/** In pixels. A vertex that is nearer than this to the one before it is skipped. */
const LEAST_EDGE = 0.7;

/**
 * Fills and strokes the current path.
 * @param {CanvasRenderingContext2D} context
 * @param {Style} style
 */
export function ink(context, style) {
  if (style.fill) {
    context.fillStyle = style.fill;
    context.fill();
  }
  if (style.stroke) {
    context.strokeStyle = style.stroke;
    context.lineWidth = style.width ?? 1;
    context.setLineDash(style.dashes ?? []);
    context.stroke();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} pixel
 * @param {Style} style
 * @param {number} size A multiple of the style's own.
 */
export function drawMarker(context, { x, y }, style, size = 1) {
  const radius = (style.radius ?? 0) * size;
  context.beginPath();
  if (style.marker === "square") {
    context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  } else if (style.marker === "diamond") {
    context.moveTo(x - radius, y);
    context.lineTo(x, y - radius);
    context.lineTo(x + radius, y);
    context.lineTo(x, y + radius);
    context.closePath();
  } else {
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }
  ink(context, style);
}

/**
 * A bit for each side of a box that a point is beyond.
 * @param {number} x
 * @param {number} y
 * @param {Box} box
 */
function sidesBeyond(x, y, box) {
  return (x < box.left ? 1 : 0) | (x > box.right ? 2 : 0) | (y < box.top ? 4 : 0) | (y > box.bottom ? 8 : 0);
}

export class Pen {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    this.box = view.box(MARGIN);
  }

  /**
   * Lines or areas.
   * @param {Shapes} shapes
   * @param {Style} style
   */
  drawShapes(shapes, style) {
    const visible = shapes.touching(this.box);
    for (let start = 0; start < visible.length; start += SHAPES_PER_PATH) {
      this.context.beginPath();
      for (const shape of visible.slice(start, start + SHAPES_PER_PATH)) {
        for (let path = shapes.shapeStarts[shape]; path < shapes.shapeStarts[shape + 1]; path++) {
          this.#trace(shapes, shapes.pathStarts[path], shapes.pathStarts[path + 1] - 1);
        }
      }
      ink(this.context, style);
    }
  }

  /**
   * A vertex is skipped if it and both of its neighbours are beyond one side of the view, which changes nothing in it.
   * @param {Shapes} shapes
   * @param {number} first
   * @param {number} last
   */
  #trace({ xs, ys }, first, last) {
    const { context, box } = this;
    const { left, top, scale } = this.view;
    const leastSteps = LEAST_EDGE / scale;

    context.moveTo((xs[first] - left) * scale, (ys[first] - top) * scale);
    let drawn = first;
    for (let vertex = first + 1; vertex <= last; vertex++) {
      const x = xs[vertex];
      const y = ys[vertex];
      if (vertex < last) {
        if (Math.abs(x - xs[drawn]) < leastSteps && Math.abs(y - ys[drawn]) < leastSteps) continue;
        const sides = sidesBeyond(x, y, box) & sidesBeyond(xs[drawn], ys[drawn], box);
        if (sides & sidesBeyond(xs[vertex + 1], ys[vertex + 1], box)) continue;
      }
      context.lineTo((x - left) * scale, (y - top) * scale);
      drawn = vertex;
    }
  }

  /**
   * A marker at each point that is wanted, but only one in each cell of about the marker's size.
   * @param {Shapes} points
   * @param {Style} style
   * @param {number} size A multiple of the style's own.
   * @param {(point: number) => boolean} isWanted
   */
  drawPoints(points, style, size, isWanted = () => true) {
    const { box, view } = this;
    const cellSteps = Math.max(2, 1.2 * (style.radius ?? 0) * size) / view.scale;
    const columns = Math.floor((box.right - box.left) / cellSteps) + 1;
    const isTaken = new Uint8Array(columns * (Math.floor((box.bottom - box.top) / cellSteps) + 1));

    const pixels = [];
    for (let point = 0; point < points.count; point++) {
      const x = points.xs[point];
      const y = points.ys[point];
      if (sidesBeyond(x, y, box) || !isWanted(point)) continue;
      const cell = Math.floor((y - box.top) / cellSteps) * columns + Math.floor((x - box.left) / cellSteps);
      if (isTaken[cell]) continue;
      isTaken[cell] = 1;
      pixels.push(view.toPixels({ x, y }));
    }
    this.#drawMarkers(pixels, style, size);
  }

  /**
   * @param {Point[]} pixels
   * @param {Style} style
   * @param {number} size
   */
  #drawMarkers(pixels, style, size) {
    const { context } = this;
    const radius = (style.radius ?? 0) * size;
    if (radius > 1.6 || style.stroke || !style.fill) {
      for (const pixel of pixels) drawMarker(context, pixel, style, size);
      return;
    }
    // So small a dot may as well be square, which is several times quicker.
    const side = Math.round(2 * radius);
    context.fillStyle = style.fill;
    for (const { x, y } of pixels) context.fillRect(Math.round(x - radius), Math.round(y - radius), side, side);
  }
}
