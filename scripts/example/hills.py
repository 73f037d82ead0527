"""A village in hilly country. Places are in feet from the west end of the track: ahead (east) and left (north).

The line leaves a cut through a ridge, passes the village at grade, and crosses a valley on a bank with a bridge in it.
"""

import math
from pathlib import Path
from random import Random

from osgeo import ogr

from . import files
from .plane import Frame, Line, ease, linestring

SITE = Frame(250_000 + 1_300_000j, 1)
LENGTH = 4200
RIDGE, VALLEY = 900, 3400
# Half of the width of the track's bed, and the run of its side slopes for each foot of rise.
BED, SIDE_SLOPE = 15, 1.5
HALF_BRIDGE = 60
CELL = 10
MARGINS = (1000, 1400)
# How far each street is to the left of the track, and where it begins and ends.
STREETS = {
    "Ridge Road": (380, 500, 3100),
    "Depot Street": (200, 500, 3100),
    "Mill Street": (-260, 500, 3800),
}
WAREHOUSE = (1500, 1900, -170, -70)
HEADER = "sub_segment,trains,locomotives,cars,speed_mph,throttle,track"


def write(folder: Path, rng: Random) -> None:
    files.table(folder / "existing.csv", HEADER, [("main", 8, 2, 70, 35, 6, "CWR")])
    files.table(folder / "proposed.csv", HEADER, [("main", 18, 3, 100, 40, 8, "CWR")])
    files.shapefile(folder / "track.shp", [(linestring(_beside(0, 0, LENGTH)), {"SUBSEGMENT": "main"})])
    streets = [(linestring(_beside(*course)), {"NAME": name}) for name, course in STREETS.items()]
    files.shapefile(folder / "roads.shp", streets)
    wall = linestring(_beside(35, 1350, 2650))
    files.shapefile(folder / "wall.shp", [(wall, {"NAME": "Depot Street wall", "HEIGHT_FT": 16, "KIND": "wall"})])
    files.shapefile(folder / "ground.shp", [(_box(1400, 2150, -220, -40), {"NAME": "Truck yard", "G": 0.0})])

    homes = _homes(rng)
    warehouse: files.Feature = (_box(*WAREHOUSE), {"ID": "Warehouse", "KIND": "warehouse", "HEIGHT_FT": 32})
    files.shapefile(folder / "buildings.shp", [*homes, warehouse])
    files.shapefile(folder / "census.shp", _census([outline for outline, _ in homes]))

    columns = range(-MARGINS[0], LENGTH + MARGINS[0], CELL)
    rows = range(MARGINS[1], -MARGINS[1], -CELL)
    feet = [[_ground(ahead + CELL / 2, left - CELL / 2) for ahead in columns] for left in rows]
    files.elevations(folder / "dem.tif", SITE.at(columns[0], rows[0]), CELL, feet)


def _curve(ahead: float) -> float:
    """How far the track has swung to the left."""
    return 300 * ease(ahead / LENGTH)


def _place(ahead: float, left: float) -> complex:
    """`left` is from the track."""
    return SITE.at(ahead, _curve(ahead) + left)


def _beside(left: float, begin: int, end: int) -> Line:
    return [_place(ahead, left) for ahead in range(begin, end + 1, 100)]


def _box(back: float, ahead: float, right: float, left: float) -> ogr.Geometry:
    """A rectangle that is square to the track."""
    middle = (back + ahead) / 2
    heading = _place(middle + 1, 0) - _place(middle, 0)
    return Frame(_place(middle, 0), heading / abs(heading)).box(back - middle, ahead - middle, right, left)


def _rails(ahead: float) -> float:
    return 620 - 0.006 * ahead


def _land(ahead: float, left: float) -> float:
    """As it was before the railroad came."""
    ridge = (32 + 0.02 * left) * math.exp(-(((ahead - RIDGE - 0.2 * left) / 380) ** 2))
    valley = 28 * math.exp(-(((ahead - VALLEY + 0.15 * left) / 420) ** 2))
    hillside = 45 * ease((left - 100) / 1100)
    return _rails(ahead) - 2 + ridge - valley + hillside


def _ground(ahead: float, north: float) -> float:
    """With the cut and the bank. Like a bare-earth model, it has no bridge."""
    left = north - _curve(ahead)
    land = _land(ahead, left)
    leeway = max(0, abs(left) - BED) / SIDE_SLOPE
    opening = max(0, HALF_BRIDGE - abs(ahead - VALLEY))
    return min(max(land, _rails(ahead) - leeway - opening), _rails(ahead) + leeway)


def _homes(rng: Random) -> list[files.Feature]:
    homes: list[files.Feature] = []
    for street, begin, end in STREETS.values():
        for left in (street - 50, street + 50):
            for ahead in range(begin + 40, end, 110):
                is_in_truck_yard = 1350 < ahead < 2200 and -240 < left < 0
                if rng.random() < 0.85 and not is_in_truck_yard:
                    width, depth = rng.uniform(16, 24), rng.uniform(13, 17)
                    values = {"ID": f"H{len(homes) + 1:03}", "KIND": "residence", "HEIGHT_FT": rng.choice((15, 24))}
                    homes.append((_box(ahead - width, ahead + width, left - depth, left + depth), values))
    return homes


def _census(homes: list[ogr.Geometry]) -> list[files.Feature]:
    blocks: list[files.Feature] = []
    for back in range(-MARGINS[0], LENGTH + MARGINS[0], 1550):
        for right, left in ((-MARGINS[1], 150), (150, MARGINS[1])):
            block = SITE.box(back, back + 1550, right, left)
            units = sum(block.Contains(home.Centroid()) for home in homes)
            counts: dict[str, files.Value] = {"POP": round(2.4 * units), "HOUSING": units}
            blocks.append((block, {"GEOID": f"00003000100{1000 + len(blocks)}", **counts}))
    return blocks
