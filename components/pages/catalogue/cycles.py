"""The Periodicity section: its controls, and the graphs that follow them."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import Dash, Input, Output, html

from rainquake.components.figures import cycles
from rainquake.components.figures.style import Figure, blank
from rainquake.components.hosting.cache import cached, cached_stress
from rainquake.components.page_parts.controls import (
    DRAGGED,
    RELEASED,
    choice,
    field,
    slider,
    view_of,
)
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    card,
    chart,
    fold,
    grid,
    loading,
    notice,
    table,
    when_seen,
)
from rainquake.model import InputError
from rainquake.model.arrays import Flags, Floats
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.specs import Spec
from rainquake.model.statistics import periodicity as tests
from rainquake.model.statistics.size_classes import compare_sizes
from rainquake.model.statistics.spectrum import describe_spectrum, schuster_spectrum
from rainquake.model.statistics.tidal_phase import (
    TIDAL_SECTORS,
    random_phases,
    stress_maxima,
    tidal_phases,
)
from rainquake.model.statistics.wording import SIZE_HEADER, describe_sizes, parse_edges, size_rows

_CYCLES = {
    "daily": "Day",
    "annual": "Year",
    "coulomb": "Tide on the planes",
    "sigma3": "Tide along σ3",
    "free": "Any period",
}
_SPECS = {
    "cycle": Spec("Cycle", "", choices=tuple(_CYCLES)),
    "filter_hours": Spec(
        "Aftershock filter",
        "Drops an event that follows any other this soon.",
        unit="h",
        high=240.0,
    ),
    "period_hours": Spec(
        "Period", "From one hour to ten years.", unit="h", low=1.0, high=87_660.0, log=True
    ),
    "azimuth": Spec(
        "Azimuth of σ3", "The direction of least compression, east of north.", unit="°", high=180.0
    ),
}
_DEFAULTS = {"filter_hours": 36.0, "period_hours": 168.0, "azimuth": 45.0}
_FILTER_LENGTHS = np.concatenate(([0, 0.5], np.arange(1, 12), np.arange(12, 241, 4)))


@dataclass(frozen=True, eq=False)
class _Phased:
    """The events of the fit and test periods, each with its phase in the chosen cycle."""

    cycle: str
    period_hours: float | None
    hours: Floats
    phases: Floats
    magnitudes: Floats | None
    random: Floats | None
    filter_hours: float

    def kept(self, filter_hours: float | None = None) -> Flags:
        length = self.filter_hours if filter_hours is None else filter_hours
        return tests.aftershock_filter(self.hours, length) & np.isfinite(self.phases)

    def test(self, filter_hours: float | None = None) -> tests.Periodicity:
        kept = self.kept(filter_hours)
        sectors = tests.sector_count(self.period_hours) if self.period_hours else TIDAL_SECTORS
        return tests.phase_test(self.phases[kept], self.hours[kept], sectors, self.random)


def _number(view: View, key: str) -> float:
    return view.number(key, _DEFAULTS[key], _SPECS[key].low, _SPECS[key].high)


def _phased(view: View) -> _Phased:
    study = view.study
    cycle = str(_SPECS["cycle"].check("cycle", view.query.get("cycle", "daily")))
    if study.events is None:
        raise InputError("This study has no catalogue.")
    events = study.events_in(study.periods.scored)
    hours = tests.hours_since_epoch(study.events.times[events])
    period = {
        "daily": float(HOURS_PER_DAY),
        "annual": tests.YEAR_HOURS,
        "free": _number(view, "period_hours"),
    }.get(cycle)
    if period:
        phases, random = hours / period % 1, None
    else:
        azimuth = _number(view, "azimuth") if cycle == "sigma3" else None
        maxima = stress_maxima(study, view.parameters, azimuth, cached_stress)
        phases, random = tidal_phases(hours, maxima), random_phases(maxima)[:10_000]
    magnitudes = None if study.events.magnitudes is None else study.events.magnitudes[events]
    return _Phased(cycle, period, hours, phases, magnitudes, random, _number(view, "filter_hours"))


def _span(view: View) -> tuple[float, float]:
    periods = view.study.periods
    coverage = view.study.known_coverage
    ends = max(periods.fit[0], coverage.first), min(periods.end, coverage.end)
    first, last = tests.hours_since_epoch(np.array(ends, "datetime64[us]")).tolist()
    return first, last


def _in_phase(view: View, phased: _Phased) -> tuple[str, str, Figure, Figure, Figure]:
    """The result, the doubts about it, both hodographs and the histogram."""
    try:
        found = phased.test()
    except InputError as error:
        return str(error), "", blank(str(error)), blank(), blank()
    first, last = _span(view)
    kept = phased.kept()
    result, *doubts = tests.describe_periodicity(
        found, phased.period_hours, view.study.site.longitude, last - first
    )
    if phased.magnitudes is None:
        by_magnitude = blank("The catalogue gives no magnitudes.")
    else:
        by_magnitude = cycles.hodograph_by_magnitude(phased.phases[kept], phased.magnitudes[kept])
    scales = {
        "daily": ("Time of day (h, UTC)", 24),
        "annual": ("Months since New Year", 12),
        "free": ("Phase (°)", 360),
    }
    title, full_turn = scales.get(phased.cycle, ("Phase after the stress maximum (°)", 360))
    histogram = cycles.phase_histogram(found, title, full_turn)
    walk = cycles.hodograph(phased.phases[kept], phased.hours[kept])
    return result, " ".join(doubts), walk, by_magnitude, histogram


def _by_filter(phased: _Phased) -> Figure:
    p_values = np.full(len(_FILTER_LENGTHS), np.nan)
    with suppress(InputError):  # longer filters leave too few events
        for position, length in enumerate(_FILTER_LENGTHS):
            p_values[position] = phased.test(length).schuster_p
    if np.isnan(p_values[0]):
        return blank(f"The test needs at least {tests.MIN_PHASE_EVENTS} earthquakes.")
    return cycles.p_by_filter(_FILTER_LENGTHS, p_values, phased.filter_hours)


def _spectrum(view: View, phased: _Phased) -> tuple[Figure, str]:
    hours = phased.hours[tests.aftershock_filter(phased.hours, phased.filter_hours)]
    try:
        key = "spectrum", phased.filter_hours
        found = cached(view.study, key, lambda: schuster_spectrum(hours, _span(view)))
    except InputError as error:
        return blank(str(error)), ""
    return cycles.spectrum(found), describe_spectrum(found)


def _by_size(view: View, phased: _Phased) -> list[Any]:
    try:
        found = compare_sizes(
            phased.hours,
            phased.phases,
            phased.magnitudes,
            phased.period_hours,
            random=phased.random,
            edges=parse_edges(view.query.get("size_edges", "")),
            filter_hours=phased.filter_hours,
        )
    except InputError as error:
        return [notice(str(error))]
    answer, *details = describe_sizes(found)
    ranges = (
        "The ranges hold together with 95 % confidence. They allow for aftershocks, so they need "
        "no filter."
    )
    title = f"Amplitude by size: {_CYCLES[phased.cycle]}"
    return [
        html.P(answer, className="reading"),
        html.P(" ".join(details)),
        chart(cycles.amplitude_by_size(found), title, ranges),
        table(SIZE_HEADER, size_rows(found), "Periodicity by size"),
    ]


def sizes_fold(view: View) -> html.Details:
    edges = field(view, "size_edges", "New classes begin at", "such as 1.5 2.5")
    return fold(
        "Periodicity by size",
        when_seen("sizes-seen", loading(html.Div(id="by-size", className="stack"))),
        html.Div(edges, className="choices"),
        lead="Detection or physics? The cycle chosen above, by magnitude or intensity.",
    )


def periodicity_card(view: View) -> Any:
    hours, period, azimuth = (slider(view, key, _SPECS[key], at) for key, at in _DEFAULTS.items())
    controls = [
        choice(view, "cycle", _SPECS["cycle"], "daily", _CYCLES),
        hours,
        html.Div(period, id="for-any-period", hidden=True),
        html.Div(azimuth, id="for-sigma3", hidden=True),
    ]
    steps = "One step an earthquake, towards its phase. An end outside the circle is significant."
    summed = "The same steps, summed by class. Artefacts show in the small events."
    stays = "Above the dashed line is significant. A real cycle stays there."
    by_filter = chart(None, "Against the filter's length", stays, id="p-by-filter")
    spectrum = chart(None, "Schuster spectrum", html.Span(id="spectrum-reading"), id="spectrum")
    return card(
        "Periodicity",
        html.Div(controls, className="choices top"),
        html.P(id="cycle-result", className="reading"),
        html.P(id="cycle-doubts", className="notice warning"),
        grid(
            chart(None, "Hodograph", steps, height=300, id="hodograph"),
            chart(None, "By magnitude", summed, height=300, id="hodograph-by-magnitude"),
            chart(None, "Phases", height=300, id="phase-histogram"),
            narrow=True,
        ),
        when_seen("spectrum-seen", loading(grid(by_filter, spectrum))),
        lead="Schuster's and the χ² test, after Ulbrich et al. (1987), on the earthquakes of the "
        "fit and test periods that the aftershock filter leaves.",
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("for-any-period", "hidden"),
        Output("for-sigma3", "hidden"),
        *(Output(name, "children") for name in ("cycle-result", "cycle-doubts")),
        Output("hodograph", "figure"),
        Output("hodograph-by-magnitude", "figure"),
        Output("phase-histogram", "figure"),
        *DRAGGED,
    )
    def test_the_cycle(*controls: Any) -> tuple[Any, ...]:
        phased = _phased(view := view_of(*controls))
        return phased.cycle != "free", phased.cycle != "sigma3", *_in_phase(view, phased)

    @app.callback(
        Output("p-by-filter", "figure"),
        Output("spectrum", "figure"),
        Output("spectrum-reading", "children"),
        Input("spectrum-seen", "data"),
        *RELEASED,
        prevent_initial_call=True,
    )
    def search_once_in_sight(seen: bool, *controls: Any) -> tuple[Any, ...]:
        phased = _phased(view := view_of(*controls, in_sight=seen))
        return _by_filter(phased), *_spectrum(view, phased)

    @app.callback(
        Output("by-size", "children"),
        Input("sizes-seen", "data"),
        *RELEASED,
        prevent_initial_call=True,
    )
    def compare_once_unfolded(seen: bool, *controls: Any) -> list[Any]:
        view = view_of(*controls, in_sight=seen)
        return _by_size(view, _phased(view))
