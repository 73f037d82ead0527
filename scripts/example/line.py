"""The line from Indianapolis to Louisville, drawn freehand, with made-up towns."""

from itertools import pairwise
from pathlib import Path
from random import Random

from . import blocks, buildings, country, files, operations, roads
from .plane import linestring, point
from .roads import RAILROAD_OVER, RAILROAD_UNDER
from .towns import Layout, Town, lay_out
from .track import Track

START = 195_800 + 1_625_400j
# fmt: off
CURVES = (
    (7.2, 172), (9.0, 158), (13.5, 168), (17.0, 149), (18.8, 157), (23.0, 143), (26.5, 160), (28.6, 168),
    (33.0, 176), (35.8, 152), (39.85, 171), (43.5, 163), (47.0, 184), (50.5, 170), (54.0, 188), (57.0, 160),
    (62.0, 153), (66.0, 171), (69.0, 157), (74.5, 165), (78.0, 150), (80.4, 164), (85.0, 184), (88.5, 199),
    (91.0, 176), (94.0, 196), (98.5, 172), (101.5, 163), (104.8, 184), (107.2, 197),
)
TOWNS = (
    Town("Garnet Park", 4.65, (3400, 1700), ("dense urban", "light urban", "dense suburban"), highway=-3, lot=52,
         through=(-3, 4), crossings=(-1, 2), separated={-3: RAILROAD_OVER}),
    Town("Alder Grove", 11.0, (2200, 1350), ("dense suburban", "light suburban"), highway=-3,
         crossings=(-2, 2), whistle_bans={-2: 1, 0: 1, 2: 1}, subdivisions=((0, 2100, 1),)),
    Town("Harlow Mills", 20.35, (2500, 1750), ("dense suburban", "light suburban"), highway=2,
         crossings=(-3, 3), core=(2, 2), core_crossings=(-1, 0), subdivisions=((0, -2600, -1),)),
    Town("Tamsin", 30.5, (1100, 700), ("rural",), highway=1, north=False, crossings=(1,), lot=70),
    Town("Corwin Falls", 39.5, (5600, 2500), ("light urban", "dense suburban", "light suburban"), highway=3, lot=56,
         through=(-5, 0, 6), crossings=(9,), core=(3, 3), core_crossings=(-2, 0, 3), separated={9: RAILROAD_UNDER},
         subdivisions=((-5, 2300, -1), (6, -1900, 1))),
    Town("Bellwick", 59.1, (2400, 1700), ("dense suburban", "light suburban"), highway=2, north=False,
         crossings=(-2, 2), subdivisions=((0, -2300, 1),)),
    Town("Oster", 71.0, (1200, 800), ("rural",), highway=-3, crossings=(-1,), lot=70),
    Town("Pruitt Station", 82.0, (1700, 1200), ("light suburban",), highway=-3, north=False,
         crossings=(2,), whistle_bans={0: 2, 2: 2}, lot=66),
    Town("Fenn Hollow", 96.0, (1100, 800), ("rural",), highway=-2, lot=72),
    Town("Lockside", 109.8, (3700, 1700), ("dense urban", "light urban", "dense suburban"), highway=-3, lot=52,
         north=False, through=(-4, 3), crossings=(-6, -1, 6), separated={3: RAILROAD_OVER, 6: RAILROAD_OVER}),
)
# fmt: on
# The appendix puts four sidings on LIRC-01 and LIRC-02, and gives neither names nor mileposts.
SIDINGS = (
    ("Harlow Mills", 20.6, 22.6),
    ("Corwin Falls", 40.1, 42.1),
    ("Oster", 70.9, 72.9),
    ("Fenn Hollow", 94.1, 96.1),
)
# A town gets as many of these as its size warrants, in this order.
PLACES = (
    ("Church", "worship"),
    ("Elementary", "school"),
    ("Library", "library"),
    ("Care Center", "nursing_home"),
    ("Senior Living", "retirement"),
    ("Chapel", "worship"),
    ("Hospital", "hospital"),
    ("High School", "school"),
    ("Middle School", "school"),
    ("Meeting House", "worship"),
)


def write(folder: Path, rng: Random) -> None:
    track = Track(START, 163, (4.0, 110.5), CURVES)
    extended = track.between(track.begin - 0.3, track.end + 0.3)
    land = blocks.corridor([extended])
    highway = country.highway(track, TOWNS, rng)
    layouts = [lay_out(town, track.at(town.milepost), extended, highway.line, rng) for town in TOWNS]
    drawn = [highway, *country.county_roads(track, TOWNS, highway.line, rng)]
    drawn += [road for layout in layouts for road in layout.roads]
    edges = roads.network(roads.clipped(drawn, land))

    lots = buildings.homes(edges, layouts, [track.line], rng)
    wanted = [place for layout in layouts for place in _places(layout)]
    places, homes = buildings.places(lots, wanted, [track.line], rng)
    tiles = blocks.cut(land, [track.line, *(edge.line for edge in edges)], layouts)
    counts = blocks.count_homes(tiles, homes)

    operations.write(folder)
    files.table(folder / "sidings.csv", "name,begin,end", SIDINGS)
    files.shapefile(folder / "track.shp", _pieces(track, rng))
    files.shapefile(folder / "crossings.shp", roads.crossing_features(edges, [track.line], "EX"))
    files.shapefile(folder / "roads.shp", roads.road_features(edges))
    files.shapefile(folder / "towns.shp", [_town(layout) for layout in layouts])
    files.shapefile(folder / "homes.shp", buildings.home_features(homes))
    files.shapefile(folder / "places.shp", places)
    files.shapefile(folder / "census.shp", blocks.census_features(tiles, counts, 1, rng))
    files.shapefile(folder / "built_up.shp", blocks.built_up_features(tiles, counts, layouts))


def _town(layout: Layout) -> files.Feature:
    town = layout.town
    place = "town" if town.radii[0] > 2000 else "village"
    return point(layout.centre.at(0, 0.55 * town.radii[1])), {"NAME": town.name, "PLACE": place}


def _places(layout: Layout) -> list[tuple[Layout, str, str]]:
    count = round(layout.town.radii[0] / 560)
    return [(layout, f"{layout.town.name} {name}", kind) for name, kind in PLACES[:count]]


def _pieces(track: Track, rng: Random) -> list[files.Feature]:
    posts = [track.begin]
    while posts[-1] < track.end - 6:
        posts.append(round(posts[-1] + rng.uniform(2, 5), 1))
    spans = pairwise([*posts, track.end])
    return [(linestring(track.between(begin, end)), {"BEGIN_MP": begin, "END_MP": end}) for begin, end in spans]
