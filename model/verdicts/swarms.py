"""Do wet spells set off swarms? This tests the very events that declustering removes."""

from dataclasses import replace

import numpy as np

from rainquake.model.study import Parameters, Study

from .declustered_counts import DeclusteredCounts
from .effect_size import weather_effects
from .link_test import LinkTest
from .permutation_test import MIN_CLUSTERS, wetness_score
from .permutations import YearPermutations
from .wetness import Forcing, daily_input, forcing_of, wetness_indices

_BUSIEST_SHARE = 0.1


def swarm_days(counts: DeclusteredCounts) -> DeclusteredCounts:
    """Those that lose a whole earthquake or more to declustering, up to a tenth of all days."""
    clustered = counts.counts - counts.weighted
    usual = float(np.quantile(clustered[counts.covered], 1 - _BUSIEST_SHARE))
    return counts.of_days(clustered >= max(usual, 1))


def swarm_forcing(forcing: Forcing) -> Forcing:
    return replace(forcing, question=f"Do {forcing.subject} set off swarms?")


def swarm_test(
    study: Study, base: Parameters, counts: DeclusteredCounts, years: YearPermutations
) -> LinkTest | str:
    """The wet-spell score on swarm days, so that no one swarm decides. Or why it cannot run."""
    swarms = swarm_days(counts)
    if swarms.counts[years.scored_steps].sum() < MIN_CLUSTERS:
        return f"it has fewer than {MIN_CLUSTERS} days with a swarm"
    indices = wetness_indices(daily_input(study.needed_weather, base))
    effect, opposite = weather_effects(swarms, indices, years, base.model)
    forcing = forcing_of(study.needed_weather, base).towards(effect.direction)
    return LinkTest(
        **years.ranked(wetness_score(swarms, indices, years, base)),
        forcing=swarm_forcing(forcing),
        years=len(years.days),
        effect=effect,
        opposite=opposite,
    )
