"""Time zones as files name them: in a cell, a column of their own, a header or a comment."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd

from rainquake.model import InputError
from rainquake.model.arrays import Floats, Times

from .columns import named_role, unit_of
from .options import parse_time_zone
from .questions import AmbiguousError
from .table import Table
from .units import words_of

ZONE_HOURS = {
    **dict.fromkeys(("z", "ut", "utc", "gmt", "wet"), 0),
    **{"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "wib": 7},
    **{"bjt": 8, "awst": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"akst": -9, "akdt": -8, "hst": -10},
}
"""CST, IST and BST are left out, since each names several."""
_ALL_YEAR = {"jst": 9, "kst": 9, "bjt": 8, "wib": 7, "hst": -10, "msk": 3, "北京时间": 8}
"""Other names in a header may or may not include their summer time."""
_OFFSET = re.compile(r"(?i)(?:(?:utc|gmt) ?|[(\[])([-+−]\d{1,2}(?::?\d\d)?)(?![\d.])")
_NAMED_ZONE = re.compile(
    r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)/[\w/-]+"
)
_ABOUT_ZONES = re.compile(r"(?im)^.{0,80}(?:time ?zone|zeitzone|times? (?:are |is )?in )(.{0,60})")
_A_PLACES_TIME = re.compile(
    r"(?i)[(\[](?!origin|date|event|univers|unix|epoch|utc|gmt|greenw)[a-z ]+ time[)\]]"
)


def _which_zone(problem: str) -> AmbiguousError:
    return AmbiguousError(problem, "time_zone", ["UTC"], 'a name like "Europe/Zurich", or "+01:00"')


def written_offsets(table: Table, role: str, parts: pd.DataFrame) -> Floats:
    """The seconds east of UTC that cells name, by their parts; NaN where they name none."""
    named = parts["zone"].map(ZONE_HOURS).to_numpy(np.float64)
    if table.options.time_zone is None:
        unknown = parts["zone"].notna().to_numpy() & np.isnan(named)
        complaint = "names a time zone that is not known; set time_zone"
        table.refuse(unknown, role, complaint, [{"time_zone": "UTC"}])
    hours = parts["zone_hour"].astype(float) + parts["zone_minute"].astype(float).fillna(0) / 60
    hours = hours.where(parts["sign"] != "-", -hours)
    return 3600 * np.where(hours.isna(), named, hours)


def _zone_in(text: str) -> str | None:
    if match := _OFFSET.search(text):
        return match[1].replace("−", "-")
    if match := _NAMED_ZONE.search(text):
        return match[0]
    return next((f"{_ALL_YEAR[word]:+03}:00" for word in words_of(text) if word in _ALL_YEAR), None)


def _infer_zone(table: Table) -> None:
    headers = [table.roles[role] for role in ("time", "date", "hour") if role in table.roles]
    comments = [match[1] for match in _ABOUT_ZONES.finditer(table.preamble)]
    for text in (*headers, *comments):
        if named := _zone_in(text):
            table.notes.append(f'The times are in {named}, as "{text.strip(": ")}" says.')
            return table.settle(time_zone=named)
        words = set(words_of(text))
        if (
            unit_of(text) == "local"
            or _A_PLACES_TIME.search(text)
            or words & {"cst", "ist", "bst", "locale", "ortszeit", "local"}
            or any(ZONE_HOURS.get(word) for word in words)
        ):
            if text in headers:
                problem = f'The column "{text}" is in local time.'
                ambiguity = _which_zone(problem)
                if named_role(text) and unit_of(text) == "local":
                    raise ambiguity
                table.raise_or_note(ambiguity, "it is read as UTC")
                break
            table.notes.append(
                f'The file says "{text.strip(": ")}" of its times, which are read as UTC. '
                "Set time_zone."
            )
        elif words & {"utc", "gmt"}:
            break
    return table.settle(time_zone="UTC")


def _local_to_utc(clock: Times, name: str, *, series: bool = False) -> Times:
    place = parse_time_zone(name)
    if place.utcoffset(None) == timedelta(0):
        return clock
    # An hour comes twice in autumn. It is the later one, unless a series lists it again.
    written = pd.DatetimeIndex(clock)
    earlier = written.duplicated("last" if clock[0] <= clock[-1] else "first") & series
    local = written.tz_localize(place, ambiguous=earlier, nonexistent="shift_forward")
    return local.tz_convert(None).to_numpy("datetime64[us]")


def _utc_by_zone_column(table: Table, clock: Times) -> Times:
    names = table.text("zone").to_numpy()
    times = clock.copy()
    hours = ZONE_HOURS | ({"cst": -6} if table.format == "USGS RDB" or "CDT" in names else {})
    for name in pd.unique(names):
        rows = names == name
        signed = re.fullmatch(r"([-+]?\d{1,2})(?:\.0)?", name)
        offset = int(signed[1]) if signed else hours.get(name.lower())
        try:
            times[rows] = _local_to_utc(clock[rows], name if offset is None else f"{offset:+03}:00")
        except InputError:
            problem = f'The column "{table.roles["zone"]}" names the zone "{name[:40]}".'
            ambiguity = _which_zone(problem)
            table.raise_or_note(ambiguity, "all times are read as UTC")
            return clock
    table.notes.append(f'Each time is in the zone that "{table.roles["zone"]}" gives.')
    return times


def in_utc(table: Table, clock: Times, offsets: Floats, *, series: bool = False) -> Times:
    """`offsets` are those that the times name themselves, in seconds; NaN where they name none."""
    bare = np.isnan(offsets)
    times = clock - np.rint(1e6 * np.nan_to_num(offsets)).astype("timedelta64[us]")
    if not bare.any():
        return times
    headers = (table.roles[role] for role in ("time", "date") if role in table.roles)
    if table.options.time_zone is None:
        if "zone" in table.roles and "UTC" not in map(unit_of, headers):
            return np.where(bare, _utc_by_zone_column(table, clock), times)
        _infer_zone(table)
    times[bare] = _local_to_utc(clock[bare], str(table.options.time_zone), series=series)
    return times
