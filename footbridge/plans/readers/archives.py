"""Takes files out of a ZIP archive, in memory."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Collection
from pathlib import PurePosixPath

from footbridge.errors import InputError
from footbridge.inputs.text import MEGABYTE
from footbridge.plans.size_limits import MAX_PLAN_BYTES

DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError)


def unpacked(data: bytes, suffixes: Collection[str]) -> dict[PurePosixPath, bytes]:
    """The members with these suffixes, without the hidden copies that macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {
                name: member
                for member in archive.infolist()
                if (name := PurePosixPath(member.filename)).suffix.lower() in suffixes
                and not name.name.startswith("._")
            }
            if sum(member.file_size for member in members.values()) <= MAX_PLAN_BYTES:
                return {name: archive.read(member) for name, member in members.items()}
    except (*DAMAGE, ValueError) as error:
        raise InputError(
            f"this archive cannot be opened ({str(error)[:100]}). Unpack it, and give its plan."
        ) from None
    raise InputError(
        f"the archive holds more than {MAX_PLAN_BYTES // MEGABYTE} MB. Export the bridge alone."
    )
