"""A scan's results in words."""

import math
from collections import Counter
from collections.abc import Sequence

from rainquake.model.constants import DISCOVERY_RATE, LEVEL
from rainquake.model.formats import format_count, format_p, format_q, format_ratio
from rainquake.model.verdicts.surrogates import MIN_EVENTS

from .discoveries import RegionalTest
from .evidence import Cell
from .orders import SharedOrders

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
KEY = (
    "Only the q-value allows for the search. The effect is how many times as frequent earthquakes "
    "are on the wettest tenth of days; it runs high in cells that were picked for it. A season is "
    "named at p ≤ 0.05, and † marks one that detection may cause."
)


def regional_sentence(test: RegionalTest | None, tested: int, found: int) -> str:
    if test is None:
        return (
            f"Cannot tell: no cell has what a test needs, such as {MIN_EVENTS} earthquakes over "
            "two years. Try larger cells, or more years."
        )
    excess, rate = test.p_value <= LEVEL, f"{100 * DISCOVERY_RATE:g} %"
    opening = "More links than chance gives" if excess else "No more links than chance gives"
    usual = test.small_by_chance
    count = (
        f"{test.small:,} of {tested:,} tested cell{'s' * (tested != 1)} "
        f"{'has' if test.small == 1 else 'have'} p ≤ {test.level:g}, against "
        f"{format_count(usual) if usual >= 1 else f'{usual:.1g}'} by chance"
    )
    standing = (
        f"{found:,} cells stand"
        if found > 1
        else "one cell stands"
        if found
        else "no single cell stands"
    )
    return (
        f"{opening} ({format_p(test.p_value)}): {count}, "
        f"{'and' if excess == bool(found) else 'but'} "
        f"{standing} at a false discovery rate of {rate}."
    )


def tally(cells: Sequence[Cell], cell_km: float) -> str:
    answers = Counter(cell.answer for cell in cells)
    untested = sum(cell.p_value is None for cell in cells)
    return (
        f"Of {len(cells):,} cells of {cell_km:g} km, {answers['yes']:,} say yes, {answers['no']:,} "
        f"no, and {answers['cannot tell']:,} cannot tell; {untested:,} of those have too little to "
        "test."
    )


def years_notes(orders: SharedOrders, tested: int) -> list[str]:
    years = len(orders.years)
    if not tested or tested / math.factorial(years) <= DISCOVERY_RATE:
        return []
    return [
        f"{years} years of weather have only {math.factorial(years):,} orders, too few for one "
        f"cell among {tested:,} to stand out alone. Add weather from other years."
    ]


def seasonal_answer(cell: Cell) -> str:
    """Of the cell alone: the search is not allowed for."""
    if cell.seasons is None:
        return "cannot tell"
    return "yes" if cell.seasons.p_value <= LEVEL else "not shown"


def weather_note(cell: Cell) -> str:
    return (
        f"The weather is that of {cell.station}, {cell.station_km:.0f} km from the cell's centre."
    )


def place(cell: Cell) -> str:
    return f"{cell.latitude:.2f}, {cell.longitude:.2f}"


def _p(value: float) -> str:
    return (
        f"{float(f'{value:.1g}'):f}".rstrip("0")
        if value < 0.001
        else format_p(value).removeprefix("p = ")
    )


def cell_reading(cell: Cell) -> str:
    if cell.p_value is None or cell.q_value is None:
        return f"{place(cell)}: cannot tell, since {cell.reason}"
    return (
        f"{place(cell)}: {cell.answer}, p = {_p(cell.p_value)}, {format_q(cell.q_value)}, "
        f"{cell.events:,} earthquakes"
    )


def cell_row(cell: Cell) -> list[str]:
    """Of a tested cell, under `HEADER`."""
    effect, seasons = cell.effect, cell.seasons
    assert effect is not None
    season = "–"
    if seasons and seasonal_answer(cell) == "yes":
        season = seasons.peak_month[:3] + " †" * seasons.detection_changes
    return [
        place(cell),
        cell.answer,
        f"{cell.events:,}",
        _p(cell.p_value or 0),
        format_q(cell.q_value or 0).removeprefix("q = "),
        "{} ({}–{})".format(*map(format_ratio, (effect.ratio, effect.low, effect.high))),
        format_ratio(effect.detectable),
        str(effect.delay_days),
        season,
        f"{cell.station_km:.0f}",
    ]
