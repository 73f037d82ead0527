// The legend of the scenarios that are shown, with the count of each class of receptor.

import { element, freshContext } from "./dom.js";
import { drawMarker, ink } from "./pen.js";
import { Status } from "./study.js";
import { contourStyle, LAYER_STYLES, receptorStyle, STYLES } from "./styles.js";
import { grouped, quoted } from "./wording.js";

/** @import { Scene } from "./painter.js" */
/** @import { Style } from "./styles.js" */

/** @param {Scene} scene */
export function legend(scene) {
  return [...contourEntries(scene), ...receptorEntries(scene), ...otherEntries(scene)];
}

/**
 * @param {string} text
 * @param {Style[]} styles Each is drawn over the one before it.
 */
function entry(text, ...styles) {
  const canvas = element("canvas");
  canvas.ariaHidden = "true";
  const context = freshContext(canvas, 28, 20);
  for (const style of styles) {
    if (style.radius) {
      drawMarker(context, { x: 14, y: 10 }, style);
      continue;
    }
    context.beginPath();
    if (style.fill) {
      context.rect(2, 3, 24, 14);
    } else {
      context.moveTo(1, 10);
      context.lineTo(27, 10);
    }
    ink(context, style);
  }
  return element("li", canvas, text);
}

/** @param {Scene} scene */
function contourEntries({ study, comparison: { shown, compared } }) {
  const { contourLevels, markedLevel } = study.data;
  const styles = contourLevels.map((_, level) => contourStyle(level, contourLevels.length));
  const entries = contourLevels.map((ldn, level) =>
    entry(`${ldn} dBA Ldn or more in ${quoted(study.scenarios[shown].name)}`, ...styles.slice(0, level + 1)),
  );
  if (compared !== null) {
    entries.push(entry(`${markedLevel} dBA Ldn in ${quoted(study.scenarios[compared].name)}`, STYLES.compared));
  }
  return entries;
}

/** @param {Scene} scene */
function receptorEntries({ study, comparison: { shown, compared }, statuses }) {
  if (statuses.length === 0) return [];
  const { markedLevel, quietestLevel, receptors } = study.data;
  /**
   * @param {number} status
   * @param {string} text
   */
  const counted = (status, text) => {
    const count = statuses.reduce((sum, each) => sum + Number(each === status), 0);
    return entry(`Receptors at ${markedLevel} dBA or more${text}: ${grouped(count)}`, receptorStyle(status, true));
  };
  /** @param {number} scenario */
  const onlyIn = (scenario) => ` only in ${quoted(study.scenarios[scenario].name)}`;

  const entries =
    compared === null
      ? [counted(Status.exposed, "")]
      : [
          counted(Status.newly, onlyIn(shown)),
          counted(Status.exposed, " in both"),
          counted(Status.noLonger, onlyIn(compared)),
        ];
  entries.push(entry(`Receptor under ${markedLevel} dBA`, receptorStyle(Status.below, true)));
  if (study.layers.some(({ kind }) => kind === "quietReceptor")) {
    entries.push(entry(`Receptor under ${quietestLevel} dBA in every scenario`, LAYER_STYLES.quietReceptor));
  }
  if (receptors.kinds.some((kind) => kind !== 0)) {
    entries.push(entry("A square is a school or other institution", receptorStyle(Status.below, false)));
  }
  return entries;
}

/** @param {Scene} scene */
function otherEntries({ study, comparison: { shown } }) {
  const { barriers, sources } = study.scenarios[shown];
  const horns = study.data.crossings.details.flatMap((crossing) => crossing.horns[shown]?.sounds ?? []);
  /** @type {[boolean, string, Style][]} */
  const entries = [
    [true, "Track with trains", STYLES.track],
    [horns.some((sounds) => sounds !== "never"), "Crossing where horns sound", STYLES.horn],
    [horns.includes("never"), "Crossing without horns", STYLES.noHorn],
    [barriers.count > 0, "Wall or berm", STYLES.barrier],
    [sources.count > 0, "Idling or yard source", STYLES.source],
    [study.layers.some(({ kind }) => kind === "census"), "Census boundary", LAYER_STYLES.census],
  ];
  return entries.filter(([isShown]) => isShown).map(([, text, style]) => entry(text, style));
}
