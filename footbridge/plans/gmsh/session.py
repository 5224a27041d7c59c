"""Starts and ends Gmsh."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from footbridge.errors import FootbridgeError


@contextmanager
def gmsh_session(options: Mapping[str, float]) -> Iterator[Any]:
    """Gmsh with an empty model and `options` set. A caller's own session is left as it was."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise FootbridgeError(
            f"Gmsh does not load ({error}). Install it with `pip install gmsh`. On Debian and "
            "Ubuntu it needs `apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 "
            "libxft2 libxinerama1`."
        ) from None
    ours = not gmsh.isInitialized()
    if ours:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    settings = {"General.Terminal": 0, "General.NumThreads": 1, **options}
    before = {name: gmsh.option.getNumber(name) for name in settings}
    model = gmsh.model.getCurrent()
    try:
        for name, value in settings.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("footbridge")
        yield gmsh
    finally:
        if ours:
            gmsh.finalize()
        else:
            gmsh.model.remove()
            gmsh.model.setCurrent(model)
            for name, value in before.items():
                gmsh.option.setNumber(name, value)
