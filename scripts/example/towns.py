"""The streets of a town: a grid, perhaps an older core that faces the track, and curving subdivisions."""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, product
from random import Random

from osgeo import ogr

from .plane import Frame, Line, lines_of, linestring, multiline, parts, point, polygon, union
from .roads import AT_GRADE, Kind, Road

SOUTH = -1j
GRID_LINES = 24
BLOCK_WIDTH = 330
THROUGH_ROAD = 9000
TREES = "Ash Beech Birch Cedar Cherry Chestnut Elm Hazel Hickory Laurel Linden Locust Maple Oak Pine Poplar Walnut"
TRADES = "Canal Church College Cooper Court Foundry Market Mill Orchard Spring Tanner Union Vine Water"
BIRDS = "Bluebird Cardinal Dove Finch Heron Killdeer Lark Oriole Plover Quail Robin Swallow Thrush Wren"

Cell = tuple[int, int]


@dataclass(frozen=True)
class Town:
    """Rows are the streets across the track, numbered southward from 0; columns run with it, numbered eastward."""

    name: str
    milepost: float
    radii: tuple[float, float]  # along and across the track
    conditions: tuple[str, ...]  # shielding, from the centre outward
    highway: int  # the column that the highway follows
    through: tuple[int, ...] = (0,)  # rows that run on into the country
    crossings: tuple[int, ...] = ()  # other rows that cross the track
    north: bool = True  # whether the grid faces north, or the track
    core: tuple[int, int] = (0, 0)  # blocks of the core each way from the centre, along and across
    core_crossings: tuple[int, ...] = ()
    subdivisions: tuple[tuple[int, float, int], ...] = ()  # through row, feet east, and side (1 south, -1 north)
    whistle_bans: Mapping[int, int] = field(default_factory=dict)  # by row, of the core if there is one
    separated: Mapping[int, int] = field(default_factory=dict)  # by row of the outer grid
    shift: float = 0  # of the centre, east of the track
    lot: float = 62  # frontage at the centre
    gaps: float = 0.09  # the share of block sides with no street


@dataclass(frozen=True)
class Layout:
    town: Town
    centre: Frame
    roads: list[Road]
    outline: ogr.Geometry

    def remoteness(self, place: complex) -> float:
        """0 at the centre, and about 1 at the edge."""
        local = self.centre.local(place)
        return math.hypot(local.real / self.town.radii[0], local.imag / self.town.radii[1])


def column_offset(column: int) -> float:
    """Column 0 leaves room for back yards beside the track; column -1 fronts it."""
    return 250 + BLOCK_WIDTH * column - (50 if column < 0 else 0)


class Grid:
    def __init__(self, frame: Frame, names: str, rng: Random) -> None:
        self.frame = frame
        self.names = rng.sample(names.split(), len(names.split()))
        steps = list(accumulate(rng.choice((400, 440, 440, 500, 620)) for _ in range(2 * GRID_LINES + 1)))
        self.rows = {i - GRID_LINES: step - steps[GRID_LINES] for i, step in enumerate(steps)}

    def at(self, row: int, column: int) -> complex:
        return self.frame.at(self.rows[row], column_offset(column))

    def block(self, cell: Cell) -> ogr.Geometry:
        row, column = cell
        return self.frame.box(self.rows[row], self.rows[row + 1], column_offset(column), column_offset(column + 1))

    def sides(self, cells: list[Cell], rng: Random, gaps: float) -> Iterator[tuple[Kind, int, Line]]:
        """The sides of the blocks, less a share of gaps. Some on the outside are left off, which leaves dead ends."""
        for kind, (down, east) in ((Kind.STREET, (1, 0)), (Kind.CROSS_STREET, (0, 1))):
            for row, column in sorted({*cells, *((row + east, column + down) for row, column in cells)}):
                inner = (row, column) in cells and (row - east, column - down) in cells
                if rng.random() >= gaps * (1 if inner else 4) * (0.5 if down else 1.3):
                    yield kind, column if down else row, [self.at(row, column), self.at(row + down, column + east)]

    def name(self, kind: Kind, number: int) -> str:
        if kind == Kind.STREET:
            return f"{self.names[number % len(self.names)]} Ave"
        count = abs(number)
        suffix = "th" if 10 < count < 14 else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
        return f"{'S' if number > 0 else 'N'} {count}{suffix} St" if number else "Main St"


def lay_out(town: Town, site: Frame, track: Line, highway: Line, rng: Random, avoid: ogr.Geometry = None) -> Layout:
    """The town at a place on the track, with no block that touches the area to avoid."""
    centre = Frame(site.at(0, town.shift), site.heading)
    grid = Grid(Frame(site.origin, SOUTH) if town.north else site, TREES, rng)
    vicinity = point(site.origin).Buffer(2 * THROUGH_ROAD)
    rails, main_road = (linestring(line).Intersection(vicinity) for line in (track, highway))
    core_roads, core = _core(town, site, rng)
    curving: list[Road] = []
    for row, east, side in town.subdivisions:
        curving += _subdivision(Frame(grid.frame.at(grid.rows[row], east), grid.frame.heading * side), rng)
    taken = multiline(road.line for road in curving).Buffer(170)
    taken = taken.Union(avoid) if avoid else taken
    cells = [cell for cell in _cells(town, centre, grid, rng) if not grid.block(cell).Intersects(taken)]

    # Streets run a foot into the core, so that they surely meet its boundary street.
    inside_core = core.Buffer(-1)
    closed = {
        Kind.STREET: rails.Buffer(100).Union(main_road.Buffer(100)).Union(inside_core),
        Kind.CROSS_STREET: rails.Buffer(70).Union(inside_core),
    }
    roads = core_roads + curving
    for kind, number, line in grid.sides(cells, rng, town.gaps):
        if kind == Kind.STREET or number not in town.through + town.crossings:
            pieces = lines_of(linestring(line).Difference(closed[kind]))
            roads += [Road(grid.name(kind, number), kind, piece) for piece in pieces]
    outline = _outline(roads)

    for row in town.through + town.crossings:
        columns = [column for r, column in cells if r in (row - 1, row)]
        reach = THROUGH_ROAD // BLOCK_WIDTH
        west, east = (-reach, reach) if row in town.through else (min(columns), max(columns) + 1)
        street = linestring([grid.at(row, column) for column in range(west, east + 1)])
        ban = 0 if core_roads else town.whistle_bans.get(row, 0)
        name, position = grid.name(Kind.CROSS_STREET, row), town.separated.get(row, AT_GRADE)
        pieces = lines_of(street.Difference(inside_core))
        roads += [Road(name, Kind.CROSS_STREET, piece, position, ban) for piece in pieces]
    return Layout(town, centre, roads, outline)


def _cells(town: Town, centre: Frame, grid: Grid, rng: Random) -> Iterator[Cell]:
    """The blocks inside an ellipse with a wavy, ragged edge."""
    waves = [(lobes, rng.uniform(0, math.tau)) for lobes in (3, 4, 7)]
    for row, column in product(range(-GRID_LINES, GRID_LINES), repeat=2):
        local = centre.local((grid.at(row, column) + grid.at(row + 1, column + 1)) / 2)
        radius, angle = cmath.polar(complex(local.real / town.radii[0], local.imag / town.radii[1]))
        if radius < rng.uniform(0.95, 1.05) + sum(0.09 * math.sin(lobes * angle + phase) for lobes, phase in waves):
            yield row, column


def _core(town: Town, site: Frame, rng: Random) -> tuple[list[Road], ogr.Geometry]:
    """The streets of the old town, and the land that they enclose."""
    rows, columns = town.core
    if not rows:
        return [], ogr.Geometry(ogr.wkbPolygon)
    grid = Grid(site, TRADES, rng)
    cells = list(product(range(-rows, rows), range(-columns - 1, columns)))
    roads = []
    for kind, number, line in grid.sides(cells, rng, gaps=0):
        if kind == Kind.STREET:
            if number != town.highway:
                roads.append(Road("Depot St" if number == -1 else grid.name(kind, number), kind, line))
        elif number in town.core_crossings or site.local(line[0]).imag * site.local(line[1]).imag > 0:
            roads.append(Road(grid.name(kind, number), kind, line, whistle_ban=town.whistle_bans.get(number, 0)))
    return roads, union(map(grid.block, cells))


def _subdivision(entrance: Frame, rng: Random) -> list[Road]:
    """Two crescents, one inside the other, and a winding drive through both. It lies ahead of the entrance."""
    names = rng.sample(BIRDS.split(), 3)
    depth, lean = rng.uniform(1.25, 1.6), rng.choice((-1, 1)) * rng.uniform(70, 130)

    def bent(ahead: float, left: float) -> complex:
        return entrance.at(ahead - 1, left + lean * math.sin(ahead / 330))

    roads = [Road(f"{names[0]} Dr", Kind.CROSS_STREET, [bent(depth * 55 * i, 0) for i in range(17)])]
    for name, radius in zip(names[1:], (300, 610), strict=True):
        arc = (cmath.rect(radius, math.pi * i / 28) for i in range(29))
        roads.append(Road(f"{name} Cir", Kind.STREET, [bent(depth * p.imag, p.real) for p in arc]))
    return roads


def _outline(roads: list[Road]) -> ogr.Geometry:
    """The streets and the lots along them, with the gaps between filled."""
    spread = union(linestring(road.line).Buffer(330, 2) for road in roads)
    filled = union(polygon(lines_of(part)[0]) for part in parts(spread))
    return filled.Buffer(-170, 2).SimplifyPreserveTopology(45)
