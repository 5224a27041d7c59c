"""Reads OpenStreetMap's XML, as the website, Overpass or JOSM saves it."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from footbridge.errors import InputError
from footbridge.inputs.text import read_bytes
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.drawing import Drawing
from footbridge.plans.readers.features import Feature, as_tags, map_drawing
from footbridge.plans.readers.gdal import OSM_SETTINGS, read_tables
from footbridge.plans.readers.xml_files import parse_xml
from footbridge.plans.size_limits import MAX_PLAN_BYTES

KINDS = ("node", "way", "relation")
AREA_KEYS = ("area:highway", "man_made", "building", "landuse", "leisure", "amenity", "natural")
# GDAL builds the geometries. It sees one tag, by which each finds its own tags again.
LAYERS = ("points", "lines", "multipolygons")
SETTINGS = "closed_ways_are_polygons=building\n" + "".join(
    f"[{layer}]\nosm_id=no\nattributes=place\n" for layer in LAYERS
)


def read_osm(path: Path, context: PlanContext) -> Drawing:
    """Ways, areas and tagged nodes, each with its tags and an id such as "way/42"."""
    document = parse_xml(read_bytes(path, MAX_PLAN_BYTES), path, "osm")
    # JOSM keeps what was deleted until it is uploaded.
    alive = [e for e in document if e.get("action") != "delete" and e.get("visible") != "false"]
    elements = {(e.tag, e.get("id", "")): e for kind in KINDS for e in alive if e.tag == kind}
    if not any(kind == "way" for kind, _ in elements):
        raise InputError("there are no ways in this file. Download the bridge's ways and nodes.")
    copy, tags = _renumbered(elements, context)
    tables = read_tables(".osm", {".osm": tostring(copy), OSM_SETTINGS: SETTINGS.encode()}, LAYERS)
    found = {
        int(f.tags["place"]): f.geometry for t in tables for f in t.features if "place" in f.tags
    }
    return map_drawing([Feature(found.get(n), own) for n, own in tags.items()], "degrees", context)


def _renumbered(
    elements: dict[tuple[str, str], Element], context: PlanContext
) -> tuple[Element, dict[int, osm.Tags]]:
    """The document with rising numbers from 1, as GDAL needs, and the tags by those numbers."""
    # Overpass may give each point within its way, and no nodes.
    inline = {
        ("node", point.get("ref") or f"{point.get('lon')} {point.get('lat')}"): point
        for element in elements.values()
        for point in element.findall("nd")
        if point.get("lat")
    }
    elements = inline | elements
    numbers = {key: number for number, key in enumerate(elements, 1)}
    root, tags, cut = Element("osm", version="0.6"), dict[int, osm.Tags](), 0
    for (kind, name), element in elements.items():
        own = as_tags({tag.get("k"): tag.get("v") for tag in element.findall("tag")})
        copy, marks = Element(kind, id=str(numbers[kind, name])), {}
        if kind == "node":
            copy.attrib |= _position(element, name)
        elif kind == "way":
            nodes = [
                p.get("ref") or f"{p.get('lon')} {p.get('lat')}" for p in element.findall("nd")
            ]
            known = [numbers[key] for node in nodes if (key := ("node", node)) in numbers]
            if len(known) < len(nodes) and osm.is_footway(own) and osm.is_bridge(own):
                raise InputError(
                    f"way {name[:20]} is a footbridge with nodes that are not in the file. "
                    "Download it again with all its nodes (in Overpass, with `out geom;`)."
                )
            if len(known) < len(nodes):  # GDAL would join the rest by a straight line
                cut += 1
                continue
            copy.extend(Element("nd", ref=str(number)) for number in known)
            area = own.get("area") == "yes" or ("highway" not in own and own.keys() & AREA_KEYS)
            marks["area"] = "yes" if area else "no"
        elif own.get("type") == "multipolygon":
            for member in element.findall("member[@type='way']"):
                side = "inner" if member.get("role") == "inner" else "outer"
                number = numbers.get(("way", member.get("ref", "")), len(numbers) + 1)
                SubElement(copy, "member", type="way", ref=str(number), role=side)
            marks["type"] = "multipolygon"
        else:  # a route or a boundary, which only lists ways
            continue
        if own:
            marks["place"] = str(numbers[kind, name])
            tags[numbers[kind, name]] = own | {"id": f"{kind}/{name}"}
        copy.extend(Element("tag", k=key, v=text) for key, text in marks.items())
        root.append(copy)
    if cut:
        context.note(f"Left out {counted(cut, 'way')} with nodes that are not in the file.")
    if bare := sum(way.find("tag[@k='place']") is None for way in root.findall("way")):
        context.note(f"The file has {counted(bare, 'way')} without tags, used only in areas.")
    root[:] = sorted(root, key=lambda copy: KINDS.index(copy.tag))
    return root, tags


def _position(node: Element, name: str) -> dict[str, str]:
    try:
        east, north = float(node.get("lon", "")), float(node.get("lat", ""))
        if abs(east) <= 180 and abs(north) <= 90:
            return {"lon": f"{east:.7f}", "lat": f"{north:.7f}"}
    except ValueError:
        pass
    raise InputError(f"node {name[:20]} has no valid lat and lon. Download the file again.")
