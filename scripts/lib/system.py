"""Install the system packages that are missing, or print the one command that does."""

import argparse
import ctypes
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple


class Need(NamedTuple):
    """A library, header or program, and its package under apt and under dnf."""

    file: str
    apt: str
    dnf: str


NEEDS = {
    # FFCx compiles the potential's forms into a Python extension.
    "compiler": [
        Need("cc", "gcc libc6-dev", "gcc"),
        Need("Python.h", "python3-dev", "python3-devel"),
    ],
    # Gmsh's wheel links to its window system even when it opens no window.
    "gmsh": [
        Need("libGLU.so.1", "libglu1-mesa", "mesa-libGLU"),
        Need("libGL.so.1", "libgl1", "mesa-libGL"),
        Need("libXrender.so.1", "libxrender1", "libXrender"),
        Need("libXcursor.so.1", "libxcursor1", "libXcursor"),
        Need("libXft.so.2", "libxft2", "libXft"),
        Need("libXinerama.so.1", "libxinerama1", "libXinerama"),
        Need("libgomp.so.1", "libgomp1", "libgomp"),
    ],
    "render": [Need("libOSMesa.so.8", "libosmesa6", "mesa-libOSMesa")],
    "browser": [
        Need("chromium", "chromium", "chromium"),
        Need("chromedriver", "chromium-driver", "chromedriver"),
    ],
}
PURPOSES = {
    "compiler": "DOLFINx",
    "gmsh": "Gmsh",
    "render": "PyVista without a display",
    "browser": "the report's browser test",
}
OTHER_NAMES = {
    "cc": ["gcc", *os.environ.get("CC", "").split()[:1]],
    "chromium": ["chromium-browser"],
}


def is_there(file: str) -> bool:
    if file.endswith(".h"):
        return Path(sysconfig.get_path("include"), file).exists()
    if ".so" not in file:
        return any(map(shutil.which, [file, *OTHER_NAMES.get(file, [])]))
    if sys.platform != "linux":
        return True
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def missing(groups: list[str]) -> list[Need]:
    return [need for group in groups for need in NEEDS[group] if not is_there(need.file)]


def commands(needs: list[Need]) -> list[str]:
    """The package manager's commands; none if it is not one that we know."""
    if shutil.which("apt-get"):
        names = " ".join(need.apt for need in needs)
        return ["apt-get update", f"apt-get install -y --no-install-recommends {names}"]
    if shutil.which("dnf"):
        return ["dnf install -y " + " ".join(need.dnf for need in needs)]
    return []


def install(needs: list[Need]) -> str:
    """Install as root, or through a sudo that asks no password. Returns what went wrong."""
    prefix = ["/usr/bin/env", "DEBIAN_FRONTEND=noninteractive"]
    quiet = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
    if os.geteuid() != 0:
        if not shutil.which("sudo") or subprocess.run(["sudo", "-n", "true"], **quiet).returncode:
            return ""
        prefix = ["sudo", "-n", *prefix]
    errors = ""
    for command in commands(needs):
        print(f"setup: {command}", flush=True)
        # An update that fails on one unrelated source need not stop the install.
        errors = subprocess.run([*prefix, *command.split()], **quiet).stderr
    return errors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--optional", action="store_true", help="warn instead of failing")
    parser.add_argument("groups", nargs="+", choices=list(NEEDS))
    options = parser.parse_args()

    errors = install(needs) if (needs := missing(options.groups)) else ""
    if not (needs := missing(options.groups)):
        return 0
    files = ", ".join(need.file for need in needs)
    purposes = " and ".join(PURPOSES[group] for group in options.groups if missing([group]))
    cure = " && ".join(f"sudo {command}" for command in commands(needs))
    verdict = "going on without" if options.optional else "cannot go on without"
    print(f"{errors}setup: {verdict} {files}, needed for {purposes}.", file=sys.stderr)
    if cure:
        print(f"To install:\n    {cure}", file=sys.stderr)
    return 0 if options.optional else 1


if __name__ == "__main__":
    sys.exit(main())
