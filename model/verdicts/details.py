"""The statistics behind each answer, in words."""

from collections.abc import Sequence

from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.study.study import ScanSelection
from rainquake.model.text.number_formats import format_p, format_q, format_ratio
from rainquake.model.text.phrases import counted

from .driver_cycles import DriverCycle
from .effect_size import Effect
from .link_test import LinkTest
from .permutation_test import PermutationTest
from .ranking import POSSIBLE_LEVEL, Ranking
from .seasons import SeasonalTest, month_of
from .series import BLOCKS
from .tides import TidalTest
from .wetness import Forcing
from .wording import CYCLE_CAUTION

BORDERLINE = "That is borderline: too near 0.05 for this many draws to settle."
_SAME_TIME_DAYS = 10


def _format_p(test: Ranking) -> str:
    return format_p(test.p_value, at_floor=test.at_floor and not test.exact)


def _describe_rank(test: Ranking, surrogates: str) -> str:
    as_high = round(test.p_value * (len(test.scores) + 1)) - 1
    total = f"{'all ' if test.exact else ''}{len(test.scores):,}"
    said = f"{as_high:,} of {total} {surrogates} score as high ({_format_p(test)})."
    return f"{said} {BORDERLINE}" if test.borderline else said


def describe_permutations(test: PermutationTest | LinkTest) -> str:
    if test.years:
        return _describe_rank(test, f"reorderings of the {test.years} years")
    shifted = _describe_rank(test, f"copies shifted by whole days within {BLOCKS} blocks")
    return f"The record is too short to reorder its years. {shifted}"


def describe_effect(effect: Effect, forcing: Forcing, noun: str, *, supported: bool) -> str:
    ratio, low, high = map(format_ratio, (effect.ratio, effect.low, effect.high))
    from_swarms = supported and effect.detectable > 2 * effect.ratio
    proviso = ", were its swarms chance" if from_swarms else ""
    doubt = ""
    if supported and effect.low <= 1 <= effect.high:
        doubt = " That range includes 1, so the evidence lies in the swarms or on other days."
    elif not supported and not effect.low <= 1 <= effect.high:
        doubt = " The test, which weighs every day, does not confirm a rise."
    return (
        f"With clusters discounted, {noun} were {ratio} times as frequent on the {forcing.most} "
        f"tenth of days as on the others (95 % range: {low} to {high}).{doubt} This record could "
        f"miss a rise of the background rate by less than {format_ratio(effect.detectable)} times"
        f"{proviso}."
    )


def format_effect(effect: Effect) -> str:
    return "{} (95 % range: {} to {})".format(
        *map(format_ratio, (effect.ratio, effect.low, effect.high))
    )


def describe_swarm_test(test: LinkTest) -> str:
    return (
        f"{describe_permutations(test)} A swarm day is one on which declustering removes a whole "
        f"earthquake or more, up to a tenth of all days. On the {test.forcing.most} tenth of days "
        f"their rate ratio is {format_effect(test.effect)}."
    )


def describe_level_test(test: LinkTest) -> str:
    assert test.opposite is not None
    return (
        f"{describe_permutations(test)} Both directions count, but slow trends and the usual "
        f"seasons do not. The declustered rate ratio is {format_effect(test.effect)} in the "
        f"{test.forcing.most} tenth of the time, and {format_effect(test.opposite)} in the "
        f"{test.forcing.least}."
    )


def describe_hiding(cause: str) -> str:
    return (
        f"Magnitudes run higher {cause}, so small earthquakes are probably missed then. The test "
        "allows for that."
    )


def describe_search(search: ScanSelection, *, significant: bool) -> str:
    """`significant` is of the place's own test. Without that, there is no evidence to stand."""
    stands = "stands" if search.stands else "does not stand"
    evidence = f", and its evidence {stands} once that is allowed for" if significant else ""
    cells = counted(search.cells, "cell")
    return f"A search of {cells} chose this place{evidence} ({format_q(search.q_value)})."


def describe_lag(cycle: DriverCycle) -> str:
    """
    >>> describe_lag(DriverCycle("rain", 200.0, -45.0, ()))
    '6 weeks before rain (July)'
    """
    side = "after" if cycle.lag_days > 0 else "before"
    weeks = round(abs(cycle.lag_days) / 7)
    lag = "with" if abs(cycle.lag_days) <= _SAME_TIME_DAYS else f"{max(weeks, 2)} weeks {side}"
    return f"{lag} {cycle.name} ({month_of(cycle.peak_day)})"


def describe_seasonal_test(test: SeasonalTest, cycles: Sequence[DriverCycle]) -> str:
    p = format_p(test.p_value)
    said = [f"No season stands out over {test.years} years ({p})."]
    if SIGNIFICANCE_LEVEL < test.p_value <= POSSIBLE_LEVEL:
        said = [f"Over {test.years} years, the cycle falls just short of the threshold ({p})."]
    if test.p_value <= SIGNIFICANCE_LEVEL:
        said = [f"Over {test.years} years, activity peaks around {test.peak_month} ({p})."]
        if cycles:
            said.append(
                f"Against each driver's peak, that is {'; '.join(map(describe_lag, cycles))}."
            )
        said.append(CYCLE_CAUTION)
    if test.borderline:
        said.insert(1, BORDERLINE)
    if test.detection_changes:
        said.append(
            f"Beware: magnitudes run higher around {test.large_month} "
            f"({format_p(test.magnitude_p or 0)}), so that season may hide small earthquakes. "
            "Raise the least magnitude."
        )
    return " ".join(said)


def describe_tidal_test(test: TidalTest) -> str:
    where, predicted = "on the study's fault planes", "Coulomb stress on those planes"
    if test.orientations:
        where = f"on the best of {test.orientations} fault orientations"
        predicted = "areal strain; with no fault planes given, no phase is predicted"
    said = f"At any phase, {where}: {_describe_rank(test, 'copies shifted by whole days')}"
    if test.p_value > SIGNIFICANCE_LEVEL:
        return said
    side = "after" if test.phase_deg > 0 else "before"
    lag = f"{abs(test.phase_deg):.0f}° {side}" if round(test.phase_deg) else "with"
    return f"{said} The earthquakes peak {lag} the body tide's {predicted}. A cycle is 360°."
