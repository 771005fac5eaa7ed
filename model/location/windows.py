"""Filtered stretches of an event's waveforms, at exactly the times asked for."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rainquake.model.arrays import Floats

from .survey import Event, Recording, seconds_between

COMPONENTS = {"Z": "Z3", "N": "N1", "E": "E2"}
"""The last letters that stand for each, best first. 2 lies 90° clockwise from 1."""
_HIGHEST_SHARE = 0.45
"""Of the sampling rate, for the band's upper corner."""
_RUN_IN_S = 3.0
_DEAD_S = 0.5


class NoWaveformError(Exception):
    """The window cannot be cut. The message says why, as the end of a sentence."""


@lru_cache(maxsize=64)
def _band_pass(low_hz: float, high_hz: float, rate_hz: float) -> Floats:
    from scipy import signal  # slow to import

    if low_hz >= _HIGHEST_SHARE * rate_hz:
        raise NoWaveformError(f"is sampled at {rate_hz:g} Hz, too slowly for the band")
    band = low_hz, min(high_hz, _HIGHEST_SHARE * rate_hz)
    return np.asarray(signal.butter(4, band, "bandpass", fs=rate_hz, output="sos"))


def recordings_of(event: Event, station: str, component: str) -> Sequence[Recording]:
    """The pieces of one channel: of several instruments, the one that is sampled fastest."""
    for letter in COMPONENTS[component]:
        found = [r for r in event.recordings if r.station == station and r.channel.endswith(letter)]
        if found:
            best = max(found, key=lambda r: (r.channel[-2:-1] != "N", r.rate_hz, r.channel)).channel
            return [r for r in found if r.channel == best]
    return []


def window(
    pieces: Sequence[Recording],
    time: np.datetime64,
    offsets_s: Floats,
    band: tuple[float, float],
    *,
    causal: bool = False,
) -> Floats:
    """The band-passed motion at some seconds from a time. A causal filter keeps first motions."""
    from scipy import ndimage, signal

    if not pieces:
        raise NoWaveformError("has no waveform")
    for piece in pieces:
        positions = (seconds_between(piece.start, time) + offsets_s) * piece.rate_hz
        if positions[0] > -0.5 and positions[-1] < len(piece.samples) - 0.5:
            break
    else:
        raise NoWaveformError(
            "has a gap in the window" if len(pieces) > 1 else "does not cover the window"
        )
    run_in = _RUN_IN_S * piece.rate_hz
    first = max(int(positions[0] - run_in), 0)
    samples = piece.samples[first : int(positions[-1] + run_in)].astype(np.float64)
    inside = samples[max(int(positions[0]) - first, 0) : int(positions[-1]) - first + 2]
    # Some recorders fill a gap with one value.
    flat = np.diff(np.flatnonzero(np.diff(inside, prepend=np.inf, append=np.inf)))
    if not np.isfinite(samples).all() or flat.max() > min(_DEAD_S * piece.rate_hz, len(inside) - 1):
        raise NoWaveformError("has a gap in the window, or is dead")
    sections = _band_pass(*band, piece.rate_hz)
    filtered = signal.sosfilt(sections, samples - (samples[0] if causal else samples.mean()))
    if not causal:
        filtered = signal.sosfilt(sections, filtered[::-1])[::-1]
    return np.asarray(
        ndimage.map_coordinates(filtered, [positions - first], order=5, mode="mirror")
    )
