"""Homes along the roads, and the schools, churches and hospitals among them."""

from collections.abc import Iterator, Sequence
from random import Random

from .files import Feature
from .plane import Index, Line, along, length, point
from .roads import Kind, Road
from .towns import Layout

TRACK_CLEARANCE = 65
ROAD_CLEARANCE = 40
HOME_CLEARANCE = 44
FARM_SPACING = 2600
# The radius that each kind of place keeps free of homes.
GROUNDS = {"school": 210, "worship": 85, "library": 90, "nursing_home": 130, "retirement": 140, "hospital": 240}


def homes(edges: list[Road], layouts: Sequence[Layout], tracks: list[Line], rng: Random) -> list[complex]:
    """From north to south."""
    rails, streets, neighbours = Index(tracks), Index(edge.line for edge in edges), Index()
    placed = []
    for edge in sorted(edges, key=lambda edge: edge.kind):
        middle = along(edge.line, length(edge.line) / 2).origin
        layout = min(layouts, key=lambda layout: layout.remoteness(middle))
        in_town = layout.outline.Contains(point(middle))
        clearance = HOME_CLEARANCE if edge.kind <= Kind.HIGHWAY else HOME_CLEARANCE + 18
        for lot in _town_lots(edge, layout, rng) if in_town else _country_lots(edge, layout, rng):
            if not (
                rails.near(lot, TRACK_CLEARANCE) or streets.near(lot, ROAD_CLEARANCE) or neighbours.near(lot, clearance)
            ):
                neighbours.add([lot, lot])
                placed.append(lot)
    return sorted(placed, key=lambda home: -home.imag)


def _town_lots(edge: Road, layout: Layout, rng: Random) -> Iterator[complex]:
    """Even rows, with wider lots and more empty ones toward the edge of town."""
    span = length(edge.line)
    remoteness = min(1.15, layout.remoteness(along(edge.line, span / 2).origin))
    count = int((span - 50) / (layout.town.lot * (1 + 0.45 * remoteness**2)))
    built = 0.97 - 0.24 * remoteness**3
    if edge.name.endswith((" Cir", " Dr")):
        built = 0.95
    elif edge.kind == Kind.CROSS_STREET:
        built *= 0.6
    for side in (-1, 1):
        setback = rng.uniform(50, 57) + (14 if edge.kind == Kind.HIGHWAY else 0)
        for i in range(count):
            lot = along(edge.line, 25 + (span - 50) * (i + 0.5) / count)
            if rng.random() < built and layout.outline.Contains(point(lot.origin)):
                yield lot.at(rng.uniform(-3, 3), side * (setback + rng.uniform(-3, 3 + 7 * remoteness)))


def _country_lots(edge: Road, layout: Layout, rng: Random) -> Iterator[complex]:
    """Scattered farmhouses, closer together on the way out of town, and one at the end of each lane."""
    if edge.kind == Kind.LANE:
        yield edge.line[-1] + 70j
        return
    for distance in range(60, int(length(edge.line)), 120):
        lot = along(edge.line, distance)
        if rng.random() < 120 / FARM_SPACING + 0.9 / max(1, layout.remoteness(lot.origin)) ** 4:
            yield lot.at(rng.uniform(-25, 25), rng.choice((-1, 1)) * rng.uniform(70, 150))


def places(
    lots: list[complex], wanted: Sequence[tuple[Layout, str, str]], tracks: list[Line], rng: Random
) -> tuple[list[Feature], list[complex]]:
    """Each wanted town, name and kind takes over some lots; every other one is near the track. Also the lots left."""
    rails, others = Index(tracks), Index()
    features: list[Feature] = []
    for number, (layout, name, kind) in enumerate(wanted):
        central = [lot for lot in lots if layout.remoteness(lot) < 0.8 and not others.near(lot, 450)]
        central = [lot for lot in central if not rails.near(lot, 160)]
        trackside = [lot for lot in central if rails.near(lot, 580)] if number % 2 == 0 else []
        site = rng.choice(trackside or central)
        others.add([site, site])
        lots = [lot for lot in lots if abs(lot - site) > GROUNDS[kind]]
        features.append((point(site), {"ID": name, "KIND": kind}))
    return features, lots


def home_features(lots: list[complex]) -> list[Feature]:
    return [(point(lot), {"ID": f"H{number:05}"}) for number, lot in enumerate(lots, 1)]
