// Numbers and names as the page words them.

/** @import { Level } from "./data.js" */

/** Levels are calculated and counted to this many. */
const STORED_DECIMALS = 3;
const FEET_PER_MILE = 5280;

/** @param {string} name */
export function quoted(name) {
  return `“${name}”`;
}

/** @param {number} number */
export function grouped(number) {
  return number.toLocaleString("en-US");
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * With one decimal, or more where that would put it on the wrong side of a threshold: 64.96 is not "65.0".
 * @param {number} value
 * @param {number[]} thresholds
 */
export function decibels(value, thresholds) {
  for (let decimals = 1; decimals < STORED_DECIMALS; decimals++) {
    const text = value.toFixed(decimals);
    if (thresholds.every((threshold) => Number(text) >= threshold === value >= threshold)) return text;
  }
  return value.toFixed(STORED_DECIMALS);
}

/**
 * Such as "+3.2". A dash if either level is silence.
 * @param {Level} before
 * @param {Level} after
 * @param {number[]} thresholds
 */
export function change(before, after, thresholds) {
  if (before === null || after === null) return "–";
  const rise = Number((after - before).toFixed(STORED_DECIMALS));
  const size = decibels(Math.abs(rise), rise > 0 ? thresholds : []);
  if (Number(size) === 0) return size;
  return (rise > 0 ? "+" : "−") + size;
}

/**
 * The longest round distance that is no more than some feet.
 * @param {number} mostFeet
 */
export function roundDistance(mostFeet) {
  const [unitFeet, unit] = mostFeet < FEET_PER_MILE ? [1, "ft"] : [FEET_PER_MILE, "mi"];
  const most = mostFeet / unitFeet;
  const power = 10 ** Math.floor(Math.log10(most));
  const count = power * ([5, 2].find((multiple) => multiple * power <= most) ?? 1);
  return { feet: count * unitFeet, text: `${grouped(count)} ${unit}` };
}
