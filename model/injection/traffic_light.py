"""The light is the worst of its rules: the forecast chance, and the magnitudes already seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rainquake.model.constants import HOURS_PER_DAY

from .stimulation import Stimulation

LIGHTS = ("green", "amber", "red")


@dataclass(frozen=True, kw_only=True)
class Latch:
    """An earthquake that holds the light at a colour. Times are days since injection began."""

    light: str
    magnitude: float
    day: float
    until_day: float


def latches(
    stimulation: Stimulation, rules: Sequence[tuple[str, float, float]]
) -> list[Latch | None]:
    """At each issue, the worst that holds. A rule is a light, a magnitude and its hours.

    An earthquake always counts at the next issue, however short the hours.
    """
    (days, sizes), issues = stimulation.all_events, stimulation.issue_days
    found: list[Latch | None] = [None] * len(issues)
    for light, magnitude, hours in sorted(rules, key=lambda rule: LIGHTS.index(rule[0])):
        for event in np.flatnonzero(sizes >= magnitude - 1e-6):
            day = float(days[event])
            until, first = day + hours / HOURS_PER_DAY, int(np.searchsorted(issues, day, "right"))
            latch = Latch(light=light, magnitude=float(sizes[event]), day=day, until_day=until)
            for issue in range(
                first, min(max(int(np.searchsorted(issues, until)), first + 1), len(issues))
            ):
                found[issue] = latch
    return found
