"""The result of a further test of a link, and the test of a level in either direction."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats
from rainquake.model.results import Result

from .declustered_counts import DeclusteredCounts
from .effect_size import Effect, effect_size
from .permutations import YearPermutations
from .ranking import Ranking, ranks_of
from .surrogates import Surrogates
from .wetness import Forcing

_MAX_DEVIATIONS = 3.0
_SLOPE = 0.2
"""The change of ln(rate) for each standard deviation of a level. It was chosen on simulations."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkTest(Ranking, Result):
    """The test of a link to stored water or to a series, or of swarms after wet spells.

    Attributes
    ----------
    p_value : float
        The share of the records, the real one included, that score as high as the real one.
    at_floor : bool
        Whether no surrogate scored as high. The p-value is then an upper bound.
    real_score : float
        For a level, the best log-likelihood ratio. For swarms, a sum in standard deviations.
    scores : ndarray
        The same for each surrogate.
    exact : bool
        Whether every order of the years was taken, so that the p-value has no sampling error.
    forcing : Forcing
        The words for what was tested.
    years : int
        The number of whole years that are permuted; 0 where blocks of days are shifted instead.
    effect : Effect
        For the tenth of the time that `direction` points to. For swarms, it counts swarm days.
    opposite : Effect or None
        The same for the tenth at the other end. None for swarms after wet spells.
    predicted_direction : int or None
        `direction` as the study's fault planes would have it. 0 if they differ, and None if the
        series puts no stress on them.
    hides_events : bool
        Whether magnitudes show that small earthquakes are missed at one end. That is allowed for.
    mostly_trend : bool
        Whether nearly all of the series is a slow trend, which the test leaves out.
    family : tuple or None
        The first days of the permuted years. Tests that agree in it share their permutations.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    forcing: Forcing
    years: int
    effect: Effect
    opposite: Effect | None = None
    predicted_direction: int | None = None
    hides_events: bool = False
    mostly_trend: bool = False
    family: object = field(default=None, repr=False)

    @property
    def direction(self) -> int:
        """1 if high values go with more earthquakes, and -1 if low ones do."""
        return self.effect.direction


@dataclass(frozen=True, eq=False)
class Level:
    """One measure of a driver, less its slow trend."""

    values: Floats
    high: Forcing
    low: Forcing
    """The words for each direction."""
    delay_days: float = 0.0
    handicap: float = 0.0
    """What it gives away in log-likelihood, as a less likely form of the link."""
    skewed: bool = False
    """Whether its low values crowd together, as in a store that fills fast and drains slowly."""

    def deviations(self, direction: int) -> Floats:
        """Towards that end, in standard deviations. Normal scores spread out a crowded end."""
        values = self.values
        if self.skewed and direction < 0:
            values = special.ndtri((ranks_of(values) + 0.5) / len(values))
        deviations = direction * values / (values.std() + 1e-300)
        return np.asarray(np.clip(deviations, -_MAX_DEVIATIONS, _MAX_DEVIATIONS))


def two_sided_test(
    counts: DeclusteredCounts,
    levels: Sequence[Level],
    losses: tuple[Floats, Floats],
    surrogates: Surrogates,
) -> LinkTest:
    """The score is the best log-likelihood ratio of a rate that rises or falls with a level.

    `losses` are those of detection that could mimic a rise, and a fall. Each direction has to
    stand out after its own loss is allowed for.
    """
    sides = {1: counts.allowing_for(losses[0]), -1: counts.allowing_for(losses[1])}
    rates = {sign: np.exp([_SLOPE * level.deviations(sign) for level in levels]) for sign in sides}
    ratios = np.array(
        [
            surrogates.log_likelihood_ratios(side.weighted, side.trend, rates[sign])
            for sign, side in sides.items()
        ]
    )
    ratios -= np.array([level.handicap for level in levels])[:, None]
    falls, best = divmod(int(ratios[..., 0].argmax()), len(levels))
    direction = -1 if falls else 1
    level = levels[best]
    effect, opposite = (
        effect_size(sides[sign], level.values[None], surrogates, [level.delay_days], sign)
        for sign in (direction, -direction)
    )
    return LinkTest(
        **surrogates.ranked(ratios.max(axis=(0, 1))),
        forcing=level.low if falls else level.high,
        years=len(surrogates.days) if isinstance(surrogates, YearPermutations) else 0,
        effect=effect,
        opposite=opposite,
        hides_events=any(loss.any() for loss in losses),
    )
