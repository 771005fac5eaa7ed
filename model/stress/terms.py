"""Coulomb stress as a sum of terms, each a time series with a coupling for each plane and depth.

The stress on every plane, at every depth and hour, would fill hundreds of megabytes. An axis of
length 1 stands for all planes, or for all depths.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.records.periods import Periods
from rainquake.model.records.resampling import at_half_hours, by_day_and_hour
from rainquake.model.records.series import DriverSeries


def _store_with_dimensions(term: object, **dimensions: int) -> None:
    for name, count in dimensions.items():
        array = np.array(getattr(term, name), np.float64, order="C", ndmin=count, copy=None)
        if array.ndim != count:
            raise ValueError(f"A term's {name} has at most {count} dimensions.")
        object.__setattr__(term, name, array)


def _spans(coupling: Floats, planes: int, depths: int) -> bool:
    return coupling.shape[0] in (1, planes) and coupling.shape[1] in (1, depths)


@dataclass(frozen=True, eq=False)
class DailyTerm:
    """A stress that is linear within each day."""

    series: Floats
    """By depth and day edge from `periods.start`, or by day edge alone."""
    coupling_pa: Floats = field(default_factory=lambda: np.ones((1, 1)))
    """The stress of one unit of the series, by plane and depth."""

    def __post_init__(self) -> None:
        _store_with_dimensions(self, series=2, coupling_pa=2)

    def fits(self, planes: int, depths: int, days: int) -> bool:
        rows, edges = self.series.shape
        return (
            edges == days + 1 and rows in (1, depths) and _spans(self.coupling_pa, planes, depths)
        )

    def on_plane(self, plane: int) -> Floats:
        """Stress (Pa) by depth and day edge."""
        return np.asarray(self.coupling_pa[plane % len(self.coupling_pa), :, None] * self.series)


@dataclass(frozen=True, eq=False)
class HourlyTerm:
    """A stress that is constant within each hour. A tensor's components share one term."""

    series: Floats
    """By component, hour and day, at the half hours."""
    coupling_pa: Floats
    """The stress of one unit of the series, by plane, depth and component."""
    bound_pa: float = field(init=False)
    """No stress is larger than this. It is a field, so that a cache keeps it."""

    def __post_init__(self) -> None:
        _store_with_dimensions(self, series=3, coupling_pa=3)
        peaks = np.abs(self.coupling_pa) @ np.abs(self.series).max(axis=(1, 2))
        object.__setattr__(self, "bound_pa", float(peaks.max()))

    def fits(self, planes: int, depths: int, days: int) -> bool:
        shape = self.coupling_pa.shape[2], HOURS_PER_DAY, days
        return self.series.shape == shape and _spans(self.coupling_pa, planes, depths)

    def on_plane(self, plane: int, layer: int = 0) -> Floats:
        """Stress (Pa) by day and hour, in one depth layer."""
        planes, layers, _ = self.coupling_pa.shape
        return np.einsum("c,chd->dh", self.coupling_pa[plane % planes, layer % layers], self.series)


Term = DailyTerm | HourlyTerm


def series_terms(series: DriverSeries, periods: Periods, coupling: Floats | float) -> list[Term]:
    """For a series of which each Pa gives `coupling` Pa of Coulomb stress, by plane and depth."""
    coupling_pa = series.pa_per_unit * np.atleast_2d(coupling)
    edges, hours = by_day_and_hour(series, periods)
    daily = DailyTerm(edges, coupling_pa)
    return [daily] if hours is None else [daily, HourlyTerm(hours, coupling_pa[..., None])]


def daily_stress(terms: Sequence[Term], plane: int) -> Floats | None:
    """The daily terms' sum (Pa) by depth and day edge, or None if there are none."""
    parts = [term.on_plane(plane) for term in terms if isinstance(term, DailyTerm)]
    return np.asarray(sum(parts)) if parts else None


def stress_in_layer(terms: Sequence[Term], plane: int, layer: int) -> Floats:
    """The sum (Pa) of all terms: by day edge, or by day and hour if any is hourly."""
    by_depth = daily_stress(terms, plane)
    edges = None if by_depth is None else by_depth[layer % len(by_depth)]
    hourly = [term.on_plane(plane, layer) for term in terms if isinstance(term, HourlyTerm)]
    if edges is not None and hourly:
        hourly.append(at_half_hours(edges))
    return np.asarray(sum(hourly) if hourly else edges)


def spread_pa(terms: Sequence[Term], days: int) -> float:
    """The usual size of the stress's swings over its first days, were the terms independent."""
    variance = 0.0
    for term in terms:
        squares = (term.coupling_pa**2).mean(axis=0)
        if isinstance(term, DailyTerm):
            variance += (squares * term.series[:, : days + 1].var(axis=1)).mean()
        else:
            variance += squares.mean(axis=0) @ term.series[..., :days].var(axis=(1, 2))
    return float(np.sqrt(variance))
