"""Plane geometry in feet. A point is a complex number, east + north * 1j; a line is a list of points."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from osgeo import ogr

MILE = 5280.0
Line = list[complex]


@dataclass(frozen=True)
class Frame:
    """Local axes: a distance ahead of the origin, and a distance to the left."""

    origin: complex
    heading: complex

    def at(self, ahead: float, left: float) -> complex:
        return self.origin + self.heading * complex(ahead, left)

    def local(self, point: complex) -> complex:
        return (point - self.origin) / self.heading

    def box(self, back: float, ahead: float, right: float, left: float) -> ogr.Geometry:
        return polygon([self.at(back, right), self.at(ahead, right), self.at(ahead, left), self.at(back, left)])


class Index:
    """Finds the nearest of some lines. A line of two equal points stands for a point."""

    CELL = 400

    def __init__(self, lines: Iterable[Line] = ()) -> None:
        self.cells: dict[tuple[int, int], list[tuple[complex, complex, int]]] = defaultdict(list)
        self.count = 0
        for line in lines:
            self.add(line)

    def add(self, line: Line) -> None:
        for a, b in pairwise(line):
            for cell in self._cells(a, b):
                self.cells[cell].append((a, b, self.count))
        self.count += 1

    def nearest(self, point: complex, reach: float) -> int | None:
        """The number of the nearest line within reach."""
        corner = complex(reach, reach)
        cells = self._cells(point - corner, point + corner)
        found = ((_distance(point, a, b), number) for cell in cells for a, b, number in self.cells.get(cell, ()))
        distance, number = min(found, default=(math.inf, 0))
        return number if distance <= reach else None

    def near(self, point: complex, reach: float) -> bool:
        return self.nearest(point, reach) is not None

    def _cells(self, a: complex, b: complex) -> Iterator[tuple[int, int]]:
        def span(p: float, q: float) -> range:
            return range(int(min(p, q) // self.CELL), int(max(p, q) // self.CELL) + 1)

        return product(span(a.real, b.real), span(a.imag, b.imag))


def _distance(point: complex, a: complex, b: complex) -> float:
    share = 0 if a == b else min(1, max(0, ((point - a) / (b - a)).real))
    return abs(point - a - share * (b - a))


def compass(bearing: float) -> complex:
    return cmath.rect(1, math.radians(90 - bearing))


def length(line: Line) -> float:
    return sum(abs(b - a) for a, b in pairwise(line))


def along(line: Line, distance: float) -> Frame:
    """The place and heading at a distance along a line, which runs on straight past both ends."""
    for a, b in pairwise(line):
        if distance <= abs(b - a) or b == line[-1]:
            break
        distance -= abs(b - a)
    heading = (b - a) / abs(b - a)
    return Frame(a + heading * distance, heading)


def ease(share: float) -> float:
    """An S-curve from 0 to 1."""
    return (1 - math.cos(math.pi * min(1, max(0, share)))) / 2


def _geometry(kind: int, line: Line) -> ogr.Geometry:
    geometry = ogr.Geometry(kind)
    for p in line:
        geometry.AddPoint_2D(p.real, p.imag)
    return geometry


def point(p: complex) -> ogr.Geometry:
    return _geometry(ogr.wkbPoint, [p])


def linestring(line: Line) -> ogr.Geometry:
    return _geometry(ogr.wkbLineString, line)


def polygon(ring: Line) -> ogr.Geometry:
    return collect(ogr.wkbPolygon, [_geometry(ogr.wkbLinearRing, [*ring, ring[0]])])


def collect(kind: int, members: Iterable[ogr.Geometry]) -> ogr.Geometry:
    geometry = ogr.Geometry(kind)
    for member in members:
        geometry.AddGeometry(member)
    return geometry


def multiline(lines: Iterable[Line]) -> ogr.Geometry:
    return collect(ogr.wkbMultiLineString, map(linestring, lines))


def union(polygons: Iterable[ogr.Geometry]) -> ogr.Geometry:
    return collect(ogr.wkbMultiPolygon, polygons).UnionCascaded()


def parts(geometry: ogr.Geometry) -> list[ogr.Geometry]:
    if geometry.GetGeometryName().startswith(("MULTI", "GEOMETRY")):
        return [part.Clone() for part in geometry]
    return [] if geometry.IsEmpty() else [geometry]


def lines_of(geometry: ogr.Geometry) -> list[Line]:
    """The vertices of each line, ring or point in a geometry."""
    if geometry.GetGeometryCount():
        return [line for part in geometry for line in lines_of(part)]
    return [] if geometry.IsEmpty() else [[complex(x, y) for x, y in geometry.GetPoints()]]


def simplified(line: Line, tolerance: float) -> Line:
    return lines_of(linestring(line).Simplify(tolerance))[0]


def noded(lines: list[Line]) -> ogr.Geometry:
    """The lines, cut wherever they meet."""
    return multiline(lines).Union(point(lines[0][0]))
