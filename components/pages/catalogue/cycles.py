"""The Periodicity section: its controls, and the live panels that follow them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from rainquake.components.figures import cycles
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import choice, slider
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import card, data, grid, live_chart, live_text
from rainquake.components.hosting.cache import cached, cached_stress
from rainquake.model.arrays import Flags, Floats
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.errors import InputError
from rainquake.model.specs import Spec
from rainquake.model.statistics import periodicity as tests
from rainquake.model.statistics.spectrum import schuster_spectrum, spectrum_reading
from rainquake.model.statistics.tidal_phase import (
    TIDAL_SECTORS,
    random_phases,
    stress_maxima,
    tidal_phases,
)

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
        sectors = tests.sectors_for(self.period_hours) if self.period_hours else TIDAL_SECTORS
        return tests.phase_test(self.phases[kept], self.hours[kept], sectors, self.random)


def _number(view: View, key: str) -> float:
    return view.number(key, _DEFAULTS[key], _SPECS[key].low, _SPECS[key].high)


@lru_cache(maxsize=2)
def _phased(view: View) -> _Phased:
    study, cycle = view.study, str(_SPECS["cycle"].check("cycle", view.query.get("cycle", "daily")))
    if study.events is None:
        raise InputError("This study has no catalogue.")
    events = study.events_in(study.periods.scored)
    hours = tests.hours_of(study.events.times[events])
    period = {
        "daily": float(HOURS_PER_DAY),
        "annual": tests.YEAR_HOURS,
        "free": _number(view, "period_hours"),
    }.get(cycle)
    if period:
        phases, random = hours / period % 1, None
    else:
        maxima = stress_maxima(
            study,
            view.parameters,
            _number(view, "azimuth") if cycle == "sigma3" else None,
            cached_stress,
        )
        phases, random = tidal_phases(hours, maxima), random_phases(maxima)[:10_000]
    magnitudes = None if study.events.magnitudes is None else study.events.magnitudes[events]
    return _Phased(cycle, period, hours, phases, magnitudes, random, _number(view, "filter_hours"))


def _span(view: View) -> tuple[float, float]:
    periods, coverage = view.study.periods, view.study.known_coverage
    ends = max(periods.fit[0], coverage.first), min(periods.end, coverage.end)
    first, last = tests.hours_of(np.array(ends, "datetime64[us]")).tolist()
    return first, last


def _reading(view: View) -> Figure:
    phased, (first, last) = _phased(view), _span(view)
    try:
        lines = tests.periodicity_reading(
            phased.test(), phased.period_hours, view.study.site.longitude, last - first
        )
    except InputError as error:
        lines = [str(error)]
    unused = {"period_hours": 'Choose "Any period".'} if phased.cycle != "free" else {}
    unused |= {"azimuth": 'Choose "Tide along σ3".'} if phased.cycle != "sigma3" else {}
    return {
        "texts": {"cycle-result": lines[0], "cycle-doubts": " ".join(lines[1:])},
        "unused": unused,
        "unavailable": {},
    }


def _panel(draw: Callable[[_Phased, Flags], Figure]) -> Panel:
    def panel(view: View) -> Figure:
        phased = _phased(view)
        try:
            phased.test()
        except InputError as error:
            return {"message": str(error)}
        return draw(phased, phased.kept())

    return panel


def _by_magnitude(phased: _Phased, kept: Flags) -> Figure:
    if phased.magnitudes is None:
        return {"message": "The catalogue gives no magnitudes."}
    return cycles.hodograph_by_magnitude(phased.phases[kept], phased.magnitudes[kept])


def _histogram(phased: _Phased, kept: Flags) -> Figure:
    scales = {
        "daily": ("Time of day (h, UTC)", 24),
        "annual": ("Months since New Year", 12),
        "free": ("Phase (°)", 360),
    }
    return cycles.phase_histogram(
        phased.test(), *scales.get(phased.cycle, ("Phase after the stress maximum (°)", 360))
    )


def _by_filter(view: View) -> Figure:
    phased, p_values = _phased(view), np.full(len(_FILTER_LENGTHS), np.nan)
    with suppress(InputError):  # longer filters leave too few events
        for position, length in enumerate(_FILTER_LENGTHS):
            p_values[position] = phased.test(length).schuster_p
    if np.isnan(p_values[0]):
        return {"message": f"The test needs at least {tests.MIN_PHASE_EVENTS} earthquakes."}
    return cycles.p_by_filter(_FILTER_LENGTHS, p_values, phased.filter_hours)


def _spectrum(view: View) -> Figure:
    phased = _phased(view)
    hours = phased.hours[tests.aftershock_filter(phased.hours, phased.filter_hours)]
    try:
        found = cached(
            view.study,
            ("spectrum", phased.filter_hours),
            lambda: schuster_spectrum(hours, _span(view)),
        )
    except InputError as error:
        return {"message": str(error)}
    return cycles.spectrum(found) | {"texts": {"spectrum": spectrum_reading(found)}}


PANELS: dict[str, Panel] = {
    "cycle-reading": _reading,
    "hodograph": _panel(
        lambda phased, kept: cycles.hodograph(phased.phases[kept], phased.hours[kept])
    ),
    "hodograph-by-magnitude": _panel(_by_magnitude),
    "phase-histogram": _panel(_histogram),
    "p-by-filter": _by_filter,
    "spectrum": _spectrum,
}


def periodicity_card() -> Any:
    sliders = [slider(key, _SPECS[key], default) for key, default in _DEFAULTS.items()]
    reading = [
        live_text("cycle-result", html.P, className="reading"),
        live_text("cycle-doubts", html.P, className="notice warning"),
    ]
    return card(
        "Periodicity",
        html.Div(
            [choice("cycle", _SPECS["cycle"], _CYCLES, default="daily"), *sliders],
            className="choices top",
        ),
        html.Div(reading, className="stack", **data(panel="cycle-reading", lane="fast", always="")),
        grid(
            live_chart(
                "hodograph",
                "Hodograph",
                "One step an earthquake, towards its phase. An end outside the circle is "
                "significant.",
                height=300,
            ),
            live_chart(
                "hodograph-by-magnitude",
                "By magnitude",
                "The same steps, summed by class. Artefacts show in the small events.",
                height=300,
            ),
            live_chart("phase-histogram", "Phases", height=300),
            narrow=True,
        ),
        grid(
            live_chart(
                "p-by-filter",
                "Against the filter's length",
                "Above the dashed line is significant. A real cycle stays there.",
                height=260,
            ),
            live_chart(
                "spectrum", "Schuster spectrum", live_text("spectrum"), height=260, lane="slow"
            ),
        ),
        lead="Schuster's and the χ² test, after Ulbrich et al. (1987), over the fit and test "
        "periods.",
    )
