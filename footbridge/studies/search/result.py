"""What a search found."""

from collections.abc import Mapping
from html import escape

from footbridge.results.layout import replacing
from footbridge.scenario import Scenario
from footbridge.studies.labels import amount, noun
from footbridge.studies.search.bracket import turning
from footbridge.studies.search.ladder import Ladder
from footbridge.studies.sweep.answer import (
    Answer,
    answer_of,
    described,
    not_monotonic,
    overload_warning,
)
from footbridge.studies.sweep.folder import ANSWER
from footbridge.studies.sweep.option import Option
from footbridge.studies.sweep.result import Sweep

MOST_COMPARED = 4


class Search(Sweep):
    """The runs of a search, as a sweep, with its answer.

    Attributes:
        key: The key that was searched.
        value: The value that passes beside a neighbour that fails; None if there is none.
        scenario: The scenario with that value, or None.
        outcome: "found", "all pass", "none pass", or "unsettled" if the neighbour of the
            last pass is unsure or could not be run.
        monotonic: False if a value fails on the safe side of one that passes.
    """

    def __init__(self, ladder: Ladder):
        super().__init__({ladder.key: []})
        self.key, self._ladder = ladder.key, ladder
        self.value: float | None = None
        self.scenario: Scenario | None = None
        self.outcome, self.monotonic = "none pass", True
        self._said = Answer("", [], [])

    def __repr__(self) -> str:
        return f"{self.answer}\n{super().__repr__()}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.answer)}</p>{super()._repr_html_()}"

    @property
    def _answer(self) -> Answer:
        return self._said

    def _conclude(self, tried: Mapping[int, Option]) -> None:
        """Take the options by their rungs."""
        key, ladder = self.key, self._ladder
        climbed = [tried[rung] for rung in sorted(tried)]
        self._options = sorted(climbed, key=lambda option: option.case.number)
        self._axes = {key: [option.case.values[key] for option in self._options]}
        low, high, step = (
            amount(key, float(x), 10) for x in (ladder.low, ladder.high, ladder.step)
        )
        sought, span = f"{ladder.way} {noun(key)}", f"from {low} to {high}"
        passed = [option for option in climbed if option.outcome == "pass"]
        pair = [tried[rung] for rung in turning({r: o.outcome for r, o in tried.items()}) or ()]
        warnings = not_monotonic(climbed, key)
        self.monotonic = not warnings
        if pair and pair[0].outcome == "fail":
            self.outcome, self.scenario = "found", pair[1].case.scenario
            self.value = pair[1].case.values[key]
            beyond = "" if passed[0] is pair[1] else ", beyond a failure,"
            headline = f"The {sought} that passes{beyond} is {answer_of(pair[1], key)}."
            details = [_shortfall(pair[0], key)]
        elif pair:
            self.outcome = "unsettled"
            headline = f"The {sought} is not settled: {described(pair[1], key)}, but "
            headline += f"{described(pair[0], key)}."
            details = [_shortfall(pair[0], key)]
        elif passed and all(option.outcome in ("pass", "") for option in climbed):
            self.outcome, headline = "all pass", f"Every value that was run passes, {span}."
            side = "lower" if ladder.way == "least" else "higher"
            details = [f"To find the {sought}, let the range go {side}."]
        elif passed:
            self.outcome = "unsettled"
            headline = (
                f"The {sought} is not settled: {described(passed[0], key)} at the range's end."
            )
            other = "largest" if ladder.way == "least" else "least"
            details = [f"The verdicts turn the other way. Search for the {other} value instead."]
        else:
            headline = f"No value that was run passes, {span}."
            ran = [option for option in climbed if option.summary]
            details = [_shortfall(option, key) for option in ran[-1:]]
            details += [_shortfall(o, key) for o in climbed[climbed.index(ran[-1]) + 1 :][:1]]
        details.append(f"{len(climbed)} values were tried {span}, on steps of {step}.")
        self._said = Answer(headline, details, warnings + overload_warning(self._options))
        kept = [option for option in climbed if option.directory]
        shown = dict.fromkeys(option.case.number for option in (*pair, *kept[:1], *kept[-1:]))
        self._compared = [*shown][:MOST_COMPARED]

    def _write_scenario(self) -> None:
        if self.scenario:
            with replacing(self.directory / ANSWER, durable=True) as file:
                file.write(f"# {self.answer}\n\n{self.scenario.to_toml()}".encode())


def _shortfall(option: Option, key: str) -> str:
    return f"{described(option, key)}. {' '.join(option.unmet) or option.message}"
