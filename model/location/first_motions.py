"""First motions of P, SV and SH, in the frame of the ray that P's polarisation shows."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from rainquake.model.arrays import Floats

from .double_couple import WAVES, ray_angles, ray_frames
from .mechanisms import Polarity
from .settings import LocateSettings
from .survey import Event, Pick
from .travel_times import TravelTimes
from .windows import NoWaveformError, recordings_of, window

_HIGHEST_HZ = 15.0
_NOISE_S, _ONSET_S, _LONGEST_DOUBT_S = 0.3, 0.15, 0.2
_LEAST_SIGNAL, _LEAST_SWING, _LEAST_SHARE = 8.0, 3.0, 0.1
"""The onset's peak and the first swing over the noise, and that swing over the peak."""
_LEAST_LINEARITY, _LEAST_TILT_DEG = 0.8, 8.0
_LEAST_S_SHARE = 0.25
"""A component of S that is weaker than this, against the other, may only be leaking from it."""


def ray_frame(motion: Floats) -> tuple[Floats, bool]:
    """The frame of P, SV and SH from a P onset in north, east and down; and if it can split S.

    The ray comes from below. Only the horizontals' handedness matters, not their azimuth.
    """
    strengths, directions = np.linalg.eigh(np.einsum("it,jt->ij", motion, motion))
    azimuth, from_down = ray_angles(directions[:, -1] * -np.sign(directions[2, -1] or 1))
    clear = strengths[-1] > _LEAST_LINEARITY * strengths.sum() and 180 - from_down > _LEAST_TILT_DEG
    return ray_frames(azimuth, from_down)[0], bool(clear)


def first_swing(noise: Floats, onset: Floats) -> tuple[int, float]:
    """The sign of the first clear swing, or 0 for none; and the signal over the noise."""
    level, peak = max(float(noise.std()), 1e-300), float(np.abs(onset).max())
    if peak < _LEAST_SIGNAL * level:
        return 0, 0.0
    clear = np.abs(onset) > max(_LEAST_SWING * level, _LEAST_SHARE * peak)
    return int(np.sign(onset[clear.argmax()])), peak / level


def station_motions(
    event: Event, station: str, settings: LocateSettings
) -> dict[str, tuple[int, float]]:
    """The sign and the signal over the noise, by wave. An analyst's P polarity comes first."""
    high = max(min(settings.high_hz, _HIGHEST_HZ), min(2 * settings.low_hz, settings.high_hz))
    p, s = (event.pick(station, phase) for phase in "PS")

    def around(pick: Pick, letters: str) -> tuple[Floats, Floats]:
        """Noise and onset, by component. A doubtful pick widens the onset."""
        doubt = min(2 * pick.error(settings) + 0.02, _LONGEST_DOUBT_S)
        offsets = np.arange(-doubt - _NOISE_S, doubt + _ONSET_S, 1 / (12 * high))
        rows = np.array(
            [
                window(
                    recordings_of(event, station, k),
                    pick.time,
                    offsets,
                    (settings.low_hz, high),
                    causal=True,
                )
                for k in letters
            ]
        )
        rows[-1] *= -1  # the vertical, as down
        return rows[:, offsets < -doubt], rows[:, offsets >= -doubt]

    found: dict[str, tuple[int, float]] = {}
    if p is None or p.source == "filled":
        return found
    with suppress(NoWaveformError):
        noise, onset = around(p, "Z")
        found["P"] = first_swing(-noise[0], -onset[0])
        noise, onset = around(p, "NEZ")
        frame, clear = ray_frame(onset)
        along = first_swing(frame[0] @ noise, frame[0] @ onset)
        if clear and along[0]:
            found["P"] = max(found["P"], along, key=lambda swing: swing[1])
        if clear and along[0] and s is not None and s.source != "filled":
            noise, onset = (frame[1:] @ part for part in around(s, "NEZ"))
            for wave, before, after in zip(WAVES[1:], noise, onset, strict=True):
                if np.abs(after).max() > _LEAST_S_SHARE * np.abs(onset).max():
                    found[wave] = first_swing(before, after)
    if p.polarity:
        found["P"] = p.polarity, np.inf
    return {wave: swing for wave, swing in found.items() if swing[0]}


def measure_polarities(
    events: Sequence[Event], times: TravelTimes, place: Floats, settings: LocateSettings
) -> list[Polarity]:
    """Of one event, or of a family taken as one: each from the member that shows it best."""
    polarities = []
    for station in times.stations:
        motions = [station_motions(event, station, settings) for event in events]
        for wave in WAVES:
            if swings := [each[wave] for each in motions if wave in each]:
                east, north, down = -times.gradients([(station, wave[0])], place)[0]
                sign = max(swings, key=lambda swing: swing[1])[0]
                polarities.append(
                    Polarity(station, wave, *ray_angles(np.array([north, east, down])), sign)
                )
    return polarities
