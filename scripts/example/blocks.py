"""Census blocks and built-up zones, both cut from the land by the roads, the track and the town outlines."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from random import Random

from osgeo import ogr

from .files import Feature
from .plane import MILE, Line, lines_of, multiline, noded, parts, point, union
from .towns import Layout

SMALLEST_BLOCK = 45_000


def corridor(lines: list[Line]) -> ogr.Geometry:
    """The land within a generous mile of the lines."""
    return multiline(lines).Buffer(1.1 * MILE, 6).SimplifyPreserveTopology(150)


def cut(land: ogr.Geometry, lines: list[Line], layouts: Sequence[Layout]) -> list[ogr.Geometry]:
    """Blocks that tile the land, from north to south. A scrap joins the neighbour it shares most boundary with."""
    outlines = [ring for layout in layouts for ring in lines_of(layout.outline)]
    faces = parts(noded(lines + outlines + lines_of(land)).Polygonize())
    faces = sorted((face for face in faces if land.Contains(face.PointOnSurface())), key=lambda face: face.Area())
    blocks = [face for face in faces if face.Area() >= SMALLEST_BLOCK]
    scraps = faces[: len(faces) - len(blocks)]
    while scraps:
        scrap = scraps.pop()
        touching = ((i, block) for i, block in enumerate(blocks) if block.Intersects(scrap))
        shared = [(i, block.Intersection(scrap)) for i, block in touching]
        sides = [(_small(blocks[i]), side.Length(), i) for i, side in shared if side.GetDimension() == 1]
        if sides:
            i = max(sides)[-1]
            blocks[i] = blocks[i].Union(scrap)
        else:
            scraps.insert(0, scrap)
    return sorted(blocks, key=lambda block: -block.Centroid().GetY())


def _small(block: ogr.Geometry) -> bool:
    """A scrap of town would rather stay in town."""
    return bool(block.Area() < 20 * SMALLEST_BLOCK)


def count_homes(blocks: list[ogr.Geometry], homes: list[complex]) -> list[int]:
    ordered = sorted(homes, key=lambda home: home.imag)
    northings = [home.imag for home in ordered]
    counts = []
    for block in blocks:
        west, east, south, north = block.GetEnvelope()
        band = ordered[bisect(northings, south) : bisect(northings, north)]
        counts.append(sum(block.Contains(point(home)) for home in band if west <= home.real <= east))
    return counts


def census_features(blocks: list[ogr.Geometry], counts: list[int], county: int, rng: Random) -> list[Feature]:
    """One housing unit for each home. A tract is a run of blocks that are alike in their shares."""
    features: list[Feature] = []
    for tract, start in enumerate(range(0, len(blocks), 60), 1):
        minority, low_income = rng.uniform(0.04, 0.4), rng.uniform(0.08, 0.35)
        for number, block in enumerate(blocks[start : start + 60]):
            housing = counts[start + number]
            population = sum(rng.choices(range(6), (6, 25, 32, 16, 13, 8), k=housing))
            fields = {
                "POP": population,
                "HOUSING": housing,
                "MINORITY": sum(rng.random() < minority for _ in range(population)),
                "LOW_INCOME": sum(rng.random() < low_income for _ in range(population)),
            }
            features.append((block, {"GEOID": f"00{county:03}{tract:04}00{1000 + number}", **fields}))
    return features


def built_up_features(blocks: list[ogr.Geometry], counts: list[int], layouts: Sequence[Layout]) -> list[Feature]:
    """The towns' blocks, merged into rings of condition. Empty blocks on the outskirts shield nothing."""
    zones = defaultdict(list)
    for block, count in zip(blocks, counts, strict=True):
        inside = block.PointOnSurface()
        for layout in layouts:
            remoteness = layout.remoteness(lines_of(inside)[0][0])
            if layout.outline.Contains(inside) and (count or remoteness < 0.8):
                conditions = layout.town.conditions
                zones[conditions[min(len(conditions) - 1, int(remoteness * len(conditions)))]].append(block)
    return [(part, {"CONDITION": condition}) for condition, members in zones.items() for part in parts(union(members))]
