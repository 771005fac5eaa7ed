"""An earthquake's place relative to its master, from its phases' delays (2006, eq. 1 to 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .settings import LocateSettings
from .survey import Event, seconds_between
from .travel_times import TravelTimes

LEAST_DELAYS = 6
_OUTLIER_DEVIATIONS = 4.0
_LEAST_SCATTER_S = 2e-4
"""A few delays may fit by chance more closely than any can be measured."""


@dataclass(frozen=True)
class Delay:
    """How much later a phase reaches a station than the master's did."""

    station: str
    phase: str
    seconds: float
    weight: float = 1.0
    """The correlation."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Offset:
    km: Floats
    """East, north and down from the master."""
    seconds: float
    covariance: Floats
    delays_used: int

    @property
    def error_km(self) -> float:
        """One standard deviation, in the direction that is least well known."""
        return float(np.sqrt(np.linalg.eigvalsh(self.covariance)[-1]))


def delays_from(
    master: Event, member: Event, times: TravelTimes, place: Floats, settings: LocateSettings
) -> list[Delay]:
    """The correlated picks, without stations so near that the two events' rays are not parallel."""
    delays = []
    for pick in member.picks:
        own = master.pick(pick.station, pick.phase)
        if own is None or pick.correlation is None or pick.station not in times.stations:
            continue
        paths = [(pick.station, "P"), (pick.station, "S")]
        p, s = (master.pick(*path) for path in paths)
        apart = (
            seconds_between(p.time, s.time)
            if p and s
            else float(np.diff(times.at(paths, place)[:, 0])[0])
        )
        if (
            apart
            >= settings.nearest_station_km
            * np.diff(np.linalg.norm(times.gradients(paths, place), axis=1))[0]
        ):
            delays.append(
                Delay(
                    pick.station, pick.phase, seconds_between(own.time, pick.time), pick.correlation
                )
            )
    return delays


def relative_location(delays: Sequence[Delay], times: TravelTimes, master_km: Floats) -> Offset:
    """Weighted least squares for delay = ΔT + ∇t · offset. Outliers are dropped one by one."""
    if len(delays) < LEAST_DELAYS:
        raise InputError(
            f"Relocation needs {LEAST_DELAYS} correlated picks at stations that are not too near, "
            f"and has {len(delays)}."
        )
    gradients = times.gradients([(d.station, d.phase) for d in delays], np.asarray(master_km))
    weights, seconds = np.array([(d.weight, d.seconds) for d in delays]).T
    usual = float(np.median(seconds))  # taken out, since the events may be years apart
    matrix, values = (
        weights[:, None] * np.column_stack([np.ones(len(delays)), gradients]),
        weights * (seconds - usual),
    )
    while True:
        solution, _, rank, _ = np.linalg.lstsq(matrix, values, rcond=1e-6)
        if rank < len(solution):
            raise InputError("The stations lie too much in one direction to relocate it.")
        residuals = np.abs(values - matrix @ solution)
        scatter = max(1.4826 * float(np.median(residuals)), _LEAST_SCATTER_S)
        if len(values) <= 2 * LEAST_DELAYS or residuals.max() < _OUTLIER_DEVIATIONS * scatter:
            break
        matrix, values = (np.delete(part, residuals.argmax(), axis=0) for part in (matrix, values))
    variance = max(float(residuals @ residuals) / (len(values) - 4), _LEAST_SCATTER_S**2)
    return Offset(
        km=solution[1:],
        seconds=usual + float(solution[0]),
        covariance=variance * np.linalg.inv(matrix.T @ matrix)[1:, 1:],
        delays_used=len(values),
    )
