// The photos that are in the page, and the tiles of a server if the study names one.

import { WORLD_STEPS } from "./view.js";

/** @import { MapData, Photo } from "./data.js" */
/** @import { View } from "./view.js" */

const TILE_PIXELS = 256;
/** Few servers go further. */
const GREATEST_ZOOM = 19;
/** How many coarser tiles are tried in place of one that the server does not have. */
const COARSER_ZOOMS = 4;
const MOST_IMAGES = 400;
/** Pictures are paled by this much white, so that lines and dots read on them. */
const VEIL = "#ffffff59";

export class Pictures {
  /**
   * By address, the least recently used first.
   * @type {Map<string, HTMLImageElement>}
   */
  #images = new Map();
  #hasAnyTile = false;

  /**
   * @param {MapData} data
   * @param {() => void} onArrival Called when a picture has loaded, or failed to.
   */
  constructor(data, onArrival) {
    this.photos = data.photos;
    this.template = data.tiles?.url;
    this.onArrival = onArrival;
    /** Whether the server has failed, and never given a tile. */
    this.isServerDown = false;
  }

  /**
   * Starts to load an image, unless that has been done.
   * @param {string} url
   */
  #image(url) {
    let image = this.#images.get(url);
    if (!image) {
      image = new Image();
      image.addEventListener("load", this.onArrival);
      image.addEventListener("error", this.onArrival);
      image.src = url;
    }
    this.#images.delete(url);
    this.#images.set(url, image);
    if (this.#images.size > MOST_IMAGES) {
      const [oldest] = this.#images.keys();
      this.#images.delete(oldest);
    }
    return image;
  }

  /**
   * Returns whether there were any.
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  drawPhotos(context, view) {
    const box = view.box(0);
    const inView = this.photos.filter(
      ({ x, y, size }) => x < box.right && x + size > box.left && y < box.bottom && y + size > box.top,
    );
    for (const photo of inView) drawPicture(context, view, photo, this.#image(photo.url));
    return inView.length > 0;
  }

  /**
   * Returns whether they cover all of the view.
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  drawTiles(context, view) {
    if (!this.template) return false;
    const wantedZoom = Math.round(Math.log2((view.scale * WORLD_STEPS) / TILE_PIXELS));
    const zoom = Math.min(Math.max(wantedZoom, 0), GREATEST_ZOOM);

    const found = tilesIn(view, zoom).map(({ x, y }) => this.#bestTile(zoom, x, y));
    const loaded = found.filter(({ image }) => image.naturalWidth > 0);
    loaded.sort((a, b) => b.tile.size - a.tile.size);
    for (const { tile, image } of loaded) drawPicture(context, view, tile, image);

    this.#hasAnyTile ||= loaded.length > 0;
    this.isServerDown = !this.#hasAnyTile && found.every(({ image }) => image.complete);
    return loaded.length === found.length;
  }

  /**
   * The tile at a point, or a coarser one if that has failed.
   * @param {number} zoom
   * @param {number} x
   * @param {number} y
   */
  #bestTile(zoom, x, y) {
    for (let coarser = 0; ; coarser++) {
      const tile = tileAt(this.template ?? "", zoom - coarser, x, y);
      const image = this.#image(tile.url);
      const hasFailed = image.complete && image.naturalWidth === 0;
      if (!hasFailed || coarser === Math.min(COARSER_ZOOMS, zoom)) return { tile, image };
    }
  }
}

/**
 * The top left corner of each.
 * @param {View} view
 * @param {number} zoom
 */
function tilesIn(view, zoom) {
  const size = WORLD_STEPS / 2 ** zoom;
  const box = view.box(0);
  /** @param {number} steps */
  const first = (steps) => Math.max(0, Math.floor(steps / size) * size);

  const corners = [];
  for (let y = first(box.top); y < Math.min(box.bottom, WORLD_STEPS); y += size) {
    for (let x = first(box.left); x < Math.min(box.right, WORLD_STEPS); x += size) corners.push({ x, y });
  }
  return corners;
}

/**
 * @param {string} template
 * @param {number} zoom
 * @param {number} x
 * @param {number} y
 * @returns {Photo}
 */
function tileAt(template, zoom, x, y) {
  const size = WORLD_STEPS / 2 ** zoom;
  const column = Math.floor(x / size);
  const row = Math.floor(y / size);
  const url = template.replaceAll("{z}", `${zoom}`).replaceAll("{x}", `${column}`).replaceAll("{y}", `${row}`);
  return { x: column * size, y: row * size, size, url };
}

/**
 * On whole pixels, so that no seam shows.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Photo} square
 * @param {HTMLImageElement} image
 */
function drawPicture(context, view, { x, y, size }, image) {
  if (!image.complete || image.naturalWidth === 0) return;
  const from = view.toPixels({ x, y });
  const to = view.toPixels({ x: x + size, y: y + size });
  const [left, top, right, bottom] = [from.x, from.y, to.x, to.y].map(Math.round);

  context.drawImage(image, left, top, right - left, bottom - top);
  context.fillStyle = VEIL;
  context.fillRect(left, top, right - left, bottom - top);
}
