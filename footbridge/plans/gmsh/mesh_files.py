"""Reads .msh and .geo files, through Gmsh in a process of its own."""

import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.errors import InputError
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.gmsh import subprocess_main
from footbridge.plans.gmsh.geo_guard import checked
from footbridge.plans.gmsh.session import gmsh_session
from footbridge.plans.size_limits import MAX_MESH_CELLS, MAX_PLAN_BYTES

LOOK_SECONDS = 20  # for running a script and meshing its curves
LOOK_BYTES = 2**31
MESH_SECONDS = 600
LAUNCHER_VARIABLES = ("PMI_", "PMIX_", "OMPI_", "HYDRA_", "HYDI_")


@dataclass(frozen=True)
class Group:
    """A physical group of curves (dimension 1) or surfaces (2)."""

    dimension: int
    number: int
    name: str
    entities: frozenset[int]

    @property
    def label(self) -> str:
        """How the user would name it."""
        return self.name or str(self.number)


@dataclass(frozen=True)
class GmshMesh:
    """A mesh as the file has it, with the corners of its elements only."""

    points: Floats  # (n, 3)
    blocks: list[tuple[int, int, Ints]]  # dimension, entity, (m, corners) indices into points
    groups: list[Group]

    def elements(self, dimension: int, groups: list[Group] | None = None) -> list[Ints]:
        """The elements of one dimension, of all entities or of those in `groups`."""
        return [
            cells
            for own, entity, cells in self.blocks
            if own == dimension and (groups is None or any(entity in g.entities for g in groups))
        ]


def read_msh(path: Path) -> GmshMesh:
    """A mesh file of version 2 or 4, as text or binary."""
    data = read_bytes(path, MAX_PLAN_BYTES)
    if not re.match(rb"\$MeshFormat\s+[\d.]+ 1 ", data):
        text = decode(data, path)
        # Gmsh runs as a script whatever does not start as a mesh.
        start = re.search(r"(?m)^[ \t]*\$MeshFormat\s+\d", text)
        if not start:
            raise InputError(
                "this is not a Gmsh mesh, which starts with $MeshFormat. Save it from Gmsh in "
                "version 2.2 or 4.1; a script must be named .geo."
            )
        data = re.sub(r"(?m)^\s+|[ \t]+$", "", text[start.start() :]).encode() + b"\n"
    if b"$EndElements" not in data:
        raise InputError("the mesh has no elements, or the file is cut short. Save it again.")
    by_element = data.split(maxsplit=2)[1].startswith(b"2")
    mesh = _ask("plan.msh", data, dimension=0, by_element=by_element, alarm=0)
    known = {(group.dimension, group.number) for group in mesh.groups}
    names = data.partition(b"$PhysicalNames")[2].partition(b"$End")[0].decode(errors="replace")
    empty = [
        Group(int(dimension), int(number), name, frozenset())
        for dimension, number, name in re.findall(r'(?m)^([12])\s+(\d{1,9})\s+"(.*)"', names)
        if (int(dimension), int(number)) not in known
    ]
    return replace(mesh, groups=mesh.groups + empty)


def read_geo(
    path: Path, size: float | None = None, exact: bool = False, most_edges: float = 0
) -> GmshMesh:
    """A script's surfaces in cells of at most `size`; or, with no size, only its curves.

    With `exact`, the script's own sizes are set aside. Curves with more than `most_edges` edges
    are refused.
    """
    script = checked(decode(read_bytes(path), path)).encode()
    request = {"size": size, "exact": exact or not size, "most_edges": most_edges}
    dimension = 2 if size else 1
    return _ask("plan.geo", script, dimension, by_element=False, alarm=LOOK_SECONDS, **request)


def _ask(name: str, content: bytes, dimension: int, **request: object) -> GmshMesh:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    allowed = LOOK_BYTES if dimension == 1 else max(memory // 2, LOOK_BYTES)
    request |= {"file": name, "dimension": dimension, "seconds": MESH_SECONDS, "bytes": allowed}
    # A Gmsh built with MPI must not take itself for a rank of this run.
    environment = {k: v for k, v in os.environ.items() if not k.startswith(LAUNCHER_VARIABLES)}
    # The copy has no neighbours, so Gmsh finds no option file to run beside it.
    with tempfile.TemporaryDirectory(prefix="footbridge-") as folder:
        Path(folder, name).write_bytes(content)
        try:
            done = subprocess.run(
                [sys.executable, "-P", subprocess_main.__file__, json.dumps(request)],
                cwd=folder,
                env=environment | {"OPENBLAS_NUM_THREADS": "1"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=MESH_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise _too_slow(MESH_SECONDS) from None
    if done.returncode == -signal.SIGALRM:
        raise _too_slow(LOOK_SECONDS)
    if done.returncode == subprocess_main.NO_GMSH:
        with gmsh_session({}):  # fails too, and says how to install it
            pass
    if done.returncode or not done.stdout:
        said = (
            done.stdout.decode(errors="replace")
            if done.returncode == subprocess_main.REJECTED
            else ""
        )
        said = re.sub(rf"'\S*{name}',? ?", "", said).strip()[:300]
        reason = said or "it stopped without a mesh, as on damage, an Exit or a lack of memory"
        raise InputError(f"Gmsh cannot use this file: {reason}. Open it in Gmsh to mend it.")
    return _unpacked(done.stdout)


def _too_slow(seconds: int) -> InputError:
    return InputError(
        f"Gmsh did not finish this file in {seconds} s. Look for an endless loop, or for very "
        "small cells."
    )


def _unpacked(archive: bytes) -> GmshMesh:
    arrays = dict(np.load(io.BytesIO(archive)))
    order = np.argsort(arrays["tags"])
    tags, blocks = arrays["tags"][order], []
    for name, nodes in arrays.items():
        if name.startswith("cells"):
            dimension, entity = map(int, name.split()[1:3])
            blocks.append((dimension, entity, np.searchsorted(tags, nodes)))
    if sum(len(cells) for *_, cells in blocks) > MAX_MESH_CELLS:
        raise InputError(f"the mesh has more than {MAX_MESH_CELLS:,} elements. Make it coarser.")
    groups = [
        Group(d, n, name, frozenset(e)) for d, n, name, e in json.loads(str(arrays["groups"]))
    ]
    return GmshMesh(arrays["points"][order], blocks, groups)
