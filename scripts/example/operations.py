"""Tables G-2 and G-3 of the CSXT-LIRC Draft Environmental Assessment (Surface Transportation Board, 2013)."""

from pathlib import Path

from . import files

HEADER = "segment,sub_segment,begin,end,trains,locomotives,cars,speed_mph,throttle,track"
LOCOMOTIVES = 2
THROTTLE = 8
# Sub-segment, mileposts, and existing and proposed speed.
SUB_SEGMENTS = (
    ("01.A", 4.0, 20.0, (25, 49)),
    ("01.B", 20.0, 20.7, (25, 40)),
    ("01.C", 20.7, 37.0, (25, 49)),
    ("01.D", 37.0, 42.0, (20, 20)),
    ("01.E", 42.0, 58.9, (25, 49)),
    ("01.G", 58.9, 59.3, (25, 35)),
    ("02.A", 59.3, 104.5, (25, 49)),
    ("03.A", 104.5, 106.0, (20, 20)),
    ("03.B", 106.0, 108.3, (10, 20)),
    ("03.C", 108.3, 108.9, (20, 20)),
    ("03.D", 108.9, 109.0, (6, 20)),
    ("03.E", 109.0, 110.5, (10, 20)),
)
# Existing and proposed trains a day and cars a train, by segment.
TRAFFIC = {"01": ((2, 43.1), (17, 97.8)), "02": ((4, 57.0), (17, 97.8)), "03": ((7, 51.1), (20, 89.6))}


def write(folder: Path) -> None:
    for case, (name, rail) in enumerate((("existing", "jointed"), ("proposed", "CWR"))):
        rows: list[tuple[files.Value, ...]] = []
        for sub_segment, begin, end, speeds in SUB_SEGMENTS:
            segment = sub_segment[:2]
            trains, cars = TRAFFIC[segment][case]
            traffic = (trains, LOCOMOTIVES, cars, speeds[case], THROTTLE, rail)
            rows.append((f"LIRC-{segment}", sub_segment, begin, end, *traffic))
        files.table(folder / f"{name}.csv", HEADER, rows)
