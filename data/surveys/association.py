"""Event association: merging duplicate readings, and matching picks to a catalogue."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rainquake.model import Catalog
from rainquake.model.location.survey import Event, Pick, differential_times, seconds_between

_SAME_PICK_S, _SAME_EVENT_S, _SAME_ORIGIN_S = 0.25, 1.0, 3.0
_MAX_TRAVEL_TIME_S = 60.0


def unique_picks(picks: Iterable[Pick], skipped: Counter[str]) -> tuple[Pick, ...]:
    first: dict[tuple[str, str], Pick] = {}
    for pick in picks:
        skipped["repeats of an event's phase at a station"] += (pick.station, pick.phase) in first
        first.setdefault((pick.station, pick.phase), pick)
    return tuple(first.values())


def _separation_s(first: Event, second: Event) -> float:
    """How far apart two events' picks typically are; with none in common, their times."""
    differences = differential_times(first, second) or [seconds_between(first.time, second.time)]
    return float(np.median(np.abs(differences)))


def merge_duplicates(events: Sequence[Event]) -> list[Event]:
    """Two readings of one earthquake become one event, or they would pass for a perfect family."""
    kept: list[Event] = []
    for event in sorted(events, key=lambda event: event.time):
        if kept and (apart := _separation_s(kept[-1], event)) < _SAME_EVENT_S:
            fuller, other = sorted((kept.pop(), event), key=lambda each: -len(each.picks))
            extra_picks = other.picks if apart < _SAME_PICK_S else ()
            outcome = "adds its picks" if extra_picks else f"is {apart:.1f} s off, and is left out"
            named = "" if other.name == fuller.name else f" ({other.name})"
            note = f"A second reading of it{named} {outcome}."
            picks = unique_picks((*fuller.picks, *extra_picks), Counter())
            event = replace(fuller, picks=picks, notes=(*fuller.notes, note))
        kept.append(event)
    name_counts = Counter[str]()
    for index, event in enumerate(kept):
        name_counts[event.name] += 1
        if name_counts[event.name] > 1:
            kept[index] = replace(event, name=f"{event.name} ({name_counts[event.name]})")
    return kept


def with_catalog(events: Sequence[Event], catalog: Catalog) -> list[Event]:
    """Each event takes the time and magnitude of the catalogue's last one before its first pick."""
    matched = []
    for event in events:
        first = min((pick.time for pick in event.picks), default=event.time)
        row = int(np.searchsorted(catalog.times, first, "right")) - 1
        # The first of two entries within seconds, which are readings of one earthquake.
        if row > 0 and seconds_between(catalog.times[row - 1], catalog.times[row]) < _SAME_ORIGIN_S:
            row -= 1
        if row >= 0 and seconds_between(catalog.times[row], first) < _MAX_TRAVEL_TIME_S:
            event = replace(event, origin_time=catalog.times[row])
            if catalog.magnitudes is not None and np.isfinite(catalog.magnitudes[row]):
                event = replace(event, magnitude=float(catalog.magnitudes[row]))
        matched.append(event)
    return matched
