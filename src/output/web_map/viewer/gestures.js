// Turns the mouse, fingers and keys into moves of the map.

import { distance } from "./shapes.js";

/** @import { Point } from "./shapes.js" */

/**
 * What a user can do to the map. Points are pixels from its top left, and default to its centre.
 * @typedef {object} MapActions
 * @property {(right: number, down: number) => void} drag
 * @property {(factor: number, pixel?: Point) => void} zoom
 * @property {(pixel?: Point) => void} pick
 * @property {() => void} showAll
 * @property {() => void} clear
 */

/** In pixels. A press that moves less than this is a click. */
const CLICK_SLOP = 6;
const KEY_STEP = 80;
/** With Shift, which lets the centre be put on one dot among many. */
const FINE_KEY_STEP = 10;
/** The pixels of scrolling that double the scale. */
const WHEEL_PER_DOUBLING = 250;
const PIXELS_PER_WHEEL_LINE = 40;

/**
 * @param {HTMLElement} map
 * @param {MapActions} actions
 */
export function listenForGestures(map, actions) {
  listenForPointers(map, actions);
  map.addEventListener("dblclick", (event) => actions.zoom(2, pixelOf(event, map)));
  map.addEventListener("keydown", (event) => onMapKey(event, actions));

  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
    actions.zoom(2 ** (-pixels / WHEEL_PER_DOUBLING), pixelOf(event, map));
  };
  map.addEventListener("wheel", onWheel, { passive: false });
}

/**
 * @param {MouseEvent} event
 * @param {HTMLElement} map
 */
function pixelOf(event, map) {
  const { left, top } = map.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/**
 * One pointer drags or clicks, and two pinch.
 * @param {HTMLElement} map
 * @param {MapActions} actions
 */
function listenForPointers(map, actions) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let isClick = false;

  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event, map));
    isClick = pressed.size === 1;
  });

  map.addEventListener("pointermove", (event) => {
    const from = pressed.get(event.pointerId);
    const to = pixelOf(event, map);
    if (!from || (isClick && distance(from, to) < CLICK_SLOP)) return;
    isClick = false;

    const other = [...pressed.values()].find((pixel) => pixel !== from);
    pressed.set(event.pointerId, to);
    actions.drag((to.x - from.x) / pressed.size, (to.y - from.y) / pressed.size);
    if (other && distance(from, other) > 0) {
      actions.zoom(distance(to, other) / distance(from, other), { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 });
    }
  });

  map.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && isClick) actions.pick(pixelOf(event, map));
  });
  map.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
}

/**
 * @param {KeyboardEvent} event
 * @param {MapActions} actions
 */
function onMapKey(event, actions) {
  // Those are the browser's own, such as for the size of the text.
  if (event.ctrlKey || event.metaKey || event.altKey) return;

  const step = event.shiftKey ? FINE_KEY_STEP : KEY_STEP;
  /** @type {Partial<Record<string, () => void>>} */
  const byKey = {
    ArrowLeft: () => actions.drag(step, 0),
    ArrowRight: () => actions.drag(-step, 0),
    ArrowUp: () => actions.drag(0, step),
    ArrowDown: () => actions.drag(0, -step),
    "+": () => actions.zoom(2),
    "=": () => actions.zoom(2),
    "-": () => actions.zoom(0.5),
    Home: actions.showAll,
    Enter: () => actions.pick(),
    Escape: actions.clear,
  };
  const action = byKey[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
}
