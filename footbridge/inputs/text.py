"""Reads text files however they were saved."""

import codecs
import re
from pathlib import Path

from footbridge.errors import InputError

MEGABYTE = 1_000_000
MAX_TEXT_BYTES = 20 * MEGABYTE
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NOT_TEXT = {
    b"PK\x03\x04": "a workbook or an archive",
    b"\xd0\xcf\x11\xe0": "a workbook or an Office document",
    b"\x1f\x8b": "a compressed file",
    b"%PDF-": "a PDF",
    b"{\\rtf": "a rich text document",
}
QUOTED = r"""("[^"\n]*"|'[^'\n]*')"""
# Read as Windows-1252, other alphabets come out as runs of accented letters, and Central
# European letters as signs within words.
FOREIGN = r"[\x80-\uffff]{4}|[A-Za-z][¹³¿¥£¯¾][A-Za-z]|[\x80-\x9f\ufffd]"


def read_text(path: Path) -> str:
    """The file's text, with "\\n" for every line end and no byte-order mark."""
    text = decode(read_bytes(path), path, exact=True)
    # Text copied from a web page or a word processor is spaced with no-break spaces.
    return re.sub(rf"{QUOTED}|\u00a0", lambda found: found[1] or " ", text)


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The file's content, if it is an ordinary file of at most `limit` bytes."""
    try:
        if not path.is_file():
            what = "this is not an ordinary file" if path.exists() else "there is no such file"
            raise InputError(f"{what}. Check the path.", file=path)
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"the file has {size / MEGABYTE:,.1f} MB, and the limit is {limit // MEGABYTE} MB. "
                "Save a copy with only what the run needs.",
                file=path,
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", file=path) from None


def decode(data: bytes, path: Path, exact: bool = False) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a Windows code page.

    No file names its code page. Figures read the same in all of them; where words matter too
    (`exact`), text that does not look Western European is refused.
    """
    for start, kind in NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}. Save it as plain text or CSV, in UTF-8.", file=path)
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), _unmarked(data))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(
                f"this {encoding.upper()} text is damaged or cut short. Save it again, in UTF-8.",
                file=path,
            ) from None
        text = _legacy(data.removeprefix(codecs.BOM_UTF8))
        if exact and "\0" not in text:
            _require_western(text, path)
    text = re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file. Save it as plain text, in UTF-8.", file=path)
    return text


def _unmarked(data: bytes) -> str:
    """In UTF-16, every other byte of mostly Latin text is zero."""
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else "utf-8"


def _legacy(data: bytes) -> str:
    """Windows-1252; or UTF-8 with stray bytes, each of which becomes U+FFFD."""
    mixed = data.decode("utf-8", "replace")
    stray = mixed.count("\ufffd")
    if len(mixed) - len(mixed.encode("ascii", "ignore")) > 2 * stray:
        return mixed
    # Five bytes have no letter in Windows-1252, and keep their Latin-1 control code.
    letters = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256)}
    return data.decode("latin-1").translate(letters)


def _require_western(text: str, path: Path) -> None:
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        uncommented = re.sub(rf"{QUOTED}|#.*", lambda found: found[1] or "", line)
        if re.search(FOREIGN, uncommented):
            raise InputError(
                f"line {number} has letters whose code page cannot be told from the file. "
                "Save it again, in UTF-8.",
                file=path,
            )
