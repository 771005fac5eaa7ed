"""A scan's results in words."""

import math
from collections import Counter
from collections.abc import Sequence

from rainquake.model.constants import FALSE_DISCOVERY_RATE, SIGNIFICANCE_LEVEL
from rainquake.model.text.number_formats import (
    format_count,
    format_p,
    format_period,
    format_q,
    format_ratio,
    to_significant,
)
from rainquake.model.text.phrases import counted, listed
from rainquake.model.verdicts.answers import answer_for
from rainquake.model.verdicts.permutation_test import MIN_EVENTS
from rainquake.model.verdicts.wetness import forcing_named
from rainquake.model.verdicts.wording import counted_noun

from .cell_tests import Cell
from .multiple_testing import RegionalTest
from .shared_permutations import SharedPermutations

HEADER = (
    "Cell (°N, °E)",
    "Answer",
    "Events",
    "p-value",
    "q-value",
    "Effect",
    "Detectable",
    "Delay (days)",
    "Season",
    "Weather (km)",
)
TABLE_LEGEND = (
    "Only the q-value allows for the search. The effect, with its 95 % range, is how many times as "
    "frequent earthquakes are on the wettest tenth of days, so long after the rain as the delay "
    "says; it runs high in cells that were picked for it. One of the detectable size would show "
    "four times in five. A season is named at p ≤ 0.05, and † marks one that detection may cause."
)
_FEW_EVENTS = 100


def _say(number: int) -> str:
    return {0: "none says", 1: "1 says"}.get(number, f"{number:,} say")


def describe_untested(cells: Sequence[Cell]) -> str:
    """It gives the reason of the cell with the most earthquakes."""
    fullest = max(cells, key=lambda cell: cell.events)
    advice = " Try larger cells, or more years." if fullest.events < MIN_EVENTS else ""
    return f"Cannot tell. No cell can be tested, not even the fullest: {fullest.reason}.{advice}"


def describe_region(test: RegionalTest, tested: Sequence[Cell]) -> str:
    """In plain words. It is never a no, since weak links in a few cells would not show."""
    subject = listed(dict.fromkeys(forcing_named(cell.driver).subject for cell in tested), "or")
    noun = counted_noun(simulated=test.simulated).capitalize()
    places = "places than chance would give"
    said = {
        "yes": f"Yes. {noun} follow {subject} in more {places}.",
        "possibly": f"Possibly. {noun} seem to follow {subject} in more {places}.",
        "cannot tell": f"Cannot tell. {noun} seem to follow {subject} in no more {places}.",
    }[answer_for(test.p_value, ruled_out=False)]
    found = sum(cell.answer == "yes" for cell in tested)
    return f"{said} Of {counted(len(tested), 'tested cell')}, {_say(found)} yes."


def describe_strongest(cell: Cell) -> str:
    return f"The strongest cell is at {_format_centre(cell)}. {cell.sentence}"


def describe_regional_test(test: RegionalTest, tested: int) -> str:
    more = "More" if test.p_value <= SIGNIFICANCE_LEVEL else "No more"
    expected = test.small_by_chance
    return (
        f"{more} links than chance gives ({format_p(test.p_value)}): "
        f"{test.small:,} of {counted(tested, 'tested cell')} "
        f"{'has' if 1 in (test.small, tested) else 'have'} p ≤ {test.level:g}, against "
        f"{format_count(expected) if expected >= 1 else f'{expected:.1g}'} by chance. "
        "A single cell says yes at a false discovery rate of "
        f"{100 * FALSE_DISCOVERY_RATE:g} %."
    )


def describe_answer_counts(cells: Sequence[Cell], cell_km: float) -> str:
    answers = Counter(cell.plain_answer for cell in cells)
    periods = [cell.period for cell in cells if cell.period and cell.p_value is not None]
    years = ""
    if periods:
        firsts, ends = zip(*periods, strict=True)
        years = f" The tests span {format_period((min(firsts), max(ends)))}."
    return (
        f"Of {counted(len(cells), 'cell')} of {cell_km:g} km, {_say(answers['yes'])} yes, "
        f"{answers['possibly']:,} possibly, {answers['no']:,} no, and "
        f"{answers['cannot tell']:,} cannot tell, "
        f"{len(cells) - len(periods):,} of them untested.{years}"
    )


def describe_cautions(tested: Sequence[Cell]) -> list[str]:
    """What a reader of the answers must know."""
    notes = []
    if heat := sum(cell.by_heat for cell in tested):
        notes.append(
            f"With only temperature in reach, {counted(heat, 'cell')} had heat tested in place of "
            "wet spells, and the warmest days in place of the wettest."
        )
    if few := sum(cell.answer == "yes" and cell.events < _FEW_EVENTS for cell in tested):
        notes.append(
            f"Of the cells that say yes, {few:,} {'has' if few == 1 else 'have'} under "
            f"{_FEW_EVENTS} earthquakes. So few can give another answer with another least "
            "magnitude or first year."
        )
    return notes


def describe_too_few_years(permutations: SharedPermutations, tested: int) -> list[str]:
    years = len(permutations.years)
    if not tested or tested / math.factorial(years) <= FALSE_DISCOVERY_RATE:
        return []
    return [
        f"{years} years of weather have only {math.factorial(years):,} orders, too few for one "
        f"cell among {tested:,} to stand out alone. Add weather from other years."
    ]


def seasonal_answer(cell: Cell) -> str:
    """Of the cell alone: the search is not allowed for."""
    if cell.seasons is None:
        return "cannot tell"
    return "yes" if cell.seasons.p_value <= SIGNIFICANCE_LEVEL else "not shown"


def describe_weather_source(cell: Cell) -> str:
    return f"The weather is from {cell.station_km:.0f} km away: {cell.station}."


def _format_centre(cell: Cell) -> str:
    return f"{cell.latitude:.2f}, {cell.longitude:.2f}"


def _format_answer(cell: Cell) -> str:
    return f"{cell.plain_answer} (heat)" if cell.by_heat else cell.plain_answer


def _format_small_p(value: float) -> str:
    if value < 0.001:
        return f"{to_significant(value, 1):f}".rstrip("0")
    return format_p(value).removeprefix("p = ")


def describe_cell(cell: Cell) -> str:
    said = f"{_format_centre(cell)}: {cell.sentence}"
    if cell.p_value is None or cell.q_value is None:
        return said
    evidence = f"p = {_format_small_p(cell.p_value)}, {format_q(cell.q_value)}"
    return f"{said} ({evidence}, {cell.events:,} earthquakes)"


def cell_row(cell: Cell) -> list[str]:
    """Of a tested cell, under `HEADER`."""
    effect, seasons = cell.effect, cell.seasons
    assert effect is not None
    season = "–"
    if seasons and seasonal_answer(cell) == "yes":
        season = seasons.peak_month[:3] + (" †" if seasons.detection_changes else "")
    return [
        _format_centre(cell),
        _format_answer(cell),
        f"{cell.events:,}",
        _format_small_p(cell.p_value or 0),
        format_q(cell.q_value or 0).removeprefix("q = "),
        "{} ({}–{})".format(*map(format_ratio, (effect.ratio, effect.low, effect.high))),
        format_ratio(effect.detectable),
        str(effect.delay_days),
        season,
        f"{cell.station_km:.0f}",
    ]
