"""Write the example data. The same GDAL and GEOS give the same bytes on every run."""

import argparse
from pathlib import Path
from random import Random

from osgeo import gdal, ogr, osr

from example import hills, line, yard

SEED = 2013


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).resolve().parent.parent / "data"
    parser.add_argument("dir", nargs="?", type=Path, default=default, help="where to write (default: data/)")
    folder = parser.parse_args().dir
    gdal.UseExceptions()
    ogr.UseExceptions()
    osr.UseExceptions()
    for name, write in (("line", line.write), ("yard", yard.write), ("hills", hills.write)):
        (folder / name).mkdir(parents=True, exist_ok=True)
        write(folder / name, Random(SEED))


if __name__ == "__main__":
    main()
