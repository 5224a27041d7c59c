"""Part of the Dockerfile and the Apptainer definition: keep the user's surroundings out.

paths        let Python find the folders of PYTHONPATH without that variable
variables    print shell lines that give the image's libraries their own settings back
"""

import os
import shlex
import sys
import sysconfig
from pathlib import Path

# Apptainer prefers the host's value of a variable to that of the Docker image that it was built
# from. A cluster's modules set these, to folders and programs that the image does not have.
VARIABLES = (
    *("PETSC_DIR", "PETSC_ARCH", "SLEPC_DIR", "MPI4PY_LIBMPI", "MPI4PY_MPIABI"),
    *("CC", "CFLAGS", "CPPFLAGS", "LDFLAGS", "LDSHARED"),
    *("PROJ_DATA", "PROJ_LIB", "GDAL_DATA", "GDAL_DRIVER_PATH"),
    "PYTHONHOME",
)


def keep_paths() -> None:
    """An empty or relative entry would follow the working folder, and is left out."""
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    lines = [f"{entry}\n" for entry in entries if Path(entry).is_absolute()]
    Path(sysconfig.get_path("purelib"), "base_image.pth").write_text("".join(lines))


def print_variables() -> None:
    print("unset PYTHONPATH", *VARIABLES)
    for name in VARIABLES:
        if name in os.environ:
            print(f"export {name}={shlex.quote(os.environ[name])}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["paths"]:
            keep_paths()
        case ["variables"]:
            print_variables()
        case _:
            sys.exit(__doc__)
