"""Writing shapefiles, GeoJSON, GeoTIFF and CSV, with nothing in them that depends on the day."""

import json
from array import array
from collections.abc import Mapping, Sequence
from pathlib import Path

from osgeo import gdal, ogr, osr

Value = str | int | float
Feature = tuple[ogr.Geometry, Mapping[str, Value]]

INDIANA_EAST = 2965
FIELD_TYPES = {str: ogr.OFTString, int: ogr.OFTInteger, float: ogr.OFTReal}


def shapefile(path: Path, features: Sequence[Feature]) -> None:
    """Each field is as wide as its widest value; reals have one decimal."""
    driver = ogr.GetDriverByName("ESRI Shapefile")
    if path.exists():
        driver.DeleteDataSource(str(path))
    dataset = driver.CreateDataSource(str(path))
    first, fields = features[0]
    options = ["ENCODING=UTF-8", "DBF_DATE_LAST_UPDATE=2013-01-01"]
    layer = dataset.CreateLayer(path.stem, _crs(INDIANA_EAST), first.GetGeometryType(), options)
    for name, value in fields.items():
        field = ogr.FieldDefn(name, FIELD_TYPES[type(value)])
        field.SetWidth(max(len(str(values[name])) for _, values in features))
        field.SetPrecision(1 if isinstance(value, float) else 0)
        layer.CreateField(field)
    for geometry, values in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        rounded = ogr.CreateGeometryFromJson(geometry.ExportToJson(["COORDINATE_PRECISION=2"]))
        if not rounded.IsValid():
            raise ValueError(f"{path.name}: invalid geometry for {values}")
        feature.SetGeometry(rounded)
        for name, value in values.items():
            feature.SetField(name, value)
        layer.CreateFeature(feature)
    layer.SyncToDisk()


def geojson(path: Path, features: Sequence[tuple[ogr.Geometry, Mapping[str, Value | None]]]) -> None:
    """In WGS 84, one feature to a line."""
    transform = osr.CoordinateTransformation(_crs(INDIANA_EAST), _crs(4326))
    rows = []
    for geometry, properties in features:
        moved = geometry.Clone()
        moved.Transform(transform)
        shape = json.loads(moved.ExportToJson(["COORDINATE_PRECISION=7"]))
        rows.append(json.dumps({"type": "Feature", "properties": properties, "geometry": shape}))
    body = ",\n".join(rows)
    path.write_text(f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n', encoding="utf-8")


def elevations(path: Path, north_west: complex, cell: float, feet: Sequence[Sequence[float]]) -> None:
    """A GeoTIFF of some rows from north to south, to a tenth of a foot."""
    size = (len(feet[0]), len(feet))
    options = ["COMPRESS=DEFLATE", "PREDICTOR=2", "TILED=YES"]
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), *size, 1, gdal.GDT_Int16, options)
    dataset.SetSpatialRef(_crs(INDIANA_EAST))
    dataset.SetGeoTransform((north_west.real, cell, 0, north_west.imag, 0, -cell))
    band = dataset.GetRasterBand(1)
    band.SetScale(0.1)
    band.WriteRaster(0, 0, *size, array("h", (round(10 * each) for row in feet for each in row)).tobytes())
    dataset.FlushCache()


def table(path: Path, header: str, rows: Sequence[Sequence[Value]]) -> None:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _crs(code: int) -> osr.SpatialReference:
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(code)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs
