// What the page is given. The Rust types of the same names, one folder up, write it.

/** For each shape, its paths. A path has the x and y of each vertex, less those of the vertex before it. */
export type EncodedShapes = number[][][];

/** An Ldn in dBA, or null for silence. */
export type Level = number | null;

export type LayerKind =
  | "census"
  | "park"
  | "water"
  | "stream"
  | "river"
  | "contextArea"
  | "building"
  | "receptorOutline"
  | "path"
  | "localRoad"
  | "contextLine"
  | "mainRoad"
  | "freeway"
  | "railway"
  | "quietReceptor"
  | "contextPoint"
  | "neighbourhood"
  | "town";

export interface Layer {
  kind: LayerKind;
  shapes: EncodedShapes;
  names: [shape: number, name: string][];
}

export interface Scenario {
  name: string;
  /** By contour level. */
  contours: EncodedShapes[];
  track: EncodedShapes;
  barriers: EncodedShapes;
  sources: EncodedShapes;
}

export interface Receptors {
  points: EncodedShapes;
  ids: string[];
  /** Positions in `kindNames`. 0 is a residence. */
  kinds: number[];
  kindNames: string[];
  /** By scenario, then receptor. */
  ldn: Level[][];
  /** By scenario, then receptor. Positions in `findings`. */
  finding: number[][];
  findings: string[][];
}

export interface Horn {
  sounds: "always" | "day" | "never";
  reason: string;
}

export interface Crossing {
  id: string;
  street: string | null;
  milepost: number | null;
  /** By scenario. Null where a scenario does not have the crossing. */
  horns: (Horn | null)[];
  ldn: Level[];
}

export interface Photo {
  x: number;
  y: number;
  size: number;
  url: string;
}

export interface MapData {
  contourLevels: number[];
  markedLevel: number;
  quietestLevel: number;
  levelThresholds: number[];
  riseThresholds: number[];
  /** The baseline first. */
  scenarios: Scenario[];
  receptors: Receptors;
  crossings: { points: EncodedShapes; distanceFt: number; details: Crossing[] };
  /** In the order in which they are drawn. */
  layers: Layer[];
  photos: Photo[];
  tiles: { url: string } | null;
}
