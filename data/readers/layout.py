"""Where a plain table lies in its file: its separator, its header, and its first and last rows.

The rows of data are found first, by their cells. The header is then sought above them.
"""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from rainquake.model import InputError

from .columns import recognise, roles_named
from .data_rows import MOST_JUDGED, Body, Row, cell_kind, find_body, first_row_of, is_comment
from .fixed_columns import column_edges, with_tabs
from .header_rows import Header, find_header
from .limits import MAX_LINE_BYTES, check_columns, count_line_ends
from .options import ROW_SETTINGS, ReadOptions, is_pointed

WHITESPACE = r"\s+"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "spaces": WHITESPACE}
_HEAD_BYTES = 200_000
_HEAD_LINES = 400
_TAIL_BYTES = 30_000
_FOR_A_HEADER, _FOR_A_MARK = 8, 3
"""Factors on a separator's count of values. Spaces split dates too, so they yield to a mark."""
_MOST_LINES_IN_A_CELL = 20
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"[^"]*$')
_RULE = re.compile(r"\s*[-=_]{5}[-=_+| ]*")
_RDB_TYPES = re.compile(r"\d*[sdn](?:\t\d*[sdn])+$")


@dataclass(frozen=True)
class Layout:
    """Rows are lines of the file, counted from 1."""

    separator: str
    names: list[str]
    header_row: int
    """0 if there is none."""
    first_row: int
    last_row: int | None = None
    """None if only blank lines and comments follow the data."""
    format: str = "plain table"
    lines: Mapping[int, str] = field(default_factory=dict, repr=False)
    """The file's first and last lines, by their numbers."""

    edges: tuple[float, ...] = ()
    """Between fixed columns. A line is then given tabs there, and split at those."""

    def with_separators(self, line: str) -> str:
        return with_tabs(line, self.edges) if self.edges else line

    def as_settings(self) -> dict[str, object]:
        marks = {mark: name for name, mark in SEPARATORS.items()}
        separator = "fixed" if self.edges else marks[self.separator]
        rows = {name: getattr(self, name) for name in ROW_SETTINGS}
        return {"separator": separator} | {k: row for k, row in rows.items() if row is not None}


def head_lines(text: bytes, most: int = _HEAD_LINES) -> list[str]:
    size = _HEAD_BYTES * (1 + most // (_HEAD_LINES + 1) * 20)
    return text[:size].decode(errors="replace").split("\n")[:most]


def tail_lines(text: bytes) -> list[tuple[int, str]]:
    """The last whole lines, each with its number."""
    start = text.rfind(b"\n", 0, max(len(text) - _TAIL_BYTES, 0)) + 1
    lines = text[start:].decode(errors="replace").split("\n")
    return list(enumerate(lines, count_line_ends(text) + 2 - len(lines)))


def split_line(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return line.split()
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _joined_in_quotes(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A cell in quotes may run over several lines."""
    at = 0
    while at < len(lines):
        end = at
        if lines[at][1].count('"') % 2 and _OPEN_QUOTE.search(lines[at][1]):
            later = range(at + 1, min(at + _MOST_LINES_IN_A_CELL, len(lines)))
            end = next((n for n in later if lines[n][1].count('"') % 2), at)
        yield lines[at][0], " ".join(text for _, text in lines[at : end + 1])
        at = end + 1


def _split(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    lines = list(_joined_in_quotes(lines))
    rows = ((n, split_line(line, separator)) for n, line in lines if not _RULE.fullmatch(line))
    return [(number, cells) for number, cells in rows if any(cells)]


def _layout_with(
    lines: list[str], separator: str, options: ReadOptions
) -> tuple[float, Layout, Body | None]:
    """The layout that a separator gives, and how well it fits."""
    rows = _split(list(enumerate(lines[: options.last_row], 1)), separator)
    start = options.first_row or (options.header_row or 0) + 1
    body = find_body([row for row in rows if row[0] >= start][:_HEAD_LINES])
    if body is None:
        return 0, Layout(separator, [], 0, start), None
    first = options.first_row or first_row_of([row for row in rows if row[0] >= start], body)
    above, spaced = [row for row in rows if row[0] < first], separator == WHITESPACE
    if options.header_row is not None:
        at = next((at for at, row in enumerate(above) if row[0] == options.header_row), None)
        header = None if at is None else Header(above, at, body, spaced=spaced)
    else:
        if options.first_row:  # the user may leave out rows of data
            above = [row for row in above if not body.holds(row[1])]
        named = (name.strip().casefold() for name in options.columns.values())
        wanted = {name for name in named if name and not name.isdigit()}
        header = find_header(above, body, wanted, spaced=spaced)
    widths = (len(cells) for number, cells in rows if number >= first and body.holds(cells))
    width = body.width if spaced or header else max([body.width, *widths])
    names = [f"column {number}" for number in range(1, width + 1)]
    weight = body.weight * (1 if spaced or body.width == 1 else _FOR_A_MARK)
    if header is None:
        return weight, Layout(separator, names, 0, first), body
    names = [*header.names, *names[len(header.names) :]] if is_pointed(options) else header.names
    # A first row with a bad cell is still a row, and is judged like any other.
    faulty = (number for number, cells in header.between if "number" in map(cell_kind, cells))
    layout = Layout(separator, names, header.line, options.first_row or next(faulty, first))
    return weight * (_FOR_A_HEADER if header.fits else 1), layout, body


def _in_fixed_columns(
    lines: list[str], options: ReadOptions, spaced: Layout, body: Body
) -> tuple[Layout, Body] | None:
    """If rows line up, and have blank cells or a header that spaces alone do not place."""
    rows = (line for line in lines[spaced.first_row - 1 : options.last_row] if line[:1] != "#")
    data = [line for line in rows if body.holds(line.split(), strictly=True)]
    header = lines[spaced.header_row - 1 : spaced.header_row]
    # A column that is blank throughout shows only in the header.
    edges = max(column_edges(data), column_edges(data + header), key=len)
    asked = options.separator == "fixed"
    if not edges or not (
        asked or len(edges) + 1 >= max(len(line.split()) for line in data or [""])
    ):
        return None
    _, fixed, fixed_body = _layout_with([with_tabs(line, edges) for line in lines], "\t", options)
    blanks = any("\t\t" in with_tabs(line, edges).rstrip() for line in data)
    named = len(roles_named(fixed.names)) > len(roles_named(spaced.names)) and not options.columns
    same = fixed.first_row == spaced.first_row and fixed.header_row >= bool(spaced.header_row)
    if fixed_body and (asked or (same and (blanks or named))):
        return replace(fixed, edges=edges), fixed_body
    return None


def _row_above_footer(ending: list[tuple[int, str]], layout: Layout, body: Body) -> int | None:
    """The last line of data, if totals or remarks follow it."""
    parted = [(number, layout.with_separators(line)) for number, line in ending]
    tail = [row for row in _split(parted, layout.separator) if not is_comment(row[1])]
    found = next((n for n, cells in reversed(tail) if body.holds(cells, strictly=True)), 0)
    row_starts = {number for number, _ in _joined_in_quotes(parted)}
    written = [n for n, line in ending if line.strip(' ,;|"\t')[:1] not in "#"]
    footer = [n for n in written if n in row_starts and n > found >= layout.first_row]
    return max([found, *(n for n in written if n < footer[0])]) if footer else None


def _distinct(names: list[str]) -> list[str]:
    """An empty or repeated name gets its column's number."""
    distinct: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        while not name or name in distinct:
            name = f"{name} (column {position})".strip()
        distinct[name] = None
    return list(distinct)


def find_layout(text: bytes, options: ReadOptions, *, strict: bool = False) -> Layout:
    """What the options leave open is found from the cells.

    If `strict`, no row is taken for a footer, and one that starts like "#12" is no comment.
    """
    first_lines = text[: 2 * MAX_LINE_BYTES].split(b"\n", 50)[:50]
    check_columns(1 + max(line.count(mark) for line in first_lines for mark in b",;\t|"))
    lines = head_lines(text, _HEAD_LINES + (options.first_row or options.header_row or 0))
    if strict:
        lines = [re.sub(r'^([\s"]*)#(?=\d)', r"\1", line) for line in lines]
    given = options.separator and SEPARATORS.get(options.separator, WHITESPACE)
    separators = [given] if given else SEPARATORS.values()
    present = "".join(lines) + "\t"  # a tab leaves a lone column of times whole
    tried = [_layout_with(lines, s, options) for s in separators if s in present or len(s) > 1]
    # A header that names two roles settles it, even where the cells hold other separators.
    _, layout, body = max(
        tried or [_layout_with(lines, "\t", options)],
        key=lambda each: (
            each[1].separator != WHITESPACE and len(recognise(each[1].names[:MOST_JUDGED])) > 1,
            each[0],
        ),
    )
    if body is None:
        raise InputError("The file has no rows of data: no line holds a number or a date.")
    check_columns(len(layout.names))
    if layout.separator == WHITESPACE and options.separator != "spaces":
        layout, body = _in_fixed_columns(lines, options, layout, body) or (layout, body)
    for number, line in enumerate(lines[1:] if options.header_row is None else [], 1):
        if _RDB_TYPES.match(line[:2000]):  # USGS's RDB gives each column's type under its name
            above = split_line(lines[number - 1], "\t")
            layout = Layout("\t", above, number, options.first_row or number + 2, None, "USGS RDB")
    ending, last = tail_lines(text), options.last_row
    if last is None and not strict:
        last = _row_above_footer(ending, layout, body)
    known = dict(enumerate(lines[:-1], 1)) | dict(ending)
    return replace(layout, names=_distinct(layout.names), last_row=last, lines=known)
