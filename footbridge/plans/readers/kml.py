"""Reads the placemarks of a KML or KMZ file."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from footbridge.errors import InputError
from footbridge.inputs.text import read_bytes
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing
from footbridge.plans.readers.archives import unpacked
from footbridge.plans.readers.features import Feature, as_tags, map_drawing
from footbridge.plans.readers.gdal import read_tables
from footbridge.plans.readers.xml_files import parse_xml
from footbridge.plans.size_limits import MAX_NESTING, MAX_PLAN_BYTES

RINGS = ("outerBoundaryIs", "innerBoundaryIs")
RAISED = ("absolute", "relativeToGround")
UNREAD = ("NetworkLink", "GroundOverlay", "Model", "Track")
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# ArcGIS writes a feature's attributes into its description, as a table of two columns.
TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def read_kml(path: Path, context: PlanContext) -> Drawing:
    """Placemarks, named by their data, their names or their folders. Links are not followed."""
    contents = [read_bytes(path, MAX_PLAN_BYTES)]
    if contents[0].startswith(b"PK"):
        contents = list(unpacked(contents[0], [".kml"]).values())
    documents = [parse_xml(data, path, "kml Document Folder Placemark") for data in contents]
    unread = Counter(e.tag for document in documents for e in document.iter() if e.tag in UNREAD)
    left = ", ".join(f"{count} {kind}" for kind, count in unread.items())
    found = [pair for document in documents for pair in _placemarks(document, "", False, 0)]
    drawn = [(feature, shape) for placemark, feature in found for shape in _shapes(placemark)]
    if not drawn:
        raise InputError(
            f"there is no polygon or line in this file{f', only {left}' if left else ''}. Save "
            "the deck's own placemark as KML; links are not followed."
        )
    if left:
        context.note(f"Not read: {left}. Save what they show as placemarks if it is the deck.")
    if all(feature.hidden for feature, _ in drawn):
        drawn = [(replace(feature, hidden=False), shape) for feature, shape in drawn]
    geometries = _geometries([shape for _, shape in drawn])
    features = [replace(f, geometry=g) for (f, _), g in zip(drawn, geometries, strict=True)]
    return map_drawing(features, "degrees", context)


def _placemarks(
    element: Element, folder: str, hidden: bool, depth: int
) -> Iterator[tuple[Element, Feature]]:
    """Each placemark, with all that is known of it but its geometry."""
    if depth > MAX_NESTING:
        raise InputError(f"folders nest more than {MAX_NESTING} deep. Flatten them.")
    name = element.findtext("name", "").strip()
    hidden = hidden or element.findtext("visibility", "").strip() in ("0", "false")
    if element.tag == "Placemark":
        rows = TABLE_ROW.findall(element.findtext("description", ""))
        data = {html.unescape(key): html.unescape(text) for key, text in rows}
        data |= {e.get("name", ""): e.findtext("value", "") for e in element.iter("Data")}
        data |= {e.get("name", ""): e.text or "" for e in element.iter("SimpleData")}
        yield element, Feature(None, as_tags(data | {"name": name}), folder, hidden)
    for child in element:
        if child.tag in ("Document", "Folder", "Placemark"):
            own = name if element.tag == "Folder" and name else folder
            yield from _placemarks(child, own, hidden, depth + 1)


def _shapes(placemark: Element) -> Iterator[Element]:
    """A placemark's geometries, written anew with nothing but their coordinates."""
    rings = {ring for polygon in placemark.iter("Polygon") for ring in polygon.iter("LinearRing")}
    for element in placemark.iter():
        if element.tag == "Polygon":
            polygon = Element("Polygon")
            for side in RINGS:
                for ring in element.findall(f"{side}/LinearRing"):
                    SubElement(polygon, side).append(_line("LinearRing", ring, placemark))
            yield polygon
        elif element.tag in ("Point", "LineString"):
            yield _line(element.tag, element, placemark)
        elif element.tag == "LinearRing" and element not in rings:
            polygon = Element("Polygon")
            SubElement(polygon, RINGS[0]).append(_line("LinearRing", element, placemark))
            yield polygon


def _line(kind: str, source: Element, placemark: Element) -> Element:
    """GDAL would stop without a word at a point that it cannot read, so they are checked here."""
    points = re.sub(r"\s*,\s*", ",", source.findtext("coordinates", "")).split()
    wrong = [point for point in points if not re.fullmatch(rf"{NUMBER}(,{NUMBER}){{1,2}}", point)]
    if wrong or len(points) < {"Point": 1, "LineString": 2, "LinearRing": 3}[kind]:
        what = f"the point {wrong[0][:60]!r}" if wrong else "too few points"
        raise InputError(
            f"the placemark {placemark.findtext('name', '')[:60]!r} has {what}. Write points as "
            "longitude,latitude with spaces between them, and a point in decimals."
        )
    # Google Earth ignores the heights of a line that lies on the ground.
    raised = kind == "LineString" and source.findtext("altitudeMode", "").strip() in RAISED
    size = 3 if raised and all(point.count(",") == 2 for point in points) else 2
    points = [",".join(repr(float(x)) for x in point.split(",")[:size]) for point in points]
    if kind == "LinearRing" and points[0] != points[-1]:
        points.append(points[0])
    line = Element(kind)
    SubElement(line, "coordinates").text = " ".join(points)
    return line


def _geometries(shapes: list[Element]) -> list[shapely.Geometry]:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    for shape in shapes:
        SubElement(document, "Placemark").append(shape)
    tables = read_tables(".kml", {".kml": tostring(root)})
    geometries = [feature.geometry for table in tables for feature in table.features]
    if len(geometries) != len(shapes) or None in geometries:
        raise InputError("a placemark's geometry is damaged. Export the file again.")
    return geometries
