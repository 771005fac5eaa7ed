"""The ways of writing a time: patterns such as "DD.MM.YYYY hh:mm", and counts of a unit."""

import re
from functools import lru_cache

from rainquake.model import InputError
from rainquake.model.constants import DAYS_PER_YEAR, SECONDS_PER_DAY

from .units import fold_text

UNIT_SECONDS = {
    "years": DAYS_PER_YEAR * SECONDS_PER_DAY,
    "days": SECONDS_PER_DAY,
    "hours": 3600.0,
    "minutes": 60.0,
    "seconds": 1.0,
    "milliseconds": 1e-3,
    "microseconds": 1e-6,
    "nanoseconds": 1e-9,
}
DAY_ZERO = {"spreadsheet days": "1899-12-30", "mjd": "1858-11-17", "matlab": "-001-12-31"}
COUNTS = ("decimal years", *DAY_ZERO, *UNIT_SECONDS)
_MONTHS = (
    "jan|ene|gen", "fe[bv]", "m[a]?r|maa|mrz|mrt", "a[pbv]r", "ma[yigj]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ag[ou]", "se[pt]", "o[ckut]t", "nov", "d[ei][czs]",
)  # fmt: skip
DATE = re.compile(
    r"(?i)(?:[a-z]{3,9},? +)?(?:\d{1,4}[-./ 年]+(?:\d{1,2}|[^\W\d]{3,9}\.?)[-./ ,月]+\d{1,4}"
    r"|[a-z]{3,9}\.? \d{1,2}\w{0,2},? \d{4}|(?:1[89]|20)\d\d[01]\d[0-3]\d(?:\d\d){0,3}(?!\d))"
)
"""How a date begins."""
_AFTER_THE_CLOCK = (
    r" *(?P<half>[ap]\.?m\.?)? *\(?(?P<zone>[a-z]{1,4})?\)?"
    r" *(?:(?P<sign>[+-])(?P<zone_hour>\d{1,2}):?(?P<zone_minute>\d\d)?)?$"
)
_CLOCK = (
    r"(?P<hour>\d{1,2})(?:(?:[:h 時时]|[-._](?=\d\d[-._]\d)|(?<=\d\d)(?=\d\d))(?P<minute>\d{1,2})"
    r"(?:(?:[-:.m _分]|(?=\d\d))(?P<second>\d{1,3}(?:[.,]\d*)?)[s秒]?|分)?|[h時时])?"
)
ANY_CLOCK = re.compile(rf"^(?:1899-\S+ )?{_CLOCK}{_AFTER_THE_CLOCK}")
"""A spreadsheet gives a bare time of day a date in 1899."""
ANY_DATE = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
    r"(?P<a>\d{1,4}|[^\W\d]{3,})(?:st|nd|rd|th)?(?P<mark>[-./ ,年]+)"
    r"(?P<b>\d{1,2}|[^\W\d]{3,})(?:st|nd|rd|th)?[-./ ,月]+(?P<c>\d{1,4})日?"
    rf"(?:(?:[t_ ,:]+|(?<=日)| - |[-./](?=\d\d[-.:]\d\d[-.:])){_CLOCK})?{_AFTER_THE_CLOCK}"
)
MONTH_FORMATS = (
    *("YYYY-MM", "YYYY/MM", "YYYY MM", "YYYY.MM", "YYYYMM", "YYYY'M'MM"),
    *("MM-YYYY", "MM/YYYY", "MM.YYYY", "MM YYYY", "MMM-YY", "MMM YY"),
)
_TOKEN = re.compile(r"(?i)('[^']*'|yyyy|yy|mmm+|mm|ddd|dd|hh|ss(?:\.s+)?)")
_FIELDS = {"yyyy": "year", "yy": "year", "mm": "month", "dd": "day", "ddd": "day_of_year"}
_FIELDS |= {"mmm": "month", "hh": "hour", "ss": "second"}
_STRFTIME = {"Y": "YYYY", "y": "YY", "m": "MM", "b": "MMM", "B": "MMM", "d": "DD", "j": "DDD"}
_STRFTIME |= {"H": "hh", "I": "hh", "M": "mm", "S": "ss", "p": "", "z": "", "Z": "", "f": ""}
_ORDERS = ("YYYY MM DD", "DD MM YYYY", "MM DD YYYY", "YYYY DDD", "YY MM DD", "DD MM YY", "MM DD YY")


@lru_cache(maxsize=1024)
def month_number(name: str) -> float:
    """
    >>> [month_number(name) for name in ("03", "März", "DICIEMBRE", "total")]
    [3.0, 3.0, 12.0, nan]
    """
    if re.fullmatch(r"\d{1,4}(\.0*)?", name, re.ASCII):
        return float(name)
    numbers = (n for n, stems in enumerate(_MONTHS, 1) if re.match(stems, fold_text(name)))
    return float(next(numbers, "nan"))


@lru_cache(maxsize=256)
def compile_pattern(pattern: str) -> re.Pattern[str]:
    """For cells in lower case. "mm" is the minute where it follows the hour.

    >>> compile_pattern("DD/MM/YYYY hhmm").match("7/3/2015 0930").group("day", "minute")
    ('7', '30')
    """
    pattern = re.sub(r"(?:\.(?=%f))?%(\w)", lambda code: _STRFTIME.get(code[1], code[0]), pattern)
    pieces = _TOKEN.split(pattern.strip().lower())
    parts, field = [], ""
    for at, piece in enumerate(pieces):
        if at % 2 == 0 or piece[0] == "'":
            parts.append(re.sub(r"(\\ )+", " +", re.escape(piece.strip("'"))))
            continue
        token = piece.partition(".")[0][: 4 if piece[0] == "y" else 3]
        field = "minute" if (field, token) == ("hour", "mm") else _FIELDS[token]
        joined = (at > 1 and not pieces[at - 1]) or (at + 2 < len(pieces) and not pieces[at + 1])
        digits = rf"\d{{{len(token) if joined or field == 'year' else 1},{len(token)}}}"
        if field == "second":
            digits += r"(?:[.,]\d*)?"
        elif field == "month" and (token == "mmm" or not joined):
            digits = r"[^\W\d]{3,10}\.?" + ("" if token == "mmm" else f"|{digits}")
        parts.append(f"(?P<{field}>{digits})")
    return re.compile("^" + "".join(parts) + (_AFTER_THE_CLOCK if "hh" in pieces else "$"))


def padded_width(pattern: str) -> int:
    """The digits of a pattern without marks, whose cells lose their leading zeros as numbers."""
    digits = re.sub(r"%(\w)", lambda code: _STRFTIME.get(code[1], ""), pattern).partition(".s")[0]
    return 0 if _TOKEN.sub("", digits) else len(digits)


def check_time_format(setting: str, spelling: str) -> None:
    try:
        known = spelling in COUNTS or bool(compile_pattern(spelling).groupindex)
    except (re.error, TypeError, AttributeError):
        known = False
    if not known:
        raise InputError(
            f'{setting} must be a pattern such as "DD.MM.YYYY hh:mm:ss", with each part once, or '
            f"one of {', '.join(COUNTS)}; not {spelling!r}."
        )


def formats_for(cell: str, *, clock: bool = False) -> list[str]:
    """The formats in which a cell may be written; with `clock`, as a time of day.

    >>> formats_for("05_03_2016 10h"), formats_for("930", clock=True)[:2]
    (['DD_MM_YYYY hhh', 'MM_DD_YYYY hhh'], ['hhmm', 'hhmmss'])
    """
    cell = re.sub(r"(?i)\.0$|(?<=\d\d)[.,]\d+(?=z?$)| *[ap]m$", "", cell.strip()[:80])
    number = re.fullmatch(r"-?\d+([.,]\d*)?", cell)
    if number and clock:
        return ["hhmm", "hhmmss", "hours", "minutes", "seconds", "days", "hh.mm"]
    if not (clock or number) and ANY_CLOCK.match(cell.lower()) and ":" in cell:
        return []
    digits = cell.zfill(len(cell) + len(cell) % 2) if number and len(cell) != 7 else cell
    patterns = (_pattern_of(digits, order.split()) for order in (("",) if clock else _ORDERS))
    return [*dict.fromkeys(filter(None, patterns)), *(COUNTS if number else ())]


def _pattern_of(cell: str, order: list[str]) -> str:
    """The cell's pattern if its date has this order, or "" if its digits do not fit that."""
    tokens, pattern = [*order, "hh", "mm", "ss"], ""
    for run in re.findall(r"\d+|[^\W\d_]+|.", cell):
        if tokens[:1] == ["MM"] and run.isalpha() and month_number(run) > 0:
            pattern += tokens.pop(0) + "M"
        elif not run.isdigit():
            pattern += f"'{run}'" if _TOKEN.search(run) else run
        else:
            taken = ""
            while tokens and len(taken) < len(run):
                taken += tokens.pop(0)
            if len(taken) != max(len(run), 2) or (
                len(run) == 4 and taken[:3] in ("YYM", "YYh", "DDh")
            ):
                return ""
            pattern += taken
    return pattern if len(tokens) <= (3 if order else 2) else ""
