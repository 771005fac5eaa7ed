"""A study's daily counts without its catalogue and weather: small enough for results to carry."""

from dataclasses import dataclass

from rainquake.model.arrays import Flags, Integers
from rainquake.model.records.periods import Periods


@dataclass(frozen=True, eq=False, kw_only=True)
class Observations:
    """Arrays are by day from `periods.start`."""

    periods: Periods
    covered: Flags
    daily_counts: Integers | None
    """None without a catalogue."""
    simulated: bool
    """Whether the catalogue is."""
