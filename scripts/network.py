"""Write a made-up study of any size. The same size gives the same files.

Each route is 100 miles of tangents and curves, with eight towns. Routes cross at about the density of the eastern
United States. A mile has 26 vertices, 0.9 crossings, 60 dwellings and about 15 census polygons.
"""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio.raw
import shapely
from numpy.typing import NDArray

# Places are complex numbers, in metres of CONUS Albers.
Places = NDArray[np.complex128]

MILE = 1609.344
ROUTE_MILES = 100
VERTICES_PER_MILE = 26
SQUARE_MILES_PER_MILE = 12
BLOCK = 400.0
INPUTS = ("track", "crossings", "built_up", "census", "dwellings")
SCENARIOS = {"existing": 0, "proposed": 8}


def route(random: np.random.Generator, middle: complex) -> Places:
    """Each half mile is a tangent, or a curve that tends back to the route's bearing."""
    bearing, veer, headings = random.uniform(0, 2 * np.pi), 0.0, []
    for _ in range(2 * ROUTE_MILES):
        turn = random.normal(-0.3 * veer, 0.25) if random.random() < 0.6 else 0.0
        headings.append(bearing + veer + np.linspace(0, turn, VERTICES_PER_MILE // 2) + random.normal(0, 0.002, 13))
        veer += turn
    places = np.cumsum(np.append(0, np.exp(1j * np.concatenate(headings)))) * MILE / VERTICES_PER_MILE
    return np.asarray(places - places[len(places) // 2] + middle)


def at(line: Places, mileposts: NDArray[np.float64]) -> Places:
    return np.asarray(np.interp(mileposts, np.linspace(0, ROUTE_MILES, len(line)), line))


def pairs(places: Places) -> NDArray[np.float64]:
    return np.stack([places.real, places.imag], axis=-1)


def layer(path: Path, kind: str, shapes: NDArray[Any], fields: Mapping[str, NDArray[Any]]) -> None:
    wkb = shapely.to_wkb(shapes)
    pyogrio.raw.write(str(path), wkb, list(fields.values()), list(fields), geometry_type=kind, crs="EPSG:5070")


def table(path: Path, headings: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([headings.split(), *rows])


def study(shape: str, only: str = "") -> str:
    """`only` is a filter on the track and the operations."""
    where = f', where = "{only}"' if only else ""
    tables = {name: f'{{ file = "{name}.csv"{where} }}' if only else f'"{name}.csv"' for name in SCENARIOS}
    lines = [
        'title = "A made-up network"',
        f'track = {{ file = "track.shp"{where} }}',
        'crossings.file = "crossings.shp"',
        'shielding.file = "built_up.shp"',
        'census.file = "census.shp"',
        'receptors = [{ file = "dwellings.shp", kind = "residence" }]',
        f'contours = {{ levels = [65, 70], shape = "{shape}" }}',
        *(f'[[scenario]]\nname = "{name}"\noperations = {table}' for name, table in tables.items()),
    ]
    return "\n".join(lines) + "\n"


def people(folder: Path, homes: Places) -> None:
    layer(folder / "dwellings.shp", "Point", shapely.points(pairs(homes)), {"ID": np.arange(len(homes), dtype="i4")})
    census(folder, homes)


def census(folder: Path, homes: Places) -> None:
    corners, units = np.unique(np.floor(homes.real / BLOCK) + 1j * np.floor(homes.imag / BLOCK), return_counts=True)
    side = np.linspace(0, 1, 5, endpoint=False)
    outline = np.concatenate([side, 1 + 1j * side, 1 + 1j - side, 1j - 1j * side])
    blocks = shapely.polygons(pairs((corners[:, None] + outline) * BLOCK))
    geoids = np.char.zfill(np.arange(len(blocks)).astype(str), 15)
    counts = {"GEOID": geoids, "POP2000": (units * 12 // 5).astype("i4"), "HSE_UNITS": units.astype("i4")}
    layer(folder / "census.shp", "Polygon", blocks, counts)


def write(miles: int, folder: Path) -> None:
    random, count = np.random.default_rng(miles), max(1, miles // ROUTE_MILES)
    half = np.sqrt(count * ROUTE_MILES * SQUARE_MILES_PER_MILE) * MILE / 2
    routes = {f"R{i:04}": route(random, complex(*random.uniform(-half, half, 2)) + 1.8e6j) for i in range(count)}
    folder.mkdir(parents=True, exist_ok=True)

    starts = np.arange(0, ROUTE_MILES, 2)
    vertices = starts[:, None] * VERTICES_PER_MILE + np.arange(2 * VERTICES_PER_MILE + 1)
    lines = shapely.linestrings(pairs(np.concatenate([line[vertices] for line in routes.values()])))
    begins = np.tile(starts, count).astype(float)
    fields = {"ROUTE": np.repeat(list(routes), len(starts)), "BEGIN_MP": begins, "END_MP": begins + 2}
    layer(folder / "track.shp", "LineString", lines, fields)

    towns: list[Places] = []
    crossings: list[Places] = []
    homes: list[Places] = []
    for line in routes.values():
        centres = (np.arange(8) + random.uniform(0.25, 0.75, 8)) * ROUTE_MILES / 8
        towns.append(at(line, centres))
        for found, rural, each, spread, off in ((crossings, 58, 4, 0.3, 0), (homes, 1200, 600, 0.4, 350)):
            posts = np.append(random.uniform(0, ROUTE_MILES, rural), random.normal(centres, spread, (each, 8)))
            found.append(at(line, posts) + random.normal(0, off, (len(posts), 2)) @ [1, 1j])
    discs = shapely.buffer(shapely.points(pairs(np.concatenate(towns))), random.uniform(600, 1800, 8 * count))
    zones = shapely.get_parts(shapely.union_all(discs))
    conditions = random.choice(["rural"] * 6 + ["light suburban"] * 3 + ["dense urban"], len(zones))
    layer(folder / "built_up.shp", "Polygon", zones, {"CONDITION": np.char.title(conditions)})
    ones = np.ones(90 * count, dtype="i4")
    codes = {"CrossingID": np.cumsum(ones).astype(str), "TypeXing": 3 * ones, "PosXing": ones, "Whistban": 0 * ones}
    layer(folder / "crossings.shp", "Point", shapely.points(pairs(np.concatenate(crossings))), codes)
    people(folder, np.concatenate(homes))

    traffic = {name: (random.integers(2, 30), random.choice([25, 40, 49], 10)) for name in routes}
    for scenario, added in SCENARIOS.items():
        rows = (
            (name, name, f"{name}-{i}", 10 * i, 10 * i + 10, trains + added, 2, 80, speed, 8, "CWR")
            for name, (trains, speeds) in traffic.items()
            for i, speed in enumerate(speeds)
        )
        headings = "route segment sub_segment begin end trains locomotives cars speed_mph throttle track"
        table(folder / f"{scenario}.csv", headings, rows)
    (folder / "summed.toml").write_text(study("summed"))
    (folder / "one-route.toml").write_text(study("buffer", "route = 'R0000'"))
    (folder / "study.toml").write_text(study("buffer"))
