"""What a sweep has finished. A line is added for each case, so a kill loses only those running."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.results import layout
from footbridge.results.folder import clear
from footbridge.studies.sweep.grid import Case, Grid, shown
from footbridge.studies.workers.jobs import JobResult

JOURNAL, CASES = "cases.jsonl", "cases"
FIGURES = (
    *("event_time", "crossing_time", "delta_rho", "peak_on_deck", "peak_density", "steady_flow"),
    *("midspan_density", "peak_queue", "mean_wait", "longest_wait", "repulsion", "repulsion_star"),
    *("mass_error", "cells", "steps"),
)
UNFINISHED = ("failed", "interrupted", "pending")


class Journal:
    """Entries are found by their case's fingerprint, so a resumed sweep may have more values."""

    def __init__(self, folder: Path):
        self._folder = folder
        self._entries: dict[str, dict[str, Any]] = {}

    def resume(self, grid: Grid) -> None:
        """Read the finished cases, and refuse if the grid would drop any."""
        path = self._folder / JOURNAL
        for line in path.read_bytes().splitlines() if path.exists() else []:
            try:
                entry = json.loads(line)
                version, key, status = entry["format_version"], entry["case"], entry["status"]
            except (ValueError, LookupError, TypeError):
                continue  # torn by a kill or a full disk, so that case runs again
            layout.require_known_version(version, path)
            if status not in UNFINISHED:
                self._entries[key] = entry
        wanted = {case.fingerprint for case in grid.cases}
        if lost := [entry for key, entry in self._entries.items() if key not in wanted]:
            raise InputError(
                f"this folder holds a case that the sweep does not have ({lost[0]['label']}): the "
                "scenario, one of its files or the values have changed. A resumed sweep may only "
                "add values. Give another folder with -o, or start again with --force.",
                file=self._folder,
            )

    def clear(self) -> None:
        """Remove the journal and the cases' results, and nothing else."""
        (self._folder / JOURNAL).unlink(missing_ok=True)
        for folder in (self._folder / CASES).glob("*-" + "[0-9a-f]" * 8):
            clear(folder)
            with suppress(OSError):
                (folder / layout.FRAMES).rmdir()
                folder.rmdir()

    def directory(self, case: Case) -> Path:
        """Where the case's results are kept, if they are."""
        words = re.sub(r"[^A-Za-z0-9.]+", "-", "-".join(map(shown, case.values.values())))
        return self._folder / CASES / f"{words[-40:].strip('-.') or 'case'}-{case.fingerprint[:8]}"

    def has(self, case: Case, kept: bool) -> bool:
        """Whether the case is finished, with its results if they are to be `kept`."""
        entry = self._entries.get(case.fingerprint, {})
        directory = entry.get("directory")
        stored = directory and (self._folder / directory / layout.SUMMARY).exists()
        return bool(entry and (stored or not kept))

    def add(self, case: Case, answer: JobResult, directory: Path | None) -> None:
        """Record a case, durably."""
        summary = answer.summary
        entry = self._entries[case.fingerprint] = {
            "format_version": layout.FORMAT_VERSION,
            "case": case.fingerprint,
            "label": case.label,
            "status": summary.get("status", "failed"),
            **{name: summary.get(name) for name in FIGURES},
            "message": str(answer.error or " ".join(summary["warnings"])),
            "directory": f"{CASES}/{directory.name}" if directory and summary else "",
        }
        with (self._folder / JOURNAL).open("a") as file:
            # The break comes first, so that an entry never continues a torn one.
            file.write("\n" * bool(file.tell()) + json.dumps(entry))
            file.flush()
            os.fsync(file.fileno())

    def row(self, case: Case) -> dict[str, Any]:
        """The case's row of the table."""
        entry = self._entries.get(case.fingerprint, {})
        values = {k: v if type(v) in (int, float) else shown(v) for k, v in case.values.items()}
        return {
            "case": case.number,
            **values,
            "status": entry.get("status", "failed" if case.mistake else "pending"),
            **{name: entry.get(name) for name in FIGURES},
            "message": entry.get("message", str(case.mistake or "")),
            "directory": entry.get("directory", ""),
        }
