"""Write made-up studies that grow in one respect: the walls, the sub-segments or the train labels.

Each is one winding line with a crossing, 40 dwellings and 4 census polygons to the mile, in two scenarios.
"""

import csv
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

MILE = 5280.0
CRS = 'crs = "EPSG:2965"'
# Places are complex numbers, in feet of Indiana East.
START = complex(100_000, 1_450_000)
VERTICES_PER_MILE = 20
DWELLINGS_PER_MILE = 40
WALL_MILES = 0.2
WALL_OFFSET_FT = 40.0
SCENARIOS = {"existing": 12, "proposed": 20}


@dataclass(frozen=True)
class Study:
    miles: int
    shape: str = "buffer"
    walls_per_mile: float = 0.0
    sub_segments: int = 1
    # In each sub-segment. Their trains all differ in speed and length.
    labels: int = 1


def place(milepost: float, left_ft: float = 0.0) -> complex:
    """Roughly `left_ft` to the left of the track."""
    return START + complex(milepost * MILE, 900 * math.sin(0.9 * milepost) + left_ft)


def along(begin: float, end: float, left_ft: float = 0.0) -> list[complex]:
    steps = math.ceil((end - begin) * VERTICES_PER_MILE)
    return [place(begin + (end - begin) * step / steps, left_ft) for step in range(steps + 1)]


def listed(places: Iterable[complex]) -> str:
    return ",".join(f"{at.real:.2f} {at.imag:.2f}" for at in places)


def table(path: Path, headings: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(headings.split())
        writer.writerows(rows)


def operations(study: Study, trains: int) -> Iterator[Sequence[object]]:
    chance = random.Random(1)
    miles_each = study.miles / study.sub_segments
    for number in range(study.sub_segments):
        mileposts = (round(number * miles_each, 6), round((number + 1) * miles_each, 6))
        for label in range(study.labels):
            cars = round(chance.uniform(60, 100), 3)
            speed = round(chance.uniform(40, 50), 3)
            yield (f"S{number}", f"T{label}", *mileposts, f"{trains / study.labels:.8f}", 2, cars, speed, 8, "CWR")


def walls(study: Study) -> Iterator[Sequence[object]]:
    """On either side by turns."""
    for number in range(round(study.miles * study.walls_per_mile)):
        begin = (number + 0.25) / study.walls_per_mile
        side = -1 if number % 2 else 1
        yield (f"W{number}", 12, f"LINESTRING ({listed(along(begin, begin + WALL_MILES, side * WALL_OFFSET_FT))})")


def census(miles: int) -> Iterator[Sequence[object]]:
    for number in range(4 * miles + 8):
        corner = START + complex((number - 4) * MILE / 4, -2 * MILE)
        ring = [corner, corner + MILE / 4, corner + MILE / 4 + 4j * MILE, corner + 4j * MILE, corner]
        yield (number, 500, 200, f"POLYGON (({listed(ring)}))")


def study_file(study: Study) -> str:
    lines = [
        f'track = {{ file = "track.csv", {CRS} }}',
        f'crossings = {{ file = "crossings.csv", {CRS} }}',
        f'census = {{ file = "census.csv", {CRS} }}',
        f'receptors = [{{ file = "dwellings.csv", kind = "residence", {CRS} }}]',
        f'contours = {{ levels = [65, 70], shape = "{study.shape}" }}',
    ]
    for name in SCENARIOS:
        lines += ["[[scenario]]", f'name = "{name}"', f'operations = "{name}.csv"']
        if study.walls_per_mile:
            lines.append(f'barriers = {{ file = "walls.csv", {CRS} }}')
    return "\n".join(lines) + "\n"


def write(study: Study, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    track = f"LINESTRING ({listed(along(0, study.miles))})"
    table(folder / "track.csv", "begin end wkt", [(0, study.miles, track)])

    crossings = ((f"X{mile}", f"POINT ({listed([place(mile + 0.4)])})") for mile in range(study.miles))
    table(folder / "crossings.csv", "id wkt", crossings)

    chance = random.Random(0)
    count = study.miles * DWELLINGS_PER_MILE
    homes = (place(number / DWELLINGS_PER_MILE, chance.gauss(0, 500)) for number in range(count))
    table(folder / "dwellings.csv", "id wkt", ((f"H{i}", f"POINT ({listed([at])})") for i, at in enumerate(homes)))
    table(folder / "census.csv", "geoid population housing_units wkt", census(study.miles))
    table(folder / "walls.csv", "name height_ft wkt", walls(study))

    headings = "sub_segment train begin end trains locomotives cars speed_mph throttle track"
    for name, trains in SCENARIOS.items():
        table(folder / f"{name}.csv", headings, operations(study, trains))
    (folder / "study.toml").write_text(study_file(study))
