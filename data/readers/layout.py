"""Where a plain table lies in its file: its separator, its header, and its first and last rows.

The rows of data are found first, by their cells. The header is then sought above them.
"""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from rainquake.model import InputError

from .columns import TIME_ROLES, named_role, recognise, unit_of
from .limits import MAX_LINE_BYTES, check_columns
from .options import ROW_SETTINGS, ReadOptions
from .stems import hinted_roles
from .time_formats import ANY_DATE, DATE

WHITESPACE = r"\s+"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "spaces": WHITESPACE}
_HEAD_BYTES = 200_000
_HEAD_LINES = 400
_TAIL_BYTES = 30_000
_MOST_UNIT_ROWS = 2
_MOST_SCORED = 60
"""Of a row's cells."""
_RULE = re.compile(r"\s*[-=_]{5}[-=_+| ]*")
_RDB_TYPES = re.compile(r"\d*[sdn](?:\t\d*[sdn])+$")
_STARTS_LIKE_A_VALUE = re.compile(r"[-+−]?[.,]?\d|[A-Za-z]{3,9}\.?[ -]\d{1,2}\b.*\d\d")
_PLAIN_VALUE = re.compile(r"(?i)[-+−]?[\d.]*,?\d+\.?(?:e[-+]?\d+)?|[\d:.]+")
_COMPACT_DATE = re.compile(r"\d{8}(?:[ T]?[\d:.]+Z?)?")
_SCALED_UNIT = re.compile(r"0[.,]0?1 ?\D|1/10")
Row = tuple[int, list[str]]
"""A line's number from 1, and its cells."""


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

    def as_settings(self) -> dict[str, object]:
        separator = next(name for name, mark in SEPARATORS.items() if mark == self.separator)
        rows = {name: getattr(self, name) for name in ROW_SETTINGS}
        return {"separator": separator} | {k: row for k, row in rows.items() if row is not None}


@dataclass(frozen=True)
class _Body:
    """What the rows of data have in common."""

    width: int
    value_columns: list[int]
    key: int
    """The column of dates, or else the first of numbers."""
    dated: bool
    key_shape: str
    weight: float

    def holds(self, cells: list[str], *, strictly: bool = False) -> bool:
        """Whether a row is one of data. `strictly`, one that may be a total or a legend is not."""
        cells = [*cells, *[""] * _MOST_SCORED][:_MOST_SCORED]
        counts = Counter(_kind(cells[column]) for column in self.value_columns)
        values, key = counts["date"] + counts["number"] + counts["mixed"], _kind(cells[self.key])
        if key == "number" and not self.dated:
            return not strictly or values > counts["word"] or _shape(cells[self.key]) != "0"
        if key == "date" or (key == "mixed" and _shape(cells[self.key]) == self.key_shape):
            return True
        return values > max(counts["word"], 1) and (key == "mixed" or not (strictly or key))


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell[:80]))


def head_lines(text: bytes, most: int = _HEAD_LINES) -> list[str]:
    size = _HEAD_BYTES * (1 + most // (_HEAD_LINES + 1) * 20)
    return text[:size].decode(errors="replace").split("\n")[:most]


def tail_lines(text: bytes) -> list[tuple[int, str]]:
    """The last whole lines, each with its number."""
    start = text.rfind(b"\n", 0, max(len(text) - _TAIL_BYTES, 0)) + 1
    lines = text[start:].decode(errors="replace").split("\n")
    return list(enumerate(lines, text.count(b"\n", 0, start) + 1))


def split_line(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return line.split()
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


@lru_cache(maxsize=50_000)
def _kind(cell: str) -> str:
    """
    >>> [_kind(cell) for cell in ("3 May 2003", "-1,5", "8888: not measured", "Total", "")]
    ['date', 'number', 'mixed', 'word', '']
    """
    if DATE.match(cell[:80]) and (
        ANY_DATE.match(cell[:80].lower()) or _COMPACT_DATE.fullmatch(cell)
    ):
        return "date"
    if _PLAIN_VALUE.fullmatch(cell[:80]) and any(map(str.isdigit, cell)):
        return "number"
    if _STARTS_LIKE_A_VALUE.match(cell[:80]):
        return "mixed"
    return "word" if cell.strip("-.?*") and cell.lower() not in ("na", "nan", "null") else ""


def _split(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows = ((n, split_line(line, separator)) for n, line in lines if not _RULE.fullmatch(line))
    return [(number, cells) for number, cells in rows if any(cells)]


def _is_comment(cells: list[str]) -> bool:
    return cells[0][:1] in ("#", "%")


def _find_body(rows: list[Row]) -> _Body | None:
    """Of the groups of rows with one shape, that with the most values. It weighs as all do."""
    groups: dict[tuple[int, bool], list[list[str]]] = defaultdict(list)
    for _, cells in rows:
        kinds = set(map(_kind, cells[:_MOST_SCORED]))
        if not _is_comment(cells) and kinds - {"word", ""}:
            groups[len(cells), "date" in kinds].append(cells)
    bodies = [body for body in map(_body_of, groups.values()) if body]
    best = max(bodies, key=lambda body: body.weight, default=None)
    return best and replace(best, weight=sum(body.weight for body in bodies))


def _body_of(rows: list[list[str]]) -> _Body | None:
    columns = [Counter(map(_kind, cells)) for cells in list(zip(*rows, strict=True))[:_MOST_SCORED]]
    usual = [next((kind for kind, _ in counts.most_common() if kind), "") for counts in columns]
    values = [at for at, kind in enumerate(usual) if kind not in ("word", "")]
    if not values:
        return None
    whole = [at for at in values if 2 * columns[at][usual[at]] > len(rows)] or values
    key = next((at for at in whole if usual[at] == "date"), whole[0])
    total = sum(columns, Counter())
    clean = 3 * total["date"] + total["number"] + 0.1
    shape = _shape(rows[len(rows) // 2][key])
    weight = clean**2 / (clean + total["mixed"])
    return _Body(len(rows[0]), values, key, usual[key] == "date", shape, weight)


def _first_row(rows: list[Row], body: _Body) -> int:
    """A station's own little table, with a header of its own, may stand above the data."""
    plain = [(n, cells) for n, cells in rows if not _is_comment(cells)]
    starts = [at for at, (_, cells) in enumerate(plain) if body.holds(cells)] or [0]
    for at in starts:
        below = [cells for _, cells in plain[at + 1 : at + 3]]
        heads = any(len(_roles_named(c)) > 1 and not body.holds(c) for c in below)
        cells = plain[at][1]
        whole = len(cells) == body.width and 2 * sum(map(bool, cells)) > len(body.value_columns)
        if not heads and (
            all(map(body.holds, below)) or (whole and body.holds(cells, strictly=True))
        ):
            return plain[at][0]
    return plain[starts[0]][0]


def _roles_named(names: list[str]) -> set[str]:
    judged = names[:_MOST_SCORED]
    return {*recognise(judged), *(role for name in judged for role in hinted_roles(name))}


def _names(cells: list[str], separator: str, width: int) -> list[str]:
    """
    >>> _names(["#", "Depth", "(km)", "Mag", "Event", "ID"], WHITESPACE, 3)
    ['Depth (km)', 'Mag', 'Event ID']
    """
    names = [cell.lstrip("#% ") for cell in (cells[1:] if cells[0] in ("#", "%") else cells)]
    if separator == WHITESPACE and len(names) > width:
        spaced = re.sub(r"(?i) (?=[(\[]|id\b)", "\t", " ".join(names))
        return [name.replace("\t", " ") for name in spaced.split(" ")]
    return names


def _is_label(cell: str) -> bool:
    return _kind(cell) in ("word", "") or bool(_SCALED_UNIT.match(cell))


def _header_at(rows: list[Row], at: int, separator: str, width: int) -> tuple[list[str], list[Row]]:
    """The names in a row, joined with the rows of units under it; and the other rows below."""
    names = _names(rows[at][1], separator, width)
    below = [row for row in rows[at + 1 :] if not _is_comment(row[1])]
    for _ in range(_MOST_UNIT_ROWS):
        if below and len(below[0][1]) == len(names) and all(map(_is_label, below[0][1])):
            units = below.pop(0)[1]
            names = [f"{a} ({b})" if b else a for a, b in zip(names, units, strict=True)]
    return names, below


def _header_score(
    rows: list[Row], at: int, separator: str, body: _Body, wanted: Collection[str]
) -> tuple[int, ...] | None:
    """The evidence that one of the rows above the data is their header; None if it cannot be."""
    cells = rows[at][1]
    names, between = _header_at(rows, at, separator, body.width)
    own = _names(cells, separator, body.width)
    roles = _roles_named(own)
    points = len(roles) + len(recognise(own[:_MOST_SCORED]))
    asked = sum(name.casefold() in wanted for name in names)
    if separator == WHITESPACE:  # prose splits into anything, but remarks may follow the values
        fits = body.value_columns[-1] < len(names) <= body.width
    else:
        fits = len(names) == body.width or (body.width > 1 and len(names) > body.value_columns[-1])
    if asked and (fits or separator != WHITESPACE):
        return fits, 100 * asked + points, -len(between), at
    kinds = {_kind(cell) for cell in cells[:_MOST_SCORED]}
    neighbours = [row[1][0] for row in (*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2])]
    dates_named = named_role(names[body.key]) if body.dated and len(names) > body.key else None
    if (
        "date" in kinds
        or ("number" in kinds and not (roles & {*TIME_ROLES} or sum(map(bool, cells)) > 2))
        or (cells[0] in neighbours and not points > 2 and cells[0].strip("#%"))  # a key's values
        or (dates_named and dates_named[0] not in (*TIME_ROLES, "id"))
        or (len(between) > _MOST_UNIT_ROWS or (between and points < 3))
        or any(len(_roles_named(row)) > 1 or body.holds(row) for _, row in between)
        or (not points and ((_is_comment(cells) and at < len(rows) - 1) or len(names) == 1))
        or (not fits and len(recognise(names[:2])) < 2)
        or (not points and separator == WHITESPACE and len(names) != body.width)
        or (sum(map(bool, names)) == 1 and len(body.value_columns) > 2)
    ):
        return None
    units = not all(cells[: body.key + 1]) or any(map(unit_of, (f"x {cell}" for cell in cells)))
    return fits, points, -len(between), not units, at


def _layout_with(
    lines: list[str], separator: str, options: ReadOptions
) -> tuple[float, Layout, _Body | None]:
    """The layout that a separator gives, and how well it fits."""
    rows = _split(list(enumerate(lines[: options.last_row], 1)), separator)
    start = options.first_row or (options.header_row or 0) + 1
    body = _find_body([row for row in rows if row[0] >= start][:_HEAD_LINES])
    if body is None:
        return 0, Layout(separator, [], 0, start), None
    first = options.first_row or _first_row([row for row in rows if row[0] >= start], body)
    above = [row for row in rows if row[0] < first]
    if options.header_row is None:
        if options.first_row:  # the user may leave out rows of data
            above = [row for row in above if not body.holds(row[1])]
        named = (name.strip().casefold() for name in options.columns.values())
        wanted = {name for name in named if name and not name.isdigit()}
        scores = [_header_score(above, at, separator, body, wanted) for at in range(len(above))]
        best = max(filter(None, scores), default=None)
        at, fits = (best[-1], best[0]) if best else (None, False)
    else:
        at = next((at for at, row in enumerate(above) if row[0] == options.header_row), None)
        fits = at is not None and len(above[at][1]) == body.width
    widths = [len(cells) for n, cells in rows if n >= first and body.holds(cells)]
    width = body.width if separator == WHITESPACE or at is not None else max([body.width, *widths])
    names, header_row = [f"column {n}" for n in range(1, width + 1)], 0
    if at is not None:
        own, between = _header_at(above, at, separator, body.width)
        pointed = options.header_row or options.separator
        names, header_row = [*own, *names[len(own) :]] if pointed else own, above[at][0]
        # A first row with a bad cell is still a row, and is judged like any other.
        faulty = (n for n, cells in between if sum(_kind(c) == "number" for c in cells))
        first = options.first_row or next(faulty, first)
    weight = (
        body.weight * (8 if fits else 1) * (3 if separator != WHITESPACE and body.width > 1 else 1)
    )
    return weight, Layout(separator, names, header_row, first), body


def find_layout(text: bytes, options: ReadOptions, *, strict: bool = False) -> Layout:
    """What the options leave open is found from the cells.

    If `strict`, no row is taken for a footer, and one that starts like "#12" is no comment.
    """
    first_lines = text[: 2 * MAX_LINE_BYTES].split(b"\n", 50)[:50]
    check_columns(1 + max(line.count(mark) for line in first_lines for mark in b",;\t|"))
    lines = head_lines(text, _HEAD_LINES + (options.first_row or options.header_row or 0))
    if strict:
        lines = [re.sub(r'^([\s"]*)#(?=\d)', r"\1", line) for line in lines]
    separators = [SEPARATORS[options.separator]] if options.separator else SEPARATORS.values()
    present = "".join(lines) + "\t"  # a tab leaves a lone column of times whole
    tried = [_layout_with(lines, s, options) for s in separators if s in present or len(s) > 1]
    _, layout, body = max(tried or [_layout_with(lines, "\t", options)], key=lambda each: each[0])
    if body is None:
        raise InputError("The file has no rows of data: no line holds a number or a date.")
    check_columns(len(layout.names))
    for number, line in enumerate(lines[1:] if options.header_row is None else [], 1):
        if _RDB_TYPES.match(line[:2000]):  # USGS's RDB gives each column's type under its name
            above = split_line(lines[number - 1], "\t")
            layout = Layout("\t", above, number, options.first_row or number + 2, None, "USGS RDB")
    names: dict[str, None] = {}
    for position, name in enumerate(layout.names, 1):
        while not name or name in names:
            name = f"{name} (column {position})".strip()
        names[name] = None
    ending, last = tail_lines(text), options.last_row
    if last is None and not strict:
        tail = [row for row in _split(ending, layout.separator) if not _is_comment(row[1])]
        found = next((n for n, cells in reversed(tail) if body.holds(cells, strictly=True)), 0)
        last = found if layout.first_row <= found < tail[-1][0] else None
    known = dict(enumerate(lines[:-1], 1)) | dict(ending)
    return replace(layout, names=list(names), last_row=last, lines=known)
