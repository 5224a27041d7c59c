"""The program of a worker on a local core."""

import os
import sys
import threading
from multiprocessing.connection import Connection

from footbridge.errors import FootbridgeError
from footbridge.studies.jobs import Runner


def main() -> None:
    """Answer the jobs that come through the descriptor named on the command line."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    line = Connection(int(sys.argv[1]))
    # A compiler that inherited it would hide this process's death from the study.
    os.set_inheritable(line.fileno(), False)
    try:
        runner = Runner()
    except FootbridgeError as error:
        line.send(error)
        return
    while True:
        line.send(runner.answer(line.recv()))


def _end_with_parent() -> None:
    """Standard input closes when the study ends, even by kill -9."""
    os.read(0, 1)
    os._exit(0)
