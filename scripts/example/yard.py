"""A small hump yard beside a town. Places are in feet from the crest of the hump: ahead (south) and left (east)."""

from pathlib import Path
from random import Random

from osgeo import ogr

from . import blocks, buildings, files, roads
from .plane import MILE, Frame, Line, ease, linestring, point
from .roads import Kind, Road
from .towns import Town, column_offset, lay_out
from .track import Track

START = 330_000 + 1_480_000j
BEARING = 168
HUMP_MILEPOST = 1.3
JUNCTION_MILEPOST = 2.05
LEAD = 130  # from the main track to the hump lead
# fmt: off
TOWN = Town("Kettle Junction", HUMP_MILEPOST + 0.06, (2100, 1330), ("light suburban",), highway=3, north=False,
            through=(-7,), subdivisions=((-7, 2150, 1),), shift=1150, lot=56, gaps=0)
# fmt: on
HEADER = "sub_segment,trains,locomotives,cars,speed_mph,throttle,track"
EXISTING = (("main", 8, 2, 70, 30, 6, "CWR"), ("branch", 2, 1, 20, 15, 5, "jointed"))
PROPOSED = (("main", 12, 2, 85, 30, 6, "CWR"), ("branch", 4, 2, 30, 15, 5, "jointed"))
# Name, kind, places, and the count by day and by night.
COUNTED_IN_EVENTS = (
    ("Master retarder", "master retarder", ((150, LEAD),), 300, 60),
    ("Inert retarders", "inert retarder", ((2050, LEAD),), 300, 60),
    ("North bowl", "car impact", ((1000, LEAD),), 150, 30),
    ("South bowl", "car impact", ((1600, LEAD),), 150, 30),
    ("Hump engine", "hump switcher", ((-1000, LEAD), (0, LEAD)), 16, 4),
    ("Trim engine", "makeup switcher", ((2100, LEAD), (2900, LEAD)), 12, 4),
)
COUNTED_IN_MINUTES = (
    ("Ready track", "idling locomotive", ((-550, 190),), 240, 120),
    ("Cold storage track", "refrigerator car", ((1300, 250),), 480, 240),
    ("Engine house", "load test", ((-400, 70),), 30, 0),
)


def write(folder: Path, rng: Random) -> None:
    main = Track(START, BEARING + 9, (0, 3), ((0.25, BEARING), (2.5, BEARING - 12)))
    branch = Track(main.at(JUNCTION_MILEPOST).origin, BEARING, (0, 1), ((0.01, BEARING + 72),), radius=1900)
    tracks = [main.line, branch.line]
    hump = main.at(HUMP_MILEPOST)
    yard_tracks = _yard_tracks(hump)
    land = blocks.corridor([main.between(-0.3, 3.3), branch.between(0, 1.3), [hump.origin, hump.at(0, 3500)]])

    highway = [hump.at(way * 4 * MILE, column_offset(TOWN.highway)) for way in (-1, 1)]
    grounds = hump.box(-MILE, MILE, -MILE, column_offset(1) - 10)
    layout = lay_out(TOWN, main.at(TOWN.milepost), main.line, highway, rng, avoid=grounds)
    edges = roads.network(roads.clipped([Road("Junction Pike", Kind.HIGHWAY, highway), *layout.roads], land))
    lots = buildings.homes(edges, [layout], tracks + yard_tracks, rng)
    wanted = [(layout, f"{TOWN.name} School", "school"), (layout, f"{TOWN.name} Church", "worship")]
    places, homes = buildings.places(lots, wanted, tracks, rng)
    tiles = blocks.cut(land, [main.line, *(edge.line for edge in edges)], [layout])
    counts = blocks.count_homes(tiles, homes)

    files.table(folder / "existing.csv", HEADER, EXISTING)
    files.table(folder / "proposed.csv", HEADER, PROPOSED)
    named = (("main", main), ("branch", branch))
    files.shapefile(folder / "track.shp", [(linestring(track.line), {"SUBSEGMENT": name}) for name, track in named])
    numbered = enumerate(yard_tracks, 1)
    files.shapefile(folder / "yard_tracks.shp", [(linestring(line), {"NAME": f"Track {n}"}) for n, line in numbered])
    files.shapefile(folder / "crossings.shp", roads.crossing_features(edges, tracks, "EY"))
    files.shapefile(folder / "roads.shp", roads.road_features(edges))
    files.shapefile(folder / "homes.shp", buildings.home_features(homes))
    files.shapefile(folder / "places.shp", places)
    files.shapefile(folder / "census.shp", blocks.census_features(tiles, counts, 2, rng))
    wall = linestring([hump.at(-750, 290), hump.at(1250, 290)])
    files.shapefile(folder / "wall.shp", [(wall, {"NAME": "East wall", "HEIGHT_FT": 18, "KIND": "wall"})])
    files.geojson(folder / "sources.geojson", _sources(hump))


def _yard_tracks(hump: Frame) -> list[Line]:
    def loop(begin: float, end: float, base: float, offset: float, taper: float) -> Line:
        """A track that leaves another, runs beside it and joins it again."""
        turnout = [(taper * i / 8, base + (offset - base) * ease(i / 8)) for i in range(9)]
        leaving = [hump.at(begin + ahead, left) for ahead, left in turnout]
        return leaving + [hump.at(end - ahead, left) for ahead, left in reversed(turnout)]

    bowl = [loop(200, 2550, LEAD, LEAD + 20 * i, 550) for i in range(-5, 7) if i]
    service = [loop(-1050, -50, LEAD, offset, 330) for offset in (70, 100, 160, 190)]
    return [loop(-1750, 3600, 0, LEAD, 700), *bowl, *service]


def _sources(hump: Frame) -> list[tuple[ogr.Geometry, dict[str, files.Value | None]]]:
    features = []
    for unit, sources in (("events", COUNTED_IN_EVENTS), ("minutes", COUNTED_IN_MINUTES)):
        for name, kind, places, day, night in sources:
            line = [hump.at(*place) for place in places]
            properties: dict[str, files.Value | None] = {"name": name, "kind": kind}
            properties |= dict.fromkeys(("events_day", "events_night", "minutes_day", "minutes_night"))
            properties |= {f"{unit}_day": day, f"{unit}_night": night}
            features.append((linestring(line) if len(line) > 1 else point(line[0]), properties))
    return features
