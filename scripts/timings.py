"""Time whole runs on made-up networks, and print the tables of docs/performance.md."""

import argparse
import json
import multiprocessing
import os
import shlex
import shutil
import subprocess
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import network

PROGRAM = "target/release/railnoise"
FOLDER = Path("target/benchmark")
OUT = FOLDER / "out"
STAGES = ("railroad", "surroundings", "receptors", "contours", "files")
# Past this size only the buffered run is timed.
LARGEST_COMPARED = 20_000


@dataclass(frozen=True)
class Timing:
    seconds: float
    mebibytes: float
    stages: Mapping[str, float]


def timed(command: str) -> Timing:
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir(parents=True)
    started = time.perf_counter()
    with (FOLDER / "log").open("w") as log:
        child = subprocess.Popen(["sh", "-c", command], stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
    seconds, record = time.perf_counter() - started, OUT / "latest/run.json"
    if status:
        raise SystemExit(f"{command} failed:\n{(FOLDER / 'log').read_text()}")
    return Timing(seconds, usage.ru_maxrss / 1024, json.loads(record.read_text())["seconds"] if record.exists() else {})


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
        "inputs copied by `ogr2ogr`": " && ".join(copies),
        **({"the other program": other} if other else {}),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("miles", nargs="*", type=int, default=[100, 1000, 10_000], help="default: 100 1000 10000")
    parser.add_argument("--repeats", type=int, default=3, help="the median of this many, taken in turns (default: 3)")
    parser.add_argument("--against", metavar="COMMAND", help="another program to time, with {study} and {out} in it")
    arguments = parser.parse_args()

    print("| miles | run | seconds | MiB |", " | ".join(STAGES), "|\n|--:|---|" + "--:|" * (2 + len(STAGES)))
    for miles in arguments.miles:
        study = FOLDER / str(miles)
        if not (study / "study.toml").exists():
            # In a process of its own, because a child's peak memory is never reported as less than its parent's.
            with multiprocessing.Pool(1) as pool:
                pool.apply(network.write, (miles, study))
        cases = commands(study, miles, arguments.against)
        rounds = [{name: timed(command) for name, command in cases.items()} for _ in range(arguments.repeats)]
        for name in cases:
            median = sorted((each[name] for each in rounds), key=lambda timing: timing.seconds)[len(rounds) // 2]
            stages = " | ".join(f"{median.stages[stage]:.2f}" if median.stages else "" for stage in STAGES)
            print(f"| {miles:,} | {name} | {median.seconds:.2f} | {median.mebibytes:,.0f} | {stages} |", flush=True)


if __name__ == "__main__":
    main()
