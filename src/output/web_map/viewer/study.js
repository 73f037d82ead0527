// The study with its shapes decoded, and what can be asked of it.

import { boxAround, boxOfAll, distance, Shapes } from "./shapes.js";

/** @import { MapData } from "./data.js" */
/** @import { Point } from "./shapes.js" */

/**
 * The scenario that is shown, and the one that it is compared with.
 * @typedef {{ shown: number, compared: number | null }} Comparison
 */

/** @typedef {{ kind: "receptor" | "crossing", index: number, at: Point }} Feature */
/** @typedef {Feature | { kind: "place", name: string, at: Point }} Selection */

/** Where a receptor stands against the marked level. Later ones are drawn on top. */
export const Status = { below: 0, noLonger: 1, exposed: 2, newly: 3 };

export class Study {
  /** @param {MapData} data */
  constructor(data) {
    this.data = data;
    this.receptorPoints = new Shapes(data.receptors.points);
    this.crossingPoints = new Shapes(data.crossings.points);
    this.layers = data.layers.map((layer) => ({ ...layer, shapes: new Shapes(layer.shapes) }));
    this.scenarios = data.scenarios.map((scenario) => ({
      name: scenario.name,
      contours: scenario.contours.map((contour) => new Shapes(contour)),
      track: new Shapes(scenario.track),
      barriers: new Shapes(scenario.barriers),
      sources: new Shapes(scenario.sources),
    }));
    this.box = boxOfAll(this.scenarios.flatMap(({ track, contours }) => [track, ...contours]));
  }

  /**
   * That of each receptor.
   * @param {Comparison} comparison
   */
  statuses({ shown, compared }) {
    const { markedLevel, receptors } = this.data;
    const after = receptors.ldn[shown];
    const before = receptors.ldn[compared ?? shown];

    return Uint8Array.from(receptors.ids, (_, receptor) => {
      const was = (before[receptor] ?? -Infinity) >= markedLevel;
      const is = (after[receptor] ?? -Infinity) >= markedLevel;
      if (is) return was ? Status.exposed : Status.newly;
      return was ? Status.noLonger : Status.below;
    });
  }

  /**
   * @param {Feature["kind"]} kind
   * @param {number} index
   * @returns {Feature}
   */
  feature(kind, index) {
    const points = kind === "receptor" ? this.receptorPoints : this.crossingPoints;
    return { kind, index, at: points.vertex(index) };
  }

  /**
   * What a feature is called, and what it is.
   * @param {Feature} feature
   */
  describe({ kind, index }) {
    const { receptors, crossings } = this.data;
    if (kind === "receptor") {
      return { name: receptors.ids[index], description: receptors.kindNames[receptors.kinds[index]] };
    }
    const { id, street } = crossings.details[index];
    return street && street !== id ? { name: street, description: `crossing ${id}` } : { name: id, description: kind };
  }

  /**
   * The receptors and crossings within some steps of a point, the nearest first.
   * @param {Point} at
   * @param {number} radius
   */
  featuresNear(at, radius) {
    const box = boxAround(at, radius);
    const features = [
      ...this.crossingPoints.touching(box).map((index) => this.feature("crossing", index)),
      ...this.receptorPoints.touching(box).map((index) => this.feature("receptor", index)),
    ];
    return features
      .map((feature) => ({ feature, steps: distance(feature.at, at) }))
      .filter(({ steps }) => steps <= radius)
      .sort((a, b) => a.steps - b.steps)
      .map(({ feature }) => feature);
  }

  /**
   * The highest contour level that a point is inside, if any.
   * @param {number} scenario
   * @param {Point} at
   */
  contourAt(scenario, at) {
    const { contours } = this.scenarios[scenario];
    return this.data.contourLevels.findLast((_, level) => contours[level].holds(at));
  }
}
