"""From a test's figures to one of four answers: yes, possibly, no or cannot tell."""

from rainquake.model.constants import SIGNIFICANCE_LEVEL

from .effect_size import Effect
from .evidence import Test
from .link_test import LinkTest
from .permutation_test import PermutationTest
from .ranking import POSSIBLE_LEVEL
from .seasons import SeasonalTest

_RELEVANT_RATIO, _DETECTABLE_RATIO = 1.5, 2.0
"""A "no" needs a range that ends below the first ratio, on a record that would show the second."""
_RELEVANT_SEASON, _RELEVANT_TIDE = 1.3, 1.1
"""The same limit for one half of a cycle over the other. Aftershocks dilute a tide far more."""


def rules_out_link(effect: Effect) -> bool:
    """Whether a link large enough to matter would have shown."""
    small = round(effect.high, 2) < _RELEVANT_RATIO
    return small and round(effect.detectable, 1) <= _DETECTABLE_RATIO


def effects_of(test: PermutationTest | LinkTest) -> list[Effect]:
    """One for each direction that has been measured."""
    return [test.effect, test.opposite] if test.opposite else [test.effect]


def answer_for(p_value: float, *, ruled_out: bool, stands: bool = True) -> str:
    """A small p-value does not stand if a search could have found it by chance.

    >>> [answer_for(p, ruled_out=True) for p in (0.05, 0.1, 0.2)]
    ['yes', 'possibly', 'no']
    """
    if p_value <= SIGNIFICANCE_LEVEL and stands:
        return "yes"
    if p_value <= POSSIBLE_LEVEL:
        return "possibly"
    return "no" if ruled_out else "cannot tell"


def answer_to(test: Test, *, stands: bool = True) -> str:
    if isinstance(test, PermutationTest | LinkTest):
        blind = isinstance(test, LinkTest) and test.mostly_trend
        ruled_out = not blind and all(map(rules_out_link, effects_of(test)))
    else:
        relevant = _RELEVANT_SEASON if isinstance(test, SeasonalTest) else _RELEVANT_TIDE
        ruled_out = round(test.limit, 2) < relevant
    return answer_for(test.p_value, ruled_out=ruled_out, stands=stands)
