// The part of the grid that is on the screen.

import { centreOf } from "./shapes.js";

/** @import { Box, Point } from "./shapes.js" */

/** Around the equator, as in grid.rs. */
export const WORLD_STEPS = 2 ** 28;
const WORLD_FEET = (2 * Math.PI * 6378137) / 0.3048;
/** Pixels for each step. */
const GREATEST_SCALE = 2;

/**
 * The length of a step on the ground. The earth is taken as a sphere, which is true to 0.5%.
 * @param {Point} at
 */
export function feetPerStep(at) {
  return WORLD_FEET / WORLD_STEPS / Math.cosh(2 * Math.PI * (0.5 - at.y / WORLD_STEPS));
}

/** It never changes: a move gives a new one. Pixels are CSS pixels from the top left of the map. */
export class View {
  /**
   * @param {Point} centre
   * @param {number} scale Pixels for each step.
   * @param {number} width
   * @param {number} height
   */
  constructor(centre, scale, width, height) {
    this.centre = centre;
    this.scale = scale;
    this.width = width;
    this.height = height;
    /** The steps at the top left. */
    this.left = centre.x - width / 2 / scale;
    this.top = centre.y - height / 2 / scale;
    this.feetPerPixel = feetPerStep(centre) / scale;
  }

  /** @param {Point} at */
  toPixels(at) {
    return { x: (at.x - this.left) * this.scale, y: (at.y - this.top) * this.scale };
  }

  /** @param {Point} pixel */
  toSteps(pixel) {
    return { x: this.left + pixel.x / this.scale, y: this.top + pixel.y / this.scale };
  }

  /**
   * What is in view, and within some pixels of it.
   * @param {number} margin
   * @returns {Box}
   */
  box(margin) {
    const { x: left, y: top } = this.toSteps({ x: -margin, y: -margin });
    const { x: right, y: bottom } = this.toSteps({ x: this.width + margin, y: this.height + margin });
    return { left, top, right, bottom };
  }

  /**
   * @param {Point} centre
   * @param {number} scale
   */
  movedTo(centre, scale = this.scale) {
    return new View(centre, Math.min(scale, GREATEST_SCALE), this.width, this.height);
  }

  /**
   * As if the map were dragged by some pixels.
   * @param {number} right
   * @param {number} down
   */
  dragged(right, down) {
    return this.movedTo({ x: this.centre.x - right / this.scale, y: this.centre.y - down / this.scale });
  }

  /**
   * What is at `pixel` stays there.
   * @param {number} factor
   * @param {Point} pixel
   * @param {number} leastScale
   */
  zoomed(factor, pixel, leastScale) {
    const zoomed = this.movedTo(this.centre, Math.max(this.scale * factor, leastScale));
    const movedTo = zoomed.toPixels(this.toSteps(pixel));
    return zoomed.dragged(pixel.x - movedTo.x, pixel.y - movedTo.y);
  }

  /** @param {Box} box */
  fittedTo(box) {
    const scale = Math.min(this.width / (box.right - box.left), this.height / (box.bottom - box.top));
    return this.movedTo(centreOf(box), 0.9 * scale);
  }

  /**
   * With its centre near a box: within a screen, and the size of the box again.
   * @param {Box} box
   */
  keptNear(box) {
    const reach = Math.max(this.width, this.height) / this.scale + (box.right - box.left + box.bottom - box.top);
    return this.movedTo({
      x: Math.min(Math.max(this.centre.x, box.left - reach), box.right + reach),
      y: Math.min(Math.max(this.centre.y, box.top - reach), box.bottom + reach),
    });
  }
}
