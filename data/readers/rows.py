"""The rows of a plain table, by line number."""

import io
import re
import warnings
from typing import Any

import pandas as pd

from rainquake.model import InputError

from .columns import recognise
from .data_rows import cell_kind
from .layout import SEPARATORS, WHITESPACE, Layout, split_line
from .limits import count_line_ends
from .options import ReadOptions
from .questions import AmbiguousError, Answer, SettingError
from .table import Table, max_bad_rows

_LABEL_ROLES = ("magnitude_type", "event_type", "station", "status")
_MOST_LONG_ROWS = 10
_LARGE_BYTES = 5_000_000
_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")


def read_delimited(text: bytes, layout: Layout, options: ReadOptions, *, strict: bool) -> Table:
    """If `strict`, a row with too many cells is refused, where a few would be left out."""
    top, last = layout.header_row or layout.first_row, layout.last_row
    remarks = [line for n, line in sorted(layout.lines.items()) if n < top or (last and n > last)]
    notes: list[str] = []
    if last and any(line.strip() for n, line in layout.lines.items() if n > last):
        text = text.rsplit(b"\n", count_line_ends(text) + 1 - last)[0]
        remarked = "have no date or no values, and were taken for totals or remarks"
        fate = "are not read, as set" if options.last_row else remarked
        notes.append(f"Line {last + 1} and those below it {fate}.")
    if layout.edges:
        lines = text.decode(errors="replace").split("\n")
        text = "\n".join(map(layout.with_separators, lines)).encode()
    frame = read_rows(
        text,
        layout.separator,
        layout.names,
        layout.first_row - 1,
        None if strict else notes,
        skipping=options.bad_rows == "skip",
        **_parsing(text, layout, options),
    )
    table = Table(layout.format, frame, preamble="\n".join(remarks), notes=notes, layout=layout)
    kinds = [cell_kind(name) for name in layout.names]
    if options.header_row and ("date" in kinds or set(kinds) == {"number"}):
        problem = f"Line {layout.header_row} is taken for the header, but looks like a row of data."
        table.doubt(AmbiguousError(problem, "header_row", [0], "0 if there is no header"))
    return table


def _parsing(text: bytes, layout: Layout, options: ReadOptions) -> dict[str, Any]:
    """What pandas should make of the cells."""
    if spelled := f"{options.date_format or ''}{options.time_format or ''}":
        return {"dtype": "str"} if "." in spelled else {}  # as a number, 9.30 would lose its zero
    # A large file's times in ISO 8601 are then parsed without a string being made of each.
    cells = split_line(layout.lines.get(layout.first_row, ""), layout.separator)[
        : len(layout.names)
    ]
    stamps = [at for at, cell in enumerate(cells) if _ISO_STAMP.match(cell)]
    return {"parse_dates": stamps[:1], "date_format": "ISO8601"} if len(text) > _LARGE_BYTES else {}


def read_rows(
    text: bytes,
    separator: str,
    names: list[str],
    skip: int,
    notes: list[str] | None,
    *,
    skipping: bool = False,
    **parsing: Any,
) -> pd.DataFrame:
    """Rows indexed by line number, without empty rows, comments and repeats of the header.

    A few rows with too many cells are left out with a note, or without `notes` refused. Between
    spaces, words that follow the last column are remarks.
    """
    remarked = separator == WHITESPACE and notes is not None
    long_rows: list[int] = []
    try:
        frame = _parse_rows(text, separator, names, skip, remarked, parsing)
    except pd.errors.ParserError:
        text, long_rows = _without_long_rows(text, separator, len(names), skip)
        try:
            frame = _parse_rows(text, separator, names, skip, remarked, parsing)
        except pd.errors.ParserError:
            raise InputError("Its rows have more cells than the header names.") from None
    first = frame[0]
    if first.dtype.kind not in "biufM" and len(first):
        initials = first.to_numpy(dtype="U1")
        unusual = first[~((initials >= "0") & (initials <= "9"))].astype("str").str.strip()
        comment = r"#(?!\d)" if notes is None else "#"
        frame = frame.drop(unusual.index[unusual.str.match(comment) | (unusual == names[0])])
    spare = frame.pop(frame.columns[-1]).dropna().astype("str").str.strip()
    overfull = spare.index[spare != ""].tolist()
    if remarked and overfull and notes is not None:
        notes.append(f"Words after the last column, as in line {overfull[0]}, are not read.")
    elif long_rows := sorted([*long_rows, *overfull]):
        allowance = min(max_bad_rows(len(frame)), _MOST_LONG_ROWS)
        if notes is None or (len(long_rows) > allowance and not skipping):
            raise _too_many_cells(long_rows, frame.index, separator, len(names))
        frame = frame.drop(overfull)
        numbers = ", ".join(map(str, long_rows[:_MOST_LONG_ROWS]))
        more = f" and {n:,} more" if (n := len(long_rows) - _MOST_LONG_ROWS) > 0 else ""
        notes.append(f"Lines with more cells than the header are left out: {numbers}{more}.")
    unlabelled = frame[frame[frame.columns[-1]].isna()]
    blank = unlabelled.astype("str").fillna("").apply(lambda cells: cells.str.strip() == "")
    short = unlabelled.index[~blank.all(axis=1)] if len(unlabelled) else []
    if (
        remarked
        and notes is not None
        and 0 < len(short) < len(frame)
        and frame[frame.columns[-1]].dtype.kind == "f"
    ):
        notes.append(
            f"Some lines have too few cells ({len(short):,}, from line {short[0]}). Between "
            "spaces, a cell that is left blank moves those after it into the wrong columns."
        )
    if len(unlabelled):
        frame = frame.drop(unlabelled.index[blank.all(axis=1)])
    return frame.set_axis(names, axis=1)


def _too_many_cells(
    long_rows: list[int], lines: "pd.Index[int]", separator: str, width: int
) -> SettingError:
    answers: list[Answer] = [{"bad_rows": "skip"}]
    if len(long_rows) > len(lines) / 2:  # then the header or the separator is at fault
        others = [{"separator": name} for name, mark in SEPARATORS.items() if mark != separator]
        answers = [{"header_row": 0}, *others]
    elif long_rows[0] + len(long_rows) > lines[-1]:
        answers.insert(0, {"last_row": long_rows[0] - 1})
    return SettingError(
        f"Line {long_rows[0]} has more cells than the {width} that the header names. "
        "A decimal comma, or a separator inside text, needs quotes around its cell.",
        answers,
    )


def _without_long_rows(
    text: bytes, separator: str, width: int, skip: int
) -> tuple[bytes, list[int]]:
    """The text with such lines left empty, and their numbers."""
    lines = text.split(b"\n")
    long_rows = []
    for index, line in enumerate(lines[skip:], skip):
        if separator == WHITESPACE or line.count(separator.encode()) > width:
            cells = split_line(line.decode(errors="replace"), separator)
            if len(cells) > width + 1:
                faulty = any(cells[width:]) and not line.startswith(b"#")
                long_rows += [index + 1] if faulty else []
                lines[index] = b"" if any(cells[width:]) else line.rstrip(separator.encode() + b" ")
    return b"\n".join(lines), long_rows


def _parse_rows(
    text: bytes,
    separator: str,
    names: list[str],
    skip: int,
    remarked: bool,
    parsing: dict[str, Any],
) -> pd.DataFrame:
    """With a spare last column, which catches a cell too many."""
    stream = io.BytesIO(text)
    for _ in range(skip):
        stream.readline()
    columns = range(len(names) + 1)
    if remarked:  # pandas drops further cells only if a header shows it every column
        stream = io.BytesIO(b"x " * len(columns) + b"\n" + stream.read())
    # Columns of a few repeated words are then read without making a string for each row.
    roles = recognise(names)
    labels: dict[Any, str] = {names.index(roles[r]): "category" for r in _LABEL_ROLES if r in roles}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame: pd.DataFrame = pd.read_csv(
                stream,
                sep=separator,
                header=0 if remarked else None,
                names=columns,
                usecols=columns if remarked else None,
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                encoding_errors="replace",
                **{"dtype": labels, **parsing},
            )
    except pd.errors.ParserError as error:
        if unclosed := re.search(r"EOF inside string.*row (\d+)", str(error)):
            line = skip + int(unclosed[1]) + (0 if remarked else 1)
            raise InputError(f"Line {line} opens a quote that is never closed.") from None
        raise
    return frame.set_axis(pd.RangeIndex(skip + 1, skip + 1 + len(frame)))
