// How the viewer words its numbers.

import assert from "node:assert/strict";
import { test } from "node:test";
import { change, decibels, roundDistance } from "../../src/output/web_map/viewer/wording.js";

test("no level is shown on the wrong side of a threshold", () => {
  assert.deepEqual(
    [64.94, 64.96, 64.999, 65, 65.04].map((level) => decibels(level, [65])),
    ["64.9", "64.96", "64.999", "65.0", "65.0"],
  );
  for (let thousandths = 60_000; thousandths < 71_000; thousandths++) {
    const level = thousandths / 1000;
    const shown = Number(decibels(level, [62.25, 70]));
    assert.deepEqual([shown >= 62.25, shown >= 70], [level >= 62.25, level >= 70]);
    assert.ok(Math.abs(shown - level) < 0.0501);
  }
});

test("a change has its sign, and there is none from silence", () => {
  assert.deepEqual(
    [63.1, 63.06, 60.11, 57.14, null].map((after) => change(60.1, after, [3])),
    ["+3.0", "+2.96", "0.0", "−3.0", "–"],
  );
});

test("a scale bar is a round number of feet or miles", () => {
  assert.deepEqual(
    [199, 5279, 5280, 130_000].map((feet) => roundDistance(feet).text),
    ["100 ft", "5,000 ft", "1 mi", "20 mi"],
  );
});
