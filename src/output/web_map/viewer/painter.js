// Paints the map, from the background up.

import { Labels } from "./labels.js";
import { drawMarker, Pen } from "./pen.js";
import { Status } from "./study.js";
import { CROSSING_LABEL, contourStyle, INSTITUTION_LABEL, LAYER_STYLES, receptorStyle, STYLES } from "./styles.js";

/** @import { LayerKind } from "./data.js" */
/** @import { Pictures } from "./pictures.js" */
/** @import { Comparison, Selection, Study } from "./study.js" */
/** @import { View } from "./view.js" */

/**
 * What is painted.
 * @typedef {object} Scene
 * @property {Study} study
 * @property {Pictures} pictures
 * @property {Comparison} comparison
 * @property {Uint8Array} statuses Of each receptor, under that comparison.
 * @property {Selection | null} selection
 */

/**
 * The study's own layers, which are drawn over tiles. Tiles hide the others.
 * @type {LayerKind[]}
 */
const OVER_TILES = ["receptorOutline", "quietReceptor", "contextArea", "contextLine", "contextPoint"];
/**
 * They would hide a photo.
 * @type {LayerKind[]}
 */
const NOT_OVER_PHOTOS = ["park", "water", "building"];
/** Markers have their full size up to this many feet to a pixel, and shrink beyond it. */
const FULL_SIZE_UP_TO = 6;
/** Farther out, crossings would hide the receptors of a whole town. */
const CROSSINGS_UP_TO = 100;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Scene} scene
 */
export function paint(context, view, scene) {
  const pen = new Pen(context, view);
  const hasTiles = scene.pictures.drawTiles(context, view);
  const hasPhotos = scene.pictures.drawPhotos(context, view);
  const layers = scene.study.layers.filter(({ kind }) => !hasTiles || OVER_TILES.includes(kind));

  for (const { kind, shapes } of layers) {
    const style = LAYER_STYLES[kind];
    if (view.feetPerPixel > style.upTo || (hasPhotos && NOT_OVER_PHOTOS.includes(kind))) continue;
    if (style.radius) pen.drawPoints(shapes, style, markerSize(view));
    else pen.drawShapes(shapes, style);
  }
  paintScenarios(pen, scene);

  const labels = new Labels(context, view);
  labelFeatures(labels, scene.study);
  for (const layer of layers.toReversed()) labelLayer(labels, layer);

  paintReceptors(pen, scene);
  if (view.feetPerPixel <= CROSSINGS_UP_TO) paintCrossings(pen, scene);
  if (scene.selection) drawMarker(context, view.toPixels(scene.selection.at), STYLES.selection);
}

/** @param {View} view */
function markerSize(view) {
  return Math.min(1, Math.max(0.5, Math.sqrt(FULL_SIZE_UP_TO / view.feetPerPixel)));
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 */
function paintScenarios(pen, { study, comparison }) {
  const { contours, track, barriers, sources } = study.scenarios[comparison.shown];
  for (const [level, contour] of contours.entries()) pen.drawShapes(contour, contourStyle(level, contours.length));
  if (comparison.compared !== null) {
    const level = study.data.contourLevels.indexOf(study.data.markedLevel);
    pen.drawShapes(study.scenarios[comparison.compared].contours[level], STYLES.compared);
  }

  pen.drawShapes(track, STYLES.track);
  pen.drawShapes(barriers, STYLES.barrier);
  pen.drawShapes(sources, STYLES.source);
  for (const source of sources.touching(pen.box)) {
    drawMarker(pen.context, pen.view.toPixels(sources.middleVertex(source)), STYLES.source);
  }
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 */
function paintReceptors(pen, { study, statuses }) {
  const { receptors } = study.data;
  const size = markerSize(pen.view);

  for (const status of Object.values(Status)) {
    for (const isResidence of [true, false]) {
      /** @param {number} receptor */
      const isAlike = (receptor) => statuses[receptor] === status && (receptors.kinds[receptor] === 0) === isResidence;
      pen.drawPoints(study.receptorPoints, receptorStyle(status, isResidence), size, isAlike);
    }
  }
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 */
function paintCrossings(pen, { study, comparison }) {
  const { crossings } = study.data;
  const size = markerSize(pen.view);
  /** @param {number} crossing */
  const sounds = (crossing) => (crossings.details[crossing].horns[comparison.shown]?.sounds ?? "never") !== "never";
  /** @param {number} crossing */
  const isSilent = (crossing) => crossings.details[crossing].horns[comparison.shown]?.sounds === "never";
  pen.drawPoints(study.crossingPoints, STYLES.noHorn, size, isSilent);
  pen.drawPoints(study.crossingPoints, STYLES.horn, size, sounds);
}

/**
 * The crossings, and the receptors that are not residences.
 * @param {Labels} labels
 * @param {Study} study
 */
function labelFeatures(labels, study) {
  const box = labels.view.box(0);
  if (labels.use(CROSSING_LABEL)) {
    for (const index of study.crossingPoints.touching(box)) {
      const crossing = study.feature("crossing", index);
      labels.beside(study.describe(crossing).name, crossing.at);
    }
  }
  if (labels.use(INSTITUTION_LABEL)) {
    const { ids, kinds } = study.data.receptors;
    for (const index of study.receptorPoints.touching(box)) {
      if (kinds[index] !== 0) labels.beside(ids[index], study.receptorPoints.vertex(index));
    }
  }
}

/**
 * @param {Labels} labels
 * @param {Study["layers"][number]} layer
 */
function labelLayer(labels, { kind, shapes, names }) {
  const style = LAYER_STYLES[kind];
  if (!style.label || !labels.use(style.label)) return;

  const box = labels.view.box(0);
  for (const [shape, name] of names) {
    if (!shapes.touches(shape, box)) continue;
    if (style.radius) labels.beside(name, shapes.vertex(shape));
    else if (style.stroke && !style.fill) labels.along(name, shapes, shape);
    else labels.within(name, shapes, shape);
  }
}
