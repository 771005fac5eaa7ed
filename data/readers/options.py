"""The settings that say how to read a file, where the file itself does not."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from rainquake.model.errors import InputError, nearest_hint

from .columns import ROLES

CHOICES: Mapping[str, tuple[str, ...]] = {
    "format": ("table", "zmap", "hypodd", "growclust"),
    "date_order": ("day-first", "month-first"),
    "depth_unit": ("km", "m", "ft", "mi"),
    "depth_positive": ("down", "up"),
    "absent_days": ("missing", "dry"),
    "rain_unit": ("mm", "in", "cm", "m", "0.1mm", "0.01in"),
    "rain_totals": ("each", "running"),
    "negative_rain": ("trace", "missing"),
    "stamps": ("start", "end"),
    "temperature_unit": ("C", "F", "K", "0.1C"),
    "snow_unit": ("mm", "in", "cm", "m"),
    "level_unit": ("m", "cm", "mm", "ft"),
    "flow_unit": (
        *("L/s", "L/min", "L/h", "mL/min", "m3/s", "m3/min", "m3/h", "m3/d"),
        *("kg/s", "t/h", "bbl/min", "bbl/d", "gal/min"),
    ),
}


def listed(headers: Sequence[str], word: str, most: int = 30) -> str:
    """
    >>> listed(["a", "b", "c"], "or")
    '"a", "b" or "c"'
    """
    names = [f'"{header[:60]}"' for header in headers[:most]]
    names += [f"{len(headers) - most} more"] * (len(headers) > most)
    return f" {word} ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


class SettingError(InputError):
    """A file that one more setting would make readable."""

    def __init__(self, message: str, setting: str) -> None:
        super().__init__(message)
        self.setting = setting
        value = '{"ROLE": "HEADER"}' if setting == "columns" else "…"
        self.add_note(f"In Python, give the reader ReadOptions({setting}={value}).")


class AmbiguousError(SettingError):
    """A file that can be read in two ways. The message names the setting that settles it."""

    def __init__(self, doubt: str, setting: str, values: str = "") -> None:
        values = values or " or ".join(f'"{choice}"' for choice in CHOICES[setting])
        flag = "--" + setting.replace("_", "-")
        super().__init__(
            f"{doubt} Set {setting} ({flag} on the command line) to {values}.", setting
        )


class ColumnError(SettingError):
    """A table in which a needed column was not recognised."""

    def __init__(
        self, wanted: str, role: str, headers: Sequence[str], likely: Sequence[str] = ()
    ) -> None:
        shown = ", ".join(header[:60] for header in headers[:20])
        hint = f" The {role} may be in {listed(likely, 'or')}." if likely else ""
        super().__init__(
            f"None of its columns ({shown}) is known to hold {wanted}.{hint} Name it "
            f'with columns = {{ {role} = "its header or number" }} '
            f"(--column {role}=HEADER on the command line).",
            "columns",
        )


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is a key beside `file` in a study file. None means: tell it from the file."""

    format: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The header or number (from 1) of the column that holds each quantity; "" for none."""
    time_zone: str | None = None
    """Of times that name none: such as "Europe/Zurich" or "+09:00". UTC by default."""
    time_origin: str | None = None
    """Where times are numbers of days: the date and time of day zero."""
    date_order: str | None = None
    depth_unit: str | None = None
    depth_positive: str | None = None
    absent_days: str | None = None
    """What it means when a day has no row: a gap, or, in a log of wet days, no rain."""
    rain_unit: str | None = None
    temperature_unit: str | None = None
    snow_unit: str | None = None
    level_unit: str | None = None
    flow_unit: str | None = None
    rain_day_starts_utc: float | None = None
    """The hour at which a day's rain begins to be collected."""
    rain_totals: str | None = None
    """Whether each row has its own rain, or a running total."""
    negative_rain: str | None = None
    stamps: str | None = None
    """Whether a row's time starts or ends the interval in which its rain fell."""
    missing_value: float | None = None
    """A further code for a gap in the weather."""
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None:
                known = {choice.lower(): choice for choice in choices}
                if str(value).lower() not in known:
                    raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
                object.__setattr__(self, name, known[value.lower()])
        for role, header in self.columns.items():
            if role not in ROLES:
                raise InputError(f'columns has no key "{role}". {nearest_hint(role, ROLES)}')
            if not isinstance(header, str):
                raise InputError(f"columns.{role} must be a column's header, in quotes.")
        if self.encoding is not None:
            try:
                b"a".decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise InputError(
                    f'encoding must be like "cp1250" or "shift_jis", not {self.encoding!r}.'
                ) from None
        if self.time_zone is not None:
            zone(self.time_zone)
        if self.time_origin is not None:
            try:
                datetime.fromisoformat(self.time_origin)
            except ValueError:
                raise InputError(
                    f"time_origin must be like 2003-07-25T22:13:31, not {self.time_origin!r}."
                ) from None
        if self.rain_day_starts_utc is not None and not 0 <= self.rain_day_starts_utc < 24:
            raise InputError("rain_day_starts_utc must be an hour from 0 to below 24.")


def zone(name: str) -> tzinfo:
    """A time zone from its IANA name or its offset from UTC."""
    offset = re.fullmatch(r"(?:UTC|GMT|Z)?(?:([+-])([01]?\d):?([0-5]\d)?)?", name.strip().upper())
    if offset:
        span = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return timezone(-span if offset[1] == "-" else span)
    try:
        return ZoneInfo(name.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f'time_zone must be like "UTC", "Europe/Zurich" or "+09:00", not {name!r}.'
        ) from None
