"""Time whole runs on made-up networks, and print the tables of docs/performance.md."""

import argparse
import json
import multiprocessing
import os
import shlex
import shutil
import sqlite3
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import growth
import landscape
import network

PROGRAM = "target/release/railnoise"
FOLDER = Path("target/benchmark")
OUT = FOLDER / "out"
STAGES = ("railroad", "surroundings", "receptors", "contours", "files")
# Past this size only the buffered run is timed.
LARGEST_COMPARED = 20_000
# Past this size `compare` is not timed.
LARGEST_WITH_CASES = 1_000
# Each is timed at a size, and at ten times that.
GROWTH = {
    "2 and 20 miles, with 2.5 walls to the mile": [growth.Study(n, "summed", walls_per_mile=2.5) for n in (2, 20)],
    "1,000 and 10,000 sub-segments, buffered": [growth.Study(100, sub_segments=n) for n in (1000, 10_000)],
    "1,000 and 10,000 sub-segments, summed": [growth.Study(100, "summed", sub_segments=n) for n in (1000, 10_000)],
    "2,000 and 20,000 train labels": [growth.Study(4, labels=n) for n in (2000, 20_000)],
}
TOO_MANY_LABELS = growth.Study(4, labels=500_001)
# The exit code for bad input.
REFUSED = 2


@dataclass(frozen=True)
class Timing:
    seconds: float
    mebibytes: float
    stages: Mapping[str, float]
    # Those that a run lists in each scenario.
    receptors: int = 0


def listed_receptors(run: Path) -> int:
    with closing(sqlite3.connect(run / "noise.gpkg")) as package:
        (count,) = package.execute("SELECT count(*) / count(DISTINCT scenario) FROM receptors").fetchone()
    return int(count or 0)


def timed(command: str, exit_code: int = 0) -> Timing:
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir(parents=True)
    started = time.perf_counter()
    with (FOLDER / "log").open("w") as log:
        child = subprocess.Popen(["sh", "-c", command], stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
    seconds, record = time.perf_counter() - started, OUT / "latest/run.json"
    if os.waitstatus_to_exitcode(status) != exit_code:
        raise SystemExit(f"{command} did not exit with {exit_code}:\n{(FOLDER / 'log').read_text()}")
    mebibytes = usage.ru_maxrss / 1024
    if not record.exists():
        return Timing(seconds, mebibytes, {})
    return Timing(seconds, mebibytes, json.loads(record.read_text())["seconds"], listed_receptors(record.parent))


def write_once(study: Path, write: Callable[..., None], *arguments: int) -> None:
    """In a process of its own, because a child's peak memory is never reported as less than its parent's."""
    if not (study / "study.toml").exists():
        with multiprocessing.Pool(1) as pool:
            pool.apply(write, (*arguments, study))


def commands(study: Path, miles: int, against: str | None) -> dict[str, str]:
    def run(name: str, more: str = "") -> str:
        return f"{PROGRAM} run {study / name} --out {OUT} {more}"

    if miles > LARGEST_COMPARED:
        return {"buffered": run("study.toml")}
    copies = (f"ogr2ogr -append {OUT}/copy.gpkg {study / name}.shp" for name in network.INPUTS)
    other = against.format(study=shlex.quote(str(study / "study.toml")), out=OUT) if against else None
    return {
        "buffered": run("study.toml"),
        "buffered, one thread": run("study.toml", "--threads 1"),
        "summed": run("summed.toml"),
        "one route, all the census and dwellings": run("one-route.toml"),
        **({"`compare`, buffered": f"{PROGRAM} compare {study / 'study.toml'}"} if miles <= LARGEST_WITH_CASES else {}),
        "inputs copied by `ogr2ogr`": " && ".join(copies),
        **({"the other program": other} if other else {}),
    }


def medians(cases: Mapping[str, str], repeats: int, exit_code: int = 0) -> dict[str, Timing]:
    """The commands are run in turns, so that a slow minute of the machine falls on all of them."""
    rounds = [{name: timed(command, exit_code) for name, command in cases.items()} for _ in range(repeats)]
    in_order = {name: sorted((each[name] for each in rounds), key=lambda timing: timing.seconds) for name in cases}
    return {name: timings[repeats // 2] for name, timings in in_order.items()}


def time_networks(lengths: Sequence[int], repeats: int, against: str | None) -> None:
    print("| miles | run | seconds | MiB |", " | ".join(STAGES), "|\n|--:|---|" + "--:|" * (2 + len(STAGES)))
    for miles in lengths:
        study = FOLDER / str(miles)
        write_once(study, network.write, miles)
        for name, median in medians(commands(study, miles, against), repeats).items():
            stages = " | ".join(f"{median.stages[stage]:.2f}" if median.stages else "" for stage in STAGES)
            print(f"| {miles:,} | {name} | {median.seconds:.2f} | {median.mebibytes:,.0f} | {stages} |", flush=True)


def prepared(study: growth.Study, name: str) -> str:
    """Writes a study, and gives the command that runs it."""
    folder = FOLDER / "growth" / name
    growth.write(study, folder)
    return f"{PROGRAM} run {folder / 'study.toml'} --out {OUT}"


def time_growth(repeats: int) -> None:
    print("| study | smaller, seconds | larger, seconds | times as long |\n|---|--:|--:|--:|")
    for name, studies in GROWTH.items():
        cases = {size: prepared(study, size) for size, study in zip(("smaller", "larger"), studies, strict=True)}
        smaller, larger = (timing.seconds for timing in medians(cases, repeats).values())
        print(f"| {name} | {smaller:.2f} | {larger:.2f} | {larger / smaller:.1f} |", flush=True)
    refusal = medians({"refused": prepared(TOO_MANY_LABELS, "refused")}, repeats, REFUSED)["refused"]
    print(f"| {TOO_MANY_LABELS.labels:,} train labels, which are refused | | {refusal.seconds:.2f} | |")


def time_terrain(lengths: Sequence[int], pixel: int, town: Path | None, repeats: int) -> None:
    def run(study: Path) -> str:
        return f"{PROGRAM} run {shlex.quote(str(study))} --out {OUT}"

    def report(cases: Mapping[str, str]) -> list[Timing]:
        timings = medians(cases, repeats)
        for name, median in timings.items():
            count = median.receptors
            each = f"{count:,} | {1000 * median.stages['receptors'] / count:.2f}" if count else "|"
            stages = " | ".join(f"{median.stages[stage]:.2f}" if median.stages else "" for stage in STAGES)
            print(f"| {name} | {median.seconds:.2f} | {median.mebibytes:,.0f} | {each} | {stages} |", flush=True)
        return list(timings.values())

    headings = ("seconds", "MiB", "receptors listed", "ms for each", *STAGES)
    print("| study |", " | ".join(headings), "|\n|---|" + "--:|" * len(headings))
    for miles in lengths:
        folder = FOLDER / f"hills-{miles}-{pixel}"
        write_once(folder, landscape.write, miles, pixel)
        name, study = f"{miles:,} miles, {pixel} m tiles", folder / "study.toml"
        report({name: run(study), f"{name}, `check`": f"{PROGRAM} check {study}"})
    if town is None:
        print("\nNo real town was timed. `--town` names one.")
        return
    studies = {f"{town.name}, flat": town / "study.toml", f"{town.name}, 3-D": town / "study-3d.toml"}
    flat, solid = report({name: run(study) for name, study in studies.items()})
    print(f"\nThe 3-D study of {town.name} takes {solid.seconds / flat.seconds:.0f} times as long as the flat one.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("miles", nargs="*", type=int, help="default: 100 1000 10000, or 10 100 with --terrain")
    parser.add_argument("--repeats", type=int, default=3, help="the median of this many, taken in turns (default: 3)")
    parser.add_argument("--against", metavar="COMMAND", help="another program to time, with {study} and {out} in it")
    parser.add_argument("--growth", action="store_true", help="time ten times the walls, sub-segments and train labels")
    parser.add_argument("--terrain", action="store_true", help="time ISO 9613-2, with 300 buildings to the mile")
    parser.add_argument("--pixel", type=int, choices=(1, 10), default=1, help="of the terrain, in metres (default: 1)")
    town_help = "with --terrain, also time a folder's study-3d.toml against its study.toml"
    parser.add_argument("--town", type=Path, metavar="FOLDER", help=town_help)
    arguments = parser.parse_args()
    if arguments.town and not (arguments.terrain and (arguments.town / "study-3d.toml").exists()):
        parser.error("--town goes with --terrain, and names a folder that has a study-3d.toml")

    if arguments.growth:
        time_growth(arguments.repeats)
    elif arguments.terrain:
        time_terrain(arguments.miles or [10, 100], arguments.pixel, arguments.town, arguments.repeats)
    else:
        time_networks(arguments.miles or [100, 1000, 10_000], arguments.repeats, arguments.against)


if __name__ == "__main__":
    main()
