// How each thing is drawn. Classes differ in size, lightness or dashes as well as in hue.

/** @import { LayerKind } from "./data.js" */

/**
 * Sizes are in pixels.
 * @typedef {object} Style
 * @property {string} [fill]
 * @property {string} [stroke]
 * @property {number} [width]
 * @property {number[]} [dashes]
 * @property {number} [radius] Of the marker of a point.
 * @property {"square" | "diamond"} [marker] A circle otherwise.
 */

/**
 * @typedef {object} LabelStyle
 * @property {string} font
 * @property {string} colour
 * @property {number} upTo The most feet to a pixel at which it is drawn.
 */

/** @typedef {Style & { upTo: number, label?: LabelStyle }} LayerStyle */

const INK = "#1c1c1c";
const COMPARED_BLUE = "#005aa0";

/**
 * @param {string} size
 * @param {string} colour
 * @param {number} upTo
 * @returns {LabelStyle}
 */
function lettering(size, colour, upTo) {
  return { font: `${size} system-ui, sans-serif`, colour, upTo };
}

const WATER_LABEL = lettering("italic 11px", "#35648a", 40);
const STREET_LABEL = lettering("11px", "#555", 9);

/** @type {Record<LayerKind, LayerStyle>} */
export const LAYER_STYLES = {
  census: { upTo: 400, stroke: "#cfccc4", width: 1 },
  park: { upTo: 200, fill: "#dfead6", label: lettering("italic 11px", "#46693a", 15) },
  water: { upTo: Infinity, fill: "#c9dfee", label: WATER_LABEL },
  stream: { upTo: 40, stroke: "#b4d2e8", width: 1, label: { ...WATER_LABEL, upTo: 9 } },
  river: { upTo: Infinity, stroke: "#b4d2e8", width: 2, label: WATER_LABEL },
  contextArea: { upTo: Infinity, fill: "#8a9aa822", stroke: "#b9c2ca", width: 1, label: STREET_LABEL },
  building: { upTo: 10, fill: "#e3e1db" },
  receptorOutline: { upTo: 10, fill: "#dcd9d188", stroke: "#bdb9b0", width: 0.6 },
  path: { upTo: 12, stroke: "#d8d5cd", width: 1, label: { ...STREET_LABEL, upTo: 3 } },
  localRoad: { upTo: 50, stroke: "#d0cdc5", width: 1.5, label: STREET_LABEL },
  contextLine: { upTo: Infinity, stroke: "#c4c1b9", width: 1, label: STREET_LABEL },
  mainRoad: { upTo: 400, stroke: "#bfbbb1", width: 2.5, label: { ...STREET_LABEL, upTo: 30 } },
  freeway: { upTo: Infinity, stroke: "#aaa59a", width: 3.5, label: { ...STREET_LABEL, upTo: 100 } },
  railway: { upTo: Infinity, stroke: "#8c8c8c", width: 1 },
  quietReceptor: { upTo: 40, fill: "#c8c8c8", radius: 1.5 },
  contextPoint: { upTo: Infinity, fill: "#8c8c8c", radius: 2, label: { ...STREET_LABEL, upTo: Infinity } },
  neighbourhood: { upTo: 0, label: lettering("12px", "#555", 60) },
  town: { upTo: 0, label: lettering("bold 14px", "#333", Infinity) },
};

export const CROSSING_LABEL = lettering("bold 11px", INK, 12);
export const INSTITUTION_LABEL = lettering("bold 11px", "#3d2b63", 12);

/** @satisfies {Record<string, Style>} */
export const STYLES = {
  compared: { stroke: COMPARED_BLUE, width: 1.5, dashes: [6, 4] },
  track: { stroke: INK, width: 1.8 },
  barrier: { stroke: "#5e2a84", width: 4 },
  source: { stroke: "#00694d", width: 2.5, radius: 4 },
  horn: { fill: "#ffd21f", stroke: INK, width: 1.2, radius: 6.5, marker: "diamond" },
  noHorn: { fill: "#fff", stroke: INK, width: 1.2, radius: 5, marker: "diamond" },
  selection: { stroke: COMPARED_BLUE, width: 3, radius: 11 },
};

/**
 * By status.
 * @type {Style[]}
 */
const RECEPTOR_STYLES = [
  { fill: "#8c8c8c", radius: 2 },
  { fill: "#fff", stroke: COMPARED_BLUE, width: 1.5, radius: 3.5 },
  { fill: INK, radius: 3 },
  { fill: "#e0184a", stroke: "#fff", width: 1, radius: 4.5 },
];

/**
 * @param {number} status
 * @param {boolean} isResidence
 * @returns {Style}
 */
export function receptorStyle(status, isResidence) {
  const style = RECEPTOR_STYLES[status];
  return isResidence ? style : { ...style, marker: "square", radius: (style.radius ?? 0) + 2 };
}

/**
 * Each level is laid over those below it, so that the louder land is the deeper orange.
 * @param {number} level Its position.
 * @param {number} count
 * @returns {Style}
 */
export function contourStyle(level, count) {
  const opacity = Math.min(0.28, 0.9 / count);
  return { fill: `rgb(240 130 30 / ${opacity})`, stroke: "#c45200", width: level === 0 ? 1.5 : 0.75 };
}
