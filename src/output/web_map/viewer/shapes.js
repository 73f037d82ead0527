// Points, lines and areas on the grid: steps of Web Mercator, east and south from the corner of the world.

/** @import { EncodedShapes } from "./data.js" */
/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ left: number, top: number, right: number, bottom: number }} Box */

/** A list of shapes, in flat arrays, since there may be a million. */
export class Shapes {
  /** @param {EncodedShapes} encoded */
  constructor(encoded) {
    const paths = encoded.flat();
    const vertexCount = paths.reduce((sum, path) => sum + path.length / 2, 0);

    this.count = encoded.length;
    /** Of each vertex. Where every shape is a point, that is of each shape. */
    this.xs = new Int32Array(vertexCount);
    this.ys = new Int32Array(vertexCount);
    /** The first vertex of each path, and one past the last. */
    this.pathStarts = new Uint32Array(paths.length + 1);
    /** The first path of each shape, and one past the last. */
    this.shapeStarts = new Uint32Array(this.count + 1);
    /** The left, top, right and bottom of each shape in turn. */
    this.boxes = new Int32Array(4 * this.count);

    this.#decode(paths);
    encoded.forEach((shapePaths, shape) => {
      this.shapeStarts[shape + 1] = this.shapeStarts[shape] + shapePaths.length;
      this.#measure(shape);
    });
  }

  /** @param {number[][]} paths */
  #decode(paths) {
    let x = 0;
    let y = 0;
    let vertex = 0;
    paths.forEach((path, index) => {
      for (let i = 0; i < path.length; i += 2) {
        x += path[i];
        y += path[i + 1];
        this.xs[vertex] = x;
        this.ys[vertex] = y;
        vertex++;
      }
      this.pathStarts[index + 1] = vertex;
    });
  }

  /** @param {number} shape */
  #measure(shape) {
    const { boxes, xs, ys } = this;
    const at = 4 * shape;
    boxes[at] = boxes[at + 1] = 2 ** 31 - 1;
    for (let vertex = this.firstVertex(shape); vertex < this.firstVertex(shape + 1); vertex++) {
      boxes[at] = Math.min(boxes[at], xs[vertex]);
      boxes[at + 1] = Math.min(boxes[at + 1], ys[vertex]);
      boxes[at + 2] = Math.max(boxes[at + 2], xs[vertex]);
      boxes[at + 3] = Math.max(boxes[at + 3], ys[vertex]);
    }
  }

  /** @param {number} shape */
  firstVertex(shape) {
    return this.pathStarts[this.shapeStarts[shape]];
  }

  /**
   * @param {number} vertex
   * @returns {Point}
   */
  vertex(vertex) {
    return { x: this.xs[vertex], y: this.ys[vertex] };
  }

  /**
   * The vertex that is halfway through a shape's list.
   * @param {number} shape
   */
  middleVertex(shape) {
    return this.vertex((this.firstVertex(shape) + this.firstVertex(shape + 1) - 1) >> 1);
  }

  /**
   * @param {number} shape
   * @returns {Box}
   */
  box(shape) {
    const [left, top, right, bottom] = this.boxes.subarray(4 * shape, 4 * shape + 4);
    return { left, top, right, bottom };
  }

  /**
   * Whether a shape may lie partly in a box.
   * @param {number} shape
   * @param {Box} box
   */
  touches(shape, box) {
    const { boxes } = this;
    const at = 4 * shape;
    return (
      boxes[at] <= box.right && boxes[at + 2] >= box.left && boxes[at + 1] <= box.bottom && boxes[at + 3] >= box.top
    );
  }

  /**
   * The shapes that may lie partly in a box.
   * @param {Box} box
   */
  touching(box) {
    const found = [];
    for (let shape = 0; shape < this.count; shape++) {
      if (this.touches(shape, box)) found.push(shape);
    }
    return found;
  }

  /**
   * Whether a point lies in one of the shapes, which are areas.
   * @param {Point} at
   */
  holds(at) {
    return this.touching(boxAround(at, 0)).some((shape) => this.#edgesEastOf(at, shape) % 2 === 1);
  }

  /**
   * @param {Point} at
   * @param {number} shape
   */
  #edgesEastOf({ x, y }, shape) {
    const { xs, ys } = this;
    let edges = 0;
    for (let path = this.shapeStarts[shape]; path < this.shapeStarts[shape + 1]; path++) {
      for (let to = this.pathStarts[path] + 1; to < this.pathStarts[path + 1]; to++) {
        const from = to - 1;
        if (ys[from] > y === ys[to] > y) continue;
        const share = (y - ys[from]) / (ys[to] - ys[from]);
        if (xs[from] + share * (xs[to] - xs[from]) > x) edges++;
      }
    }
    return edges;
  }
}

/**
 * @param {Point} at
 * @param {number} radius
 * @returns {Box}
 */
export function boxAround({ x, y }, radius) {
  return { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius };
}

/**
 * The box around every shape of several lists.
 * @param {Shapes[]} lists
 */
export function boxOfAll(lists) {
  const all = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const shapes of lists) {
    for (let shape = 0; shape < shapes.count; shape++) {
      const box = shapes.box(shape);
      all.left = Math.min(all.left, box.left);
      all.top = Math.min(all.top, box.top);
      all.right = Math.max(all.right, box.right);
      all.bottom = Math.max(all.bottom, box.bottom);
    }
  }
  return all;
}

/** @param {Box} box */
export function centreOf(box) {
  return { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
