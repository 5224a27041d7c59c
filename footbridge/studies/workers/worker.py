"""The program of a worker on a local core."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from footbridge.cache import compile_listeners
from footbridge.errors import FootbridgeError
from footbridge.studies.workers.jobs import Runner

GRACE = 3.0  # s in which to end properly, so that MPI removes its shared memory


def main() -> None:
    """Answer the jobs that come through the descriptor named on the command line."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_end_with_study, daemon=True).start()
    line = Connection(int(sys.argv[1]))
    # A compiler that inherited it would hide this process's death from the study.
    os.set_inheritable(line.fileno(), False)
    compile_listeners.append(lambda: line.send(None))
    with suppress(KeyboardInterrupt, EOFError, ConnectionError):
        try:
            runner = Runner()
            while True:
                line.send(runner.answer(line.recv()))
        except FootbridgeError as error:
            line.send(error)
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


def _end_with_study() -> None:
    """Standard input closes when the study ends, even by kill -9."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(GRACE)
    os._exit(1)
