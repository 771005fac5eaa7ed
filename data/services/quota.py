"""Keeping within Open-Meteo's free quota, by a ledger that processes share in the cache."""

import hashlib
from contextlib import closing, suppress
from datetime import UTC, datetime
from time import sleep, time

from rainquake.data.folders import cache_folder
from rainquake.model import InputError

from .registry import Service

LIMITS = {"day": (86_400, 10_000), "hour": (3600, 5000), "minute": (60, 600)}
"""The seconds of each window, and the calls that it allows."""


def calls_for(days: int, variables: int) -> float:
    """The service counts two weeks of ten variables as one call.

    >>> round(calls_for(3653, 2), 1), calls_for(7, 2)
    (52.2, 1.0)
    """
    return max(days / 14 * variables / 10, 1.0)


def record_calls(service: Service, calls: float, *, paced: bool = False) -> None:
    """If `paced`, a minute's quota is first waited out. A longer one raises, with its end."""
    while wait := _count(service, calls, paced=paced):
        sleep(wait)


def _count(service: Service, calls: float, *, paced: bool) -> float:
    """Enter the calls, or give the seconds to wait. The ledger is locked throughout."""
    import sqlite3  # only downloads need it

    path = cache_folder("quota") / hashlib.sha256(service.address.encode()).hexdigest()[:16]
    try:
        with closing(sqlite3.connect(path, timeout=30)) as ledger, ledger:
            ledger.execute("BEGIN IMMEDIATE")
            ledger.execute("CREATE TABLE IF NOT EXISTS spent (time REAL, calls REAL)")
            ledger.execute("DELETE FROM spent WHERE time < ?", (time() - 2 * 86_400,))
            spent = ledger.execute("SELECT * FROM spent ORDER BY time DESC").fetchall()
            if paced and (wait := _seconds_to_wait(service, calls, spent)):
                return wait
            ledger.execute("INSERT INTO spent VALUES (?, ?)", (time(), calls))
    except sqlite3.OperationalError:
        pass  # as on a full disk, which need not stop a download
    except sqlite3.DatabaseError:
        with suppress(OSError):
            path.unlink()
    return 0.0


def _seconds_to_wait(service: Service, calls: float, spent: list[tuple[float, float]]) -> float:
    """`spent` is when and how many, the latest first."""
    for name, (seconds, limit) in LIMITS.items():
        total = calls
        for when, earlier in spent:
            total += earlier
            if total > limit and (wait := when + seconds + 1 - time()) > 0:
                if name == "minute":
                    return wait
                again = datetime.fromtimestamp(spent[0][0] + seconds + 60, UTC)
                raise InputError(
                    f"{service.title}'s free quota for one {name} is used up. All of it is free "
                    f"again from {again:%H:%M} UTC on {again:%Y-%m-%d}."
                )
    return 0.0
