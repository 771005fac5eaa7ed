"""Each answer in one line of plain words, with how much. The statistics are in `details.py`."""

from collections.abc import Sequence

from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.text.number_formats import format_ratio
from rainquake.model.text.phrases import counted

from .effect_size import Effect
from .link_test import LinkTest
from .seasons import SeasonalTest, month_of
from .tides import TidalTest
from .wetness import Forcing

CYCLE_CAUTION = "A yearly cycle alone cannot name its cause."
CLOSE_CALL = "It is a borderline yes."
SAME_LINK = "Wet spells fill the store, so this may be the same link."
HIDING_CAUTION = "With no magnitudes, it may only be that rain or snow hides earthquakes."
_VISIBLE_RATIO = 1.05
_HOPELESS_RATIO = 50
_IN_STEP_DEG = 45


def counted_noun(noun: str = "earthquakes", *, simulated: bool) -> str:
    return f"simulated {noun}" if simulated else noun


def describe_untested(reason: str, subject: str = "This study") -> str:
    """A reason that begins with "it" is about the subject."""
    if reason.startswith("it has"):
        return f"Cannot tell. {subject}{reason.removeprefix('it')}."
    return f"Cannot tell. {reason[0].upper()}{reason[1:]}."


def _times(ratio: float) -> str:
    shown = f"{ratio:.1f}" if 1.15 <= ratio < 1.5 else format_ratio(ratio)
    return f"{shown} times"


def _describe_found(answer: str, found: str, p_value: float) -> str:
    if answer == "yes":
        return f"Yes. {found}."
    if p_value <= SIGNIFICANCE_LEVEL:
        return f"Possibly. {found}, but a search of many places finds such rises by chance."
    return f"Possibly. {found}, but chance could explain that."


def describe_link(
    answer: str, p_value: float, effects: Sequence[Effect], forcing: Forcing, noun: str
) -> str:
    """`effects` has one for each direction that was tested, the likelier first."""
    effect = effects[0]
    subject = noun[0].upper() + noun[1:]
    if answer in ("yes", "possibly"):
        found = f"{subject} were {_times(effect.ratio)} as frequent {forcing.when}"
        if effect.ratio < _VISIBLE_RATIO:
            found = f"{subject} tended to come {forcing.when}, by a margin too slight to measure"
        elif answer == "yes" and effect.low <= 1 <= effect.high:
            found += ", though that figure is rough"
        return _describe_found(answer, found, p_value)
    when = forcing.when if len(effects) == 1 else forcing.either
    if answer == "no":
        most = format_ratio(max(1, *(each.high for each in effects)))
        return f"No. If {noun} rose at all {when}, it was to no more than {most} times their rate."
    most_hidden = max(max(each.detectable, each.high) for each in effects)
    rise = "even a large rise"
    if most_hidden < _HOPELESS_RATIO:
        rise = f"a rise of up to {format_ratio(most_hidden)} times"
    return f"Cannot tell. No clear link shows, but this record could hide {rise} {when}."


def describe_choice(cells: int) -> str:
    return f"A search of {counted(cells, 'cell')} chose this place, and that is allowed for."


def describe_trend_only(forcing: Forcing) -> str:
    return (
        f"Cannot tell. {forcing.subject} is nearly all slow trend or usual cycle, and those cannot "
        "be told from other slow changes. What is left of it shows no link."
    )


def describe_sign(test: LinkTest, *, by_weight: bool, assumed: bool) -> str:
    """Whether the study's planes would predict the direction that was found."""
    if test.predicted_direction is None:
        return ""
    agrees = test.predicted_direction == test.direction
    if not by_weight:
        return f"Such a stress should do {'just that' if agrees else 'the opposite'}."
    faults = "the thrust faults that are assumed here" if assumed else "this study's faults"
    if not test.predicted_direction:
        return "Weight loads some of this study's faults and relieves others, so either way fits."
    if agrees:
        return f"The water's weight would do that to {faults}."
    if test.direction > 0:
        return f"The water's weight should calm {faults}, but water that seeps in can loosen them."
    return f"That is unexpected, since the water's weight should push {faults} towards slipping."


def _describe_no_cycle(answer: str, limit: float, noun: str, cycle: str) -> str:
    most = f"{format_ratio(limit)} times as many {noun} as the other"
    if answer == "no":
        return f"No. If one half of {cycle} is busier at all, it has no more than {most}."
    if limit >= _HOPELESS_RATIO:
        return "Cannot tell. No cycle shows, but this record could hide even a strong one."
    return f"Cannot tell. No cycle shows, but one half of {cycle} could still have up to {most}."


def describe_seasons(answer: str, test: SeasonalTest, *, simulated: bool) -> str:
    noun = counted_noun(simulated=simulated)
    if answer not in ("yes", "possibly"):
        return _describe_no_cycle(answer, test.limit, noun, "the year")
    subject = f"Days with {noun}" if test.counts_days else noun.capitalize()
    months = f"{month_of(test.peak_day - 76)} to {month_of(test.peak_day + 76)}"
    found = f"{subject} were {_times(test.ratio)} as frequent from {months} as in the other months"
    if test.ratio < _VISIBLE_RATIO:
        found = f"{subject} were slightly more frequent from {months}"
    cautions = [CYCLE_CAUTION] if answer == "yes" else []
    if test.detection_changes:
        cautions.append(f"The network may miss small earthquakes around {test.large_month}.")
    return " ".join([_describe_found(answer, found, test.p_value), *cautions])


def describe_tidal_phase(test: TidalTest) -> str:
    pull = "stretches the ground most" if test.orientations else "should push these faults most"
    if abs(test.phase_deg) <= _IN_STEP_DEG:
        return f"They peak when the tide {pull}."
    if abs(test.phase_deg) >= 180 - _IN_STEP_DEG:
        cause = "The ocean's weight can do that, and the model leaves it out."
        if test.orientations:
            return "They peak when the tide squeezes the ground most."
        return f"They peak when the tide should hold these faults back. {cause}"
    side = "after" if test.phase_deg > 0 else "before"
    return f"They peak about a quarter of a cycle {side} the tide {pull}."


def describe_tides(answer: str, test: TidalTest, *, simulated: bool) -> str:
    noun = counted_noun(simulated=simulated)
    if answer not in ("yes", "possibly"):
        return _describe_no_cycle(answer, test.limit, noun, "the tide's cycle")
    amount = f"{_times(test.ratio)} as" if test.ratio >= _VISIBLE_RATIO else "slightly more"
    than = "as" if test.ratio >= _VISIBLE_RATIO else "than"
    halves = f"in one half of the tide's cycle {than} in the other"
    found = f"{noun.capitalize()} were {amount} frequent {halves}"
    phase = f" {describe_tidal_phase(test)}" if answer == "yes" else ""
    return _describe_found(answer, found, test.p_value) + phase
