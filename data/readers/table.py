"""A parsed table: its rows, the role (quantity) of each column, and the choices made on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.errors import nearest_hint

from .cells import parse_numbers
from .columns import TIME_ROLES, WEATHER_ROLES, recognise, unit_of
from .layout import Layout
from .options import CHOICES, ReadOptions
from .questions import Answer, SettingError, format_list
from .units import unit_in_prose

_PREVIEW_ROWS = 5
_DISPENSABLE = (
    *("latitude", "longitude", "depth", "depth_error", "latitude_minutes", "longitude_minutes"),
    *(role for role in WEATHER_ROLES if role != "rain"),
    *("min_temperature", "strike2", "dip2", "rake2"),
)


def max_bad_rows(rows: int) -> int:
    """How many rows a file may lose: 2 %, or one of ten or more. More point to a misreading."""
    return max(int(rows >= 10), int(0.02 * rows))


class UnusableRowsError(SettingError):
    def __init__(self, problem: str, rows: Flags, role: str, answers: Sequence[Answer]) -> None:
        super().__init__(problem, answers)
        self.role = role
        self.rows = rows


@dataclass
class Table:
    """Rows indexed by their place in the file. It collects the choices made in reading them."""

    format: str
    frame: pd.DataFrame
    roles: dict[str, str] = field(default_factory=dict)
    """The header of the column that holds each quantity."""
    options: ReadOptions = field(default_factory=ReadOptions)
    """The user's settings, then the format's, then what was inferred."""
    notes: list[str] = field(default_factory=list)
    row_word: str = "Line"
    preamble: str = ""
    rain_precedes_stamp: bool = False
    has_hour_24: bool = False
    """A clock that shows 24:00 counts to the end of each interval."""
    described: dict[str, str] = field(default_factory=dict)
    """What the file's comments, or its cells, say of a header."""
    guessed: set[str] = field(default_factory=set)
    """The roles whose header is not their very name."""
    candidates: dict[str, list[str]] = field(default_factory=dict)
    """The columns that could hold a role for which there is no clear winner."""
    layout: Layout | None = None
    """Of a plain table."""
    steady: bool = False
    """Whether its first rows come at regular steps, as a gauge's do and earthquakes do not."""
    lenient: bool = False
    """Whether a few faults are let pass with a note; see `records.reading`."""
    in_study: bool = False
    times: Times | None = None
    values: dict[str, Floats] = field(default_factory=dict)
    """What a reader made of each role's cells, in known units. It is checked for plausibility."""
    doubts: list[SettingError] = field(default_factory=list)
    """What may have been misread. Each is among the notes too."""

    def __post_init__(self) -> None:
        self.roles = self.roles or recognise(self.headers)

    @property
    def headers(self) -> list[str]:
        return list(self.frame.columns)

    @property
    def named_roles(self) -> set[str]:
        """The roles that were not guessed."""
        return self.roles.keys() - self.guessed

    @property
    def headless(self) -> bool:
        return all(header == f"column {n}" for n, header in enumerate(self.headers, 1))

    @property
    def simulated(self) -> bool:
        """Whether the file bears the mark that Rainquake puts on simulated exports."""
        return "data" in self.frame and str(self.frame["data"].iloc[0]) == "simulated"

    @property
    def preview(self) -> list[list[str]]:
        """The first rows, as text."""
        rows = self.frame.head(_PREVIEW_ROWS).to_numpy(dtype=object)
        return [["" if pd.isna(cell) else str(cell).strip() for cell in row] for row in rows]

    def settle(self, **settings: object) -> None:
        """Record settings that have no value yet."""
        unset = {k: v for k, v in settings.items() if getattr(self.options, k) is None}
        self.options = replace(self.options, **unset)  # type: ignore[arg-type]

    def find_header(self, name: str) -> str | None:
        """The column with this header, or with this number from 1."""
        numbered = {
            f"{word}{number}": header
            for number, header in enumerate(self.headers, 1)
            for word in ("", "column ")
        }
        headers = numbered | {header.casefold(): header for header in self.headers}
        return headers.get(name.strip().casefold())

    def header_for(self, name: str, setting: str) -> str:
        if (header := self.find_header(name)) is None:
            hint = nearest_hint(name, self.headers)
            if name.removeprefix("column ").isdigit():
                hint = f"It has {len(self.headers)}. If that is too few, its separator is another."
            raise SettingError(f'{setting} names "{name}", which is no column. {hint}')
        return header

    def assign(self, columns: Mapping[str, str]) -> None:
        """Override the recognised roles with the user's own."""
        chosen = {r: self.header_for(name, f"columns.{r}") for r, name in columns.items() if name}
        self.guessed -= columns.keys()
        kept = {r: h for r, h in self.roles.items() if h not in chosen.values()}
        self.roles = {r: h for r, h in kept.items() if r not in columns} | chosen

    def guess(self, role: str, header: str) -> None:
        """Give a role to a column that does not bear its name, unless the user has decided."""
        own = (self.roles.get(each) for each in self.options.columns)
        if role not in self.options.columns and header not in own:
            self.roles = {r: h for r, h in self.roles.items() if h != header} | {role: header}
            self.guessed.add(role)

    def drop_roles(self, *roles: str) -> None:
        """Those that the user gave stay."""
        for role in set(roles) - self.options.columns.keys():
            self.roles.pop(role, None)

    def free_headers(self) -> list[str]:
        return [header for header in self.headers if header not in self.roles.values()]

    def stated_unit(self, role: str, setting: str) -> str | None:
        """A column's unit from the settings, its header, its cells or a comment; else None."""
        header = self.roles[role]
        named = unit_of(header), unit_in_prose(self.described.get(header, ""))
        stated = (unit for unit in named if unit in CHOICES[setting])
        return getattr(self.options, setting) or next(stated, None)

    def describe_cell(self, marked: Flags, role: str, remark: str) -> str:
        """A remark on the first marked row's cell, with its place in the file."""
        first = int(np.argmax(marked))
        cell = self.frame[self.roles[role]].iloc[first]
        value = "an empty cell" if pd.isna(cell) else f'"{str(cell).strip()[:60]}"'
        others = int(marked.sum()) - 1
        more = f" ({others:,} more {'row' if others == 1 else 'rows'} too)" if others else ""
        place = f'{self.row_word} {self.frame.index[first]}, column "{self.roles[role]}"'
        return f"{place}: {value} {remark}{more}."

    def refuse(self, bad: Flags, role: str, complaint: str, answers: Sequence[Answer] = ()) -> None:
        """Raise for the marked rows, if there are any. `answers` may make them usable."""
        if bad.any():
            cells = self.frame[self.roles[role]][bad]
            codes = pd.to_numeric(cells.head(50), errors="coerce").unique()
            if len(codes) == 1 and np.isfinite(codes[0]) and not (bad.all() or role in TIME_ROLES):
                answers = [{"missing_value": float(codes[0])}, *answers]
            if role in _DISPENSABLE:
                answers = [*answers, {"columns": {role: ""}}]
            raise UnusableRowsError(self.describe_cell(bad, role, complaint), bad, role, answers)

    def text(self, role: str) -> "pd.Series[str]":
        """A column's cells as trimmed text; "" where empty."""
        return _trimmed(self.frame[self.roles[role]])

    def cells_as_text(self, header: str) -> "pd.Series[str]":
        """As `text`, and with whole numbers as they were written."""
        cells = _trimmed(self.frame[header])
        return cells.str.removesuffix(".0") if self.frame[header].dtype.kind == "f" else cells

    def labels(self, role: str) -> pd.Categorical:
        """A column of few distinct words, trimmed and in lower case."""
        codes, names = pd.factorize(self.frame[self.roles[role]])
        tidy = [str(name).strip(" .").lower() for name in names] + [""]
        merged, distinct = pd.factorize(np.array(tidy, dtype=object))
        return pd.Categorical.from_codes(merged[codes], pd.Index(distinct))

    def numbers(self, role: str) -> Floats:
        """A column's numbers, NaN where a cell is empty. Any other text is refused."""
        header = self.roles[role]
        values, unreadable, unit = parse_numbers(self.frame[header], role)
        if self.options.bad_rows == "skip" and unreadable.any():
            self.notes.append(self.describe_cell(unreadable, role, "is taken for a gap"))
        else:
            self.refuse(unreadable, role, "is not a number")
        self.refuse(np.isinf(values), role, "is not a finite number")
        if unit and unit_of(header) not in ("", unit):
            problem = f'The cells of "{header}" are in {unit}, against its header.'
            raise SettingError(problem, [{"header_row": 0}, {"columns": {role: ""}}])
        if unit:
            self.described[header] = f"({unit})"
        return values

    def doubt(self, question: SettingError, fallback: str = "") -> None:
        if str(question) in map(str, self.doubts):
            return
        self.doubts.append(question)
        self.notes.append(f"{question} Until then, {fallback}." if fallback else str(question))

    def raise_or_note(self, ambiguity: SettingError, fallback: str) -> None:
        """For an ambiguity that format 1 let pass. A stored study must open, so it gets a note."""
        if not self.in_study:
            raise ambiguity
        self.doubt(ambiguity, fallback)

    def unused_numbers(self) -> list[str]:
        """The headers of columns of numbers that have no role."""
        return [h for h in self.free_headers() if numeric_share(self.frame[h].dropna()) > 0.5]

    def note_choices(self) -> None:
        """Say which columns were taken without being named, and which were not taken."""
        guessed = {role: header for role, header in self.roles.items() if role in self.guessed}
        if taken := [f'"{h}" as {role.replace("_", " ")}' for role, h in guessed.items()]:
            self.notes.append(f"Going by headers and cells, it takes {', '.join(taken)}.")
        for role, headers in self.candidates.items():
            if role not in self.roles and role not in self.options.columns:
                self.notes.append(
                    f"The {role.replace('_', ' ')} may be in {format_list(headers, 'or')}. "
                    "None is used until one is chosen."
                )
        if unused := self.unused_numbers():
            self.notes.append(
                f"These columns of numbers are not used: {format_list(unused, 'and')}."
            )


def _trimmed(cells: "pd.Series[Any]") -> "pd.Series[str]":
    return cells.astype("str").fillna("").str.strip()


def numeric_share(cells: "pd.Series[Any]") -> float:
    """Of the first cells, the share that are numbers."""
    if cells.empty or pd.api.types.is_numeric_dtype(cells):
        return float(not cells.empty and not pd.api.types.is_bool_dtype(cells))
    return float(np.isfinite(parse_numbers(cells.head(50), "")[0]).mean())
