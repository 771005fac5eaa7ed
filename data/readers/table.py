"""A file's rows with the role of each column, and the numbers in their cells."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags, Floats
from rainquake.model.errors import InputError, nearest_hint

from .columns import recognise, unit_of
from .options import CHOICES, ReadOptions

_NO_VALUE = ("", "-", "--", "---", "na", "n/a", "#n/a", "nan", "null", "none", "m", ".", "?")
_PREVIEW_ROWS = 5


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

    def __post_init__(self) -> None:
        self.roles = self.roles or dict(recognise(self.headers))

    @property
    def headers(self) -> list[str]:
        return list(self.frame.columns)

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
        unset = {
            key: value for key, value in settings.items() if getattr(self.options, key) is None
        }
        self.options = replace(self.options, **unset)  # type: ignore[arg-type]

    def assign(self, columns: Mapping[str, str]) -> None:
        """Override the recognised roles with the user's own."""
        known = {header.casefold(): header for header in self.headers}
        for role, header in columns.items():
            if header and header.strip().casefold() not in known:
                hint = nearest_hint(header, self.headers)
                raise InputError(f'columns.{role} names "{header}", which is no column. {hint}')
        chosen = {role: known[name.strip().casefold()] for role, name in columns.items() if name}
        kept = self.roles.items()
        self.roles = {
            r: h for r, h in kept if r not in columns and h not in chosen.values()
        } | chosen

    def stated_unit(self, role: str, setting: str) -> str | None:
        """A column's unit from the settings or its header; None if neither says."""
        named = unit_of(self.roles[role])
        return getattr(self.options, setting) or (named if named in CHOICES[setting] else None)

    def refuse(self, bad: Flags, role: str, complaint: str) -> None:
        """Raise `InputError` for the first marked row, if there is one."""
        if bad.any():
            first = int(np.argmax(bad))
            cell = self.frame[self.roles[role]].iloc[first]
            value = "an empty cell" if pd.isna(cell) else f'"{str(cell).strip()[:60]}"'
            more = f" ({int(bad.sum()) - 1:,} more rows too)" if bad.sum() > 1 else ""
            raise InputError(
                f'{self.row_word} {self.frame.index[first]}, column "{self.roles[role]}": '
                f"{value} {complaint}{more}."
            )

    def text(self, role: str) -> "pd.Series[str]":
        """A column's cells as trimmed text; "" where empty."""
        return self.frame[self.roles[role]].astype("str").fillna("").str.strip()

    def labels(self, role: str) -> pd.Categorical:
        """A column of few distinct words, trimmed and in lower case."""
        codes, names = pd.factorize(self.frame[self.roles[role]])
        tidy = [str(name).strip(" .").lower() for name in names] + [""]
        merged, distinct = pd.factorize(np.array(tidy, dtype=object))
        return pd.Categorical.from_codes(merged[codes], pd.Index(distinct))

    def numbers(self, role: str) -> Floats:
        """A column's numbers, NaN where a cell is empty. Any other text is refused."""
        column = self.frame[self.roles[role]]
        if pd.api.types.is_numeric_dtype(column):
            values = column.to_numpy(dtype=np.float64, copy=True)
        else:
            codes, distinct = pd.factorize(self.text(role))
            cells = pd.Series(distinct, dtype="str").str.normalize("NFKC").str.lower()
            cells = _with_decimal_points(cells.str.replace("[−–]", "-", regex=True))
            if role == "rain":
                cells = cells.str.replace(r"^(t|tr|trace|< ?0\.\d+)$", "0", regex=True)
            if role in ("latitude", "longitude"):
                cells = cells.str.replace(r"^([\d.]+) ?°? ?[sw]$", r"-\1", regex=True)
                cells = cells.str.replace(r"(?<=\d) ?°? ?[ne]?$", "", regex=True)
            elif unit := unit_of(self.roles[role]).lower():
                cells = cells.str.replace(rf"(?<=\d) ?°?{re.escape(unit)}$", "", regex=True)
            values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=np.float64)[codes]
            empty = cells.isin(_NO_VALUE).to_numpy()[codes]
            self.refuse(np.isnan(values) & ~empty, role, "is not a number")
        self.refuse(np.isinf(values), role, "is not a finite number")
        return values


def _with_decimal_points(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Take commas as decimal marks, unless they all group thousands beside other signs of that."""
    has_comma = cells.str.contains(",", regex=False)
    if not has_comma.any():
        return cells
    grouped = cells[has_comma].str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
    if grouped and cells.str.contains(r"\.|^-?\d{3}$").any():
        return cells.str.replace(",", "", regex=False)
    ungrouped = cells.str.replace(r"\.(?=\d{3}(?:\.\d{3})*(?:,|$))", "", regex=True)
    return (ungrouped if cells[has_comma].str.contains(r"\.").any() else cells).str.replace(
        ",", "."
    )
