"""Reads the model space of a DXF drawing, with its blocks expanded."""

import io
import logging
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.recover
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from footbridge.errors import InputError
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.readers.dxf_blocks import DAMAGE, Placed, expanded
from footbridge.plans.readers.dxf_curves import FILLS, LINES
from footbridge.plans.readers.dxf_layers import layer_shapes
from footbridge.plans.reference_systems import METRES_IN
from footbridge.plans.size_limits import MAX_PLAN_BYTES

INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "us-ft"}
# Entities that are never part of a deck. Any other that is not read is noted.
LETTERING = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "TOLERANCE"}
LETTERING |= {
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "ACAD_TABLE",
    "VIEWPORT",
}


def read_dxf(path: Path, context: PlanContext) -> Drawing:
    """The drawing's layers. Curves are flattened when their layer is loaded."""
    document = _document(path)
    try:
        return _drawing(document, context)
    except InputError:
        raise
    except DAMAGE as error:
        raise _damaged(error) from None


def _drawing(document: Any, context: PlanContext) -> Drawing:
    table = {_plain(layer.dxf.name): layer for layer in document.layers}
    spelled = {name.casefold(): name for name in table}
    layers: dict[str, list[Placed]] = defaultdict(list)
    written: dict[str, str] = {}  # each layer, by the ways in which the file writes it
    unread: Counter[str] = Counter()
    frozen = {layer.dxf.name.casefold() for layer in document.layers if layer.is_frozen()}
    for layer, kind, placed in expanded(document.modelspace(), frozen):
        if kind in LINES or kind in FILLS:
            if layer not in written:
                written[layer] = spelled.setdefault(_plain(layer).casefold(), _plain(layer))
            layers[written[layer]].append(placed)
        elif kind not in LETTERING:
            unread[kind] += 1
    left = ", ".join(f"{count} {kind}" for kind, count in unread.items())
    if not layers:
        raise InputError(
            f"the model space has no lines, arcs or polylines{f', only {left}' if left else ''}. "
            "Bind references, explode regions and solids, and draw the deck in model space."
        )
    if left:
        context.note(f"Not read: {left}. Bind or explode them if they are part of the deck.")
    code = document.header.get("$INSUNITS", 0) if document.loaded_dxfversion != "AC1009" else 0
    units = INSUNITS.get(code)
    if not units and not context.keys.units:
        if code:
            raise InputError(
                f"the drawing's unit (code {code}) is not known. Give it.", "deck.units"
            )
        context.note("The drawing states no unit; it is taken as m. Otherwise set deck.units.")
    sagitta = context.sagitta / METRES_IN.get(context.keys.units or units or "m", 111e3)
    hidden = {name for name, layer in table.items() if layer.is_off() or layer.is_frozen()}

    @cache
    def shapes_on(layer: str) -> list[Shape]:
        return layer_shapes(layers[layer], layer, sagitta, context)

    def load(name: str) -> list[Shape]:
        return shapes_on(name if name in layers else written[name])

    return Drawing(list(layers), load, units, hidden, cad=True, aliases=written.keys())


def _document(path: Path) -> Any:
    data = read_bytes(path, MAX_PLAN_BYTES)
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG file. Save it as DXF.")
    logger = logging.getLogger("ezdxf")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return ezdxf.readfile(path)
        text = "".join(f"{line.rstrip()}\n" for line in decode(data, path).strip().split("\n"))
        if "\nEOF" not in text[-2000:].replace(" ", ""):
            raise InputError("this is not a whole DXF file. Save it again, as DXF.")
        try:
            # Before 2007, a drawing's header names its code page.
            if not data.isascii() and data.lstrip()[:1].isdigit() and b"\0" not in data[:9]:
                return ezdxf.readfile(path)
            return ezdxf.read(io.StringIO(text))
        except (ezdxf.DXFError, ValueError):
            return ezdxf.recover.read(io.BytesIO(text.encode()))[0]
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise _damaged(error) from None


def _damaged(error: Exception) -> InputError:
    return InputError(f"this DXF file is damaged ({str(error).strip()[:200]}). Save it again.")


def _plain(name: str) -> str:
    r"""A name without the \U+00E9 escapes by which DXF before 2007 writes other alphabets."""
    try:
        return decode_mif_to_unicode(decode_dxf_unicode(name)).encode().decode()
    except ValueError:
        return name.encode(errors="replace").decode()
