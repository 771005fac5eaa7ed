"""Which column holds what: each is scored for each role by its header, its unit and its cells."""

import re
from functools import cached_property

import numpy as np

from rainquake.model.arrays import Floats

from .cells import GAP_CODES, parse_numbers
from .columns import WEATHER_ROLES, named_role, suggested_roles, unit_of
from .stems import hinted_roles
from .table import Table
from .time_columns import choose_time_columns, has_steady_steps
from .units import OTHER, fold_text, unit_in_prose, words_of

_POINTS = {"name": 4.0, "stem": 2.0, "comment": 1.5, "initial": 1.5}
"""For the way in which a header, or the comment on it, suggests a role."""
_LIKELY_SCORE = 2.5
_POSSIBLE_SCORE = 1.0
_CLEAR_LEAD = 0.5
_SAMPLE_ROWS = 3000
_MANY_ZEROS = 0.2
_DEGREES = ("C", "F", "K", "0.1C")
_LENGTHS = ("mm", "cm", "m", "in", "ft")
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
RUNNING = re.compile(r"accum|cumul|kumul|\bacc\b|\bcum\b|to date")


class Column:
    def __init__(self, table: Table, header: str) -> None:
        self.header = header
        self.cells = table.frame[header]
        self.comment = table.described.get(header, "")
        self.named = named_role(header)

    @cached_property
    def unit(self) -> str:
        bare = unit_in_prose(self.header) if self.header[:1] == "(" else ""
        return unit_of(self.header) or bare or unit_in_prose(self.comment)

    @cached_property
    def spread(self) -> Floats:
        """Values from all through the file: NaN for a gap, and infinite for a word."""
        sample = self.cells.iloc[:: len(self.cells) // _SAMPLE_ROWS + 1]
        values, unreadable, _ = parse_numbers(sample, "latitude")
        return np.where(unreadable, np.inf, np.where(values > -9, values, np.nan))

    def filled(self, role: str) -> float:
        """The share of rows that have a value. Many magnitudes of exactly 0 stand for none."""
        zeros = np.mean(self.spread == 0) if role == "magnitude" else 0
        return float(np.mean(~np.isnan(self.spread)) - (zeros if zeros > _MANY_ZEROS else 0))

    @cached_property
    def numbers(self) -> Floats:
        """`values`, with no role's own spellings."""
        return self.values("")

    def values(self, role: str) -> Floats:
        """The first ones, in their order. None are given for a column that is mostly words."""
        values, unreadable, _ = parse_numbers(self.cells.dropna().head(_SAMPLE_ROWS), role)
        kept = np.isfinite(values) & ~np.isin(values, GAP_CODES)
        return values[kept & (unreadable.sum() <= kept.sum())]


def score_values(role: str, values: Floats) -> float:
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


def _score(role: str, column: Column) -> float:
    if column.named and column.named[0] == role:
        score = _POINTS["name"] - column.named[1] / 100
    elif role in hinted_roles(column.header):
        score = _POINTS["stem"]
    elif role in hinted_roles(column.comment):
        score = _POINTS["comment"]
    elif "".join(words_of(column.header)[:1]) in _INITIALS.get(role, ()):
        alone = len(words_of(column.header)) == (2 if unit_of(column.header) else 1)
        score = _POINTS["initial"] if alone else 0.0
    elif hinted_roles(column.header) or role not in ("rain", "temperature", "magnitude"):
        return 0.0
    else:
        score = 0.0
    values = column.values(role)
    if not len(values):
        return score - 1 if score > _POINTS["stem"] else -1.0
    by_cells = score_values(role, values)
    if _UNITS[role] and column.unit in (OTHER, *_DEGREES, *_LENGTHS, *_UNITS[role]):
        if column.unit in _UNITS[role] and score >= _POINTS["stem"]:
            by_cells = max(by_cells, 0.5)  # its header says what it is, and in which unit
        score += 1 if column.unit in _UNITS[role] else -2
    running = role == "rain" and RUNNING.search(fold_text(f"{column.header} {column.comment}"))
    return score + by_cells - bool(running)


def _prefer_full_magnitudes(table: Table, columns: list[Column]) -> None:
    """Where a scale's gaps are written 0, another column may repeat it and fill them."""
    own = next(column for column in columns if column.header == table.roles["magnitude"])
    given = np.isfinite(own.spread) & (own.spread != 0)
    if np.mean(own.spread == 0) > _MANY_ZEROS and given.any():
        twins = (c for c in columns if np.mean(c.spread[given] == own.spread[given]) > 0.5)
        fullest = max(twins, key=lambda column: column.filled("magnitude"))
        if fullest.filled("magnitude") > given.mean() + _MANY_ZEROS:
            table.roles["magnitude"] = fullest.header
            table.notes = [note for note in table.notes if not note.startswith("The magnitude is")]
            table.notes.append(
                f'The magnitude is from "{fullest.header}", since "{own.header}" is often 0.'
            )


def _choose_column(table: Table, role: str, columns: list[Column]) -> None:
    """A header that is the role's name keeps it, unless it is nearly empty beside a rival."""
    current = table.roles.get(role)
    free = [c for c in columns if c.header == current or c.header not in table.roles.values()]
    if current:
        if role not in ("magnitude", "rain") or len(free) == 1:
            return
        own = next(c for c in free if c.header == current)
        rivals = (c for c in free if c is not own and role in suggested_roles(c.header))
        free = [c for c in rivals if c.filled(role) > 2 * own.filled(role)]
    scores = {column: _score(role, column) for column in free}
    likely = [column for column, score in scores.items() if score >= _LIKELY_SCORE]
    if len(likely) > 1:
        fullest = max(column.filled(role) for column in likely)
        likely = [column for column in likely if column.filled(role) >= fullest / 2]
    likely.sort(key=lambda column: -scores[column])
    clear = len(likely) == 1 or (
        likely and (scores[likely[0]] - scores[likely[1]] >= _CLEAR_LEAD or likely[0].named)
    )
    if clear:
        table.roles[role] = likely[0].header
        if current:
            table.notes.append(
                f'The {role} is from "{likely[0].header}", since "{current}" is mostly empty.'
            )
        else:
            table.guessed.add(role)
    elif not current:
        possible = likely or [
            column for column, score in scores.items() if score >= _POSSIBLE_SCORE
        ]
        kind_known = table.roles.keys() & {"magnitude", "latitude", *WEATHER_ROLES}
        if possible and (likely or not kind_known):
            table.candidates[role] = [column.header for column in possible]


def _attach_comments(table: Table) -> None:
    """A comment that begins with a header explains it. One that names a role may give its unit."""
    lines = [line.strip('#%*/ \t"') for line in table.preamble.split("\n") if line.strip()]
    for header in table.headers if lines else ():
        name = r"[\s_]+".join(map(re.escape, header[:100].split("_")))
        matches = (re.match(rf"(?:[\d -]+ )?{name}\b\W*(.+)", line[:300]) for line in lines)
        roles = suggested_roles(header) & _UNITS.keys()
        on_one_role = (line for line in lines if len(hinted_roles(line)) == 1)
        about = (line for line in on_one_role if hinted_roles(line)[0] in roles)
        comment = next((match[1] for match in matches if match), "")
        if comment := comment or next(filter(unit_in_prose, about), ""):
            table.described.setdefault(header, comment)


def _attach_title(table: Table) -> None:
    """Remarks that speak of one quantity describe the table's one column of values."""
    lines = table.preamble.split("\n")
    hints = (
        (r, line)
        for line in lines
        for cell in re.split("[,;\t]", line)[:9]
        for r in hinted_roles(cell)
    )
    about = {role: line for role, line in hints if role in WEATHER_ROLES}
    if len(about) != 1:
        return
    free = table.free_headers()
    varying = [h for h in free if len(np.unique(Column(table, h).values("rain"))) > 2]
    if len(varying) == 1 and not suggested_roles(varying[0]):
        role, title = about.popitem()
        units = (
            unit_in_prose(line)
            for line in (title, *lines)
            if line == title or "unit" in line.lower()
        )
        comment = f"{role.replace('_', ' ')} ({next(filter(None, units), '')})"
        table.described.setdefault(varying[0], comment)


def _choose_strike(table: Table) -> None:
    """An error ellipse has a strike too. A fault's stands beside its dip."""
    headers = table.headers
    strikes = [h for h in headers if (named_role(h) or ("",))[0] == "strike"]
    if len(strikes) > 1 and "dip" in table.roles:
        dip = headers.index(table.roles["dip"])
        table.roles["strike"] = min(strikes, key=lambda h: abs(headers.index(h) - dip))


def choose_roles(table: Table, kind: str | None) -> None:
    """Add to the roles that the headers name outright. Close calls go into `table.candidates`.

    `kind` is what the file was given as, if anything.
    """
    _attach_comments(table)
    choose_time_columns(table)
    table.steady = has_steady_steps(table)
    if "strike" not in table.options.columns:
        _choose_strike(table)
    # At regular steps, "M" or "Ms" is more likely fog or a speed than a magnitude.
    gauge = kind == "weather" or (table.steady and kind != "catalog")
    initials = table.roles.get("magnitude", "")
    placed = (
        "latitude" in table.roles and table.frame[table.roles["latitude"]].head(50).nunique() > 1
    )
    if gauge and table.steady and not placed and "mag" not in fold_text(initials):
        table.drop_roles("magnitude")
    if gauge and not table.roles.keys() & {"magnitude", *WEATHER_ROLES}:
        _attach_title(table)
    columns = [Column(table, header) for header in table.headers]
    for role in (role for role in _UNITS if role not in table.options.columns):
        weather = table.roles.keys() & set(WEATHER_ROLES)
        if role in (*WEATHER_ROLES, "min_temperature"):
            wanted = "magnitude" not in table.roles
        else:
            wanted = "magnitude" in table.roles or not (weather or (table.steady and gauge))
        if wanted:
            _choose_column(table, role, columns)
    if "magnitude" in table.roles.keys() - table.options.columns.keys():
        _prefer_full_magnitudes(table, columns)
    if len(initials) > 1 and not table.roles.keys() & {"magnitude", *WEATHER_ROLES}:
        table.roles["magnitude"] = initials
    if (
        "strike" in table.roles
        and "depth" not in table.roles
        and (header := table.find_header("cd"))
    ):
        table.guess("depth", header)  # a moment tensor's centroid depth
    if table.roles.keys() & {"magnitude", *WEATHER_ROLES}:
        # With the file's kind known, cells alone no longer make a candidate.
        undecided = [each for each in table.candidates.items() if each[0] != "magnitude"]
        table.candidates = {r: hs for r, hs in undecided if all(r in hinted_roles(h) for h in hs)}
