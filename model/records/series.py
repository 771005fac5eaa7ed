"""A series of one's own: a load, a Coulomb stress, a pore pressure or an index, at any times."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model.arguments import check_types
from rainquake.model.arrays import Floats, Times
from rainquake.model.constants import PA_PER_KPA, PA_PER_MPA, WATER_PA_PER_M
from rainquake.model.errors import InputError
from rainquake.model.text import dataframe, summary_repr

from .columns import freeze_columns

ROLES = {
    "load": "A weight on the ground, such as snow, a reservoir or GRACE's water storage.",
    "coulomb_stress": "The stress on the faults, from your own model. Up is towards failure.",
    "pore_pressure": "The pressure of the fluid in the faults. A rise unclamps them.",
    "index": "Any other quantity. It is shown beside the earthquakes, but puts no stress on them.",
}
"""What a series can act as, each in a line."""
INTERPOLATIONS = ("linear", "hold")
WATER_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
"""In metres."""
PRESSURE_UNITS = {
    "Pa": 1.0,
    "hPa": 100.0,
    "kPa": PA_PER_KPA,
    "MPa": PA_PER_MPA,
    "mbar": 100.0,
    "bar": 1e5,
    "psi": 6894.757,
}
"""In Pa."""
_SPELLINGS = {
    **{unit.lower(): unit for unit in WATER_UNITS | PRESSURE_UNITS},
    **{f"{unit}{of}": unit for unit in ("mm", "cm", "m") for of in ("we", "h2o", "ewh")},
    **{
        f"{prefix}{metre}": unit
        for prefix, unit in (("milli", "mm"), ("centi", "cm"), ("", "m"))
        for metre in ("metre", "metres", "meter", "meters")
    },
    **{"masl": "m", "inch": "in", "inches": "in", "feet": "ft", "bars": "bar", "pascal": "Pa"},
}
_KG_PER_M2 = re.compile(r"kg[ _./·*]*(?:per[ _])?m(?:\^|\*\*)?[-⁻]?[2²]")
_AFTER_A_RATE = re.compile(r"\s*(?:/|[ _]per[ _]|[\^³²]|[ _]+[a-z]+\^?[-⁻][1¹]|_(?:day|yr|year)\b)")
_LARGEST = 1e15


def unit_in_name(name: str) -> str | None:
    """The height of water or the pressure that a header ends on. A rate or a volume is neither.

    >>> [unit_in_name(name) for name in ("storage_mm", "CFS in MPa", "SWE (kg/m²)", "Level [in]")]
    ['mm', 'MPa', 'mm', 'in']
    >>> [unit_in_name(name) for name in ("rate (kPa/yr)", "volume_m3", "water in store")]
    [None, None, None]
    """
    text = _KG_PER_M2.sub(" mm", name[:300].casefold())
    for word in reversed(list(re.finditer(r"[a-z\d]+", text))):
        rest = text[word.end() :]
        is_preposition = word[0] == "in" and re.match(r"[ _]+\w", rest)
        if word[0] in _SPELLINGS and not is_preposition:
            return None if _AFTER_A_RATE.match(rest) else _SPELLINGS[word[0]]
    return None


def units_for(acts_as: str) -> dict[str, float]:
    """The units that a role takes, in Pa. A height of water stands for the pressure under it."""
    heights = {unit: WATER_PA_PER_M * metres for unit, metres in WATER_UNITS.items()}
    return {
        "load": heights | PRESSURE_UNITS,
        "coulomb_stress": PRESSURE_UNITS,
        "pore_pressure": PRESSURE_UNITS | heights,
    }.get(acts_as, {})


def _utc_times(index: Any) -> Times:
    if isinstance(index, np.ndarray) and index.dtype.kind == "M":
        return index.astype("datetime64[us]")
    if isinstance(index, pd.PeriodIndex):
        middles = index.start_time + (index.end_time - index.start_time) / 2
        whole_days = (index.end_time.ceil("s") - index.start_time).min() >= pd.Timedelta(days=1)
        index = middles.floor("D") if whole_days else middles.round("s")
    if len(index) and np.asarray(index).dtype.kind in "iufb":
        raise InputError(
            "A series needs dates or times, and these are plain numbers. For a DataFrame, use "
            'frame.set_index("date")["its column"].'
        )
    try:
        times = pd.to_datetime(pd.Index(index), utc=True, format="ISO8601")
    except (ValueError, TypeError):
        raise InputError(
            "The times of a series must be dates, times or ISO text. read_series reads other "
            "spellings."
        ) from None
    return np.asarray(times.tz_localize(None), dtype="datetime64[us]")


@summary_repr
@dataclass(frozen=True, eq=False)
class DriverSeries:
    """A series of your own, which acts on the faults as a load, a stress or a pressure.

    It may be hourly to monthly, evenly spaced or not. `Study.with_series` makes one from a pandas
    Series, and `read_series` from a file. Only its changes matter, so any datum will do.

    A value that has a date and no time of day is reached at the end of that day. If any two values
    lie 12 hours apart or less, the model follows the series hour by hour.

    Parameters
    ----------
    values : pandas.Series or array_like
        In `unit`. A Series brings its times and its name. Missing values are left out.
    acts_as : {"load", "coulomb_stress", "pore_pressure", "index"}
        A load is a weight on the ground, for the class LD. A Coulomb stress (positive towards
        failure) and a pore pressure are those at the faults, for the class OWN. An index puts no
        stress on them.
    times : array_like, optional
        One for each value, in UTC unless they have a zone. They are stored in order.
    name : str, optional
        It labels figures and messages.
    unit : str, optional
        Pa, hPa, kPa, MPa, mbar, bar or psi. A load or a pore pressure may also be in mm, cm, m, in
        or ft of water, and an index in anything. By default it is read from the name of the pandas
        Series, such as "storage_mm".
    interpolation : {"linear", "hold"}, default "linear"
        Straight lines between the values, so that a day leans on the next value; or each value
        held until the next, which never looks ahead.
    max_gap_days : float, optional
        The longest gap that may be bridged within a study's periods. By default it is four usual
        steps, or 35 days if that is more.
    simulated : bool, default False
        Whether the series is simulated.
    notes : tuple of str, default ()
        How it was read.

    Raises
    ------
    InputError
        If the role or the unit is missing or unknown, there are fewer than two values, or one time
        has two different values.

    Examples
    --------
    >>> import rainquake as rq
    >>> import pandas as pd
    >>> months = pd.to_datetime(["2003-01-15", "2003-02-15", "2003-03-15"])
    >>> storage = pd.Series([20.0, 65.0, 110.0], months, name="storage_mm")
    >>> series = rq.DriverSeries(storage, acts_as="load")
    >>> series.unit, round(series.pa_per_unit, 2)
    ('mm', 9.81)
    """

    values: Floats
    acts_as: str
    times: Times = field(default_factory=lambda: np.empty(0, "datetime64[us]"), kw_only=True)
    name: str = field(default="", kw_only=True)
    unit: str = field(default="", kw_only=True)
    interpolation: str = field(default="linear", kw_only=True)
    max_gap_days: float | None = field(default=None, kw_only=True)
    simulated: bool = field(default=False, kw_only=True)
    notes: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        check_types(DriverSeries, vars(self))
        for key, choices in (("acts_as", tuple(ROLES)), ("interpolation", INTERPOLATIONS)):
            if (value := getattr(self, key)) not in choices:
                raise InputError(f"{key} must be one of {', '.join(choices)}, not {value!r}.")
        if self.max_gap_days is not None and not self.max_gap_days > 0:
            raise InputError(f"max_gap_days must be above 0, not {self.max_gap_days:g}.")
        given: Any = self.values
        times: Any = self.times
        header = ""
        if isinstance(given, pd.DataFrame):
            raise InputError('Give one column, such as frame["storage_mm"], or use read_series.')
        if isinstance(given, pd.Series):
            times = times if len(times) else given.index
            header = "" if given.name is None else str(given.name)
            object.__setattr__(self, "values", given.to_numpy(na_value=np.nan))
        name = self.name or header or self.acts_as.replace("_", " ").capitalize()
        object.__setattr__(self, "name", str(name))
        object.__setattr__(self, "unit", self._checked_unit(header))
        freeze_columns(self, ("values",), gaps=True)
        self._put_in_order(_utc_times(times))

    def _checked_unit(self, header: str) -> str:
        if not (units := units_for(self.acts_as)):
            return str(self.unit)
        unit = unit_in_name(str(self.unit or header))
        if unit in units:
            return str(unit)
        role = self.acts_as.replace("_", " ")
        given = self.unit or unit
        problem = f'is in "{given}", which is no unit of a {role}' if given else "has no unit"
        raise InputError(f'"{self.name}" {problem}. Set unit to one of {", ".join(units)}.')

    def _put_in_order(self, times: Times) -> None:
        if len(times) != len(self.values):
            raise InputError(
                f'"{self.name}" needs a time for each value. Give a pandas Series with dates as '
                "its index."
            )
        known = np.flatnonzero(~np.isnan(self.values) & ~np.isnat(times))
        order = known[np.argsort(times[known], kind="stable")]
        times, values = times[order], self.values[order]
        if (np.abs(values) > _LARGEST).any():
            raise InputError(
                f'"{self.name}" holds {values[np.abs(values).argmax()]:g}. If that stands for a '
                "missing value, set missing_value, or make it NaN."
            )
        repeated = times[1:] == times[:-1]
        if (clashes := repeated & (values[1:] != values[:-1])).any():
            moment = np.datetime_as_string(times[clashes.argmax()], unit="auto")
            raise InputError(
                f'"{self.name}" has two different values for {moment}. Keep one value for each '
                "time, and one place in each series."
            )
        if len(times) - repeated.sum() < 2:
            raise InputError(f'"{self.name}" needs two values or more.')
        for key, column in (("times", times), ("values", values)):
            kept = column[np.append(True, ~repeated)]
            kept.flags.writeable = False
            object.__setattr__(self, key, kept)

    @property
    def pa_per_unit(self) -> float:
        """The pressure or stress of one `unit`, in Pa. It is 0 for an index."""
        return units_for(self.acts_as).get(self.unit, 0.0)

    def to_frame(self) -> pd.DataFrame:
        """One row a value."""
        return dataframe({"time": self.times, "value": self.values}, simulated=self.simulated)
