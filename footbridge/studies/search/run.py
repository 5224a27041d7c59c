"""`footbridge.search`."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.studies.search.bracket import next_rungs
from footbridge.studies.search.ladder import Ladder, read_ladder
from footbridge.studies.search.result import Search
from footbridge.studies.sweep.answer import NO_CRITERIA
from footbridge.studies.sweep.cases import Case, CaseReader
from footbridge.studies.sweep.folder import Output, require_one_of, study_folder
from footbridge.studies.sweep.journal import Journal
from footbridge.studies.workers.jobs import Pool
from footbridge.studies.workers.pools import run_on_pool

type Sought = str | Mapping[str, tuple[float, ...]] | None


def search(
    scenario: Any = None,
    output: Output = None,
    *,
    least: Sought = None,
    largest: Sought = None,
    step: float | None = None,
    changes: Mapping[str, Any] | None = None,
    resume: bool = False,
    force: bool = False,
    jobs: int | None = None,
    progress: bool = True,
    comm: Any = None,
) -> Search:
    """Find the least or largest value of a key that meets the scenario's criteria.

    Under mpiexec, call it on every rank. The arguments from `changes` on are those of `sweep`.

    Args:
        scenario: As for `simulate`. It needs [criteria].
        output: The folder for the report, the table and answer.toml. Without one, nothing
            outlasts the `Search`.
        least: A numeric key, as in "deck.width", "deck.width=2:12" or {"deck.width": (2, 12)}.
        largest: The same, to find the largest value instead.
        step: The resolution; by default 0.1 m for a width.
        changes: Keys to replace in every case.
        resume: Use the runs that `output` holds.
        force: Overwrite an earlier study in `output`.
        jobs: How many cases run at once.
        progress: Whether to show progress on standard error.
        comm: An mpi4py communicator; by default all ranks.

    Returns:
        The search. Its `value` is None, with a warning, unless a value was seen to pass and its
        neighbour to fail.

    Raises:
        InputError: Without criteria, for an unknown key, or if no value can be run.
        KeyboardInterrupt: After Ctrl-C or SIGTERM. Finished cases are kept in `output`.
    """
    question = Question(scenario, least, largest, step, changes or {})
    result, failures = run_search(question, output, resume, force, jobs, progress, comm)
    if result.value is None or not result.monotonic:
        failures.append(" ".join([result.answer, *result._answer.warnings[: not result.monotonic]]))
    for failure in failures:
        warnings.warn(failure, stacklevel=2)
    return result


class Question:
    """What a search is asked. Refuses what can be refused before anything runs."""

    def __init__(
        self, source: Any, least: Any, largest: Any, step: Any, changes: Mapping[str, Any]
    ):
        self._source, self.reader = source, CaseReader(changes)
        self.ladder: Ladder = read_ladder(least, largest, step, Scenario.read(source, {**changes}))
        if self.ladder.key in changes:
            raise InputError("this key is both set and searched. Keep one.", self.ladder.key)
        first = self.cases(next_rungs({}, self.ladder.top, 1)).values()
        if not (valid := [case.scenario for case in first if case.scenario]):
            raise next(case.mistake for case in first if case.mistake)
        if not valid[0].criteria.model_dump(exclude_none=True):
            problem = f"a search needs to know what passes. {NO_CRITERIA}"
            raise InputError(problem, "criteria", file=valid[0].source)

    def case(self, value: float) -> Case:
        """The scenario with this value of the key."""
        return self.reader.case(self._source, {self.ladder.key: value}, 0, {})

    def cases(self, rungs: Iterable[int]) -> dict[int, Case]:
        """By their rungs, and numbered in the order of their values."""
        ordered = enumerate(sorted(rungs, key=self.ladder.value), 1)
        return {rung: replace(self.case(self.ladder.value(rung)), number=n) for n, rung in ordered}


def run_search(
    question: Question,
    output: Output,
    resume: bool,
    force: bool,
    jobs: int | None,
    progress: bool = True,
    comm: Any = None,
) -> tuple[Search, list[str]]:
    """The search, and a line for each picture that failed."""
    require_one_of(resume, force)
    ladder = question.ladder

    def earlier(journal: Journal) -> list[float]:
        values = [values.get(ladder.key) for values in journal.values]
        return [value for value in values if isinstance(value, int | float)]

    def check(journal: Journal) -> None:
        journal.require_among([*map(question.case, earlier(journal))], question.reader)

    def study(pool: Pool) -> tuple[Search, list[str]]:
        result = Search(ladder)
        keys = {"resume": resume, "force": force, "progress": progress}
        with study_folder(output, result, pool, check=check, **keys) as folder:
            journal = folder.journal
            rungs = {rung for rung in map(ladder.rung, earlier(journal)) if rung is not None}
            fresh = {*rungs, *next_rungs({}, ladder.top, pool.size)}
            while fresh:
                rungs |= fresh
                cases = question.cases(rungs)
                due = [case for rung, case in cases.items() if rung in fresh]
                folder.run(due, [*cases.values()], [*cases.values()])
                tried = {rung: journal.option(case) for rung, case in cases.items()}
                outcomes = {rung: option.outcome for rung, option in tried.items()}
                fresh = {*next_rungs(outcomes, ladder.top, pool.size)}
            if not any(outcomes.values()):
                nearest = min(tried.values(), key=lambda o: abs(o.case.values[ladder.key]))
                raise InputError(
                    f"none of the {len(tried)} values tried could be run. Mend this, or narrow "
                    f"the range. With {nearest.case.label}: {nearest.message}"
                )
            result._conclude(tried)
            if output is None:
                return result, []
            result._write_scenario()
            folder.progress_bar.stage("Writing the report")
            return result, result._publish()

    return run_on_pool(study, jobs, comm)
