"""What a study has finished. A line is added for each run, so a kill loses only those running."""

import json
import os
import re
import shutil
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from footbridge.errors import FootbridgeError, InputError
from footbridge.results import layout
from footbridge.results.folder import clear
from footbridge.results.opening import read_summary, stamp_of
from footbridge.results.own_scenario import with_copies
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.studies.labels import shown
from footbridge.studies.sweep.cases import Case, CaseReader, digest
from footbridge.studies.sweep.option import Option
from footbridge.studies.workers.jobs import JobResult

JOURNAL, CASES = "cases.jsonl", "cases"
FORMAT_VERSION = 2  # an entry holds its run's whole summary, from which any verdict follows
UNFINISHED = ("failed", "interrupted", "pending")


class Journal:
    """Entries are found by their case's fingerprint, so a resumed study may have more values."""

    def __init__(self, folder: Path):
        self._folder = folder
        self._entries: dict[str, dict[str, Any]] = {}
        self._outdated: dict[str, dict[str, Any]] = {}
        self._directories: dict[str, str] = {}  # by the case's label
        self._vibrations: dict[str, dict[str, Any] | None] = {}  # by the case's label

    @property
    def outdated(self) -> int:
        """How many cases of format 1 are left to run again: their figures no longer hold."""
        return len(self._outdated)

    @property
    def values(self) -> list[dict[str, Any]]:
        """The keys' values in each recorded run."""
        return [entry["values"] for entry in self._entries.values()]

    def read(self) -> None:
        """Take up the finished runs."""
        path = self._folder / JOURNAL
        for line in path.read_bytes().splitlines() if path.exists() else []:
            try:
                entry = json.loads(line)
                version, key, status = entry["format_version"], entry["case"], entry["status"]
            except (ValueError, LookupError, TypeError):
                continue  # torn by a kill or a full disk, so that case runs again
            if version > FORMAT_VERSION:
                raise InputError("a later footbridge wrote this. Upgrade footbridge.", file=path)
            if status not in UNFINISHED:
                (self._entries if version == FORMAT_VERSION else self._outdated)[key] = entry
        if self._entries:  # the study has been resumed since, and was checked against them then
            self._outdated.clear()

    def require_among(self, cases: Sequence[Case], reader: CaseReader) -> None:
        """Refuse if these cases would drop a finished one."""
        wanted = {case.fingerprint for case in cases}
        for case in cases if self._outdated else ():
            wanted |= reader.format_1_fingerprints(case.scenario) if case.scenario else set()
        if lost := [e for key, e in (self._entries | self._outdated).items() if key not in wanted]:
            raise InputError(
                f"this folder holds a case that the study does not have ({lost[0]['label']}): the "
                "scenario, one of its files or the values have changed. A resumed study may only "
                "add values, or change [criteria], [report] and [structure]. Give another folder "
                "with -o, or start again with --force.",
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
        values = (re.sub("^-", "minus", shown(value)) for value in case.values.values())
        words = re.sub(r"[^A-Za-z0-9.]+", "-", "-".join(values))
        mark = digest([case.fingerprint, case.label])[:8]
        return self._folder / CASES / f"{words[-40:].strip('-.') or 'case'}-{mark}"

    def has(self, case: Case, kept: bool) -> bool:
        """Whether the case is finished, with its results if they are to be `kept`."""
        return case.fingerprint in self._entries and bool(self._stored(case) or not kept)

    def add(self, case: Case, answer: JobResult, directory: Path | None) -> None:
        """Record a run, durably."""
        summary = answer.summary
        entry = self._entries[case.fingerprint] = {
            "format_version": FORMAT_VERSION,
            "case": case.fingerprint,
            "label": case.label,
            "values": case.values,
            "status": summary.get("status", "failed"),
            "message": str(answer.error or " ".join(summary["warnings"])),
            "directory": f"{CASES}/{directory.name}" if directory and summary else "",
            "summary": summary,
        }
        with (self._folder / JOURNAL).open("a") as file:
            # The break comes first, so that an entry never continues a torn one.
            file.write("\n" * bool(file.tell()) + json.dumps(entry, default=str))
            file.flush()
            os.fsync(file.fileno())

    def share_out(self, cases: Sequence[Case], kept: Sequence[Case]) -> None:
        """Give each kept case a result directory with its own criteria, report and structure."""
        wanted, owners = {case.label for case in kept}, dict[Path, Case]()
        for case in cases:
            stored = self._stored(case)
            if stored and (stored not in owners or stored == self.directory(case)):
                owners[stored] = case
        for case in cases:
            if not (stored := self._stored(case)) or not case.scenario:
                continue
            own = stored if owners[stored] is case else self.directory(case)
            if own != stored and not (own / layout.SUMMARY).exists():
                if case.label not in wanted:
                    continue
                left_out = shutil.ignore_patterns(layout.SUMMARY, *layout.PUBLISHED)
                shutil.copytree(stored, own, ignore=left_out, dirs_exist_ok=True)
                shutil.copy(stored / layout.SUMMARY, own)  # last, as the mark of a whole copy
            _assess_by(own / layout.SCENARIO, case.scenario.model_dump(exclude_none=True))
            self._directories[case.label] = f"{CASES}/{own.name}"

    def option(self, case: Case) -> Option:
        """The case, with what is known of it."""
        entry = self._entries.get(case.fingerprint, {})
        own = entry["directory"] if entry.get("label") == case.label else ""
        try:
            vibration = self._vibration(case)
        except FootbridgeError as error:
            return Option(case, "failed", {}, str(error), "")
        return Option(
            case,
            entry.get("status", "failed" if case.mistake else "pending"),
            entry.get("summary", {}),
            entry.get("message", str(case.mistake or "")),
            self._directories.get(case.label, own if self._stored(case) else ""),
            vibration,
        )

    def _vibration(self, case: Case) -> dict[str, Any] | None:
        """Of the case's own structure, under the run that it may share with others."""
        scenario = case.scenario
        if not (scenario and scenario.structure.has_modes and (stored := self._stored(case))):
            return None
        if case.label not in self._vibrations:
            from footbridge.assessment.figures import Assessment  # loads SciPy

            assessment = Assessment(stored, read_summary(stored), stamp_of(stored))
            assessment.judged_by = scenario
            self._vibrations[case.label] = assessment.vibration_figures()
        return self._vibrations[case.label]

    def _stored(self, case: Case) -> Path | None:
        name = self._entries.get(case.fingerprint, {}).get("directory")
        return (
            self._folder / name
            if name and (self._folder / name / layout.SUMMARY).exists()
            else None
        )


def _assess_by(path: Path, tables: dict[str, Any]) -> None:
    """Put the assessment's tables into a stored scenario."""
    stored = tomllib.loads(path.read_text(encoding="utf-8"))
    tables = with_copies(path.parent, {name: tables[name] for name in ASSESSMENT_TABLES})
    if any(stored.get(name, {}) != tables[name] for name in ASSESSMENT_TABLES):
        with layout.replacing(path) as file:
            tomli_w.dump(stored | tables, file)
