"""Picks from QuakeML, Nordic files or a table, gathered into events."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...model.errors import InputError
from ...model.location.settings import LocateSettings
from ...model.location.survey import CLASS_ERRORS_S, Event, Pick, later, seconds_between
from ...model.records import Catalog
from ..readers.content import read_text
from ..readers.opening import naming
from ..readers.quakeml import SIMULATED_MARK, plain_xml
from ..readers.times import read_times
from . import tables
from .polarities import signs_of
from .seismic_formats import parsed
from .stations import station_code

_COLUMNS = {
    "event": tables.EVENT,
    "station": tables.STATION,
    "phase": "phase phasehint phasetype phasename type",
    "time": "picktime arrivaltime phasetime time arrival onset timestamp datetime",
    "origin": "origintime",
    "error": "error uncertainty timeerror timeuncertainty sigma err",
    "class": "weightclass class",
    "delay": "delay stationdelay",
    "polarity": "polarity firstmotion",
    "magnitude": "magnitude mag ml",
}
_FIRST_ARRIVAL = re.compile(r"[IE]?([PS])[GNB1*]?")
_NORDIC_HEADER = re.compile(
    rb"^ (\d{4}|[ \d]{4}) [ \d]{4}.[ \d]{4} [ \d.]{4}.{59}[1 ]?$|^ STAT (SP|COM) ", re.M
)
_NORDIC_WEIGHTS = {"1": 0.75, "2": 0.5, "3": 0.25, "4": 0.0, "9": 0.0}
_SAME_PICK_S, _SAME_EVENT_S, _SAME_ORIGIN_S, _LONGEST_TRAVEL_S = 0.25, 1.0, 3.0, 60.0


def read_picks(path: Path) -> tuple[list[Event], list[str], bool]:
    """The events, notes on the file, and whether it is marked as simulated."""
    with naming(path):
        text, skipped = read_text(path), Counter[str]()
        if text.lstrip().startswith(b"<"):
            events = [
                _from_obspy(e, skipped) for e in parsed("read_events", plain_xml(text), "QUAKEML")
            ]
            notes, simulated = list[str](), SIMULATED_MARK.encode() in text
        elif _NORDIC_HEADER.search(text[:20_000]):
            # Its columns are counted in letters of one byte, and an editor may have trimmed them.
            lines = (line.ljust(80) for line in text.decode().split("\n"))
            catalog = parsed("read_events", "\n".join(lines).encode("latin-1", "replace"), "NORDIC")
            events, notes, simulated = [_from_obspy(e, skipped) for e in catalog], [], False
        else:
            events, notes, simulated = _from_table(path, skipped)
        kept = [event for event in events if event.picks or event.origin_time is not None]
        if not any(event.picks for event in kept):
            raise InputError("It holds no P or S picks.")
    notes += [f"Left out, {why}: {count:,}." for why, count in skipped.items() if count]
    return kept, [f"{path.name}: {note}" for note in notes], simulated


def _phase(label: str, skipped: Counter[str]) -> str | None:
    found = (
        _FIRST_ARRIVAL.fullmatch(label.strip().upper()) if label not in ("pP", "sP", "sS") else None
    )
    skipped["readings that are no first P or S"] += not found
    return found[1] if found else None


def _distinct(picks: Iterable[Pick], skipped: Counter[str]) -> tuple[Pick, ...]:
    first: dict[tuple[str, str], Pick] = {}
    for pick in picks:
        skipped["repeats of an event's phase at a station"] += (pick.station, pick.phase) in first
        first.setdefault((pick.station, pick.phase), pick)
    return tuple(first.values())


def _moment(time: Any) -> np.datetime64:
    return np.datetime64((time.ns + 500) // 1000, "us")


def _from_obspy(event: Any, skipped: Counter[str]) -> Event:
    origin = event.preferred_origin() or next(iter(event.origins), None)
    magnitude = event.preferred_magnitude() or next(iter(event.magnitudes), None)
    phases = {arrival.pick_id: arrival.phase for arrival in (origin.arrivals if origin else ())}
    picks = []
    # Where a phase was picked twice, the pick that the origin used comes first.
    for pick in sorted(event.picks, key=lambda pick: pick.resource_id not in phases):
        phase = _phase(phases.get(pick.resource_id) or pick.phase_hint or "", skipped)
        weight = _NORDIC_WEIGHTS.get(
            pick.get("extra", {}).get("nordic_pick_weight", {}).get("value"), 1.0
        )
        if not (phase and pick.time and pick.waveform_id and pick.waveform_id.station_code):
            continue
        if weight == 0 or pick.evaluation_status == "rejected":
            skipped["picks that are marked as not to be used"] += 1
            continue
        errors = pick.time_errors
        read = Pick(
            station_code(pick.waveform_id.station_code),
            phase,
            _moment(pick.time),
            abs(
                errors.uncertainty
                or ((errors.lower_uncertainty or 0) + (errors.upper_uncertainty or 0)) / 2
            )
            or None,
            {"positive": 1, "negative": -1}.get(pick.polarity, 0) * (phase == "P"),
        )
        picks.append(
            read if weight == 1 else replace(read, error_s=read.error(LocateSettings()) / weight)
        )
    time = _moment(origin.time) if origin and origin.time else None
    named = next((d.text for d in event.event_descriptions if d.type == "earthquake name"), None)
    made_up = re.fullmatch(r"smi:local/[0-9a-f-]{36}", str(event.resource_id))
    stamp = re.sub(
        r"[-:]|\..*",
        "",
        str(time if time is not None else min((p.time for p in picks), default="")),
    )
    return Event(
        name=named
        or (stamp if made_up else re.split(r"[/=]", str(event.resource_id).rstrip("/"))[-1]),
        picks=_distinct(picks, skipped),
        origin_time=time,
        magnitude=magnitude.mag if magnitude else None,
    )


def _from_table(path: Path, skipped: Counter[str]) -> tuple[list[Event], list[str], bool]:
    table = tables.named_table(path, _COLUMNS, ("event", "station", "phase"))
    roles = table.roles
    if roles.get("time") == roles.get("origin", ""):
        raise InputError('It needs a column named "time", with the time of each pick.')
    times = read_times(table)

    def column(role: str) -> Any:
        values = table.numbers(role) if role in roles else np.full(len(times), np.nan)
        return values / 1e3 if role in roles and "ms" in tables.unit_words(table, role) else values

    errors, classes, delays, magnitudes = (
        column(r) for r in ("error", "class", "delay", "magnitude")
    )
    table.refuse(errors < 0, "error", "is not an error in seconds")
    table.refuse((classes < 0) | (classes % 1 > 0), "class", "is not a weight class from 0 to 6")
    table.refuse((table.text("event") == "").to_numpy(), "event", "names no event")
    signs = signs_of(table) if "polarity" in roles else np.zeros(len(times), dtype=np.int64)
    origins = None
    if "origin" in roles:
        origins = read_times(replace(table, roles={"time": roles["origin"]}))
    picks: dict[str, list[Pick]] = {}
    events: dict[str, Event] = {}
    rows = zip(table.text("event"), table.text("station"), table.text("phase"), strict=True)
    for row, (name, station, label) in enumerate(rows):
        if classes[row] >= len(CLASS_ERRORS_S):
            skipped["picks that are marked as not to be used"] += 1
        elif phase := _phase(label, skipped):
            error = (
                float(errors[row])
                if errors[row] > 0
                else CLASS_ERRORS_S[int(classes[row])]
                if classes[row] >= 0
                else None
            )
            time = later(times[row], -np.nan_to_num(delays[row]))
            picks.setdefault(name, []).append(
                Pick(station_code(station), phase, time, error, int(signs[row]) * (phase == "P"))
            )
        if name not in events or (events[name].magnitude is None and np.isfinite(magnitudes[row])):
            magnitude = float(magnitudes[row]) if np.isfinite(magnitudes[row]) else None
            events[name] = Event(
                name=name,
                picks=(),
                magnitude=magnitude,
                origin_time=None if origins is None else origins[row],
            )
    if unread := [
        h
        for h in table.headers
        if h.lower() in ("weight", "quality") and not roles.keys() & {"error", "class"}
    ]:
        table.notes.append(
            f'"{unread[0]}" is not read, since its scale varies. Give error_s or weight_class.'
        )
    return (
        [replace(events[name], picks=_distinct(each, skipped)) for name, each in picks.items()],
        table.notes,
        table.simulated,
    )


def _apart_s(first: Event, second: Event) -> float:
    """How far apart two events' picks typically are; with none in common, their times."""
    pairs = [(pick, second.pick(pick.station, pick.phase)) for pick in first.picks]
    apart = [abs(seconds_between(a.time, b.time)) for a, b in pairs if b]
    return float(np.median(apart or [abs(seconds_between(first.time, second.time))]))


def merged(events: Sequence[Event]) -> list[Event]:
    """Two readings of one earthquake become one event, or they would pass for a perfect family."""
    kept: list[Event] = []
    for event in sorted(events, key=lambda event: event.time):
        if kept and (apart := _apart_s(kept[-1], event)) < _SAME_EVENT_S:
            fuller, other = sorted((kept.pop(), event), key=lambda each: -len(each.picks))
            more = other.picks if apart < _SAME_PICK_S else ()
            fate = "adds its picks" if more else f"is {apart:.1f} s off, and is left out"
            note = f"A second reading of it ({other.name}) {fate}."
            event = replace(
                fuller,
                picks=_distinct((*fuller.picks, *more), Counter()),
                notes=(*fuller.notes, note),
            )
        kept.append(event)
    seen = Counter[str]()
    for index, event in enumerate(kept):
        seen[event.name] += 1
        kept[index] = (
            event
            if seen[event.name] == 1
            else replace(event, name=f"{event.name} ({seen[event.name]})")
        )
    return kept


def with_catalog(events: Sequence[Event], catalog: Catalog) -> list[Event]:
    """Each event takes the time and magnitude of the catalogue's last one before its first pick."""
    matched = []
    for event in events:
        first = min((pick.time for pick in event.picks), default=event.time)
        row = int(np.searchsorted(catalog.times, first, "right")) - 1
        # The first of two entries within seconds, which are readings of one earthquake.
        row -= (
            row > 0 and seconds_between(catalog.times[row - 1], catalog.times[row]) < _SAME_ORIGIN_S
        )
        if row >= 0 and seconds_between(catalog.times[row], first) < _LONGEST_TRAVEL_S:
            size = np.nan if catalog.magnitudes is None else float(catalog.magnitudes[row])
            event = replace(
                event,
                origin_time=catalog.times[row],
                magnitude=size if np.isfinite(size) else event.magnitude,
            )
        matched.append(event)
    return matched
