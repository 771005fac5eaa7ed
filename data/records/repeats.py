"""Rows that give one time twice, mostly because a file holds several stations, sensors or wells."""

import numpy as np
import pandas as pd

from rainquake.data.readers.questions import Answer, SettingError, as_flags, format_list
from rainquake.data.readers.table import Table
from rainquake.model.arrays import Times

_MOST_OFFERED = 5


def several_places(table: Table, header: str, what: str) -> SettingError:
    names = [name for name in table.cells_as_text(header).unique() if name] or [""]
    listed = format_list(names, "and", _MOST_OFFERED)
    problem = f'The column "{header}" names {what}: {listed}.'
    answers = [{"rows_with": {header: name}} for name in names[:_MOST_OFFERED]]
    if header == table.roles.get("station") and len(names) > len(table.frame) / 2:
        answers.append({"columns": {"station": ""}})  # as many as rows are no stations
    return SettingError(problem, answers, f"Choose one, as with `{as_flags(answers[0])}`.")


def without_repeats(table: Table, rows: pd.DataFrame, times: Times) -> pd.DataFrame:
    """Of rows indexed by time. `times` are those of all the table's rows."""
    repeats = rows.reset_index().duplicated().to_numpy()
    clashes = rows.index.duplicated() & ~repeats
    daily = (times == times.astype("datetime64[D]")).all()
    # A clock that is put back repeats an hour a year; anything more is a fault.
    hours_put_back = (
        not daily and "value" not in table.roles and clashes.sum() <= 0.002 * len(rows) + 1
    )
    several = "station" in table.roles and table.frame[table.roles["station"]].nunique() > 1
    if clashes.any() and table.options.bad_rows == "skip":
        table.notes.append(f"{clashes.sum():,} rows give a time again, and the first one counts.")
        return rows[~rows.index.duplicated()]
    if clashes.any() and (several or not hours_put_back):
        when = rows.index.to_numpy()[clashes][0]
        place = f"{table.row_word} {table.frame.index[times == when][1]}"
        written = when.astype("datetime64[D]" if daily else "datetime64[m]")
        raise repeated_time(
            table, times, f"{place} gives {written} a second time, with other values."
        )
    if several and not clashes.any():
        table.doubt(
            several_places(table, table.roles["station"], "stations that follow each other")
        )
    if repeats.any():
        table.notes.append(f"{int(repeats.sum()):,} rows repeat others and are left out.")
    return rows[~repeats]


def repeated_time(table: Table, times: Times, problem: str) -> SettingError:
    """The question for rows that share a time. It names the column that tells them apart."""
    station = [table.roles["station"]] if "station" in table.roles else []
    clocks: list[Answer] = []
    for header in (*station, *table.free_headers()):
        cells = table.frame[header]
        count = cells.nunique()
        apart = pd.DataFrame({"time": times, "cell": cells.to_numpy()}).duplicated().mean() < 0.01
        if count > 1 and (header in station or (apart and count <= 0.6 * len(cells))):
            if header in station or not _counts_through_each_day(cells, times):
                return several_places(table, header, f"{count} stations or sensors")
            clocks += [{"columns": {role: header}} for role in ("time", "minute", "second")]
    few = len(np.unique(times)) > 0.6 * len(times)
    return SettingError(problem, [*clocks, {"bad_rows": "skip"}] if few else clocks)


def _counts_through_each_day(cells: "pd.Series[float]", times: Times) -> bool:
    first_day = cells[times == times[0]]
    counts = (
        pd.api.types.is_numeric_dtype(cells) and len(first_day) > 3 and first_day.iloc[0] <= 100
    )
    return bool(counts and np.ptp(np.diff(first_day.to_numpy())) == 0 and first_day.max() >= 18)
