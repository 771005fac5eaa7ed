"""Earthquakes from an FDSN event service."""

import math
import re
from datetime import date, datetime, timedelta

from rainquake.data.readers.limits import check_rows
from rainquake.model.constants import EARTH_RADIUS_M, M_PER_KM
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress

from .fetching import RefusalError, fetch
from .registry import Service

_PATH = "/fdsnws/event/1/query"
_FIRST_PIECE = timedelta(days=5 * 365)
_SHORTEST_PIECE = timedelta(minutes=10)
_TOO_MANY = re.compile(r"(?i)exceeds|too many|search limit")


def fetch_events(
    service: Service,
    centre: tuple[float, float],
    radius_km: float,
    period: tuple[date, date],
    min_magnitude: float | None,
    progress: Progress,
) -> bytes:
    """FDSN text. A span with too many events is halved, and an event on a seam is kept once."""
    query: dict[str, object] = {
        "format": "text",
        "latitude": centre[0],
        "longitude": centre[1],
        "maxradius": round(math.degrees(radius_km * M_PER_KM / EARTH_RADIUS_M), 5),
        "eventtype": "earthquake",
    }
    if min_magnitude is not None:
        query["minmagnitude"] = min_magnitude
    first, last = (datetime(day.year, day.month, day.day) for day in period)
    header, rows, start, piece = b"", dict[bytes, bytes](), first, _FIRST_PIECE
    while start < last:
        end = min(start + piece, last)
        span = {
            "starttime": start.isoformat(timespec="seconds"),
            "endtime": end.isoformat(timespec="seconds"),
        }
        try:
            lines = [
                line for line in fetch(service, _PATH, query | span).splitlines() if line.strip()
            ]
        except RefusalError as refusal:
            crowded = refusal.status == 413 or (
                refusal.status == 400 and _TOO_MANY.search(refusal.reason)
            )
            if crowded and end - start > _SHORTEST_PIECE:
                piece = (end - start) / 2
            # The reason quotes the whole request, so it cannot show which part was unwelcome.
            elif crowded or refusal.status not in (400, 422) or not query.pop("eventtype", None):
                raise
            continue
        if lines and b"|" not in lines[0]:
            raise InputError(f"{service.title} sent something other than a list of events.")
        header = header or b"".join(lines[:1])
        known = len(rows)
        rows |= {line.partition(b"|")[0].strip(): line for line in lines[1:] if line[:1] != b"#"}
        check_rows(len(rows))
        start, piece = end, min(2 * piece, _FIRST_PIECE) if len(rows) - known < 2000 else piece
        progress((end - first) / (last - first))
    if not rows:
        raise InputError(
            f"{service.title} has no earthquakes within {radius_km:g} km of this place from "
            f"{period[0]} to {period[1]}. Try a larger radius, a lower magnitude or another "
            "service."
        )
    return b"\n".join([header, *rows.values(), b""])
