"""The roads between the towns."""

import math
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from osgeo import ogr

from .plane import MILE, Line, ease, lines_of, linestring, multiline, simplified
from .roads import AT_GRADE, RAILROAD_OVER, RAILROAD_UNDER, Kind, Road
from .towns import THROUGH_ROAD, Town, column_offset
from .track import Track

STEPS_PER_MILE = 20


def highway(track: Track, towns: Sequence[Town], rng: Random) -> Road:
    """It follows a street through each town, and strays from the track in between."""
    offsets = []
    for town in towns:
        reach = town.radii[0] / MILE + 0.2
        offsets += [(town.milepost + way * reach, column_offset(town.highway)) for way in (-1, 1)]
    for (leave, offset), (arrive, following) in list(pairwise(offsets))[1::2]:
        middle = (leave + arrive) / 2
        offsets.append((middle - 0.3, math.copysign(rng.uniform(900, 1900), offset)))
        offsets.append((middle + 0.4, math.copysign(rng.uniform(700, 1300), following)))
    offsets = [(track.begin - 2, offsets[0][1]), *sorted(offsets), (track.end + 2, column_offset(towns[-1].highway))]
    line = []
    for (begin, first), (end, last) in pairwise(offsets):
        steps = math.ceil((end - begin) * STEPS_PER_MILE)
        for share in (i / steps for i in range(steps)):
            line.append(track.at(begin + (end - begin) * share).at(0, first + (last - first) * ease(share)))
    return Road("State Road 900", Kind.HIGHWAY, simplified(line, 6), RAILROAD_UNDER)


def county_roads(track: Track, towns: Sequence[Town], main_road: Line, rng: Random) -> list[Road]:
    """East-west roads across the track, north-south roads that link them, and farm lanes off the highway."""
    roads = []
    obstacles = multiline([track.line, main_road])
    for north, south in pairwise(towns):
        begin = north.milepost + north.radii[0] / MILE + 0.6
        end = south.milepost - south.radii[0] / MILE - 0.6
        count = round((end - begin) / 1.35)
        inner = [begin + (end - begin) * (i + rng.uniform(-0.25, 0.25)) / count for i in range(1, count)]
        posts = [begin, *inner, end]
        for post in posts:
            place = track.at(post).origin
            position = rng.choices((AT_GRADE, RAILROAD_UNDER, RAILROAD_OVER), (18, 1, 1))[0]
            line = [place - THROUGH_ROAD, place + THROUGH_ROAD]
            roads.append(Road(f"CR {round(post * 4) * 25} S", Kind.COUNTY, line, position))
        for first, second in pairwise(posts):
            roads += _links(track.at(first).origin, track.at(second).origin, obstacles, rng)
            if rng.random() < 0.35:
                roads += _lane(track.at((first + second) / 2).origin, main_road)
    return roads


def _links(north: complex, south: complex, obstacles: ogr.Geometry, rng: Random) -> list[Road]:
    roads = []
    for side in (-1, 1):
        east = (north.real + south.real) / 2 + side * rng.uniform(2300, 3600)
        line = [complex(east, north.imag + 1), complex(east, south.imag - 1)]
        if linestring(line).Distance(obstacles) > 400:
            roads.append(Road(f"CR {round(east / MILE * 4) * 25} E", Kind.COUNTY, line))
    return roads


def _lane(place: complex, main_road: Line) -> list[Road]:
    """From the highway to a little beyond a place on the track."""
    across = linestring([place - 3000, place + 3000])
    start = lines_of(across.Intersection(linestring(main_road)))[0][0]
    way = math.copysign(1, (place - start).real)
    return [Road("Farm lane", Kind.LANE, [start - way, place + 420 * way])] if abs(place - start) > 400 else []
