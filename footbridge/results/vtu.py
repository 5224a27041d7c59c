"""Writes and reads our VTK files.

VTK's own writer would add half a second of imports to each run and encode the unchanged geometry
again for every frame. Here the geometry is compressed once, in deck.vtu, and copied from there.
"""

import struct
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from footbridge.arrays import Floats, Ints
from footbridge.results.layout import replacing

type Arrays = Mapping[str, NDArray[Any]]

VTK_TYPES = {"f8": "Float64", "f4": "Float32", "i4": "Int32", "u1": "UInt8"}
CELL_TYPES = {3: 5, 4: 9}
GEOMETRY = ("points", "connectivity", "offsets", "types")
DATA_START = b'<AppendedData encoding="raw">_'


class Geometry(NamedTuple):
    """A mesh as it stands in a file."""

    piece: str  # the XML
    packed: bytes


def write_mesh(path: Path, points: Floats, cells: Ints, cell_data: Arrays) -> None:
    """Write a mesh and its data. Vectors of two components get a third, as ParaView expects."""
    count, corners = cells.shape
    arrays = {
        "points": np.c_[points, np.zeros(len(points))],
        "connectivity": cells.astype(np.int32).ravel(),
        "offsets": np.arange(1, count + 1, dtype=np.int32) * corners,
        "types": np.full(count, CELL_TYPES[corners], dtype=np.uint8),
    }
    tags, blocks = _encode(arrays, 0, level=1)
    piece = (
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{count}">'
        f"<Points>{tags[0]}</Points><Cells>{''.join(tags[1:])}</Cells>"
    )
    write_frame(path, Geometry(piece, b"".join(blocks)), cell_data)


def read_geometry(mesh_file: Path) -> Geometry:
    """The mesh of a file written here, to be copied into frames."""
    with mesh_file.open("rb") as file:
        head, start = _head(file)
        file.seek(start)
        packed = file.read(int(head.split("<!--geometry bytes ")[1].split("-->")[0]))
    return Geometry(head[head.index("<Piece") : head.index("<CellData")], packed)


def write_frame(path: Path, geometry: Geometry, cell_data: Arrays) -> None:
    """Write `cell_data` on a mesh."""
    size = len(geometry.packed)
    # Densities and velocities hardly compress, and trying would take as long as the stepping.
    tags, blocks = _encode(cell_data, size, level=0)
    head = (
        '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
        'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">\n'
        f"<!--geometry bytes {size}-->\n<UnstructuredGrid>{geometry.piece}"
        f'<CellData Scalars="{next(iter(cell_data))}">{"".join(tags)}</CellData>'
        "</Piece></UnstructuredGrid>\n"
    )
    end = b"\n</AppendedData></VTKFile>\n"
    with replacing(path) as file:
        file.write(b"".join([head.encode(), DATA_START, geometry.packed, *blocks, end]))


def read_arrays(path: Path, names: Sequence[str] | None = None) -> dict[str, NDArray[Any]]:
    """The named arrays of a file written here; by default all its cell data."""
    with path.open("rb") as file:
        head, start = _head(file)
        arrays = {}
        for tag in ElementTree.fromstring(f"{head}</VTKFile>").iter("DataArray"):
            name = tag.attrib["Name"]
            if name in GEOMETRY if names is None else name not in names:
                continue
            file.seek(start + int(tag.attrib["offset"]))
            size = int(np.frombuffer(file.read(32), "<u8")[3])
            code = next(code for code, kind in VTK_TYPES.items() if kind == tag.attrib["type"])
            values = np.frombuffer(zlib.decompress(file.read(size)), f"<{code}")
            vector = tag.attrib["NumberOfComponents"] == "3"
            arrays[name] = values.reshape(-1, 3)[:, :2] if vector else values
    return arrays


def read_mesh(path: Path) -> tuple[Floats, Ints]:
    """The points (n, 2) and cells (m, 3 or 4) of a file written here."""
    arrays = read_arrays(path, GEOMETRY)
    return arrays["points"], arrays["connectivity"].reshape(len(arrays["types"]), -1)


def write_frame_list(path: Path, frames: Sequence[tuple[float, str]]) -> None:
    """Write a ParaView collection of (time, file name) pairs."""
    rows = "".join(f'<DataSet timestep="{time!r}" file="{name}"/>\n' for time, name in frames)
    with replacing(path) as file:
        file.write(
            '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n'
            f"<Collection>\n{rows}</Collection>\n</VTKFile>\n".encode()
        )


def read_frame_list(path: Path) -> list[tuple[float, str]]:
    """The (time, file name) pairs of a ParaView collection."""
    rows = ElementTree.parse(path).iter("DataSet")
    return [(float(row.attrib["timestep"]), row.attrib["file"]) for row in rows]


def _head(file: BinaryIO) -> tuple[str, int]:
    """The XML before the binary data, and where that data starts."""
    text = b""
    while DATA_START not in text and (more := file.read(8192)):
        text += more
    end = text.index(DATA_START)
    return text[:end].decode(), end + len(DATA_START)


def _with_third_component(vectors: NDArray[Any]) -> NDArray[Any]:
    whole = np.zeros((len(vectors), 3), vectors.dtype)
    whole[:, 0], whole[:, 1] = vectors.T  # NumPy copies long columns faster than short rows
    return whole


def _encode(arrays: Arrays, offset: int, level: int) -> tuple[list[str], list[bytes]]:
    tags, blocks = [], []
    for name, values in arrays.items():
        if values.ndim == 2 and values.shape[1] == 2:
            values = _with_third_component(values)
        code = values.dtype.str[1:]
        raw = np.ascontiguousarray(values, f"<{code}")
        # Merely storing needs no tables, and clearing those would take longer than the copy.
        packer = zlib.compressobj(level) if level else zlib.compressobj(0, wbits=9, memLevel=1)
        packed = packer.compress(raw.data) + packer.flush()
        blocks.append(struct.pack("<4Q", 1, raw.nbytes, raw.nbytes, len(packed)) + packed)
        tags.append(
            f'<DataArray Name="{name}" type="{VTK_TYPES[code]}" format="appended" '
            f'NumberOfComponents="{1 if values.ndim == 1 else 3}" offset="{offset}"/>'
        )
        offset += len(blocks[-1])
    return tags, blocks
