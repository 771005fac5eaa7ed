"""Reading a series of one's own: times, and one column of values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from rainquake.data.readers import ReadOptions, Table
from rainquake.data.readers.columns import TIME_ROLES, suggested_roles
from rainquake.data.readers.in_memory import Source, as_file
from rainquake.data.readers.questions import SettingError, format_list
from rainquake.data.readers.table import numeric_share
from rainquake.data.readers.times import read_times
from rainquake.data.readers.units import fold_text
from rainquake.model import DriverSeries, InputError
from rainquake.model.arrays import Floats, Times
from rainquake.model.records.series_units import names_another_quantity, unit_in_name

from .gap_codes import numbers_with_gaps
from .reading import read_file, record_reader
from .repeats import several_places, without_repeats

_NO_VALUES = (*TIME_ROLES, "latitude", "longitude", "station", "id")
_ABOUT_THE_VALUES = re.compile(
    r"err|uncert|\bstd|_std|\bsd\b|flag|qual|^sigma[ _(]+[cm]m\b|unnamed|^\(column \d+\)$"
)
_UNIT_LINE = re.compile(r"(?im)^\W*units?\s*[:=]\s*(.{1,60})")
_LOAD_OR_STRESS = re.compile(r"storage|load|stress|pressure|coulomb|(?<![a-z])(cfs|lwe|tws|ewh)")
_DOWNWARDS = "If it counts downwards, as a depth to water does, set scale to -1."
_DOUBTS = {
    "water_depth": _DOWNWARDS,
    "rain": "A load is the water that lies there, not the rain of each day.",
}
_THOUSANDS = r" *-?[1-9]\d{0,2},\d{3} *"
_SETTINGS = ("unit", "name", "interpolation", "max_gap_days")


@dataclass(frozen=True, eq=False)
class SeriesColumn:
    """A file's times and values, before it is known what they act as."""

    times: Times
    values: Floats
    header: str
    unit: str | None
    """A height of water or a pressure, if the file states one."""
    simulated: bool
    notes: tuple[str, ...] = ()


def read_series(
    path: Source,
    acts_as: str,
    options: ReadOptions | None = None,
    *,
    column: str | None = None,
    unit: str | None = None,
    scale: float = 1.0,
    name: str | None = None,
    interpolation: str = "linear",
    max_gap_days: float | None = None,
) -> DriverSeries:
    """Read a load, a stress, a pressure or an index from a table of times and values.

    The rows may be hourly to monthly, evenly spaced or not. A date that names only a month is
    taken as its 15th. Empty cells and codes such as -9999 are gaps.

    Parameters
    ----------
    path : str, path-like, DataFrame or Series
        A table with times and a column of values, for one place.
    acts_as : {"load", "coulomb_stress", "pore_pressure", "index"}
        As for `DriverSeries`.
    options : ReadOptions, optional
        Such as the time zone. By default, all is told from the file.
    column : str, optional
        The header of the values. It is needed if several columns could hold them.
    unit : str, optional
        Such as "mm" of water or "MPa". By default that of the header; it is never guessed.
    scale : float, default 1
        A factor on the values, such as -1 for a depth to water, or 0.1 for tenths of the unit.
    name : str, optional
        By default the header.
    interpolation : {"linear", "hold"}, default "linear"
        As for `DriverSeries`.
    max_gap_days : float, optional
        Likewise.

    Returns
    -------
    DriverSeries
        For a `Study`'s `series`, with `notes` on how it was read.

    Raises
    ------
    InputError
        If the file cannot be read, has no times or not exactly one column of values, or states no
        unit where one is needed.

    Examples
    --------
    >>> import rainquake as rq
    >>> import pandas as pd
    >>> table = pd.DataFrame({"month": ["2003-01", "2003-02"], "Storage (cm)": [2.0, 6.5]})
    >>> series = rq.read_series(table, "load")
    >>> series.unit, str(series.times[0])[:10]
    ('cm', '2003-01-15')
    """
    given: dict[str, Any] = {"acts_as": acts_as, "unit": unit, "scale": scale, "name": name}
    given |= {"interpolation": interpolation, "max_gap_days": max_gap_days}
    if isinstance(path, pd.Series):  # as a file, it needs a header
        path = path.rename("value" if path.name is None else str(path.name))
        path = path.rename_axis(str(path.index.name or "time"))
    with as_file(path) as file:
        options = with_value_column(options or ReadOptions(), column)
        return as_series(read_file(file, options, series_column_from, "series")[1], given)


def with_value_column(options: ReadOptions, column: str | None) -> ReadOptions:
    return replace(options, columns={"value": column, **options.columns}) if column else options


def _doubts(column: SeriesColumn, unit: str) -> list[str]:
    """What its header suggests that a load or a stress cannot be."""
    header = fold_text(column.header)
    doubts = [_DOUBTS[role] for role in _DOUBTS if role in suggested_roles(column.header)]
    if column.unit not in (None, unit):
        doubts.append(f"It is taken in {unit}, as set, though the file says {column.unit}.")
    if names_another_quantity(column.header):
        doubts.append(f"It is taken in {unit}, though its header gives a rate, volume or multiple.")
    if re.search(r"snow.?(depth|height)", header):
        doubts.append("Snow is lighter than water: give its water equivalent, not its depth.")
    return [*doubts, _DOWNWARDS] if "drawdown" in header else doubts


def as_series(column: SeriesColumn, settings: Mapping[str, Any]) -> DriverSeries:
    """By the keys of a [[series]] table."""
    acts_as = settings["acts_as"]
    defaults = {"name": column.header, "unit": column.unit or ""}
    given: Any = defaults | {key: settings[key] for key in _SETTINGS if settings.get(key)}
    notes = list(column.notes)
    scale = settings.get("scale", 1.0)
    series = DriverSeries(scale * column.values, acts_as, times=column.times, **given)
    if scale != 1:
        notes.append(f"Its values are multiplied by {scale:g}.")
    elif acts_as != "index":
        notes += _doubts(column, series.unit)
    simulated = column.simulated or bool(settings.get("simulated"))
    said = tuple(f'"{series.name}": {note}' for note in notes)
    return replace(series, simulated=simulated, notes=said)


def holds_a_series(table: Table) -> bool:
    """Whether a table of unknown kind is one, by its settings or by the name of a column."""
    if "value" in table.roles:
        return True
    named = table.named_roles - {*_NO_VALUES}
    return not named and any(_LOAD_OR_STRESS.search(fold_text(name)) for name in table.headers)


def _value_header(table: Table) -> str:
    """The one column of numbers, or the one with a unit. Errors, flags and constants are not."""
    if "value" in table.roles:
        return table.roles["value"]
    sure = (table.named_roles & {*_NO_VALUES}) | (table.roles.keys() & {*TIME_ROLES})
    taken = {table.roles[role] for role in sure}
    frame = table.frame
    headers = [
        h for h in table.headers if h not in taken and numeric_share(frame[h].dropna()) > 0.5
    ]
    if not headers:
        raise InputError("The file has no column of numbers besides its times.")
    for keep in (
        lambda header: not _ABOUT_THE_VALUES.search(fold_text(header)),
        lambda header: frame[header].nunique() > 1,
    ):
        headers = list(filter(keep, headers)) or headers
    if len(with_unit := list(filter(unit_in_name, headers))) == 1:
        return with_unit[0]
    if len(headers) > 1:
        table.candidates["value"] = headers
        raise SettingError(
            f"The values may be in {format_list(headers, 'or')}.",
            [{"columns": {"value": header}} for header in headers],
            "Set column to one of them.",
        )
    return headers[0]


def _note_commas(table: Table, header: str) -> None:
    cells = table.frame[header].dropna()
    worded = len(cells) and not pd.api.types.is_numeric_dtype(cells)
    if worded and cells.astype("str").str.fullmatch(_THOUSANDS).all():
        table.notes.append(
            f'The comma in "{cells.iloc[0]}" is taken as a decimal mark. If it groups thousands, '
            "set scale to 1000."
        )


def _stated_unit(table: Table, header: str) -> str | None:
    comment = _UNIT_LINE.search(table.preamble)
    if names_another_quantity(header):
        return None
    texts = header, table.described.get(header, ""), comment[1] if comment else ""
    return next(filter(None, map(unit_in_name, texts)), None)


@record_reader
def series_column_from(table: Table) -> SeriesColumn:
    if {"magnitude", "latitude"} <= table.named_roles and "value" not in table.roles:
        raise InputError("This file holds earthquakes, not a series.")
    if "station" in table.roles and table.frame[table.roles["station"]].nunique() > 1:
        raise several_places(table, table.roles["station"], "several places")
    times = read_times(table, as_written=True, series=True)
    if (times != times.astype("datetime64[D]")).any():  # a date has no time zone
        times = read_times(table, series=True)
    header = _value_header(table)
    kept = {role: name for role, name in table.roles.items() if role in TIME_ROLES}
    table.roles = kept | {"value": header}
    values = numbers_with_gaps(table, "value")
    table.values = {"value": values}
    _note_commas(table, header)
    if unused := table.unused_numbers():
        table.notes.append(f"Other columns of numbers are not used: {format_list(unused, 'and')}.")
    if missing := int(np.isnan(values).sum()):
        table.notes.append(f"Rows with no value ({missing:,}) are left out.")
    rows = without_repeats(table, pd.DataFrame({"value": values}, times).dropna(), times)
    # Its faults are the file's, whatever it acts as.
    checked = DriverSeries(
        rows["value"].to_numpy(), "index", times=rows.index.to_numpy(), name=header
    )
    unit = _stated_unit(table, header)
    return SeriesColumn(checked.times, checked.values, header, unit, table.simulated)
