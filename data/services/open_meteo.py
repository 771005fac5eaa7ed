"""Open-Meteo: its archive of daily weather, and its forecast."""

import json
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any

from rainquake.model import InputError
from rainquake.model.progress import Progress, reporting_progress

from . import quota
from .fetching import BrokenReplyError, fetch
from .registry import WEATHER_SERVICES, service

Reply = dict[str, Any]
ERA5_START = date(1940, 1, 1)
_ERA5_DELAY = timedelta(days=6)
_PIECE_DAYS = 3653
_PAST_DAYS = 31
FORECAST_DAYS = 16
_DAILY = ("precipitation_sum", "temperature_2m_mean")
_COLUMNS = ("time", *_DAILY)


def today() -> date:
    return datetime.now(UTC).date()


def height_m(reply: Reply) -> float | None:
    """The height above sea level for which a reply gives the temperature."""
    height = reply.get("elevation")
    return height if isinstance(height, int | float) and -500 < height < 9000 else None


def _elevation_like(earlier: Reply | None) -> float | str:
    """An earlier reply's height, so that no step arises; else "nan" for the grid cell's mean.

    Unless told, Open-Meteo cools or warms to the height of the very point, which may be a summit.
    A cell that is mostly water has the height 0, however high the lake.
    """
    return height_m(earlier or {}) or "nan"


def _fetch_daily(
    name: str,
    path: str,
    centre: tuple[float, float],
    query: Mapping[str, object],
    fresh: bool,
    before_request: Callable[[], None] | None = None,
) -> Reply:
    source = service(name, WEATHER_SERVICES)

    def parse(body: bytes) -> Reply:
        try:
            reply: Reply = json.loads(body)
            if len({len(reply["daily"][key]) for key in _COLUMNS}) == 1:
                return reply
        except (ValueError, LookupError, TypeError):
            if not body.lstrip().startswith(b"<"):
                problem = f"{source.title} broke off its reply. Try again later."
                raise BrokenReplyError(problem) from None
        raise InputError(f"{source.title} sent something other than daily weather.")

    place = {"latitude": centre[0], "longitude": centre[1]}
    query = {**place, "daily": ",".join(_DAILY), "timezone": "GMT", **query}
    body = fetch(source, path, query, check=parse, fresh=fresh, before_request=before_request)
    return parse(body)


def _rows_by_day(reply: Reply) -> dict[str, tuple[Any, ...]]:
    rows = zip(*(reply["daily"][key] for key in _COLUMNS), strict=True)
    return {row[0]: row for row in rows}


def _with_rows(reply: Reply, rows: list[tuple[Any, ...]]) -> Reply:
    return reply | {"daily": {k: [row[n] for row in rows] for n, k in enumerate(_COLUMNS)}}


def _decades(period: tuple[date, date]) -> list[tuple[date, date]]:
    """Of ten years each, as far as ERA5 covers the period."""
    first, last = max(period[0], ERA5_START), min(period[1], today() - _ERA5_DELAY)
    if first >= last:
        raise InputError(f"Open-Meteo's archive runs from {ERA5_START} to about a week ago.")
    starts = (first + timedelta(days) for days in range(0, (last - first).days, _PIECE_DAYS))
    return [(start, min(start + timedelta(_PIECE_DAYS), last)) for start in starts]


def archive_calls(period: tuple[date, date]) -> list[float]:
    """What each request for one place counts against the quota."""
    return [quota.calls_for((end - start).days, len(_DAILY)) for start, end in _decades(period)]


def fetch_archive(
    centre: tuple[float, float],
    period: tuple[date, date],
    progress: Progress,
    earlier: Reply | None = None,
    *,
    paced: bool = False,
) -> Reply:
    """The period's weather, laid over an earlier reply. One of many places is `paced`."""
    source = service("open-meteo", WEATHER_SERVICES)
    days = _rows_by_day(earlier) if earlier else {}

    fresh = earlier is not None
    options = {"models": "era5", "elevation": _elevation_like(earlier)}
    pieces = reporting_progress(_decades(period), progress)
    for (start, end), calls in zip(pieces, archive_calls(period), strict=True):
        query = {"start_date": start, "end_date": end - timedelta(1), **options}
        before_request = partial(quota.record_calls, source, calls, paced=paced)
        reply = _fetch_daily("open-meteo", "/v1/archive", centre, query, fresh, before_request)
        rows = _rows_by_day(reply)
        days |= {day: row for day, row in rows.items() if row[1] is not None or day not in days}
    return _with_rows(reply, [days[day] for day in sorted(days)])


def fetch_forecast(centre: tuple[float, float], archive: Reply | None) -> tuple[Reply, Reply]:
    """The weeks up to yesterday, which bridge the archive's lag, and the days from today on.

    Both are for the archive's height, since the forecast's own grid is finer.
    """
    days = {"past_days": _PAST_DAYS, "forecast_days": FORECAST_DAYS}
    query = {**days, "elevation": _elevation_like(archive)}
    reply = _fetch_daily("forecast", "/v1/forecast", centre, query, fresh=True)
    now = today().isoformat()
    past = [row for day, row in _rows_by_day(reply).items() if day < now]
    future = [row for day, row in _rows_by_day(reply).items() if day >= now]
    return _with_rows(reply, past), _with_rows(reply, future)
