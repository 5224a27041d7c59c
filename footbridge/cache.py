"""Where compiled code is kept between runs, and who is told when some is missing."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

compile_listeners: list[Callable[[], None]] = []


def announce_compile() -> None:
    """Tell the listeners that code which the cache lacks is about to be compiled."""
    for listener in compile_listeners:
        listener()


@cache
def cache_folder(name: str) -> Path:
    """A writable folder: under $FOOTBRIDGE_CACHE, else the user's cache, else a temporary one."""
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    shared = Path(tempfile.gettempdir(), f"footbridge-{os.getuid()}")
    chosen = os.environ.get("FOOTBRIDGE_CACHE")
    for root in (Path(chosen).absolute() if chosen else user / "footbridge", shared):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Code is loaded from here, so another user must not have planted the folder.
            if root == shared and root.lstat().st_uid != os.getuid():
                continue
            (root / name).mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=root / name).close()
        except OSError:
            continue
        return root / name
    return Path(tempfile.mkdtemp(prefix="footbridge-"))
