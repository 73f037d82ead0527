// Runs made-up studies, and opens their maps from disk in Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

const scratch = mkdtempSync(join(tmpdir(), "railnoise-web-map-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const MILE = 5280;
/** Indiana East, in feet. */
const CRS = "crs = 'EPSG:2965'";

/** @param {string} name */
function setting(name) {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set. scripts/check-web-map sets it.`);
  return value;
}

/**
 * As well-known text has them. They are in feet from the west end of the track.
 * @param {number[][]} points
 */
export function coordinates(...points) {
  return points.map(([x, y]) => `${328_000 + x} ${1_450_000 + y}`).join(",");
}

/**
 * A straight line that runs east, with 8 freight trains a day "today" and 17 in the "plan". That is 3.27 dB more.
 * @param {object} parts
 * @param {number} parts.miles
 * @param {string[]} parts.receptors Rows of id, kind and wkt.
 * @param {string} [parts.title]
 * @param {string} [parts.figures] More lines of that section.
 * @returns {string} The path of its map.
 */
export function runStudy({ miles, receptors, title = "A made-up line", figures = "" }) {
  /** @param {number} count */
  const trains = (count) => `sub_segment,trains,locomotives,cars,speed_mph,throttle,track\nA,${count},2,98,49,8,CWR`;
  const files = {
    "track.csv": `sub_segment,wkt\nA,"LINESTRING (${coordinates([0, 0], [miles * MILE, 0])})"`,
    "today.csv": trains(8),
    "plan.csv": trains(17),
    "receptors.csv": ["id,kind,wkt", ...receptors].join("\n"),
    "crossings.csv": `id,name,type,position,quiet_zone,wkt\n123456X,Main St,public,at grade,no,POINT (${coordinates([2000, 0])})`,
    "study.toml": `title = '${title}'
      track = { file = 'track.csv', ${CRS} }
      crossings = { file = 'crossings.csv', ${CRS} }
      receptors = [{ file = 'receptors.csv', ${CRS} }]
      scenario = [{ name = 'today', operations = 'today.csv' }, { name = 'plan', operations = 'plan.csv' }]
      [figures]
      scale_ft = 20000
      formats = ['html']
      ${figures}`,
  };

  const folder = mkdtempSync(join(scratch, "study-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), `${text}\n`);
  execFileSync(setting("RAILNOISE"), ["run", "study.toml", "--out", "out"], { cwd: folder, stdio: "pipe" });
  return join(folder, "out", "latest", "map.html");
}

export function launch() {
  return chromium.launch({ executablePath: setting("CHROMIUM") });
}

/**
 * Waits until the map has been painted as it stands.
 * @param {Page} page
 */
export async function settled(page) {
  await page.locator("#map[aria-busy=false]").waitFor();
}

/**
 * Opens a map, and keeps a list of what it fetches and of what goes wrong.
 * @param {Browser} browser
 * @param {string} file
 * @param {BrowserContextOptions} options
 */
export async function openMap(browser, file, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true, ...options });
  const url = pathToFileURL(file).href;
  /** @type {string[]} */
  const problems = [];
  /** @type {string[]} */
  const requests = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => request.url() !== url && requests.push(request.url()));

  await page.goto(url);
  await settled(page);
  return { page, problems, requests };
}

/**
 * The middle of the map, in pixels of the window.
 * @param {Page} page
 */
export function middleOf(page) {
  return page.locator("#map").evaluate((map) => {
    const { left, top, width, height } = map.getBoundingClientRect();
    return { x: left + width / 2, y: top + height / 2 };
  });
}

/**
 * Goes to the first match.
 * @param {Page} page
 * @param {string} words
 */
export async function search(page, words) {
  await page.getByRole("searchbox").fill(words);
  await page.keyboard.press("Enter");
  await settled(page);
}
