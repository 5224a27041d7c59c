"""A finished or interrupted run, read from its directory.

This is the one front for the tables, pictures and report. It imports pandas, Matplotlib and
PyVista only when asked, since every run ends by opening its result.
"""

from __future__ import annotations

import os
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.assessment import data_frames
from footbridge.errors import from_os_error
from footbridge.report.publishing import publish
from footbridge.results import layout
from footbridge.results.copying import copy_results
from footbridge.results.opening import read_summary, stamp_of
from footbridge.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pyvista import UnstructuredGrid

    from footbridge.arrays import Floats
    from footbridge.assessment.figures import Assessment
    from footbridge.results.stored_deck import StoredDeck


class Result:
    """The results in `directory`. `summary` holds the bulk figures, as in summary.json.

    A `time`, in seconds, means the nearest frame; by default that of the peak density. Tables are
    copies, free to be changed.
    """

    def __init__(self, directory: str | os.PathLike[str]):
        given = Path(directory).expanduser()
        self.summary: dict[str, Any] = read_summary(given)
        self.directory = given.absolute()
        self._stamp = stamp_of(given)

    @cached_property
    def _assessment(self) -> Assessment:
        from footbridge.assessment.figures import Assessment

        return Assessment(self.directory, self.summary, self._stamp)

    @cached_property
    def _sampled(self) -> Assessment:
        """The assessment, after a warning if it is of frames that are too sparse."""
        assessment = self._assessment
        for warning in assessment.warnings()[len(self.summary["warnings"]) :]:
            warnings.warn(f"{self.directory}: {warning}", stacklevel=4)
        return assessment

    @property
    def scenario(self) -> Scenario:
        """The scenario with every default filled in; `simulate` takes it."""
        return Scenario.read(self.directory / layout.SCENARIO)

    @property
    def figures(self) -> dict[str, Any]:
        """The verdict, travel time, level of service, sections and load: figures.json."""
        return self._sampled.figures()

    @property
    def history(self) -> DataFrame:
        """Where everyone is at each step: history.csv."""
        return data_frames.from_columns(self._assessment.history)

    @property
    def gauges(self) -> DataFrame:
        """The counts of the scenario's lines and areas at each step: gauges.csv."""
        return data_frames.from_columns(self._assessment.gauges)

    @property
    def regimes(self) -> DataFrame:
        """Start and end of the filling, full and leaving regimes, s."""
        from footbridge.assessment.travel import REGIME_FIGURES, regimes

        return data_frames.from_named_rows(regimes(self._assessment), "regime", REGIME_FIGURES)

    @property
    def journeys(self) -> DataFrame:
        """Waiting and travel times of people by their order of arrival, s."""
        return data_frames.from_columns(self._assessment.journeys).astype({"direction": str})

    @property
    def streams(self) -> DataFrame:
        """By stream: its ends, people, queue and travel times, s."""
        return data_frames.from_rows(self._assessment.by_stream.table()).set_index("stream")

    @property
    def trips(self) -> DataFrame:
        """For each stream and destination: the people who got there, and their travel times, s."""
        return data_frames.from_rows(self._assessment.by_stream.trips())

    @property
    def ends(self) -> DataFrame:
        """By end: the people who entered and left, their flows in people/s, and its queue."""
        from footbridge.assessment.streams import END_FIGURES, end_table

        return data_frames.from_named_rows(
            {r["end"]: r for r in end_table(self._assessment)}, "end", END_FIGURES
        )

    @property
    def profile(self) -> DataFrame:
        """Density across mid-span while the deck is full, people/m²."""
        return data_frames.from_columns(self._sampled.profile)

    @property
    def level_of_service(self) -> DataFrame:
        """The shares of area and of person-time in Fruin's bands A to F."""
        bands = self._sampled.level_of_service
        return data_frames.from_named_rows(bands, "band", list(bands["A"]))

    @property
    def span_load(self) -> DataFrame:
        """kN/m, with a row for each time and a column for each station."""
        from footbridge.assessment.static_load import span_load

        samples = self._sampled.samples
        return data_frames.by_time_and_station(
            *span_load(samples, self._assessment.weight), samples.segments.station
        )

    @property
    def load_envelope(self) -> DataFrame:
        """The largest kN/m at each station."""
        from footbridge.assessment.static_load import load_envelope

        return data_frames.from_columns(
            load_envelope(self._sampled.samples, self._assessment.weight)
        )

    @property
    def load_map(self) -> DataFrame:
        """The largest kN/m² at each place."""
        from footbridge.assessment.static_load import load_map

        assessment = self._sampled
        return data_frames.from_columns(
            load_map(assessment.samples, assessment.patches, assessment.weight)
        )

    @property
    def load_cases(self) -> DataFrame | None:
        """kN/m on each half of the deck at each span's worst moments; None without spans."""
        loads = self._sampled.span_loads
        return data_frames.from_columns(loads.table()) if loads else None

    @property
    def vibration(self) -> dict[str, Any] | None:
        """Modes, accelerations, lock-in and the guides: vibration.json. None without modes."""
        return self._assessment.vibration_figures()

    @property
    def acceleration(self) -> DataFrame | None:
        """Peak vertical m/s², by time (rows) and station (columns); None without such modes."""
        vibration = self._assessment.vibration
        if not vibration or "vertical" not in vibration.motion:
            return None
        peak, stations = vibration.motion["vertical"].peak, vibration.structure.axis.station
        return data_frames.by_time_and_station(vibration.crowd.times, peak.astype(float), stations)

    @property
    def times(self) -> Floats:
        """Of the frames, s."""
        return self._assessment.times.copy()

    @property
    def deck(self) -> StoredDeck:
        """The mesh as arrays: `points`, `cells`, `area`, `station` and `on_deck`."""
        return self._assessment.deck

    def field(self, name: str = "density", time: float | None = None) -> Floats:
        """One array of `frame(time)`, without PyVista. Vectors have two components."""
        from footbridge.assessment.fields import cell_field

        return cell_field(self._assessment, name, time)

    def frame(self, time: float | None = None) -> UnstructuredGrid:
        """A PyVista mesh with density, velocity and the deck's fields as cell data."""
        from footbridge.assessment.fields import frame_mesh

        return frame_mesh(self._assessment, time)

    def plot(self, name: str = "density", time: float | None = None) -> Figure:
        """One of the report's pictures, as a Matplotlib figure.

        The names are density, regimes, worst, sections, history, queue, streams, ends, profile,
        level_of_service, threshold, load_map, span_load, gauges and vibration. Only density takes
        a `time`.
        """
        from footbridge.report.pictures.as_figure import as_figure
        from footbridge.report.pictures.gallery import plot

        return as_figure(plot(self._assessment, name, time))

    def save(
        self, directory: str | os.PathLike[str], *, report: bool = True, force: bool = False
    ) -> Result:
        """Copy the results to `directory`, with their report, and open them there."""
        target = Path(directory).expanduser()
        try:
            # Saving a result to where it already is only adds the report.
            if not (target.exists() and target.samefile(self.directory)):
                copy_results(self.directory, target, force)
        except OSError as error:
            raise from_os_error(error) from None
        saved = Result(target)
        for failure in publish(saved._assessment) if report else ():
            warnings.warn(failure, stacklevel=2)
        return saved

    def __repr__(self) -> str:
        return f"<Result {self.summary['name']!r}, {self.summary['status']}, in {self.directory}>"

    def _repr_html_(self) -> str:
        from footbridge.report.page import notebook_card

        return notebook_card(self._assessment)


def load(directory: str | os.PathLike[str]) -> Result:
    """Open a result directory, also one whose run is unfinished. Needs no MPI or DOLFINx.

    Raises:
        InputError: If it is missing, damaged, or written by a later release.
    """
    return Result(directory)
