"""Polygons from a list of corners or from GeoJSON."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from littoral.core.errors import InputError, import_extra
from littoral.domains.spatial.chart import Chart
from littoral.readers.bathymetry.settings import to_pair
from littoral.readers.sources import SourceContext
from littoral.readers.text import checksum, read_text, signature


def load_polygon(given: Any, where: Mapping[str, Any], chart: Chart, files: SourceContext) -> shapely.Geometry:
    """In the chart's coordinates."""
    if isinstance(given, Mapping) and list(given) == ["file"]:
        given = given["file"]
    if isinstance(given, list | tuple):
        corners = [to_pair(corner) for corner in given]
        if len(corners) < 3:
            raise InputError(f"a polygon cannot have {len(corners)} corners", "Give at least three, each as [x, y].")
        return _valid(shapely.Polygon(corners))
    if not isinstance(given, str):
        return _from_geojson(given, where, chart)
    path = files.folder / given
    try:
        shape = _from_geojson(json.loads(read_text(path)), where, chart)
    except (json.JSONDecodeError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("this is not valid JSON", "Export the outline as GeoJSON.", file=path, line=line) from None
    except InputError as error:
        error.file = path
        raise
    files.checksums[given] = checksum(path, signature(path))
    return shape


def _from_geojson(document: Any, where: Mapping[str, Any], chart: Chart) -> shapely.Geometry:
    try:
        found = list(_polygons(document, {}))
        kept = [shape for shape, properties in found if _matches(properties, where)]
        stated = (document.get("crs") or {}).get("properties", {}).get("name", "")
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError, shapely.errors.ShapelyError):
        raise InputError("this is not GeoJSON", "Give a Polygon, a MultiPolygon or features that hold them.") from None
    if not found:
        raise InputError("the GeoJSON holds no polygon", "Draw the outline as a polygon, not as a line or points.")
    if not kept:
        seen = sorted({f"{key}: {properties.get(key)}" for _, properties in found for key in where})
        raise InputError(f"no feature has {dict(where)}", f"There are: {', '.join(seen[:12])}.")
    return _onto_chart(shapely.union_all([_valid(shape) for shape in kept]), str(stated), chart)


def _polygons(item: Any, properties: Mapping[str, Any]) -> Iterator[tuple[shapely.Geometry, Mapping[str, Any]]]:
    if item["type"] in ("FeatureCollection", "GeometryCollection"):
        for part in item["features" if item["type"] == "FeatureCollection" else "geometries"]:
            yield from _polygons(part, properties)
    elif item["type"] == "Feature":
        yield from _polygons(item["geometry"], item.get("properties") or {}) if item["geometry"] else ()
    elif item["type"] in ("Polygon", "MultiPolygon"):
        with np.errstate(invalid="ignore"):
            yield shapely.force_2d(shapely.geometry.shape(item)), properties
    elif item["type"] not in ("Point", "MultiPoint", "LineString", "MultiLineString"):
        raise ValueError(item["type"])


def _matches(properties: Mapping[str, Any], where: Mapping[str, Any]) -> bool:
    choices = {key: wanted if isinstance(wanted, list) else [wanted] for key, wanted in where.items()}
    return all(str(properties.get(key)) in map(str, wanted) for key, wanted in choices.items())


def _valid(shape: shapely.Geometry) -> shapely.Geometry:
    if shape.is_empty or not shape.is_valid:
        reason = "it has no corners" if shape.is_empty else shapely.is_valid_reason(shape)
        raise InputError(f"the polygon is faulty ({reason})", "List its corners in order, so that no sides cross.")
    return shape


def _onto_chart(shape: shapely.Geometry, stated: str, chart: Chart) -> shapely.Geometry:
    """GeoJSON is in degrees unless it says otherwise, but is often written in a model's own metres."""
    west, south, east, north = shape.bounds
    is_degrees = west >= -180 and east <= 360 and south >= -90 and north <= 90
    target = "EPSG:4326" if chart.is_geographic else chart.reference_system
    if not target or (is_degrees and chart.is_geographic) or not (is_degrees or stated):
        return shape
    warp = import_extra("rasterio.warp", "geotiff")
    try:
        return _valid(shapely.geometry.shape(warp.transform_geom(stated or "EPSG:4326", target, shape)))
    except Exception as error:  # GDAL raises many unrelated types
        cause = f"the polygon cannot be projected onto the map ({str(error)[:100]})"
        raise InputError(cause, "Export it in the coordinates of the bathymetry.") from None
