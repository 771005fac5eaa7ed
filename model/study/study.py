"""A study: one site with its records, the periods and the parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from rainquake.model.arguments import check_types
from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.constants import FALSE_DISCOVERY_RATE
from rainquake.model.errors import InputError
from rainquake.model.fingerprints import fingerprint
from rainquake.model.records.catalog import Catalog
from rainquake.model.records.coverage import Coverage, coverage_remarks, inferred_coverage
from rainquake.model.records.network_changes import find_network_change
from rainquake.model.records.resampling import describe_interpolation, describe_spike
from rainquake.model.records.series import DriverSeries
from rainquake.model.records.site_records import MIN_SPIN_UP_DAYS, SiteRecords
from rainquake.model.stress.drivers import DRIVERS
from rainquake.model.text import summary_repr

from .model_classes import (
    class_name,
    default_class,
    depends_on_planes,
    drivers_taking,
    series_drivers,
)
from .observations import Observations
from .parameters import Parameters


@dataclass(frozen=True, kw_only=True)
class ScanSelection:
    """How a scan came to choose a place: the cells that it tested, and this one's q-value."""

    cells: int
    q_value: float

    def __post_init__(self) -> None:
        if not (self.cells >= 1 and 0 < self.q_value <= 1):
            raise InputError(
                "search.cells must be 1 or more, and search.q_value above 0 and at most 1."
            )

    @property
    def stands(self) -> bool:
        return self.q_value <= FALSE_DISCOVERY_RATE


@summary_repr
@dataclass(frozen=True, eq=False, kw_only=True)
class Study(SiteRecords):
    """One site with its weather, its earthquakes, the periods and the model's parameters.

    Most analyses take a study. `load_study` opens one from a file.

    Parameters
    ----------
    site : Site
        The place and its receiver faults.
    periods : Periods
        The model's first day, and the fit and test periods.
    weather : Weather, optional
        From `periods.start` or earlier to the end of the test period. With 365 days or more before
        the start, those give the mean rain and temperature; otherwise all days up to the end of the
        fit period do. With a series, or for tides alone, none is needed.
    series : sequence of DriverSeries, default ()
        Loads, stresses, pressures and indices of your own. Each must span the periods.
    name : str
        It labels the results and figures.
    catalog : Catalog, optional
        The earthquakes. With None the model still forecasts, but nothing is fitted or scored.
    min_magnitude : float, optional
        The threshold at which `catalog` was cut, or None if none was set. It cuts nothing itself.
    uncut_catalog : Catalog, optional
        The same selection without that threshold, for judging completeness and coverage.
    parameters : Parameters, default Parameters()
        Those that an analysis uses unless it is given others. If they are left at their defaults
        in a study without weather, the class is that of the series, or else TD.
    notes : tuple of str, default ()
        What the user should know about how the data were read.
    checksums : tuple of (str, str), default ()
        The name and SHA-256 of each file that the data came from.
    settings : mapping, optional
        The contents of the study file, with the data files' bare names. None if there was no file.
    coverage : Coverage, optional
        The days that the catalogue covers. By default they are inferred from its events.
    search : ScanSelection, optional
        Set if a scan chose this place: the number of cells tested and this one's q-value, which its
        verdict must then allow for.

    Raises
    ------
    InputError
        If the weather or a series does not span the periods, a series has a long gap, or a part is
        of the wrong type.

    Examples
    --------
    >>> import rainquake as rq
    >>> from datetime import date
    >>> study = rq.Study(
    ...     name="Ten days",
    ...     site=rq.Site(latitude=47.755, longitude=12.85),
    ...     weather=rq.Weather(start=date(2002, 8, 1), rain_mm=[5.0] * 10),
    ...     periods=rq.Periods(
    ...         start="2002-08-01",
    ...         fit=("2002-08-01", "2002-08-06"),
    ...         test=("2002-08-06", "2002-08-11"),
    ...     ),
    ...     catalog=rq.Catalog(times=["2002-08-02T03:00", "2002-08-02T21:00", "2002-08-09T12:00"]),
    ... )
    >>> study.daily_counts.tolist()
    [0, 2, 0, 0, 0, 0, 0, 0, 1, 0]
    >>> study.mean_rate(study.periods.span(study.periods.fit))
    0.4
    """

    name: str
    catalog: Catalog | None = None
    min_magnitude: float | None = None
    uncut_catalog: Catalog | None = None
    parameters: Parameters = field(default_factory=Parameters)
    notes: tuple[str, ...] = ()
    checksums: tuple[tuple[str, str], ...] = ()
    settings: Mapping[str, Any] | None = None
    coverage: Coverage | None = None
    search: ScanSelection | None = None

    def __post_init__(self) -> None:
        check_types(Study, vars(self))
        super().__post_init__()
        if self.weather is None and self.parameters == Parameters():
            object.__setattr__(self, "parameters", Parameters(model=default_class(self)))

    def with_series(
        self, values: Any, acts_as: str = "", *, unit: str = "", name: str = "", **more: Any
    ) -> "Study":
        """Copy the study with one more series, and with that series' driver in its model class.

        Parameters
        ----------
        values : pandas.Series or DriverSeries
            With dates or times as its index, from hourly to monthly. A `DriverSeries`, such as
            `read_series` gives, needs no other argument.
        acts_as : {"load", "coulomb_stress", "pore_pressure", "index"}
            A weight on the ground (the class LD), a stress or a pressure at the faults (OWN), or
            a quantity that puts no stress on them.
        unit : str, optional
            Such as "mm" of water or "MPa". By default it is read from the name of `values`.
        name : str, optional
            By default that of `values`.
        **more : Any
            `interpolation`, `max_gap_days` or `simulated`, as `DriverSeries` takes them.

        Returns
        -------
        Study
            The copy. Its `remarks` say how the series is interpolated.

        Raises
        ------
        InputError
            If the unit is missing, or the series has a long gap or does not span the periods.

        Examples
        --------
        >>> import rainquake as rq
        >>> import pandas as pd
        >>> lake = pd.Series(range(20), pd.date_range("1995", periods=20, freq="YS"))
        >>> rq.hochstaufen_example().with_series(lake, "load", unit="m").parameters.model
        'RA+LD'
        """
        if isinstance(values, DriverSeries):
            changes: dict[str, Any] = {"acts_as": acts_as, "unit": unit, "name": name}
            added = replace(values, **{key: text for key, text in changes.items() if text}, **more)
        else:
            added = DriverSeries(values, acts_as, unit=unit, name=name, **more)
        study = replace(self, series=(*self.series, added), settings=None)
        model = default_class(study)
        if self.parameters.model != default_class(self):
            model = class_name([*self.parameters.drivers, *drivers_taking(added.acts_as)])
        return study.with_parameters(self.parameters.updated(model=model))

    def with_parameters(self, parameters: Parameters) -> "Study":
        """Copy the study with other parameters.

        Parameters
        ----------
        parameters : Parameters
            Such as those of a fit, `fit(study).parameters`.

        Returns
        -------
        Study
            The same data, with these as its own parameters.
        """
        return replace(self, parameters=parameters)

    @property
    def simulated(self) -> bool:
        """Whether any of the data are simulated."""
        parts = self.weather, self.catalog, self.site.planes, *self.series
        return any(part is not None and part.simulated for part in parts)

    @cached_property
    def known_coverage(self) -> Coverage:
        """The coverage, as given or as inferred. Without a catalogue it holds every day."""
        if self.catalog is None:
            return Coverage()
        coverage = self.coverage or inferred_coverage((self.uncut_catalog or self.catalog).times)
        return coverage.reaching(self.periods.fit[0], self.periods.end)

    @cached_property
    def covered(self) -> Flags:
        """Whether the catalogue covers each day from `periods.start`."""
        return self.known_coverage.mask(self.periods.start, self.periods.days)

    def mean_rate(self, days: slice) -> float:
        """Compute the mean earthquake rate over the covered days of a period.

        Parameters
        ----------
        days : slice
            In days after `periods.start`, as `periods.span` gives them.

        Returns
        -------
        float
            Earthquakes a day; 0 if no day is covered.
        """
        return float(self.daily_counts[days].sum() / max(self.covered[days].sum(), 1))

    @cached_property
    def events(self) -> Catalog | None:
        """The earthquakes on covered days, from `periods.start` to the end of the test period."""
        if self.catalog is None:
            return None
        days = self.catalog.days_since(self.periods.start)
        keep = (days >= 0) & (days < self.periods.days)
        keep[keep] = self.covered[days[keep].astype(np.int64)]
        return self.catalog.select(keep)

    @cached_property
    def event_days(self) -> Floats:
        """The times of `events`, in days after `periods.start`."""
        return np.empty(0) if self.events is None else self.events.days_since(self.periods.start)

    @cached_property
    def daily_counts(self) -> Integers:
        """The number of `events` on each day from `periods.start`; zero on uncovered days."""
        return np.bincount(self.event_days.astype(np.int64), minlength=self.periods.days)

    @cached_property
    def observations(self) -> Observations:
        """The periods, the coverage and the daily counts, which results keep for their figures."""
        return Observations(
            periods=self.periods,
            covered=self.covered,
            daily_counts=None if self.catalog is None else self.daily_counts,
            simulated=self.catalog is not None and self.catalog.simulated,
        )

    def events_in(self, days: slice) -> slice:
        """Find the earthquakes of a period.

        Parameters
        ----------
        days : slice
            In days after `periods.start`, as `periods.span` gives them.

        Returns
        -------
        slice
            Their positions in `events` and `event_days`.
        """
        first, last = np.searchsorted(self.event_days, [days.start, days.stop])
        return slice(int(first), int(last))

    def missing_series(self, parameters: Parameters, driver: str) -> str | None:
        """Name a series that one source of stress needs and the study lacks.

        Parameters
        ----------
        parameters : Parameters
            Their choices of snow and groundwater decide which series are needed.
        driver : {"rain", "heat", "tide", "load", "own"}
            The source of stress.

        Returns
        -------
        str or None
            The first that is missing, such as "temperature", or None if none is.
        """
        return DRIVERS[driver].missing(self, parameters)

    def missing_data_reason(self, parameters: Parameters) -> str | None:
        """Say why the study's data cannot drive a model.

        Parameters
        ----------
        parameters : Parameters
            The model class and its settings.

        Returns
        -------
        str or None
            A sentence that names the missing series, or None if none is missing.
        """
        for driver in parameters.drivers:
            if series := self.missing_series(parameters, driver):
                reason = f"This needs {series} data, which the study lacks."
                if roles := DRIVERS[driver].series_roles:
                    reason += f" A series that acts as {' or '.join(roles)} would do."
                if self.weather is None:
                    reason += f" With no weather, choose the class {default_class(self)}."
                return reason
        return None

    lacks = missing_series  # its name in earlier releases
    why_not = missing_data_reason  # likewise

    @cached_property
    def remarks(self) -> tuple[str, ...]:
        """Every note on the data, then what is assumed or doubtful in the study as a whole."""
        records = self.catalog, self.weather, *self.series
        remarks = [*self.notes, *(note for record in records if record for note in record.notes)]
        remarks += self._series_remarks()
        if self.site.planes.assumed and (self.weather or depends_on_planes(self.parameters.model)):
            acting = "heat, tides and loads" if self.weather else "tides and loads"
            rain = " Rain stress is the same on every plane." if self.weather else ""
            remarks.append(
                f"No focal mechanisms are given, so {acting} act on one plane: strike 90°, "
                f"dip 60°, rake 90°.{rain}"
            )
        if self.weather and self.spin_up_days < MIN_SPIN_UP_DAYS:
            remarks.append(
                f"Only {self.spin_up_days} days of weather precede periods.start, so the mean rain "
                "and temperature come from all days up to the end of the fit period."
            )
        if self.weather and self.weather.rain_mm is not None and not self.weather.rain_mm.any():
            remarks.append("It never rains in this weather record. Check its column and its unit.")
        if self.catalog is None:
            remarks.append("There is no catalogue, so the forecast is neither fitted nor scored.")
        elif len(self.catalog):
            scored = self.periods.fit[0], self.periods.end
            times = (self.uncut_catalog or self.catalog).times
            remarks += coverage_remarks(self.known_coverage, scored, times)
            has_series = bool(series_drivers(self))
            change = find_network_change(self.catalog, self.known_coverage, has_series=has_series)
            remarks += [change.remark] if change else []
        return tuple(remarks)

    def _series_remarks(self) -> list[str]:
        remarks = [describe_interpolation(series, self.periods) for series in self.series]
        remarks += filter(None, map(describe_spike, self.series))
        model = self.parameters.model
        remarks += [
            f"The study's own class, {model}, leaves out its series. Add {DRIVERS[name].code} to "
            "let them act."
            for name in series_drivers(self)
            if name not in self.parameters.drivers
        ]
        if self.series and model == default_class(self) == "TD":
            remarks.append(
                "With no weather, the forecast comes from the Earth's tides alone, and says "
                "nothing of the index."
            )
        return remarks

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the data that results depend on: not the name, notes or parameters."""
        parts = self.site, self.weather, self.periods, self.catalog, self.min_magnitude
        return fingerprint(*parts, self.known_coverage, *self.series, *filter(None, [self.search]))

    def _summary(self) -> dict[str, object]:
        weather = self.weather
        series = ", ".join(f"{each.name} ({each.acts_as})" for each in self.series)
        return {
            "name": self.name,
            "site": f"{self.site.latitude:g}° N, {self.site.longitude:g}° E",
            "weather": f"{', '.join(weather.series)} from {weather.start}" if weather else "none",
            **({"series": series} if series else {}),
            "earthquakes": "none" if self.catalog is None else f"{len(self.catalog):,}",
            "fit period": self.periods.fit,
            "test period": self.periods.test,
            "model": self.parameters.model,
            "notes": f"{len(self.remarks)}, in .remarks",
        }
