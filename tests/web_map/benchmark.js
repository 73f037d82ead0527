// Times the map of a made-up city: 100,000 houses, each with its outline, beside 19 miles of track.

import { statSync } from "node:fs";
import { coordinates, launch, middleOf, openMap, runStudy, search, settled } from "./harness.js";

/** @import { Page } from "playwright-core" */

const HOUSES = 100_000;
const MOVES = 120;

/** @param {number} index */
function house(index) {
  const x = (index % 1000) * 100;
  const y = (Math.floor(index / 1000) - 50) * 60 + 15;
  const corners = coordinates([x, y], [x + 40, y], [x + 40, y + 30], [x, y + 30], [x, y]);
  return `House ${index},residence,"POLYGON ((${corners}))"`;
}

/** @param {() => Promise<unknown>} work */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

/**
 * The time from each frame to the next while something is done, in rising order.
 * @param {Page} page
 * @param {() => Promise<void>} work
 */
async function frameTimes(page, work) {
  const record = await page.evaluateHandle(() => {
    const record = { starts: [performance.now()], isOn: true };
    const onFrame = () => {
      record.starts.push(performance.now());
      if (record.isOn) requestAnimationFrame(onFrame);
    };
    requestAnimationFrame(onFrame);
    return record;
  });
  await work();
  await settled(page);
  const starts = await record.evaluate((record) => Object.assign(record, { isOn: false }).starts);
  return starts
    .slice(1)
    .map((start, frame) => start - starts[frame])
    .sort((a, b) => a - b);
}

/**
 * Drags the map back and forth by 10 pixels a move.
 * @param {Page} page
 */
async function drag(page) {
  const { x, y } = await middleOf(page);
  await page.mouse.move(x + 300, y);
  await page.mouse.down();
  await page.mouse.move(x - 300, y, { steps: MOVES / 2 });
  await page.mouse.move(x + 300, y, { steps: MOVES / 2 });
  await page.mouse.up();
}

const file = runStudy({ miles: 19, receptors: Array.from({ length: HOUSES }, (_, index) => house(index)) });
const browser = await launch();
const opening = performance.now();
const { page, problems } = await openMap(browser, file);
console.log(`Chromium ${browser.version()}, ${(statSync(file).size / 1e6).toFixed(1)} MB`);
console.log(`opening: ${Math.round(performance.now() - opening)} ms`);

const listed = await page.locator("#data").evaluate((data) => JSON.parse(data.textContent).receptors.ids.length);
if (listed !== HOUSES) throw new Error(`The map lists ${listed} receptors.`);

await page.locator("#map").focus();
for (let zoom = 0; zoom < 7; zoom++) {
  const frames = await frameTimes(page, () => drag(page));
  const [median, most, worst] = [0.5, 0.95, 1].map((share) => Math.round(frames[Math.ceil(share * frames.length) - 1]));
  const bar = await page.locator("#scale").innerText();
  console.log(`dragging with a scale bar of ${bar}: frames of ${median} ms, 95% within ${most} ms, worst ${worst} ms`);
  await page.keyboard.press("+");
  await settled(page);
}
console.log(`first search: ${await milliseconds(() => search(page, "House 54321"))} ms`);
console.log(`next search: ${await milliseconds(() => search(page, "House 12345"))} ms`);

await browser.close();
if (problems.length > 0) throw new Error(problems.join("\n"));
