"""Which column holds what: each is scored for each role by its header, its unit and its cells."""

import re
from functools import cached_property

import numpy as np

from rainquake.model.arrays import Floats

from .cells import GAP_CODES, parse_numbers
from .columns import WEATHER_ROLES, named_role, unit_of
from .stems import hinted_roles
from .table import Table
from .time_columns import choose_time_columns
from .units import OTHER, folded, unit_in_prose, words_of

_NAME, _STEM, _COMMENT, _INITIAL = 4.0, 2.0, 1.5, 1.5
_TAKEN, _LEAD, _POSSIBLE = 2.5, 0.5, 1.0
_SAMPLE_ROWS = 3000
_DEGREES, _LENGTHS = ("C", "F", "K", "0.1C"), ("mm", "cm", "m", "in", "ft")
_UNITS = {
    "magnitude": (),
    "rain": (*_LENGTHS, "0.1mm", "0.01in"),
    "max_temperature": _DEGREES,
    "min_temperature": _DEGREES,
    "temperature": _DEGREES,
    "snow_water": _LENGTHS,
    "water_depth": _LENGTHS,
    "water_level": _LENGTHS,
    "latitude": (),
    "longitude": (),
    "depth": ("km", "m", "ft", "mi"),
}
"""In the order in which the roles choose."""
_RANGES = {"latitude": (-90, 90), "longitude": (-360, 360), "magnitude": (-6, 10)}
_INITIALS = {"rain": ("p", "r", "n"), "temperature": ("t", "ta", "tm", "tt")}
_RUNNING = re.compile(r"accum|cumul|kumul|\bacc\b|\bcum\b|to date")


class _Column:
    def __init__(self, table: Table, header: str) -> None:
        self.header, self.cells = header, table.frame[header]
        self.comment = table.described.get(header, "")
        self.named = named_role(header)

    @cached_property
    def unit(self) -> str:
        return unit_of(self.header) or unit_in_prose(self.comment)

    @cached_property
    def filled(self) -> float:
        """The share of rows that have a value."""
        sample = self.cells.iloc[:: len(self.cells) // _SAMPLE_ROWS + 1]
        values, unreadable, _ = parse_numbers(sample, "latitude")
        return float(((np.isfinite(values) & (values > -9)) | unreadable).mean())

    def values(self, role: str) -> Floats:
        """The first ones, in their order. None are given for a column that is mostly words."""
        values, unreadable, _ = parse_numbers(self.cells.dropna().head(_SAMPLE_ROWS), role)
        kept = np.isfinite(values) & ~np.isin(values, GAP_CODES)
        return values[kept & (unreadable.sum() <= kept.sum())]


def _cells_fit(role: str, values: Floats) -> float:
    """1 if they look like the role, 0 if they could hold it, and -2 if they cannot."""
    values = np.clip(values, -1e9, 1e9)
    low, middle, high = np.quantile(values, (0.02, 0.5, 0.98))
    few = len(values) >= 20 and len(np.unique(values)) <= 2
    if role == "rain":
        showery = np.mean(values <= 0) > 0.1 and values.mean() > middle
        return -2 if low < -10 else float(showery and not few)
    if "temperature" in role:
        if low < -700 or high > 600 or few:
            return -2
        smooth = np.abs(np.diff(values)).sum() < 1.0 * len(values) * values.std()
        return float(len(values) < 100 or smooth) * float(np.mean(values == 0) < 0.2)
    least, most = _RANGES.get(role, (-np.inf, np.inf))
    if role == "magnitude" and len(values) >= 20 and (few or not (values % 1).any()):
        return 0
    return 1 if least <= middle and high <= most else -2


def _score(role: str, column: _Column) -> float:
    if column.named and column.named[0] == role:
        score = _NAME - column.named[1] / 100
    elif role in hinted_roles(column.header):
        score = _STEM
    elif role in hinted_roles(column.comment):
        score = _COMMENT
    elif "".join(words_of(column.header)[:1]) in _INITIALS.get(role, ()):
        score = _INITIAL * (len(words_of(column.header)) == 1 + bool(unit_of(column.header)))
    elif hinted_roles(column.header) or role not in ("rain", "temperature", "magnitude"):
        return 0.0
    else:
        score = 0.0
    values = column.values(role)
    if not len(values):
        return score * (score > _STEM) - 1
    if _UNITS[role] and column.unit in (OTHER, *_DEGREES, *_LENGTHS, *_UNITS[role]):
        score += 1 if column.unit in _UNITS[role] else -2
    running = role == "rain" and _RUNNING.search(folded(f"{column.header} {column.comment}"))
    return score + _cells_fit(role, values) - bool(running)


def _choose(table: Table, role: str, columns: list[_Column]) -> None:
    """A header that is the role's name keeps it, unless it is nearly empty beside a rival."""
    held = table.roles.get(role)
    free = [c for c in columns if c.header == held or c.header not in table.roles.values()]
    if held:
        free = [
            c
            for c in free
            if c.header == held or role in (*hinted_roles(c.header), c.named and c.named[0])
        ]
        own = next(c for c in free if c.header == held)
        if len(free) == 1 or role not in ("magnitude", "rain"):
            return
        free = [c for c in free if c.filled > 2 * own.filled]
    scores = {column: _score(role, column) for column in free}
    likely = [column for column, score in scores.items() if score >= _TAKEN]
    if len(likely) > 1:
        fullest = max(column.filled for column in likely)
        likely = [column for column in likely if column.filled >= fullest / 2]
    likely.sort(key=lambda column: -scores[column])
    clear = len(likely) == 1 or (
        likely and (scores[likely[0]] - scores[likely[1]] >= _LEAD or likely[0].named)
    )
    if clear:
        table.roles[role] = likely[0].header
        if held:
            table.notes.append(
                f'The {role} is from "{likely[0].header}", since "{held}" is mostly empty.'
            )
        else:
            table.guessed.add(role)
    elif not held:
        possible = likely or [column for column, score in scores.items() if score >= _POSSIBLE]
        if possible and (
            likely or not table.roles.keys() & {"magnitude", "latitude", *WEATHER_ROLES}
        ):
            table.candidates[role] = [column.header for column in possible]


def _describe(table: Table) -> None:
    """A comment that begins with a header explains it. One that names a role may give its unit."""
    lines = [line.strip('#%*/ \t"') for line in table.preamble.split("\n") if line.strip()]
    for header in table.headers if lines else ():
        name = r"[\s_]+".join(map(re.escape, header[:100].split("_")))
        found = (re.match(rf"(?:[\d -]+ )?{name}\b\W*(.+)", line[:300]) for line in lines)
        roles = {*hinted_roles(header), *(named_role(header) or ())[:1]} & _UNITS.keys()
        about = (
            line
            for line in lines
            if len(hinted_roles(line)) == 1 and roles & set(hinted_roles(line))
        )
        said = next((match[1] for match in found if match), "")
        if said := said or next(filter(unit_in_prose, about), ""):
            table.described.setdefault(header, said)


def _nearest_strike(table: Table) -> None:
    """An error ellipse has a strike too. A fault's stands beside its dip."""
    headers, roles = table.headers, table.roles
    strikes = [h for h in headers if (named_role(h) or ("",))[0] == "strike"]
    if len(strikes) > 1 and "dip" in roles:
        roles["strike"] = min(
            strikes, key=lambda h: abs(headers.index(h) - headers.index(roles["dip"]))
        )


def choose_roles(table: Table) -> None:
    """Add to the roles that the headers name outright. Doubts go into `table.candidates`."""
    _describe(table)
    choose_time_columns(table)
    _nearest_strike(table)
    columns = [_Column(table, header) for header in table.headers]
    for role in _UNITS:
        weather = table.roles.keys() & set(WEATHER_ROLES)
        if role in (*WEATHER_ROLES, "min_temperature"):
            wanted = "magnitude" not in table.roles
        else:
            wanted = not weather or "magnitude" in table.roles
        if wanted:
            _choose(table, role, columns)
    if table.roles.keys() & {"magnitude", *WEATHER_ROLES}:
        # With the file's kind known, cells alone no longer make a candidate.
        doubts = [each for each in table.candidates.items() if each[0] != "magnitude"]
        table.candidates = {r: hs for r, hs in doubts if all(r in hinted_roles(h) for h in hs)}
