"""The errors that reach a user as one message, without a traceback."""

import errno
from pathlib import Path


class FootbridgeError(Exception):
    """A failure that the user can mend: a missing library, a full disk."""

    exit_status = 1


class InputError(FootbridgeError, ValueError):
    """Bad input. The message reads "file: key: what is wrong. What to do."."""

    exit_status = 2

    def __init__(self, problem: str, key: str | None = None, file: str | Path | None = None):
        super().__init__(problem, key, file)
        self.problem = problem
        self.key = key
        self.file = file

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.key, self.problem) if part)


def from_os_error(error: OSError) -> FootbridgeError:
    """A failed read or write, as a message."""
    where = f"{error.filename}: " if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return FootbridgeError(
            f"{where}{error.strerror}. What was written is kept: make room, then repeat the "
            "command (a run continues with --resume)."
        )
    return InputError(f"{where}{error.strerror or error}. Check the path and its permissions.")
