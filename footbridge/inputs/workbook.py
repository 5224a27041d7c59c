"""The cells of an Excel or OpenDocument workbook, as text."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from footbridge.errors import InputError
from footbridge.inputs.sheet import MAX_ROWS, Row
from footbridge.inputs.text import MEGABYTE

ZIP, OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED = 300 * MEGABYTE
MAX_CELLS = 30_000_000  # in the rectangle round a sheet's values, which is held whole in memory


def is_workbook(data: bytes) -> bool:
    """Whether the file starts as workbooks do."""
    return data.startswith((ZIP, OFFICE))


class Workbook:
    """An .xlsx, .xlsm, .xlsb, .xls or .ods file."""

    def __init__(self, data: bytes, path: Path):
        self.path = path
        with self._reading():
            if data.startswith(ZIP):
                self._require_small(zipfile.ZipFile(io.BytesIO(data)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names: list[str] = self._book.sheet_names

    def filled(self) -> list[str]:
        """The visible sheets that hold anything, the longest first."""
        shown = [
            s.name for s in self._book.sheets_metadata if s.visible == SheetVisibleEnum.Visible
        ]
        with self._reading():
            heights = {name: self._book.get_sheet_by_name(name).height for name in shown}
        return sorted(filter(heights.get, shown), key=lambda name: -heights[name])

    def rows(self, name: str) -> list[Row]:
        """A sheet's rows that are not empty, each without the empty cells at its end."""
        with self._reading():
            values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows = [(line, [_text(value) for value in row]) for line, row in enumerate(values, 1)]
        for _, cells in rows:
            while cells and not cells[-1]:
                cells.pop()
        rows = [row for row in rows if row[1]]
        if len(rows) > MAX_ROWS:
            raise InputError(f"more than {MAX_ROWS:,} rows. Keep fewer.", file=self.path)
        return rows

    def _require_small(self, archive: zipfile.ZipFile) -> None:
        large = sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED
        for name in archive.namelist():
            if not large and re.search(r"worksheets/[^/]*\.xml$", name):
                cells = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name))
                columns = max(map(_column_number, {letters for letters, _ in cells}), default=0)
                large = columns * max((int(row) for _, row in cells), default=0) > MAX_CELLS
        if large:
            raise InputError(
                "this workbook is too large, or has a stray cell far from its table. Copy the "
                "table to a new one.",
                file=self.path,
            )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # a panic in calamine's Rust code is not an Exception
            raise InputError(
                "this is an archive, or a workbook that is damaged or has a password. Unpack it, "
                "or save it again as .xlsx or CSV.",
                file=self.path,
            ) from None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value.date()} {_text(value.time())}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        # Times are stored as fractions of a day, so one that was filled down is a little off.
        minutes, seconds = divmod(round(value.total_seconds(), 2), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:05.2f}".removesuffix(".00")
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()
