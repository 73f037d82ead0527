"""Write a made-up study with terrain and buildings, of any length. The same size gives the same files.

One line winds east through rolling hills, in cuts and on banks. A mile has a crossing and 300 buildings, all of them
homes. Four in five are in towns, which are five miles apart.
"""

import math
from pathlib import Path

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray

import network
from network import MILE, Places

Metres = NDArray[np.float64]

# Places are complex numbers, in metres of CONUS Albers from here.
START = 400_000 + 1_800_000j
TILE = 2000
# The tiles reach at least this far from the track.
MARGIN = 1000
# Half of the width of the track's bed, and the run of its side slopes for each metre of rise.
BED, SIDE_SLOPE = 5.0, 1.5
TOWN_MILES = 5
# The lots of a town along the track and on each side of it, and the size of one.
COLUMNS, ROWS, LOT = 50, 12, 28 + 40j
FARMS_PER_MILE = 60
SCENARIOS = {"existing": 12, "proposed": 20}
STUDY = """title = "A made-up line in hills"
track.file = "track.shp"
crossings.file = "crossings.shp"
census.file = "census.shp"
terrain = { file = "tiles", unit = "m" }
buildings.file = "buildings.shp"
receptors = [{ file = "buildings.shp", kind = "residence" }]
model.propagation = "iso9613"
contours = { levels = [65, 70], shape = "summed" }
"""


def northing(east: Metres) -> Metres:
    """That of the track."""
    return 270 * np.sin(east / 1800)


def beside(east: Metres, left: Metres | float = 0.0) -> Places:
    return np.asarray(START + east + 1j * (northing(east) + left))


def ground(east: Metres, north: Metres) -> Metres:
    """From a row of eastings and a column of northings. The smallest bumps are the roughness of lidar."""
    rails = 200 + 12 * np.sin(east / 1500)
    hills = 7 * np.sin(east / 230) * np.cos(north / 310) + 2 * np.sin(east / 70 + 1) * np.sin(north / 90)
    bumps = 0.15 * np.sin(east / 2.1) * np.sin(north / 2.7)
    leeway = np.maximum(0, np.abs(north - northing(east)) - BED) / SIDE_SLOPE
    return np.asarray(rails + np.clip(hills + bumps, -leeway, leeway))


def write_tiles(folder: Path, length: float, pixel: int) -> None:
    folder.mkdir(exist_ok=True)
    centres = np.arange(pixel / 2, TILE, pixel)
    layout = {"width": len(centres), "height": len(centres), "count": 1, "dtype": "float32", "crs": "EPSG:5070"}
    for west in range(-MARGIN, math.ceil(length) + MARGIN, TILE):
        for top in (0, TILE):
            # A 64th of a metre compresses well.
            values = np.round(64 * ground(west + centres[None, :], top - centres[:, None])) / 64
            corner = rasterio.Affine(pixel, 0, START.real + west, 0, -pixel, START.imag + top)
            path = folder / f"{west}_{top}.tif"
            with rasterio.open(path, "w", transform=corner, tiled=True, compress="lzw", predictor=3, **layout) as tile:
                tile.write(values.astype("f4"), 1)


def homes(miles: int, random: np.random.Generator) -> Places:
    """The middle of each. No two are on one lot."""
    columns = int(miles * MILE / LOT.real)
    towns = [round((mile + min(miles, TOWN_MILES) / 2) * MILE / LOT.real) for mile in range(0, miles, TOWN_MILES)]
    rows = [row for row in range(-ROWS, ROWS + 1) if row]
    lots = {(town + column - COLUMNS // 2, row) for town in towns for column in range(COLUMNS) for row in rows}
    wanted = len(lots) + FARMS_PER_MILE * miles
    while len(lots) < wanted:
        lots.add((int(random.integers(columns)), int(random.choice(rows))))
    east, left = (np.array(sorted(lots)) * [LOT.real, LOT.imag] + random.uniform(-3, 3, (wanted, 2))).T
    return beside(east, left)


def write(miles: int, pixel: int, folder: Path) -> None:
    """`pixel` is that of the terrain, in metres."""
    random = np.random.default_rng(miles)
    folder.mkdir(parents=True, exist_ok=True)
    write_tiles(folder / "tiles", miles * MILE, pixel)

    track = shapely.linestrings([network.pairs(beside(np.linspace(0, miles * MILE, 26 * miles + 1)))])
    network.layer(folder / "track.shp", "LineString", track, {"SUBSEGMENT": np.array(["A"])})
    crossings = shapely.points(network.pairs(beside((np.arange(miles) + 0.5) * MILE)))
    network.layer(folder / "crossings.shp", "Point", crossings, {"ID": np.arange(miles).astype(str)})

    middles = homes(miles, random)
    turns = np.exp(1j * random.normal(0, 0.1, (len(middles), 1)))
    outlines = middles[:, None] + turns * np.array([-7 - 5j, 7 - 5j, 7 + 5j, -7 + 5j])
    fields = {"ID": np.arange(len(middles), dtype="i4"), "HEIGHT_M": random.choice([4.5, 7.5], len(middles))}
    network.layer(folder / "buildings.shp", "Polygon", shapely.polygons(network.pairs(outlines)), fields)
    network.census(folder, middles)

    headings = "sub_segment trains locomotives cars speed_mph throttle track"
    for name, trains in SCENARIOS.items():
        network.table(folder / f"{name}.csv", headings, [("A", trains, 2, 80, 40, 8, "CWR")])
    scenarios = (f'[[scenario]]\nname = "{name}"\noperations = "{name}.csv"\n' for name in SCENARIOS)
    (folder / "study.toml").write_text(STUDY + "".join(scenarios))
