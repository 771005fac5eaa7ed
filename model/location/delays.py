"""Measuring differential times against a located event, and keeping those that fit one offset."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from rainquake.model.arrays import Floats

from .cross_correlation import Match, Templates
from .master_event import MIN_DELAYS, Delay
from .settings import LocateSettings
from .survey import PHASES, Event, Pick, add_seconds, seconds_between
from .travel_times import TravelTimes

_CLEAR_IF_PICKED, _CLEAR_IF_UNPICKED = 0.5, 0.7
_FAINT = 0.3
"""From this correlation on, a picked phase counts if it fits the offset of the clear ones."""
_MAX_STRAY_SHARE = 1 / 3
_MOST_SEEDS = 12
_FAMILY_KM = 0.5
"""An offset this long counts against a fit as much as one stray delay."""


def _consensus(gradients: Floats, seconds: Floats, correlations: Floats, limit_s: float) -> Floats:
    """Δt₀ and Δx that most delays fit within a limit, found by trying each four of the clearest."""
    design = np.column_stack([np.ones(len(seconds)), gradients])
    # Damped, since P and S at two stations leave one direction open.
    damping = np.diag([0.0, 1, 1, 1]) * (0.1 * limit_s / _FAMILY_KM) ** 2

    def solve(rows: np.ndarray) -> Floats:
        transposed = design[rows].swapaxes(-1, -2)
        normal = transposed @ design[rows] + damping
        return np.asarray(np.linalg.solve(normal, transposed @ seconds[rows][..., None])[..., 0])

    trials = solve(np.array(list(combinations(np.argsort(-correlations)[:_MOST_SEEDS], 4))))
    misfits = np.abs(seconds - trials @ design.T) / limit_s
    costs = np.minimum(misfits, 1) ** 2 @ correlations
    costs += np.linalg.norm(trials[:, 1:], axis=1) / _FAMILY_KM
    best = costs.argmin()
    fitting = np.flatnonzero(misfits[best] <= 1)
    return solve(fitting) if len(fitting) >= 4 else np.asarray(trials[best])


@dataclass(frozen=True)
class MeasuredDelays:
    """The usable delays of a member, if they suffice."""

    delays: tuple[Delay, ...] = ()
    lacked: str = ""
    """Otherwise why not: the end of a sentence, and any more on the other phases."""


class MasterEvent:
    """A located event, against which its family's delays are measured."""

    def __init__(
        self,
        event: Event,
        origin: np.datetime64,
        place: Floats,
        times: TravelTimes,
        settings: LocateSettings,
    ) -> None:
        self.event = event
        self.settings = settings
        paths = [(station, phase) for station in times.stations for phase in PHASES]
        seconds = times.at(paths, place)[:, 0]
        # A delay needs no onset, so unpicked phases are matched where the model puts them.
        picks = [
            event.pick(*path) or Pick(*path, add_seconds(origin, s))
            for path, s in zip(paths, seconds, strict=True)
        ]
        gradients = times.gradients(paths, place)
        self.gradients = dict(zip(picks, gradients, strict=True))
        slowness = np.linalg.norm(gradients, axis=1)
        # Near a station the two events' rays are not parallel. S - P tells how near it is.
        s_minus_p_limits = settings.nearest_station_km * (slowness[1::2] - slowness[::2])
        self.far_stations = {
            p.station
            for p, s, limit in zip(picks[::2], picks[1::2], s_minus_p_limits, strict=True)
            if seconds_between(p.time, s.time) >= limit
        }
        self.near_stations = {r.station for r in event.recordings if r.station in times.stations}
        self.near_stations -= self.far_stations
        far_picks = [pick for pick in picks if pick.station in self.far_stations]
        self.templates = Templates(event, far_picks, settings)

    def _is_picked(self, member: Event, phase: Pick) -> bool:
        picks = (event.pick(phase.station, phase.phase) for event in (self.event, member))
        return any(pick and pick.source != "filled" for pick in picks)

    def _losses(self, matches: Mapping[Pick, Match], unclear: Mapping[Pick, float]) -> str:
        """What became of the other phases. `unclear` has the correlation that each one needed."""
        recorded = {pick.station for pick, windows in self.templates.windows.items() if windows}
        losses = []
        if absent := sorted(recorded - {pick.station for pick in matches}):
            losses.append(f"It has no usable waveform at {', '.join(absent)}.")
        if self.near_stations:
            near = ", ".join(sorted(self.near_stations))
            losses.append(f"Within {self.settings.nearest_station_km:g} km, and so unused: {near}.")
        if unclear:
            best = max(unclear, key=lambda pick: matches[pick].correlation - unclear[pick])
            correlation = np.floor(100 * matches[best].correlation) / 100
            losses.append(
                f"{len(unclear)} of the {len(matches)} phases that both recorded correlate too "
                f"weakly; the closest is {best.phase} at {best.station}, with {correlation:.2f} "
                f"where {unclear[best]:g} is needed."
            )
        return " ".join(losses)

    def measure(self, member: Event, rough_delay_s: float) -> MeasuredDelays:
        """Correlate every phase that both events recorded, and keep those that fit one offset."""
        matches = self.templates.matches(member, rough_delay_s)[0]
        phases = list(matches)
        seconds = np.array([match.seconds - rough_delay_s for match in matches.values()])
        correlations = np.array([match.correlation for match in matches.values()])
        picked = np.array([self._is_picked(member, phase) for phase in phases], bool)
        needed = np.where(picked, _CLEAR_IF_PICKED, _CLEAR_IF_UNPICKED)
        clear = correlations >= needed
        unclear = {phases[n]: float(needed[n]) for n in np.flatnonzero(~clear)}

        def lacking(what: str) -> MeasuredDelays:
            return MeasuredDelays(lacked=f"{what} {self._losses(matches, unclear)}".rstrip())

        count = int(clear.sum())
        if count < MIN_DELAYS:
            return lacking(f"it has {count} of the {MIN_DELAYS} clear delays that are needed.")
        limit_s = self.settings.consistency_s / 2
        gradients = np.array([self.gradients[phase] for phase in phases])
        fit = _consensus(gradients[clear], seconds[clear], correlations[clear], limit_s)
        fitting = np.abs(seconds - fit[0] - gradients @ fit[1:]) <= limit_s
        usable = fitting & (clear | picked & (correlations >= _FAINT))
        agreeing = int((fitting & clear).sum())
        least = max(count - int(_MAX_STRAY_SHARE * count), MIN_DELAYS - (usable & ~clear).sum())
        if agreeing < least:
            return lacking(
                f"{agreeing} of its {count} clear delays fit one place to within "
                f"{1e3 * limit_s:g} ms, and {least} must."
            )
        kept = ((phases[n], matches[phases[n]]) for n in np.flatnonzero(usable))
        return MeasuredDelays(
            tuple(Delay(p.station, p.phase, m.seconds, m.correlation) for p, m in kept)
        )
