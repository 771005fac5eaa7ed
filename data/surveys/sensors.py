"""The choice among the sensors of one station, by how clearly they show the earthquakes."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rainquake.model.location.settings import LocateSettings
from rainquake.model.location.survey import Event
from rainquake.model.location.windows import NoWaveformError, filtered_window

_SIGNAL_S, _NOISE_S = np.arange(0, 0.6, 0.005), np.arange(-1.2, -0.2, 0.005)
_MOST_EVENTS = 30
_CLEARER = 2.0
"""A sensor is left out if another's ratio of signal to noise is this many times its own."""

Sensor = tuple[str, ...]


def _sensors(channels: Collection[str]) -> list[Sensor]:
    """
    >>> _sensors(["SHZ", "SHN", "SH3", "SH1", "EHZ", "EH1"])
    [('EH1', 'EHZ'), ('SH1', 'SH3'), ('SHN', 'SHZ')]
    """
    groups = defaultdict(list)
    for channel in sorted(channels):
        second_set = channel[-1:].isdigit() and f"{channel[:-1]}N" in channels
        groups[channel[:-1], second_set].append(channel)
    return [tuple(group) for group in groups.values()]


def _signal_to_noise(events: Sequence[Event], station: str, sensor: Sensor) -> float | None:
    """The median rms after a pick, over that before the event. None if it cannot be measured."""
    settings = LocateSettings()
    band = settings.low_hz, settings.high_hz
    ratios = []
    for event in events:
        own = [r for r in event.recordings if r.station == station]
        for channel in sensor:
            segments = [r for r in own if r.channel == channel]
            with suppress(NoWaveformError):
                noise = filtered_window(segments, event.time, _NOISE_S, band).std()
                ratios += [
                    filtered_window(segments, pick.time, _SIGNAL_S, band).std() / noise
                    for pick in event.picks
                    if pick.station == station
                ]
    return float(np.median(ratios)) if ratios else None


def _without(event: Event, station: str, faint: Sensor, clear: Sensor) -> Event:
    """An event that lacks a channel of the clear sensor keeps both."""
    if not {r.channel for r in event.recordings if r.station == station}.issuperset(clear):
        return event
    kept = (r for r in event.recordings if r.station != station or r.channel not in faint)
    return replace(event, recordings=tuple(kept))


def without_faint_sensors(events: Sequence[Event]) -> tuple[list[Event], list[str]]:
    """The events without the sensors that a much clearer one can replace, and a note on each."""
    channels = defaultdict(set)
    for event in events:
        for recording in event.recordings:
            channels[recording.station].add(recording.channel)
    kept = list(events)
    notes = []
    for station in sorted(channels):
        if len(sensors := _sensors(channels[station])) < 2:
            continue
        picked = [e for e in events if any(pick.station == station for pick in e.picks)]
        sample = picked[:: len(picked) // _MOST_EVENTS + 1]
        ratios = {s: ratio for s in sensors if (ratio := _signal_to_noise(sample, station, s))}
        for faint, ratio in ratios.items():
            clear = max((s for s in ratios if len(s) >= len(faint)), key=ratios.__getitem__)
            if ratios[clear] >= _CLEARER * ratio:
                kept = [_without(event, station, faint, clear) for event in kept]
                notes.append(
                    f"At {station}, {', '.join(clear)} are used in place of {', '.join(faint)}: "
                    f"their signal is {ratios[clear]:.1f} times the noise, against {ratio:.1f}."
                )
    return kept, notes
