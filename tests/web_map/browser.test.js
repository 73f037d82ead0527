// Uses map.html as the public would: with a mouse, with keys alone, and on a phone.

import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { coordinates, launch, MILE, middleOf, openMap, runStudy, search, settled } from "./harness.js";

/** @import { BrowserContextOptions, Page } from "playwright-core" */

const MARKUP = "</script><script>alert(1)</script><img src=x onerror=alert(2)>";
/** By the FTA's equations, 17 of these trains give 74.41 dBA at 40 ft, 66.62 at 120 ft and 65 at 151 ft. */
const RECEPTORS = [
  `Near,residence,POINT (${coordinates([2 * MILE, -40])})`,
  `Middle,residence,POINT (${coordinates([2 * MILE, 120])})`,
  `École Far,school,POINT (${coordinates([2 * MILE, 1000])})`,
  `Twin 1,residence,POINT (${coordinates([3 * MILE, -1000])})`,
  `Twin 2,residence,POINT (${coordinates([3 * MILE, -1000])})`,
  `${MARKUP},hospital,POINT (${coordinates([3 * MILE, 1000])})`,
];
/** After a search. */
const FEET_PER_PIXEL = 2;
const BARE_LAND = [0xf7, 0xf6, 0xf2];

const browser = await launch();
after(() => browser.close());
const map = runStudy({ miles: 4, receptors: RECEPTORS, title: MARKUP });

/**
 * A test with the network off, in which the page must ask for nothing and report no error.
 * @param {string} name
 * @param {(page: Page) => Promise<void>} body
 * @param {BrowserContextOptions} [options]
 */
function offlineTest(name, body, options) {
  test(name, async () => {
    const { page, problems, requests } = await openMap(browser, map, options);
    await body(page);
    await page.close();
    assert.deepEqual([problems, requests], [[], []]);
  });
}

/** @param {Page} page */
function selectedName(page) {
  return page.locator("#details h2").innerText();
}

/**
 * The rows of the selection's tables, with one space between cells.
 * @param {Page} page
 */
async function selectedRows(page) {
  const rows = await page.locator("#details tbody tr").allInnerTexts();
  return rows.map((row) => row.replaceAll("\t", " "));
}

/**
 * The red, green and blue on the screen, some pixels from the middle of the map.
 * @param {Page} page
 * @param {number} right
 * @param {number} down
 */
async function colourAt(page, right, down) {
  await settled(page);
  const { x, y } = await middleOf(page);
  const png = await page.screenshot({ clip: { x: x + right, y: y + down, width: 1, height: 1 } });
  return page.evaluate(
    async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      context?.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
      return [...(context?.getImageData(0, 0, 1, 1).data.slice(0, 3) ?? [])];
    },
    [...png],
  );
}

/** @param {Page} page */
function feetPerPixel(page) {
  return page.locator("#scale").evaluate((bar) => {
    const [count, unit] = bar.textContent.split(" ");
    return (Number(count.replace(",", "")) * (unit === "mi" ? 5280 : 1)) / bar.getBoundingClientRect().width;
  });
}

/**
 * @param {number} found
 * @param {number} expected
 */
function assertNear(found, expected) {
  assert.ok(Math.abs(found / expected - 1) < 0.02, `${found} is not within 2% of ${expected}`);
}

offlineTest("a receptor is found, or clicked, for its level before and after", async (page) => {
  await search(page, "near");
  assert.deepEqual(await selectedRows(page), ["today 71.1 baseline", "plan 74.4 +3.3"]);
  assert.match(await page.locator("#details").innerText(), /Under “plan”: It meets both of the STB's tests/);
  assertNear(await feetPerPixel(page), FEET_PER_PIXEL);

  const { x, y } = await middleOf(page);
  await page.mouse.click(x, y - 160 / FEET_PER_PIXEL);
  assert.equal(await selectedName(page), "Middle");

  await page.mouse.click(x + 100, y - 160 / FEET_PER_PIXEL);
  assert.deepEqual(await selectedRows(page), ["today outside the 65 dBA contour", "plan inside the 65 dBA contour"]);
});

offlineTest("a search takes any words, without case or accents, and says if it finds nothing", async (page) => {
  await search(page, "SCHOOL ecole");
  assert.equal(await selectedName(page), "École Far");

  for (const words of ["main st", "123456x"]) {
    await search(page, words);
    assert.equal(await selectedName(page), "Main St");
  }
  assert.match((await selectedRows(page)).join("\n"), /plan \d\d\.\d \+3\.3\n.*today day and night/);

  await search(page, "nowhere");
  assert.match(await page.locator("#search-status").innerText(), /Nothing found/);
});

offlineTest("a receptor that lies under another can be reached", async (page) => {
  await search(page, "Twin 1");
  await page.getByText("Nearby").click();
  await page.getByRole("button", { name: "Twin 2 residence, 0 ft away" }).click();
  assert.equal(await selectedName(page), "Twin 2");
});

offlineTest("scenarios are switched and compared", async (page) => {
  await search(page, "Middle");
  const legend = page.locator("#legend");
  assert.match(await legend.innerText(), /only in “plan”: 1\n.* in both: 1\n.* only in “today”: 0/);
  assert.deepEqual(await colourAt(page, 0, 0), [0xe0, 0x18, 0x4a]);
  assert.notDeepEqual(await colourAt(page, 100, 0), BARE_LAND);

  await page.getByLabel("Show", { exact: true }).selectOption("today");
  assert.match(await legend.innerText(), /Receptors at 65 dBA or more: 1\n/);
  assert.deepEqual(await colourAt(page, 100, 0), BARE_LAND);

  await page.getByLabel("Compare with").selectOption("plan");
  assert.match(await legend.innerText(), /only in “today”: 0\n.* in both: 1\n.* only in “plan”: 1/);
});

offlineTest("the mouse drags the map, and its wheel zooms about the pointer", async (page) => {
  await search(page, "Near");
  await page.keyboard.press("Escape");
  const { x, y } = await middleOf(page);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 200, y + 100, { steps: 4 });
  await page.mouse.up();
  assert.equal(await page.locator("#details h2").count(), 0);

  await page.mouse.wheel(0, -250);
  await page.locator("#scale", { hasText: /^100 ft$/ }).waitFor();
  assertNear(await feetPerPixel(page), FEET_PER_PIXEL / 2);
  await page.mouse.click(x + 200, y + 100 - 160);
  assert.equal(await selectedName(page), "Middle");
});

offlineTest("keys alone do it all", async (page) => {
  const whole = await feetPerPixel(page);
  /** @param {string[]} keys */
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  await press("Tab", "t", "w", "ArrowDown", "ArrowDown", "Enter");
  assert.match(await selectedName(page), /^Twin/);

  await press("Shift+Tab", "Shift+Tab", "ArrowUp");
  assert.match(await page.locator("#legend").innerText(), /or more in “today”/);

  await press("Shift+Tab", "n", "e", "a", "r", "Enter", "ArrowUp", "Enter");
  assert.equal(await selectedName(page), "Middle");
  await press("+");
  assertNear(await feetPerPixel(page), FEET_PER_PIXEL / 2);
  await press("Home");
  assertNear(await feetPerPixel(page), whole);
});

offlineTest(
  "a phone shows it without scrolling sideways, and fingers tap and pinch",
  async (page) => {
    await search(page, "Near");
    const { x, y } = await middleOf(page);
    await page.touchscreen.tap(x, y - 160 / FEET_PER_PIXEL);
    assert.equal(await selectedName(page), "Middle");

    const lastRow = await page.locator("#details tbody tr").last().boundingBox();
    assert.ok(lastRow && lastRow.y + lastRow.height <= 667);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);

    const screen = await page.context().newCDPSession(page);
    /** @param {number} reach */
    const fingers = (reach) => [-reach, reach].map((offset) => ({ x: x + offset, y }));
    await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(80) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await settled(page);
    assertNear(await feetPerPixel(page), FEET_PER_PIXEL / 2);
  },
  { viewport: { width: 375, height: 667 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true },
);

offlineTest("markup in a name stays text", async (page) => {
  await search(page, "<script>");
  assert.deepEqual([await selectedName(page), await page.title()], [MARKUP, MARKUP]);
  assert.deepEqual([await page.locator("script").count(), await page.locator("img").count()], [2, 0]);
});

test("a map in a frame that starts hidden fits the study once it is shown", async () => {
  const site = `${map}.site.html`;
  writeFileSync(site, '<iframe hidden src="map.html" width="1200" height="700"></iframe>');
  const page = await browser.newPage();
  await page.goto(`file://${site}`);
  await page.locator("iframe").evaluate((frame) => frame.removeAttribute("hidden"));
  await page.frameLocator("iframe").getByText("2,000 ft", { exact: true }).waitFor();
  await page.close();
});

test("the findings can be read without JavaScript", async () => {
  const page = await browser.newPage({ javaScriptEnabled: false });
  await page.goto(`file://${map}`);
  assert.match(await page.locator("main").innerText(), /needs JavaScript.*2 receptors would meet both/s);
  await page.close();
});

test("tiles come from the server that the study names, and the map works on without it", async () => {
  // Green, and none closer than zoom 16.
  const tile = `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0 0H256V256H0" fill="#0f0"/></svg>`;
  const server = createServer((request, response) => {
    const zoom = Number(request.url?.split("/")[1]);
    response.writeHead(zoom > 16 ? 404 : 200, { "Content-Type": "image/svg+xml", "Cache-Control": "no-store" });
    response.end(zoom > 16 ? "" : tile);
  });
  after(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  assert.ok(address && typeof address === "object");
  const origin = `http://127.0.0.1:${address.port}/`;

  const figures = `tiles = { url = '${origin}{z}/{x}/{y}', credit = 'Made-up tiles' }`;
  const file = runStudy({ miles: 4, receptors: RECEPTORS, figures });
  const { page, requests } = await openMap(browser, file, { offline: false });
  // The receptor is at 39.2321 N, 85.6297 W, which the usual formula puts in this tile.
  const arrival = page.waitForResponse(`${origin}16/17179/24992`);
  await search(page, "Far");
  await arrival;
  // Green under a veil of 35% white.
  for (let tries = 1; `${await colourAt(page, -200, -200)}` !== "89,255,89"; tries++) {
    assert.ok(tries < 50, "No tile is drawn.");
  }
  assert.ok(requests.every((url) => url.startsWith(origin)));
  assert.equal((await page.locator(".credits").innerText()).trim(), "Made-up tiles");

  const offline = await openMap(browser, file);
  await offline.page.getByText("The background from the internet did not load.").waitFor();
  await search(offline.page, "Near");
  assert.equal(await selectedName(offline.page), "Near");
});
