"""The runs of a calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.progress import ProgressBar
from footbridge.scenario import Scenario
from footbridge.studies.calibration.targets import Targets
from footbridge.studies.workers.jobs import Job, JobResult, Pool

MOST_RUNS = 20


@dataclass(frozen=True)
class Trial:
    """One run."""

    purpose: str
    changes: Mapping[str, float]
    answer: JobResult
    reading: Floats | None  # None if the run failed or did not clear


class Trials:
    """Runs `scenario` with changes, and remembers every run."""

    def __init__(self, scenario: Scenario, targets: Targets, pool: Pool, progress_bar: ProgressBar):
        self.scenario, self.targets = scenario, targets
        self._pool, self._progress_bar = pool, progress_bar
        self.made: list[Trial] = []

    @property
    def spare(self) -> int:
        """How many more runs may be made."""
        return MOST_RUNS - len(self.made)

    def run(self, purpose: str, batch: Sequence[Mapping[str, float]]) -> list[Trial]:
        """Run as many of `batch` as may still be run, side by side."""
        batch, answers = batch[: self.spare], {}
        columns = self.targets.counts.columns if self.targets.counts else ()

        def done(index: int, answer: JobResult) -> None:
            answers[index] = answer
            number = len(self.made) + len(answers)
            self._progress_bar.show(
                number / MOST_RUNS, f"run {number} of at most {MOST_RUNS} ({purpose})"
            )

        self._pool.run(
            [Job(Scenario.read(self.scenario, {**c}), None, columns) for c in batch], done
        )
        trials = [
            Trial(purpose, changes, answers[index], self.targets.reading(answers[index]))
            for index, changes in enumerate(batch)
        ]
        self.made += trials
        return trials

    def begin(self, changes: Mapping[str, float]) -> Scenario:
        """The first run, which must clear. Returns its resolved scenario."""
        self._progress_bar.stage("Running the scenario as it is")
        (first,) = self.run("search", [changes])
        if first.answer.error:
            raise first.answer.error
        if first.reading is None or first.answer.scenario is None:
            raise InputError(
                "calibration starts from an event that clears, and this one does not. "
                + first.answer.summary["warnings"][0].replace(" and add --resume to go on", ""),
                file=self.scenario.source,
            )
        return first.answer.scenario
