"""The recent days that a slow service has not listed yet. They are unknown, not quiet."""

from datetime import date, timedelta

import numpy as np

from rainquake.data.studies.bundle import Locator, Settings
from rainquake.data.studies.study_file import parse_entry
from rainquake.model.arrays import Times
from rainquake.model.records.coverage import inferred_coverage

from .open_meteo import today
from .registry import EVENT_SERVICES, Service

LAG_REASON = "catalog.coverage"
"""Its key under [reasons]."""
_SHORTEST_RECORD = timedelta(365)


def listed_until(source: Service, period: tuple[date, date]) -> date:
    """The end of that part of a period which the service has listed in full.

    If under a year would be left, the user has asked for just the recent days, and gets them.
    """
    complete = source.complete_until(today())
    return min(complete, period[1]) if complete - period[0] >= _SHORTEST_RECORD else period[1]


def leave_out_lag(settings: Settings, locate: Locator) -> None:
    """End the coverage of a downloaded catalogue where its service's lag begins, and say so."""
    asked = settings["download"]
    entry = settings["catalog"]
    source = EVENT_SERVICES[asked["events"]]
    complete = source.complete_until(today())
    if asked["end"] <= complete:
        return
    end = listed_until(source, (asked["first"], asked["end"]))
    times: Times = parse_entry("catalog", entry, locate).content().frame["time"].to_numpy()
    times = times[times < np.datetime64(end)]
    inferred = inferred_coverage(times).reaching(asked["first"], end)
    if len(times):
        end = min(end, times.max().astype("datetime64[D]").item() + timedelta(1))
    first = entry["coverage"][0] if "coverage" in entry else max(asked["first"], inferred.first)
    entry["coverage"] = min(first, end - timedelta(1)), end
    # A stated coverage replaces the inferred one, so its missing years must be stated too.
    if excluded := tuple(dict.fromkeys((*entry.get("excluded", ()), *inferred.excluded))):
        entry["excluded"] = excluded
    thin = f" Those from {complete} on may lack earthquakes." if end > complete else ""
    settings.setdefault("reasons", {})[LAG_REASON] = (
        f"Only the days before {end} count, since the {source.title} lists earthquakes up to "
        f"{source.lag_years} years late.{thin} Later days are unknown, not quiet, so an outlook "
        "for today needs another service."
    )
