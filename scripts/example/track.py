"""Track made of tangents and circular curves."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from .plane import MILE, Frame, Line, along, compass, length

CHORD = 150


class Track:
    """Each curve is the milepost where it starts, and the bearing that it turns to."""

    def __init__(
        self,
        start: complex,
        bearing: float,
        mileposts: tuple[float, float],
        curves: Sequence[tuple[float, float]],
        radius: float = 5730,
    ) -> None:
        self.begin, self.end = mileposts
        self.line = [start]
        for milepost, target in curves:
            self._run_to(milepost, bearing)
            chords = math.ceil(radius * math.radians(abs(target - bearing)) / CHORD)
            for i in range(chords):
                self.line.append(self.line[-1] + CHORD * compass(bearing + (target - bearing) * (i + 0.5) / chords))
            bearing = target
        self._run_to(self.end, bearing)

    def _run_to(self, milepost: float, bearing: float) -> None:
        tangent = (milepost - self.begin) * MILE - length(self.line)
        if tangent <= 0:
            raise ValueError(f"a curve runs past milepost {milepost}")
        self.line.append(self.line[-1] + tangent * compass(bearing))

    def at(self, milepost: float) -> Frame:
        return along(self.line, (milepost - self.begin) * MILE)

    def between(self, begin: float, end: float) -> Line:
        posts = accumulate((abs(b - a) / MILE for a, b in pairwise(self.line)), initial=self.begin)
        inner = [p for p, post in zip(self.line, posts, strict=True) if begin + 0.001 < post < end - 0.001]
        return [self.at(begin).origin, *inner, self.at(end).origin]
