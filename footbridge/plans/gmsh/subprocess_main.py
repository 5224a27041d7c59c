"""A program that opens one file in Gmsh and prints its mesh as a NumPy archive.

It runs apart because a damaged mesh can crash Gmsh, and a script can loop for ever or change
options. It imports nothing of this package, so that it starts quickly.
"""

import io
import json
import os
import resource
import signal
import sys
from contextlib import suppress
from typing import Any

import numpy as np

REJECTED, NO_GMSH = 3, 4  # exit statuses


def mesh_of(gmsh: Any, request: dict[str, Any]) -> dict[str, Any]:
    """The nodes, the corners of each entity's elements, and the entities of each group."""
    # Version 2 files tag each element, but Gmsh keeps groups by entity. Making the group the
    # entity keeps apart the groups of files that put everything on one entity.
    gmsh.option.setNumber("Mesh.SwitchElementTags", request["by_element"])
    signal.alarm(request["alarm"])  # ends the process, even within Gmsh
    gmsh.open(request["file"])
    if request["by_element"] and gmsh.model.getNumberOfPartitions():
        gmsh.model.mesh.unpartition()  # or else the parts, not the groups, are the entities
    if request["dimension"]:
        _generate(gmsh, request)
    tags, points, _ = gmsh.model.mesh.getNodes()
    arrays = {"tags": tags, "points": points.reshape(-1, 3)}
    for dimension, entity in gmsh.model.getEntities():
        kinds, _, nodes = gmsh.model.mesh.getElements(dimension, entity)
        for kind, listed in zip(kinds, nodes, strict=True):
            *_, size, _, corners = gmsh.model.mesh.getElementProperties(kind)
            if dimension:
                arrays[f"cells {dimension} {entity} {kind}"] = listed.reshape(-1, size)[:, :corners]
    if request["by_element"]:
        members = {(dim, tag): [tag] for dim, tag in gmsh.model.getEntities() if tag > 0}
    else:
        members = {
            group: gmsh.model.getEntitiesForPhysicalGroup(*group).tolist()
            for group in gmsh.model.getPhysicalGroups()
        }
    groups = [[*key, gmsh.model.getPhysicalName(*key), found] for key, found in members.items()]
    return arrays | {"groups": np.array(json.dumps(groups))}


def _generate(gmsh: Any, request: dict[str, Any]) -> None:
    gmsh.model.mesh.clear()
    size = request["size"]
    if not size:  # a first look, at a size that suits any unit
        box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
        size = float(np.linalg.norm(box[1] - box[0])) / 1000
    options = {"MeshSizeMax": size, "MeshSizeFactor": 1, "ElementOrder": 1}
    if request["exact"]:
        options |= {"MeshSizeMin": size, "MeshSizeFromPoints": 0, "MeshSizeFromCurvature": 0}
        for field in gmsh.model.mesh.field.list():
            gmsh.model.mesh.field.remove(field)
    elif gmsh.option.getNumber("Mesh.MeshSizeMax") < size:
        del options["MeshSizeMax"]
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.option.setNumber("General.NumThreads", 1)
    gmsh.model.mesh.generate(1)
    if request["dimension"] == 2:
        # The curves show how fine the surfaces will be, before these take time and memory.
        if len(gmsh.model.mesh.getNodes()[0]) > request["most_edges"]:
            raise ValueError(
                "its mesh sizes would give millions of cells; enlarge them, or set "
                "numerics.cell_size"
            )
        signal.alarm(0)
        gmsh.model.mesh.generate(2)


def main() -> int:
    """Answer the request in the first argument."""
    request = json.loads(sys.argv[1])
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        import gmsh
    except (ImportError, OSError):
        return NO_GMSH
    limits = {resource.RLIMIT_FSIZE: 0, resource.RLIMIT_CORE: 0}
    limits |= {resource.RLIMIT_CPU: request["seconds"] + 5, resource.RLIMIT_DATA: request["bytes"]}
    for kind, limit in limits.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or soft > limit:
            # macOS refuses a data limit below the address space that is already mapped.
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, hard))
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    archive = io.BytesIO()
    try:
        np.savez(archive, **mesh_of(gmsh, request))
    except Exception as error:  # Gmsh raises nothing more specific
        answer.write(str(error).encode(errors="replace"))
        return REJECTED
    else:
        answer.write(archive.getvalue())
        return 0
    finally:
        answer.close()


if __name__ == "__main__":
    os._exit(main())
