"""Whether an event meets its criteria. Needs only the summary, and any figures of vibration."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from footbridge.assessment.bands import (
    BAND_LIMITS,
    BANDS,
    ROUNDING,
    STAIR_BAND_LIMITS,
    band_limit,
    has_stairs,
    worst_level,
)
from footbridge.assessment.clock import LAST_PERSON, Clock, lasting
from footbridge.scenario.assessment_keys import CriteriaKeys

type Judgement = Literal["pass", "fail", "unsure"]
type Summary = Mapping[str, Any]

CLOSE_DENSITY, CLOSE_TIME = 0.05, 0.01  # of the limit: what the default mesh is often out by


@dataclass(frozen=True, kw_only=True)
class Check:
    """One criterion against the event."""

    key: str  # of [criteria]
    asked: str  # in words
    found: str
    value: float | None  # in the unit of the key, or of `worse_for`
    limit: float
    outcome: Judgement
    time: float | None = None  # s: when it was at its worst
    place: list[float] | None = None  # in the plan, m
    doubt: str = ""  # why the outcome is "unsure"


@dataclass(frozen=True)
class Verdict:
    """ "fail" if any check fails, else "unsure" if any is, else "pass"."""

    outcome: Judgement
    checks: list[Check]
    close: bool = False  # whether it passes by less than an unrefined mesh may be out

    @property
    def failures(self) -> list[Check]:
        """The checks that did not pass."""
        return [check for check in self.checks if check.outcome != "pass"]


def judge(
    summary: Summary, criteria: CriteriaKeys, vibration: Summary | None = None
) -> Verdict | None:
    """The verdict on a run; None if no criterion is given."""
    checks = list(_checks(summary, criteria))
    checks += [_motion(summary, vibration, *asked) for asked in criteria.of_vibration.items()]
    if not checks:
        return None
    if _held_off(summary) and criteria.wait is None and criteria.clearance_time is None:
        doubt = "the crowd is held in a queue off the deck, which no criterion judges"
        checks = [
            replace(check, outcome="unsure", doubt=doubt) if check.outcome == "pass" else check
            for check in checks
        ]
    outcomes = {check.outcome for check in checks}
    if outcomes == {"pass"}:
        return Verdict("pass", checks, _is_close(summary, criteria))
    return Verdict("fail" if "fail" in outcomes else "unsure", checks)


def _is_close(s: Summary, criteria: CriteriaKeys) -> bool:
    level = criteria.level_of_service
    margins = [
        (s["peak_density"], criteria.density, CLOSE_DENSITY),
        (s["peak_density"], band_limit(level) if level else None, CLOSE_DENSITY),
        (s["event_time"], criteria.clearance_time, CLOSE_TIME),
    ]
    return not s.get("refinement") and any(
        limit and abs(value / limit - 1) < share for value, limit, share in margins
    )


def _held_off(summary: Summary) -> bool:
    return bool((summary.get("overload") or {}).get("queue"))


def mesh_error(summary: Summary, figure: str) -> float:
    """A refined figure's error; infinite if the meshes did not settle it, and 0 if not refined."""
    found = (summary.get("refinement") or {}).get("figures", {}).get(figure)
    if found is None:
        return 0.0
    return float("inf") if found["error"] is None else float(found["error"])


def _checks(summary: Summary, criteria: CriteriaKeys) -> Iterator[Check]:
    s, peak = summary, summary["peak_density"]
    densest = {"time": s["peak_density_time"], "place": s["peak_density_place"]}
    if level := criteria.level_of_service:
        yield _level_of_service(s, level, criteria.worse_for or 0.0, densest)
    if (limit := criteria.density) is not None:
        words = {"asked": f"At most {limit:g} people/m²", "found": f"{peak:.2f} people/m²"}
        yield _check(s, "density", peak, limit, mesh_error(s, "peak_density"), **words, **densest)
    if (limit := criteria.wait) is not None:
        yield _wait(s, limit)
    if (limit := criteria.clearance_time) is not None:
        cleared = s["event_time"]
        stuck = s["status"] in ("stalled", "gridlock")
        yield _check(
            s,
            "clearance_time",
            cleared if cleared is not None else None if stuck else s["simulated_time"],
            limit,
            mesh_error(s, "event_time"),
            asked=f"Clear within {lasting(limit)}",
            found="not cleared" if cleared is None else lasting(cleared),
            time=cleared if Clock.of(s).start else None,
        )


def _motion(s: Summary, vibration: Summary | None, key: str, limit: float) -> Check:
    """A peak acceleration or the lock-in ratio, from the content of vibration.json."""
    name = key.removesuffix("_acceleration")
    direction = "lateral" if key == "lock_in" else name
    asked = f"{name.title()} acceleration of at most {limit:g} m/s²"
    if key == "lock_in":
        asked = f"At most {limit:g} times the crowd that starts a sway"
    if not vibration or not (own := vibration[name]):
        doubt = f"the structure has no {direction} mode" if vibration else "no modes were found"
        told: dict[str, Any] = {"asked": asked, "found": "not known", "doubt": doubt}
        return Check(key=key, value=None, limit=limit, outcome="unsure", **told)
    if key == "lock_in":
        value, found, time, place = own["ratio"], f"{own['ratio']:.2f} times", own["time"], None
    elif own.get("locks_in"):
        value, found, place = None, "the deck locks in", None
        time = vibration["lock_in"]["first_lost"]
    else:
        value, found, time, place = (
            own["peak"],
            f"{own['peak']:.2f} m/s²",
            own["time"],
            own["place"],
        )
    check = _check(s, key, value, limit, 0.0, asked=asked, found=found, time=time, place=place)
    if check.outcome == "pass" and (most := own.get("amplified_peak", 0)) > limit * ROUNDING:
        doubt = f"walkers cancel so much of the damping that it may reach {most:.2f} m/s²"
        return replace(check, outcome="unsure", doubt=doubt)
    return check


def _wait(s: Summary, limit: float) -> Check:
    """The most that one person loses, in the queue at an origin and on the deck."""
    wait, ends = s["longest_wait"] or 0.0, s.get("ends") or {}
    when = s.get("longest_wait_time")
    where = s.get("longest_wait_place", s["deck"]["entrances"][0][0])
    origin = max(ends, key=lambda name: ends[name]["longest_wait"] or 0, default=None)
    on_deck = 0.0
    for name, stream in (s.get("streams") or {}).items():
        delay = stream["longest_delay"]
        if delay and delay["on_deck"] and delay["before"] + delay["on_deck"] > wait + on_deck:
            wait, on_deck, origin = delay["before"], delay["on_deck"], stream["from"]
            when = delay["time"]
            where = _middle(s, origin) if origin and wait > on_deck else _hold_up(s, name)
    # Even an empty entrance takes a step or two to let people in.
    before = wait if wait > 2 * s["time_step"] else 0.0
    found = lasting(before) + f" before the deck and {lasting(on_deck)} on it" * bool(on_deck)
    value, several = before + on_deck, sum(end["entered"] > 0 for end in ends.values()) > 1
    check = _check(
        s,
        "wait",
        value,
        limit,
        mesh_error(s, "longest_wait"),
        asked=f"A wait of at most {lasting(limit)}",
        found=found + f', coming from "{origin}"' * bool(value and several),
        time=when if value else None,
        place=where if value else None,
    )
    reds = {name: end.get("red", 0.0) for name, end in ends.items() if end["left"] >= LAST_PERSON}
    longest = max(reds, key=lambda name: reds[name], default=None)
    if check.outcome == "pass" and longest and before + reds[longest] > limit * ROUNDING:
        held = lasting(reds[longest])
        doubt = f'the signal at "{longest}" also holds people on the deck, for up to {held}'
        return replace(check, outcome="unsure", doubt=doubt)
    return check


def _middle(s: Summary, end: str) -> list[float]:
    (x0, y0), *_, (x1, y1) = s["ends"][end]["openings"][0]
    return [(x0 + x1) / 2, (y0 + y1) / 2]


def _hold_up(s: Summary, stream: str) -> list[float] | None:
    """Where a stream is held up on the deck, if that is known.

    The densest place tells only if nobody else is on the deck.
    """
    overload, end = s["overload"] or {}, s["streams"][stream]["longest_delay"].get("to")
    if overload.get("stream") == stream:
        return list(overload["place"])
    if end and s["ends"][end].get("limited"):
        return _middle(s, end)
    alone = len(s["streams"]) == 1 and not s["peak_standing"]
    return overload.get("place") or (s["peak_density_place"] if alone else None)


def _margin(s: Summary, level: str) -> float:
    """The least change of density, people/m², that could take a deck with stairs across `level`.

    The summary does not say whether its peak is on a stair, so this holds either way.
    """
    asked, worst, peak = BANDS.index(level), BANDS.index(worst_level(s)), s["peak_density"]
    kinds = (BAND_LIMITS, STAIR_BAND_LIMITS)
    if worst <= asked:
        return float(min(limits[asked] - min(peak, limits[worst]) for limits in kinds))
    by_level = min(limits[worst - 1] - limits[asked] for limits in kinds)
    return float(max(peak - STAIR_BAND_LIMITS[asked], by_level))


def _level_of_service(s: Summary, level: str, allowed: float, densest: dict[str, Any]) -> Check:
    asked = f"Level {level} or better"
    asked += f", except for up to {lasting(allowed)} at a place" * bool(allowed)
    worst, limit = worst_level(s), band_limit(level)
    error = mesh_error(s, "peak_density")
    worse = (s.get("worse_than") or {}).get(level)
    stairs = has_stairs(s) and bool(s.get("worst_level"))
    if stairs and worst <= level:
        # The densest place may be a stair that is rated better than the level deck beside it.
        reached = [*s["worse_than"].values()][-1] if s["worse_than"] else densest
        told = {"asked": asked, "found": f"{worst} at worst"}
        told |= {"time": reached["time"], "place": reached["place"]}
        check = _check(s, "level_of_service", 0.0, _margin(s, level), error, **told)
        return replace(check, limit=allowed)
    if worst <= level or not worse:
        # Without a duration, only the peak can tell.
        found = {"asked": asked, "found": f"{worst} at worst", **densest}
        if worst > level and allowed:
            doubt = "this result does not say for how long"
            return Check(
                key="level_of_service",
                value=None,
                limit=allowed,
                outcome="unsure",
                doubt=doubt,
                **found,
            )
        by_peak = _check(s, "level_of_service", s["peak_density"], limit, error, **found)
        value = 0.0 if worst <= level else None
        return replace(by_peak, value=value, limit=allowed)
    duration = worse["longest"]
    # If the mesh's error could bring the peak within the level, it could undo the whole duration.
    unsure = error > 0 and (_margin(s, level) if stairs else s["peak_density"] - limit) <= error
    return _check(
        s,
        "level_of_service",
        duration,
        allowed,
        duration if unsure else 0.0,
        asked=asked,
        found=f"{worst} at worst; worse than {level} for {lasting(duration)}",
        time=worse["time"],
        place=worse["place"],
    )


def _check(
    s: Summary, key: str, value: float | None, limit: float, error: float, **told: Any
) -> Check:
    """A `value` of None fails. A pass stands only if the run can be trusted to show the worst."""
    outcome: Judgement = "fail" if value is None or value > limit * ROUNDING else "pass"
    doubt = ""
    if value is not None and error and abs(value - limit) <= error:
        doubt = "the difference is within the mesh's error"
    elif outcome == "pass" and not s["completed"]:
        doubt = "the event had not ended"
    elif outcome == "pass" and s.get("credible") is False:
        doubt = "the paper's speed law is not credible in this event"
    return Check(
        key=key,
        value=value,
        limit=limit,
        outcome="unsure" if doubt else outcome,
        doubt=doubt,
        **told,
    )
