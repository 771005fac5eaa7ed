"""Which lines of a plain table are rows of data, going by the kinds of their cells."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache

from .columns import roles_named
from .time_formats import ANY_DATE, DATE

MOST_JUDGED = 60
"""Of a row's cells."""
_STARTS_LIKE_A_VALUE = re.compile(r"[-+−]?[.,]?\d|[A-Za-z]{3,9}\.?[ -]\d{1,2}\b.*\d\d")
_PLAIN_VALUE = re.compile(r"(?i)[-+−]?[\d.]*,?\d+\.?(?:e[-+]?\d+)?|[\d:.]+")
_COMPACT_DATE = re.compile(r"\d{8}(?:[ T]?[\d:.]+Z?)?")
Row = tuple[int, list[str]]
"""A line's number from 1, and its cells."""


@dataclass(frozen=True)
class Body:
    """What the rows of data have in common."""

    width: int
    value_columns: list[int]
    key: int
    """The column of dates, or else the first of numbers."""
    dated: bool
    key_shape: str
    clock_apart: bool
    """Whether the column after the dates holds their times of day."""
    weight: float

    def holds(self, cells: list[str], *, strictly: bool = False) -> bool:
        """Whether a row is one of data. `strictly`, one that may be a total or a legend is not."""
        cells = [*cells, *[""] * MOST_JUDGED][:MOST_JUDGED]
        counts = Counter(cell_kind(cells[column]) for column in self.value_columns)
        values, key = (
            counts["date"] + counts["number"] + counts["mixed"],
            cell_kind(cells[self.key]),
        )
        if key == "number" and not self.dated:
            return not strictly or values > counts["word"]
        if key == "date" or (key == "mixed" and _shape(cells[self.key]) == self.key_shape):
            return True
        return values > max(counts["word"], 1) and (key == "mixed" or not (strictly or key))


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell[:80]))


def cell_kind(cell: str) -> str:
    """
    >>> [cell_kind(cell) for cell in ("3 May 2003", "-1,5", "8888: not measured", "Total", "")]
    ['date', 'number', 'mixed', 'word', '']
    """
    return _kind_of_start(cell[:80])


@lru_cache(maxsize=50_000)
def _kind_of_start(cell: str) -> str:
    if DATE.match(cell) and (ANY_DATE.match(cell.lower()) or _COMPACT_DATE.fullmatch(cell)):
        return "date"
    if _PLAIN_VALUE.fullmatch(cell) and any(map(str.isdigit, cell)):
        return "number"
    if _STARTS_LIKE_A_VALUE.match(cell):
        return "mixed"
    return "word" if cell.strip("-.?*") and cell.lower() not in ("na", "nan", "null") else ""


def is_comment(cells: list[str]) -> bool:
    return cells[0][:1] in ("#", "%")


def find_body(rows: list[Row]) -> Body | None:
    """Of the groups of rows with one shape, that with the most values. It weighs as all do."""
    groups: dict[tuple[int, bool], list[list[str]]] = defaultdict(list)
    for _, cells in rows:
        kinds = set(map(cell_kind, cells[:MOST_JUDGED]))
        if not is_comment(cells) and kinds - {"word", ""}:
            groups[len(cells), "date" in kinds].append(cells)
    bodies = [body for body in map(_body_of, groups.values()) if body]
    best = max(bodies, key=lambda body: body.weight, default=None)
    return best and replace(best, weight=sum(body.weight for body in bodies))


def _body_of(rows: list[list[str]]) -> Body | None:
    columns = [
        Counter(map(cell_kind, cells)) for cells in list(zip(*rows, strict=True))[:MOST_JUDGED]
    ]
    usual = [next((kind for kind, _ in counts.most_common() if kind), "") for counts in columns]
    values = [at for at, kind in enumerate(usual) if kind not in ("word", "")]
    if not values:
        return None
    least = max(len(rows) / 2, 0.95 * len(rows) - 2)  # a header and a total may be among them
    whole = [at for at in values if columns[at][usual[at]] >= least] or values
    key = next((at for at in values if 2 * columns[at]["date"] > len(rows)), whole[0])
    total = sum(columns, Counter())
    clean = 3 * total["date"] + total["number"] + 0.1
    shape = _shape(rows[len(rows) // 2][key])
    weight = clean**2 / (clean + total["mixed"])
    clock_apart = usual[key] == "date" and ":" in "".join(rows[0][key + 1 : key + 2])
    return Body(len(rows[0]), values, key, usual[key] == "date", shape, clock_apart, weight)


def first_row_of(rows: list[Row], body: Body) -> int:
    """A station's own little table, with a header of its own, may stand above the data."""
    plain = [(n, cells) for n, cells in rows if not is_comment(cells)]
    for at in (at for at, (_, cells) in enumerate(plain) if body.holds(cells)):
        below = [cells for _, cells in plain[at + 1 : at + 3]]
        heads = any(len(roles_named(c)) > 1 and not body.holds(c) for c in below)
        cells = plain[at][1]
        whole = len(cells) == body.width and 2 * sum(map(bool, cells)) > len(body.value_columns)
        sure = all(map(body.holds, below)) or (whole and body.holds(cells, strictly=True))
        if sure and not heads:
            return plain[at][0]
    return next((number for number, cells in plain if body.holds(cells)), plain[0][0])
