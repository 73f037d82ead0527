// What the panel says of the receptor, crossing or place that is selected.

import { choice, element, smallPrint } from "./dom.js";
import { distance } from "./shapes.js";
import { feetPerStep } from "./view.js";
import { capital, change, decibels, grouped, quoted } from "./wording.js";

/** @import { Horn, Level } from "./data.js" */
/** @import { Point } from "./shapes.js" */
/** @import { Selection, Study } from "./study.js" */

/** Neighbours are listed so that any dot can be reached, even one that lies under another. */
const NEIGHBOURHOOD_FT = 300;
const MOST_NEIGHBOURS = 5;

/**
 * @param {Study} study
 * @param {Selection | null} selection
 * @param {(selection: Selection) => void} select
 * @returns {HTMLElement[]}
 */
export function details(study, selection, select) {
  if (!selection) return [element("p", "Select a dot on the map, or search, to see its level.")];

  const neighbours = neighbourList(study, selection, select);
  if (selection.kind === "place") {
    return [element("h2", selection.name), ...placeDetails(study, selection.at), ...neighbours];
  }
  const { name, description } = study.describe(selection);
  const describe = selection.kind === "receptor" ? receptorDetails : crossingDetails;
  return [element("h2", name), smallPrint(capital(description)), ...describe(study, selection.index), ...neighbours];
}

/**
 * A row for each scenario.
 * @param {Study} study
 * @param {string[]} headings
 * @param {(scenario: number) => string[]} cells
 */
function scenarioTable(study, headings, cells) {
  /**
   * @param {string} text
   * @param {"col" | "row"} scope
   */
  const heading = (text, scope) => Object.assign(element("th", text), { scope });
  const rows = study.scenarios.map(({ name }, scenario) =>
    element("tr", heading(name, "row"), ...cells(scenario).map((cell) => element("td", cell))),
  );
  const head = element("tr", ...["Scenario", ...headings].map((text) => heading(text, "col")));
  return element("table", element("thead", head), element("tbody", ...rows));
}

/**
 * @param {Study} study
 * @param {Level[]} levels By scenario.
 */
function levelTable(study, levels) {
  const { levelThresholds, riseThresholds } = study.data;
  const headings = levels.length > 1 ? ["Ldn (dBA)", "Change (dB)"] : ["Ldn (dBA)"];
  return scenarioTable(study, headings, (scenario) => {
    const level = levels[scenario];
    const cells = [
      level === null ? "not heard" : decibels(level, levelThresholds),
      scenario === 0 ? "baseline" : change(levels[0], level, riseThresholds),
    ];
    return cells.slice(0, headings.length);
  });
}

/**
 * @param {Study} study
 * @param {number} receptor
 */
function receptorDetails(study, receptor) {
  const { ldn, finding, findings } = study.data.receptors;
  const paragraphs = study.scenarios.flatMap(({ name }, scenario) => {
    const sentences = findings[finding[scenario][receptor]];
    return sentences.length > 0 ? [element("p", element("b", `Under ${quoted(name)}: `), sentences.join(" "))] : [];
  });
  return [
    levelTable(
      study,
      ldn.map((levels) => levels[receptor]),
    ),
    ...paragraphs,
    smallPrint("Ldn is the day-night average of railroad noise alone, outdoors. A passing train is much louder."),
  ];
}

/** @param {Horn | null} horn */
function hornWords(horn) {
  if (!horn) return "not in this scenario";
  const when = { always: "day and night", day: "by day only", never: "none" }[horn.sounds];
  return `${when} (${horn.reason})`;
}

/**
 * @param {Study} study
 * @param {number} crossing
 */
function crossingDetails(study, crossing) {
  const { distanceFt, details: all } = study.data.crossings;
  const { horns, ldn, milepost } = all[crossing];
  const place = milepost === null ? "" : ` It is at milepost ${milepost.toFixed(2)}.`;
  return [
    levelTable(study, ldn),
    smallPrint(`These levels are ${distanceFt} ft from the track, on the louder side of the crossing.${place}`),
    scenarioTable(study, ["Horns"], (scenario) => [hornWords(horns[scenario])]),
  ];
}

/**
 * @param {Study} study
 * @param {Point} at
 */
function placeDetails(study, at) {
  const { contourLevels, quietestLevel } = study.data;
  const table = scenarioTable(study, ["At the blue ring"], (scenario) => {
    const level = study.contourAt(scenario, at);
    return [level === undefined ? `outside the ${contourLevels[0]} dBA contour` : `inside the ${level} dBA contour`];
  });
  return [
    table,
    smallPrint(`Levels are listed only at the study's receptors, and not at those under ${quietestLevel} dBA.`),
  ];
}

/**
 * @param {Study} study
 * @param {Selection} selection
 * @param {(selection: Selection) => void} select
 */
function neighbourList(study, selection, select) {
  const stepFt = feetPerStep(selection.at);
  const neighbours = study
    .featuresNear(selection.at, NEIGHBOURHOOD_FT / stepFt)
    .filter(({ kind, index }) => !(kind === selection.kind && index === selection.index))
    .slice(0, MOST_NEIGHBOURS);
  if (neighbours.length === 0) return [];

  const items = neighbours.map((feature) => {
    const { name, description } = study.describe(feature);
    const feet = Math.round(distance(feature.at, selection.at) * stepFt);
    return choice(name, `${description}, ${grouped(feet)} ft away`, () => select(feature));
  });
  const list = Object.assign(element("ul", ...items), { className: "choices" });
  return [element("details", element("summary", "Nearby"), list)];
}
