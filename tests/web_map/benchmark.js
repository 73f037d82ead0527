// Times the map of a made-up city: 100,000 houses, each with its outline, beside 19 miles of track.

import { statSync } from "node:fs";
import { coordinates, launch, middleOf, openMap, runStudy, search, settled } from "./harness.js";

/** @import { Page } from "playwright-core" */

const HOUSES = 100_000;
const MOVES = 120;

/** @param {number} index */
function house(index) {
  const x = (index % 1000) * 100;
  const y = (Math.floor(index / 1000) - 50) * 48 + 9;
  const corners = coordinates([x, y], [x + 40, y], [x + 40, y + 30], [x, y + 30], [x, y]);
  return `House ${index},residence,"POLYGON ((${corners}))"`;
}

/**
 * Returns a function that gives the processor time of the page's own thread since it was last called, in ms.
 * Unlike the time on a clock, that hardly depends on what else the machine is doing.
 * @param {Page} page
 */
async function stopwatch(page) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  let last = 0;
  return async () => {
    await settled(page);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    const { metrics } = await session.send("Performance.getMetrics");
    const seconds = metrics.find(({ name }) => name === "TaskDuration")?.value ?? Number.NaN;
    const lap = seconds - last;
    last = seconds;
    return Math.round(1000 * lap);
  };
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
const { page, problems } = await openMap(browser, file);
const lap = await stopwatch(page);
await page.reload();
console.log(`Chromium ${browser.version()}, ${(statSync(file).size / 1e6).toFixed(1)} MB`);
console.log(`opening: ${await lap()} ms of processor time`);

const listed = await page.locator("#data").evaluate((data) => JSON.parse(data.textContent).receptors.ids.length);
if (listed !== HOUSES) throw new Error(`The map lists ${listed} receptors.`);

await page.locator("#map").focus();
for (let zoom = 0; zoom < 7; zoom++) {
  const frames = await frameTimes(page, () => drag(page));
  const [median, most, worst] = [0.5, 0.95, 1].map((share) => Math.round(frames[Math.ceil(share * frames.length) - 1]));
  const bar = await page.locator("#scale").innerText();

  await lap();
  await page.keyboard.press("Escape");
  console.log(`scale bar of ${bar}: one painting takes ${await lap()} ms of processor time`);
  console.log(`  while dragging, frames take ${median} ms, 95% are within ${most} ms, and the worst is ${worst} ms`);
  await page.keyboard.press("+");
  await settled(page);
}
for (const house of ["House 54321", "House 12345"]) {
  await lap();
  await search(page, house);
  console.log(`finding ${house}: ${await lap()} ms of processor time`);
}

await browser.close();
if (problems.length > 0) throw new Error(problems.join("\n"));
