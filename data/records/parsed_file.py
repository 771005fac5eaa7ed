"""A data file as a study uses it, read once, with what the Data page shows of that reading."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from rainquake.data.readers import Table, errors_prefixed_with, open_table
from rainquake.data.readers.content import is_markup, read_decoded
from rainquake.data.readers.layout import find_layout
from rainquake.data.readers.options import ReadOptions
from rainquake.data.readers.questions import SettingError, try_answers
from rainquake.model import InputError

from .events import events_from
from .measurements import measurements_from
from .mechanisms import planes_from
from .series import series_column_from

_READERS: dict[str, Callable[[Table], Any]] = {
    "catalog": events_from,
    "weather": measurements_from,
    "mechanisms": planes_from,
    "series": series_column_from,
}
_KEPT_ROWS = 5


@dataclass(frozen=True, eq=False)
class ParsedFile:
    table: Table
    """Its first rows only, with the roles and settings that were used."""
    rows: int
    sha256: str
    result: Any
    """`Events`, `Measurements`, `Planes` or a `SeriesColumn`; None while there is a problem."""
    problem: str | None = None
    question: SettingError | None = None
    """The problem, if more settings could settle it."""

    @property
    def setting(self) -> str | None:
        return self.question.setting if self.question else None

    def content(self) -> Any:
        if self.problem:
            raise InputError(self.problem)
        return self.result


def parse_file(path: Path, kind: str, options: ReadOptions) -> ParsedFile:
    """Raises `InputError` only if the file is no table at all. Other faults are in the result."""
    with errors_prefixed_with(path):
        stamp = (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None
    return _parse(path.absolute(), kind, options, stamp)


def _without_rows(path: Path, options: ReadOptions) -> Table:
    """Stands in for a table that could not be opened, so that its lines can be shown."""
    text = read_decoded(path, options.encoding)[0]
    layout = None if is_markup(text) else find_layout(text, options)
    frame = pd.DataFrame(columns=layout.names if layout else [])
    return Table("plain table", frame, options=options, layout=layout)


@lru_cache(maxsize=6)
def _parse(path: Path, kind: str, options: ReadOptions, stamp: object) -> ParsedFile:
    def opened(options: ReadOptions) -> Table:
        table = open_table(path, options, kind)
        table.in_study = True
        return table

    table = result = problem = question = None
    try:
        with errors_prefixed_with(path):
            try:
                result = _READERS[kind](table := opened(options))
            except SettingError as error:
                table = table or _without_rows(path, options)
                try_answers(error, options, lambda trial: _READERS[kind](opened(trial)))
                # A new one, since the error's traceback holds on to the whole file.
                question = SettingError(error.problem, error.answers)
                raise
    except InputError as error:
        if table is None:
            raise
        problem = str(error)
    table.times, table.values = None, {}
    rows = len(table.frame)
    table.frame = table.frame.head(_KEPT_ROWS).copy()
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return ParsedFile(table, rows, digest, result, problem, question)
