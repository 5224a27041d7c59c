"""Writes one small map in each format, for the tests of the readers."""

import json
import math
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np
import pyproj
import shapely
from pyogrio.raw import write
from shapely import LineString, Polygon

GLOBE = pyproj.Geod(ellps="WGS84")


def on_globe(geometry, longitude=-0.1, latitude=51.5):
    """Metres east and north of a place, by geodesics: independent of the reader's projection."""

    def place(x, y):
        return GLOBE.fwd(longitude, latitude, math.degrees(math.atan2(x, y)), math.hypot(x, y))[:2]

    return shapely.transform(geometry, lambda points: np.array([place(*p) for p in points]))


def way(*points, **tags):
    return on_globe(LineString(points)), tags


def area(*bounds, **tags):
    return on_globe(shapely.box(*bounds)), tags


def geojson(features, **members):
    listed = [
        {"type": "Feature", "properties": tags, "geometry": geometry.__geo_interface__}
        for geometry, tags in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def wkt_table(features):
    keys = list({key: None for _, tags in features for key in tags})
    rows = [[f'"{g.wkt}"', *(tags.get(key, "") for key in keys)] for g, tags in features]
    return "".join(",".join(row) + "\n" for row in [["WKT", *keys], *rows])


def placemark(geometry, tags):
    points = " ".join(f"{x},{y},0" for x, y in shapely.get_coordinates(geometry))
    shape = f"<coordinates>{points}</coordinates>"
    if isinstance(geometry, Polygon):
        shape = f"<outerBoundaryIs><LinearRing>{shape}</LinearRing></outerBoundaryIs>"
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in tags.items())
    return (
        f"<Placemark><name>{tags.get('name', '')}</name><ExtendedData>{data}</ExtendedData>\n"
        f"<{geometry.geom_type}>{shape}</{geometry.geom_type}></Placemark>\n"
    )


def kml(features, more=""):
    body = "".join(placemark(*feature) for feature in features) + more
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n{body}</Document></kml>\n'


def osm(features, more=""):
    """As JOSM numbers new elements, and with the ways first, as Overpass puts them."""
    nodes, ways = {}, []
    for number, (geometry, tags) in enumerate(features, 1):
        points = map(tuple, shapely.get_coordinates(geometry).round(7))
        parts = [f'<nd ref="{nodes.setdefault(point, -1 - len(nodes))}"/>' for point in points]
        parts += [f'<tag k="{key}" v={quoteattr(text)}/>' for key, text in tags.items()]
        ways.append(f'<way id="{number}">{"".join(parts)}</way>')
    listed = [f'<node id="{n}" lat="{y}" lon="{x}"/>' for (x, y), n in nodes.items()]
    return "\n".join(['<osm version="0.6">', *ways, *listed, more, "</osm>\n"])


def save(name, features, crs="EPSG:4326", layer=None):
    """Save features given in degrees, in the format of the name's suffix."""
    writers = {".geojson": geojson, ".csv": wkt_table, ".kml": kml, ".osm": osm}
    if (suffix := Path(name).suffix) in writers:
        Path(name).write_text(writers[suffix](features), "utf-8")
        return name
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = shapely.transform([shape for shape, _ in features], project, interleaved=False)
    keys = list({key: None for _, tags in features for key in tags})
    columns = [np.array([tags.get(key) for _, tags in features], object) for key in keys]
    kind = shapes[0].geom_type if suffix == ".shp" else "Unknown"
    write(name, shapely.to_wkb(shapes), columns, keys, layer=layer, geometry_type=kind, crs=crs)
    return name
