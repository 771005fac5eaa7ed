"""Daily weather from Open-Meteo's archive or a DWD station."""

import json
import re
from datetime import UTC, date, datetime, timedelta
from typing import Any

from rainquake.model.errors import InputError
from rainquake.model.progress import Progress, counted

from .fetching import RefusalError, fetch
from .registry import Service

ERA5_START = date(1940, 1, 1)
_ERA5_DELAY = timedelta(days=6)
_PIECE_DAYS = 3653
_DWD_FOLDER = "/climate_environment/CDC/observations_germany/climate/daily"


def fetch_open_meteo(
    service: Service, centre: tuple[float, float], period: tuple[date, date], progress: Progress
) -> dict[str, Any]:
    """One reply for the whole period, as far as ERA5 covers it, joined from pieces of ten years."""
    first = max(period[0], ERA5_START)
    last = min(period[1], datetime.now(UTC).date() - _ERA5_DELAY)
    if first >= last:
        raise InputError(f"Open-Meteo's archive runs from {ERA5_START} to about a week ago.")
    whole: dict[str, Any] = {}
    for offset in counted(range(0, (last - first).days, _PIECE_DAYS), progress):
        query = {
            "latitude": centre[0],
            "longitude": centre[1],
            "start_date": first + timedelta(offset),
            "end_date": min(first + timedelta(offset + _PIECE_DAYS), last) - timedelta(1),
            "daily": "precipitation_sum,temperature_2m_mean",
            "timezone": "GMT",
            "models": "era5",
        }
        try:
            reply = json.loads(fetch(service, "/v1/archive", query))
            earlier = whole.get("daily", {})
            whole = reply | {
                "daily": {k: earlier.get(k, []) + v for k, v in reply["daily"].items()}
            }
        except RefusalError as refusal:
            reason = re.search(r'"reason"\s*:\s*"(.*?)(?<!\\)"', refusal.reason)
            raise RefusalError(
                service, refusal.status, reason[1] if reason else refusal.reason
            ) from None
        except (json.JSONDecodeError, UnicodeDecodeError, LookupError, TypeError, AttributeError):
            raise InputError(f"{service.title} sent something other than daily weather.") from None
    return whole


def fetch_dwd(service: Service, station: int, progress: Progress) -> dict[str, bytes]:
    """A station's zips by name, the checked historical one first."""
    for network, code in (("kl", "KL"), ("more_precip", "RR")):
        files = {}
        for age in counted(("historical", "recent"), progress):
            folder = f"{_DWD_FOLDER}/{network}/{age}/"
            listing = fetch(service, folder).decode("latin-1")
            names = re.findall(rf"tageswerte_{code}_{station:05}_[\d_]*(?:hist|akt)\.zip", listing)
            if names:
                files[max(names)] = fetch(service, folder + max(names))
        if files:
            return files
    raise InputError(f"DWD lists no daily values for station {station:05}.")
