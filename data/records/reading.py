"""What every kind of record goes through: bad rows, plausibility, and advice that was tried."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from rainquake.data.readers import ReadOptions, Table, open_table
from rainquake.data.readers.kinds import missing_column
from rainquake.data.readers.questions import Answer, SettingError, try_answers
from rainquake.data.readers.table import UnusableRowsError, max_bad_rows

from .plausibility import check_plausibility

Record = TypeVar("Record")


def record_reader(read: Callable[[Table], Record]) -> Callable[[Table], Record]:
    """Make a reader drop a few unusable rows with a note, and check what it has read."""

    @wraps(read)
    def checked_read(table: Table) -> Record:
        table.lenient = True
        rows = len(table.frame)
        allowance = rows - 1 if table.options.bad_rows == "skip" else max_bad_rows(rows)
        while True:
            before = table.options, dict(table.roles), list(table.notes), list(table.doubts)
            try:
                record: Any = read(table)
                break
            except UnusableRowsError as error:
                allowance -= int(error.rows.sum())
                if allowance < 0:
                    raise SettingError(error.problem, _ways_round(table, error)) from None
                table.options, table.roles, table.notes, table.doubts = before
                table.frame = table.frame[~error.rows]
                those = "That row is" if error.rows.sum() == 1 else "Those rows are"
                table.notes.append(f"{error} {those} left out.")
        check_plausibility(table)
        if hasattr(record, "notes"):
            record = replace(record, notes=tuple(dict.fromkeys(table.notes)))
        return record

    return checked_read


def _ways_round(table: Table, error: UnusableRowsError) -> list[Answer]:
    good, bad = table.frame.index[~error.rows], table.frame.index[error.rows]
    answers = error.answers
    if error.role in ("magnitude", "rain"):  # perhaps it is the wrong column
        answers = [*answers, *missing_column(table, "", (error.role,)).answers[:3]]
    if good.empty:
        return answers
    ends: list[Answer] = []
    if table.layout and bad.min() > good.max():
        ends = [{"last_row": int(good.max())}]
    elif table.layout and bad.max() < good.min():
        ends = [{"first_row": int(good.min())}]
    skip = [{"bad_rows": "skip"}] if 2 * len(good) >= len(table.frame) else []
    return [*answers, *ends, *skip]


def read_file(
    path: Path, options: ReadOptions | None, read: Callable[[Table], Record], kind: str | None
) -> tuple[Table, Record]:
    """The table and its record. A refusal advises only settings with which the file reads."""

    def attempt(options: ReadOptions) -> tuple[Table, Record]:
        table = open_table(path, options, kind)
        return table, read(table)

    options = options or ReadOptions()
    try:
        return attempt(options)
    except SettingError as error:
        try_answers(error, options, attempt)
        raise
