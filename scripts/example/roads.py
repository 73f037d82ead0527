"""Roads: joining them into a network, and finding where they cross the track."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from enum import IntEnum

from osgeo import ogr

from .files import Feature
from .plane import Index, Line, length, lines_of, linestring, multiline, noded, point, simplified

SHORTEST_DEAD_END = 190
PRIVATE, PUBLIC = 2, 3
AT_GRADE, RAILROAD_UNDER, RAILROAD_OVER = 1, 2, 3


class Kind(IntEnum):
    """In the order in which homes are placed, so that corner lots face the long side of a block."""

    STREET = 1
    HIGHWAY = 2
    CROSS_STREET = 3
    COUNTY = 4
    LANE = 5


# The classes of OpenStreetMap, by which the roads serve as a base map.
TAGS = {
    Kind.STREET: "residential",
    Kind.HIGHWAY: "primary",
    Kind.CROSS_STREET: "residential",
    Kind.COUNTY: "tertiary",
    Kind.LANE: "track",
}


@dataclass(frozen=True)
class Road:
    name: str
    kind: Kind
    line: Line
    position: int = AT_GRADE
    whistle_ban: int = 0


def clipped(roads: list[Road], land: ogr.Geometry) -> list[Road]:
    """The roads as far as a foot past the edge of the land, so that they surely cut it."""
    bounds = land.Buffer(1, 1)
    return [replace(road, line=line) for road in roads for line in lines_of(linestring(road.line).Intersection(bounds))]


def network(roads: list[Road]) -> list[Road]:
    """The roads cut at every junction, without short stubs and without parts that no other road reaches."""
    lines = [road.line for road in roads]
    index = Index(lines)
    edges = []
    for line in lines_of(noded(lines)):
        number = index.nearest((line[0] + line[1]) / 2, 1)
        assert number is not None
        edges.append(replace(roads[number], line=line))
    ends = Counter(end for edge in edges for end in _ends(edge))
    edges = [e for e in edges if min(ends[end] for end in _ends(e)) > 1 or length(e.line) > SHORTEST_DEAD_END]
    reached = _reached(edges, next(edge for edge in edges if edge.kind == Kind.HIGHWAY).line[0])
    return [edge for edge in edges if edge.line[0] in reached]


def _ends(road: Road) -> tuple[complex, complex]:
    return road.line[0], road.line[-1]


def _reached(edges: list[Road], start: complex) -> set[complex]:
    neighbours = defaultdict(list)
    for a, b in map(_ends, edges):
        neighbours[a].append(b)
        neighbours[b].append(a)
    reached, todo = {start}, [start]
    while todo:
        fresh = [node for node in neighbours[todo.pop()] if node not in reached]
        reached.update(fresh)
        todo += fresh
    return reached


def road_features(edges: list[Road]) -> list[Feature]:
    """One line for each unbroken run of a name."""
    starting = {(edge.name, edge.line[0]): edge for edge in edges}
    continued = {(edge.name, edge.line[-1]) for edge in edges}
    left = {id(edge) for edge in edges}
    features: list[Feature] = []
    for first in sorted(edges, key=lambda edge: (edge.name, edge.line[0]) in continued):
        line = first.line[:1]
        edge: Road | None = first
        while edge and id(edge) in left:
            left.remove(id(edge))
            line += edge.line[1:]
            edge = starting.get((first.name, line[-1]))
        if len(line) > 1:
            features.append((linestring(simplified(line, 0.001)), {"NAME": first.name, "HIGHWAY": TAGS[first.kind]}))
    return features


def crossing_features(edges: list[Road], tracks: list[Line], prefix: str) -> list[Feature]:
    """A point wherever a road meets a track, numbered from north to south."""
    rails = multiline(tracks)
    found = [(hit[0], edge) for edge in edges for hit in lines_of(linestring(edge.line).Intersection(rails))]
    found.sort(key=lambda crossing: -crossing[0].imag)
    return [
        (
            point(place),
            {
                "CROSSING": f"{prefix}{number:04}",
                "STREET": road.name,
                "TYPEXING": PRIVATE if road.kind == Kind.LANE else PUBLIC,
                "POSXING": road.position,
                "WHISTBAN": road.whistle_ban,
            },
        )
        for number, (place, road) in enumerate(found, 1)
    ]
