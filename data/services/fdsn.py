"""Earthquakes from an FDSN event service."""

import math
import re
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from datetime import date, datetime, timedelta

from rainquake.data.readers.limits import check_rows
from rainquake.model import InputError
from rainquake.model.constants import KM_PER_DEGREE
from rainquake.model.progress import Progress
from rainquake.model.scans.cells import Box

from .fetching import BrokenReplyError, RefusalError, SlowError, fetch
from .registry import EVENT_SERVICES, service

_PATH = "/fdsnws/event/1/query"
_FIRST_PIECE = timedelta(days=5 * 365)
_SHORTEST_PIECE = timedelta(minutes=10)
_MOST_TIME_OUTS = 6
_TOO_MANY = re.compile(r"(?i)exceeds|too many|search limit")
_OWN_KEYS: dict[str, dict[str, object]] = {
    "usgs": {"eventtype": "earthquake"},  # its text has no type; others would drop untyped events
    "ingv": {"limit": 10_000},
}


@dataclass(frozen=True)
class Circle:
    events: str
    """The service's name."""
    latitude: float
    longitude: float
    radius_km: float
    min_magnitude: float | None = None

    @property
    def overshoots(self) -> bool:
        """GeoNet's radius is in flat degrees and its least magnitude is exclusive."""
        return self.events == "geonet"

    def query(self) -> dict[str, object]:
        radius = self.radius_km / KM_PER_DEGREE
        if self.overshoots:
            radius *= 1.02 / max(math.cos(math.radians(self.latitude)), 0.1)
        place = {"latitude": self.latitude, "longitude": self.longitude}
        place["maxradius"] = round(radius, 5)
        if self.events == "ncedc":
            place["minradius"] = 0
        return _query(self.events, place, self.min_magnitude)


@dataclass(frozen=True)
class Rectangle:
    events: str
    box: Box
    min_magnitude: float | None = None

    def query(self) -> dict[str, object]:
        names = ("minlatitude", "maxlatitude", "minlongitude", "maxlongitude")
        edges = dict(zip(names, astuple(self.box), strict=True))
        return _query(self.events, edges, self.min_magnitude)


def _query(
    events: str, place: Mapping[str, object], min_magnitude: float | None
) -> dict[str, object]:
    slack = 0.01 if events == "geonet" else 0.0
    threshold = {} if min_magnitude is None else {"minmagnitude": round(min_magnitude - slack, 6)}
    return {"format": "text", **place, **threshold, **_OWN_KEYS.get(events, {})}


def fewest_requests(period: tuple[date, date]) -> int:
    """The requests for a period whose replies are all small enough."""
    return math.ceil((period[1] - period[0]) / _FIRST_PIECE)


def _lines(text: bytes) -> list[bytes]:
    """The header, then the events."""
    lines = [line for line in text.splitlines() if line.strip()]
    return lines[:1] + [line for line in lines[1:] if line[:1] != b"#"]


def _by_id(lines: list[bytes]) -> dict[bytes, bytes]:
    return {line.partition(b"|")[0].strip() or line: line for line in lines}


def _looks_truncated(text: bytes, lines: list[bytes]) -> bool:
    """A round count of events, or a last line that stops short."""
    count = len(lines) - 1
    cells = [line.count(b"|") for line in (*lines[:-1][:2], *lines[-1:])]
    short = count > 0 and not text.endswith(b"\n") and cells[-1] < min(cells[:-1])
    return short or (count > 0 and count % 100 == 0) or count == 250


def fetch_events(
    area: Circle | Rectangle, period: tuple[date, date], progress: Progress, *, fresh: bool = False
) -> bytes:
    """FDSN text; empty if there is no event. An event on a seam is kept once.

    A span is halved if it has too many events, takes too long, or may have been cut short.
    """
    source = service(area.events, EVENT_SERVICES)
    first, last = (datetime(day.year, day.month, day.day) for day in period)
    header = b""
    rows: dict[bytes, bytes] = {}
    start = first
    piece = _FIRST_PIECE
    small_reply = 2000  # after fewer lines than this, the next span is doubled
    time_outs = 0
    while start < last:
        end = min(start + piece, last)
        starttime, endtime = (time.isoformat(timespec="seconds") for time in (start, end))
        span = {"starttime": starttime, "endtime": endtime}
        try:
            text = fetch(source, _PATH, area.query() | span, fresh=fresh, divisible=True)
            lines = _lines(text)
            if lines and b"|" not in lines[0]:
                raise InputError(f"{source.title} sent something other than a list of events.")
            if _looks_truncated(text, lines):
                small_reply = min(small_reply, len(lines) // 3)
                raise BrokenReplyError(f"{source.title} keeps cutting its reply short.")
        except (RefusalError, SlowError, BrokenReplyError) as error:
            time_outs += isinstance(error, SlowError)
            final = isinstance(error, RefusalError) and not (
                error.status == 413 or (error.status == 400 and _TOO_MANY.search(error.reason))
            )
            if final or time_outs > _MOST_TIME_OUTS or end - start <= _SHORTEST_PIECE:
                raise
            piece = (end - start) / 2
            continue
        header = header or b"".join(lines[:1])
        rows |= _by_id(lines[1:])
        check_rows(len(rows))
        if len(lines) < max(small_reply, 10) and not time_outs:
            piece = min(2 * piece, _FIRST_PIECE)
        start = end
        time_outs = 0
        progress((end - first) / (last - first))
    return b"\n".join([header, *rows.values(), b""]) if rows else b""


def without_deep_events(text: bytes, deepest_km: float) -> bytes:
    """Unlike the services' own `maxdepth`, this keeps the events that have no depth."""

    def is_deep(line: bytes) -> bool:
        try:
            return float(line.split(b"|")[4]) > deepest_km
        except (ValueError, IndexError):
            return False

    lines = [line for line in _lines(text) if not is_deep(line)]
    return b"\n".join([*lines, b""]) if len(lines) > 1 else b""


def merge_revised(old: bytes, new: bytes, since: date) -> bytes | None:
    """From that day on, only the new list counts. None if the service has changed its columns."""
    earlier, later = _lines(old), _lines(new)
    if later and later[0] != earlier[0]:
        return None

    def day(line: bytes) -> bytes:
        return line.partition(b"|")[2].strip()[:10].replace(b"/", b"-")

    kept = [line for line in earlier[1:] if day(line) < since.isoformat().encode()]
    return b"\n".join([earlier[0], *(_by_id(kept) | _by_id(later[1:])).values(), b""])
