"""The keys of a study file and the kind of value that each takes."""

import itertools
import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import fields
from datetime import date, datetime, time
from functools import partial
from typing import Any

from rainquake.data.readers import ReadOptions
from rainquake.data.readers.encodings import to_utf8
from rainquake.data.readers.limits import MAX_NESTING, MAX_STUDY_BYTES
from rainquake.data.readers.options import ROW_SETTINGS
from rainquake.model.errors import InputError, nearest_hint
from rainquake.model.records.series import INTERPOLATIONS, ROLES
from rainquake.model.study.parameters import SPECS, checked_value
from rainquake.model.text.language import tr

from .presentation import LONGEST, MOST_LINES, MOST_SLIDES, OWN, SLIDE_KEYS

FORMAT = 1
MECHANISM_SETTINGS = ("columns", "format", "separator", *ROW_SETTINGS, "bad_rows", "encoding")
"""The reading settings that [site] takes, each after "mechanism_"."""
_STRING_OR_COMMENT = re.compile(
    r"""(?s)#[^\n]*|"{3}(?:[^\\]|\\.)*?(?:"{3,5}|$)|'{3}.*?(?:'{3,5}|$)"""
    r"""|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?"""
)
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
Check = Callable[[str, Any], Any]


def _of_type(kind: type, wanted: str) -> Check:
    def check(key: str, value: Any) -> Any:
        if not isinstance(value, kind):
            raise InputError(f"{key} must be {wanted}, not {value!r}.")
        return value

    return check


_text = _of_type(str, "text in quotes")


def _number(key: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{key} must be a number, not {value!r}.")
    return float(value)


def _integer(key: str, value: Any) -> int:
    if _number(key, value) % 1:
        raise InputError(f"{key} must be a whole number, not {value!r}.")
    return int(value)


def _positive(key: str, value: Any) -> float:
    if _number(key, value) <= 0:
        raise InputError(f"{key} must be above 0, not {value!r}.")
    return float(value)


def _one_of(choices: Collection[str]) -> Check:
    def check(key: str, value: Any) -> str:
        if (choice := re.sub("[ -]", "_", _text(key, value).strip().lower())) not in choices:
            raise InputError(f"{key} must be one of {', '.join(choices)}, not {value!r}.")
        return choice

    return check


def _date(key: str, value: Any) -> date:
    try:
        day = datetime.fromisoformat(str(value)) if isinstance(value, str | date) else None
    except ValueError:
        day = None
    if day is None or day.time() != time() or day.utcoffset():
        raise InputError(f"{key} must be a date such as 2002-01-01, not {value}.")
    return day.date()


def _date_time(key: str, value: Any) -> str:
    return value.isoformat() if isinstance(value, date) else _text(key, value)


def _parameter(name: str, key: str, value: Any) -> float | str:
    try:
        return checked_value(name, value)
    except InputError as error:
        raise InputError(f"{key.removesuffix(name)}{error}") from None


def _list_of(item: Check, length: int | None = None) -> Check:
    def check(key: str, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or length not in (None, len(value)):
            shape = "two values in square brackets" if length else "a list in square brackets"
            raise InputError(f"{key} must be {shape}.")
        return tuple(item(key, entry) for entry in value)

    return check


def _table(keys: Mapping[str, Check], required: tuple[str, ...] = ()) -> Check:
    def check(key: str, value: Any) -> dict[str, Any]:
        prefix = f"{key}." if key else ""
        if not isinstance(value, dict):
            raise InputError(f"{key} must be a table: write [{key}] above its keys.")
        for name in value:
            if name not in keys:
                homes = (table for table, known in _SECTIONS.items() if name in known)
                home = None if name == "name" else next(homes, None)  # the study has one too
                hint = f"It belongs under [{home}]." if home else nearest_hint(name, keys)
                raise InputError(f'There is no key "{prefix}{name}". {hint}')
        for name in required:
            if name not in value:
                raise InputError(f"{prefix}{name} is missing." if key else f"[{name}] is missing.")
        return {name: keys[name](prefix + name, entry) for name, entry in value.items()}

    return check


def _cells(key: str, value: Any) -> dict[str, str]:
    cells = _of_type(dict, 'a table, such as { station = "Sion" }')(key, value)
    return {header: str(cell) for header, cell in cells.items()}


_FILE: Mapping[str, Check] = {
    **{row.name: _text for row in fields(ReadOptions)},
    "file": _text,
    "columns": _of_type(dict, 'a table, such as { rain = "its header" }'),
    "rows_with": _cells,
    **dict.fromkeys(ROW_SETTINGS, _integer),
    "time_origin": _date_time,
    "rain_day_starts_utc": _number,
    "missing_value": _number,
    "credit": _text,
    "simulated": _of_type(bool, "true or false"),
}
_SECTIONS: Mapping[str, Mapping[str, Check]] = {
    "site": {
        "latitude": _number,
        "longitude": _number,
        "elevation_m": _number,
        "depth_range_km": _list_of(_number, 2),
        "mechanisms": _text,
        "published": _text,
        **{f"mechanism_{name}": _FILE[name] for name in MECHANISM_SETTINGS},
    },
    "weather": {**_FILE, "point": _list_of(_number, 2)},
    "catalog": {
        **_FILE,
        **dict.fromkeys(("min_magnitude", "radius_km", "min_depth_km", "max_depth_km"), _number),
        **dict.fromkeys(("latitude_range", "longitude_range"), _list_of(_number, 2)),
        "event_types": _list_of(_text),
        "coverage": _list_of(_date, 2),
        "excluded": _list_of(_list_of(_date, 2)),
    },
    "series": {
        **_FILE,
        **dict.fromkeys(("name", "column", "unit"), _text),
        "acts_as": _one_of(ROLES),
        "interpolation": _one_of(INTERPOLATIONS),
        "max_gap_days": _positive,
        "scale": _number,
    },
    "periods": {"start": _date, "fit": _list_of(_date, 2), "test": _list_of(_date, 2)},
    "parameters": {name: partial(_parameter, name) for name in SPECS},
}


_DOWNLOAD: Mapping[str, Check] = {
    **dict.fromkeys(("latitude", "longitude", "radius_km"), _number),
    **dict.fromkeys(("min_magnitude", "dwd_station"), _number),
    **dict.fromkeys(("first", "end"), _date),
    **dict.fromkeys(("events", "forecast"), _text),
}


def _slide_text(key: str, value: Any) -> str:
    """Only a slide's `text` may have several lines. What no format can show is left out."""
    name = key.rpartition(".")[2]
    lines = [
        " ".join(_UNPRINTABLE.sub("", line).split()) for line in _text(key, value).splitlines()
    ]
    text = ("\n" if name == "text" else " ").join(lines).strip()
    if len(text) > LONGEST[name]:
        raise InputError(
            tr(
                "This text has {length:,} characters, and a slide has room for {most} ({key}).",
                key=key,
                length=len(text),
                most=LONGEST[name],
            )
        )
    if text.count("\n") >= MOST_LINES:
        raise InputError(
            tr(
                "This text has too many lines: a slide has room for {most} ({key}).",
                key=key,
                most=MOST_LINES,
            )
        )
    return text


def _slide_date(key: str, value: Any) -> date | str:
    """A date is written out in the slides' language, and any other text stands as it is."""
    with suppress(InputError):
        if not isinstance(value, str) or re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return _date(key, value)
    return _slide_text(key, value)


def _slide_choices(key: str, value: Any) -> tuple[dict[str, Any], ...]:
    keys = {
        "key": _one_of(SLIDE_KEYS),
        **dict.fromkeys(("headline", "text"), _slide_text),
        "dropped": _FILE["simulated"],
        "written_for": _text,
    }
    choices: tuple[dict[str, Any], ...] = _list_of(_table(keys))(key, value)
    if len(choices) > MOST_SLIDES:
        raise InputError(tr("A study may have {most} slides.", most=MOST_SLIDES))
    told = [each for each in choices if each.get("key", OWN) != OWN]
    if len({each["key"] for each in told}) < len(told):
        raise InputError(f"{key} lists one of the story's slides twice.")
    if any(each.get("text") for each in told):
        raise InputError(f'{key}.text belongs to a slide of your own, with key = "{OWN}".')
    return choices


_SLIDES: Mapping[str, Check] = {
    **dict.fromkeys(("title", "presenter"), _slide_text),
    "date": _slide_date,
    "logo": _text,
    "slide": _slide_choices,
}


def validate_slides(table: Mapping[str, Any]) -> dict[str, Any]:
    return dict(_table(_SLIDES)("slides", dict(table)))


def _texts(key: str, value: Any) -> dict[str, str]:
    texts = _of_type(dict, "a table")(key, value)
    return {name: _text(f"{key}.{name}", text) for name, text in texts.items()}


def _files(key: str, value: Any) -> list[dict[str, Any]]:
    """One table such as [weather], or several written as [[weather]]."""
    tables = value if isinstance(value, list) and value else [value]
    return [_table(_SECTIONS[key], ("file",))(key, table) for table in tables]


def _check_nesting(text: str) -> None:
    """The TOML parser recurses on brackets, and is quadratic in the parts of a dotted key."""
    bare = _STRING_OR_COMMENT.sub("x", text)
    depths = itertools.accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", bare))
    keys = re.findall(r"[\w.-]+", re.sub(r"[ \t]", "", bare))
    if max(itertools.chain([0], depths, (key.count(".") for key in keys))) > MAX_NESTING:
        raise InputError(f"The study file nests deeper than the limit of {MAX_NESTING} levels.")


def parse_settings(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_STUDY_BYTES:
        limit_kb = MAX_STUDY_BYTES // 1000
        raise InputError(f"A study file may have {limit_kb} kB. Is this a data file?")
    text = to_utf8(data)[0].decode()
    _check_nesting(text)
    try:
        return validate_settings(tomllib.loads(text))
    except InputError:
        raise
    except ValueError as error:  # also a number of thousands of digits
        raise InputError(f"This is not valid TOML: {error}.") from None


def validate_settings(settings: Mapping[str, Any], *, draft: bool = False) -> dict[str, Any]:
    """A study file's content with every value in its proper type, or `InputError`.

    A draft may lack what a study requires.
    """
    version = settings.get("format", FORMAT)
    if _number("format", version) != FORMAT:
        raise InputError(
            f"format is {version!r}, but this version of Rainquake reads format {FORMAT}. "
            "A higher number needs a newer Rainquake."
        )
    top: dict[str, Check] = {
        "format": lambda key, value: FORMAT,
        "name": _text,
        "site": _table(_SECTIONS["site"], () if draft else ("latitude", "longitude")),
        "weather": _files,
        "series": _files,
        "catalog": _table(_SECTIONS["catalog"], ("file",)),
        "periods": _table(_SECTIONS["periods"], ("fit", "test")),
        "parameters": _table(_SECTIONS["parameters"]),
        "download": _table(_DOWNLOAD, ("latitude", "longitude", "first", "end")),
        "search": _table({"cells": _integer, "q_value": _number}, ("cells", "q_value")),
        "reasons": _texts,
        "slides": _table(_SLIDES),
    }
    return _table(top, () if draft else ("site", "periods"))("", dict(settings))
