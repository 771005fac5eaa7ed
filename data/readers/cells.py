"""The numbers in a column of text, however they are spelled."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags, Floats

from .units import OTHER, WORDS, words_of

GAP_CODES = (-99999, -9999, -9999.9, -999, -999.9, -99.9, -99.99, 999.9, 9999, 9999.9, 99999)
_NO_VALUE = ("", "na", "n/a", "#n/a", "nan", "null", "none", "nulo", "m")
_LONGEST_CELL = 100
_PART = r"\d{1,2}(?:\.\d*)?"
_ANGLE = re.compile(
    rf"^(?P<before>[nsew])? ?(?P<sign>[-+])?(?P<degrees>\d{{1,3}}(?:\.\d*)?) ?[°o]?"
    rf"(?:(?:(?<=[°o ])|[-: d]|(?P<within>[nsew])) ?(?P<minutes>{_PART}) ?['′’]?"
    rf"(?:(?:(?<=['′’ ])|[-:]) ?(?P<seconds>{_PART}) ?(?:\"|''|′′|”)?)?)? ?(?P<after>[nsew])?$"
)
_SCALE = re.compile(r"^m[a-z]{0,3} ?=? ?(?=-?\d)|(?<=\d)[- ]*m[a-z]{0,3}$")
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_INTENSITIES = {numeral: str(degree) for degree, numeral in enumerate(_NUMERALS, 1)} | {
    "-".join(pair): f"{degree}.5" for degree, pair in enumerate(pairwise(_NUMERALS), 1)
}
_WITH_UNIT = re.compile(r"(?<=[\d.]) ?(°?[^\W\d_]{1,12})$")


def parse_numbers(column: "pd.Series[str]", role: str) -> tuple[Floats, Flags, str]:
    """The values, NaN where empty; the cells that are no number; and the unit that cells name.

    >>> parse_numbers(pd.Series(["1 266,7 km", "", "deep"]), "depth")
    (array([1266.7,    nan,    nan]), array([False, False,  True]), 'km')
    """
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=np.float64, copy=True), np.zeros(len(column), bool), ""
    codes, distinct = pd.factorize(column.astype("str").fillna(""))
    cells = pd.Series(distinct, dtype="str").str[:_LONGEST_CELL].str.normalize("NFKC")
    cells = cells.str.strip().str.lower().str.replace("[−–]", "-", regex=True)
    empty = (cells.isin(_NO_VALUE) | cells.str.fullmatch(r"[-*/.?_#]+")).to_numpy()
    unit = ""
    angular = role in ("latitude", "longitude")
    if role == "magnitude":
        cells = _without_numerals(cells.str.replace(_SCALE, "", regex=True))
    if not angular:
        cells, unit = _without_unit(cells)
        cells = cells.str.replace(r"(?<=\d)[ '’](?=\d{3}(?:\D|$))", "", regex=True)
    cells = _with_decimal_points(cells)
    if role == "rain":
        cells = cells.str.replace(r"^(t|tr|trace|ip|< ?0\.\d+)$", "0", regex=True)
    values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=np.float64, copy=True)
    if angular and (sexagesimal := np.isnan(values) & ~empty).any():
        values[sexagesimal] = [_degrees(cell) for cell in cells[sexagesimal]]
    return values[codes], (np.isnan(values) & ~empty)[codes], unit


def _without_numerals(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Intensities in Roman numerals. A lone x among numbers is no intensity.

    >>> _without_numerals(pd.Series(["iv", "vi-vii", "5"])).tolist()
    ['4', '6.5', '5']
    """
    degrees = cells.str.replace(r" ?[-/] ?", "-", regex=True).map(_INTENSITIES)
    return degrees.fillna(cells).astype("str") if degrees.nunique() > 1 else cells


def _without_unit(cells: "pd.Series[str]") -> tuple["pd.Series[str]", str]:
    """Only the commonest unit is taken off, so that a cell in another is no number."""
    endings = cells.str.extract(_WITH_UNIT, expand=False)
    units = endings.map(lambda text: WORDS.get("".join(words_of(text)), ""), na_action="ignore")
    stated = units[units.notna() & ~units.isin(("", OTHER, "UTC", "local", "reversed"))]
    if stated.empty:
        return cells, ""
    unit = str(stated.mode().iloc[0])
    return cells.where(units != unit, cells.str.replace(_WITH_UNIT, "", regex=True)), unit


def _degrees(cell: str) -> float:
    """
    >>> [round(_degrees(cell), 3) for cell in ("33°14.9′n", "70.5°w", "-0 30 36", "33 75")]
    [33.248, -70.5, -0.51, nan]
    """
    if not (angle := _ANGLE.match(cell)):
        return np.nan
    minutes, seconds = float(angle["minutes"] or 0), float(angle["seconds"] or 0)
    if max(minutes, seconds) > 60:
        return np.nan
    hemisphere = angle["before"] or angle["within"] or angle["after"]
    degrees = float(angle["degrees"]) + minutes / 60 + seconds / 3600
    return -degrees if angle["sign"] == "-" or hemisphere in ("s", "w") else degrees


def _with_decimal_points(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Take commas as decimal marks, unless they all group thousands beside other signs of that."""
    has_comma = cells.str.contains(",", regex=False)
    if not has_comma.any():
        return cells
    grouped = cells[has_comma].str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
    if grouped and cells.str.contains(r"\.|^-?\d{3}$").any():
        return cells.str.replace(",", "", regex=False)
    if cells[has_comma].str.contains(r"\.").any():
        cells = cells.str.replace(r"\.(?=\d{3}(?:\.\d{3})*(?:,|$))", "", regex=True)
    return cells.str.replace(",", ".")
