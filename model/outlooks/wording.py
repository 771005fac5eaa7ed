"""An outlook in words."""

from rainquake.model.formats import format_count
from rainquake.model.study import Study
from rainquake.model.verdicts.verdict import Verdict

from .ensemble import Outlook
from .posterior import usual_origin

CAUTION = "These are rates of small earthquakes, not a prediction of a damaging one."


def format_chance(chance: float | None) -> str:
    """
    >>> [format_chance(chance) for chance in (0.0003, 0.034, 0.5, 0.999)]
    ['< 0.1 %', '3.4 %', '50 %', '> 99 %']
    """
    if chance is None:
        return "–"
    return "< 0.1 %" if chance < 0.001 else "> 99 %" if chance > 0.99 else f"{100 * chance:.2g} %"


def outlook_reading(found: Outlook) -> str:
    month = found.horizons[1]
    ratio = month.against_normal
    usual = (
        "about the normal rate"
        if 0.8 <= ratio <= 1.25
        else f"{ratio:.1f} times the normal rate"
        if ratio > 1
        else "below the normal rate"
    )
    happened = "" if month.observed is None else f" In the record there were {month.observed:,}."
    return (
        f"In the {month.days} days from {found.origin.day} {found.origin:%B %Y}, expect about "
        f"{format_count(month.expected)} small earthquakes ({month.low:,} to {month.high:,}), "
        f"{usual}.{happened}"
    )


def origin_note(study: Study, found: Outlook) -> str | None:
    """Says so where the outlook had to start before the end of the test period."""
    if not found.origin == usual_origin(study) < study.periods.end:
        return None
    return (
        f"The catalogue covers no day from {found.origin}, so the outlook starts there and not on "
        f"{study.periods.end}."
    )


def outlook_warning(verdict: Verdict | None) -> str | None:
    """What must be said before an outlook whose link to the weather is not shown."""
    if verdict is None:
        return "With no catalogue, nothing shows that the weather drives earthquakes here."
    if verdict.supported:
        return None
    if verdict.outcome == "too short":
        return (
            "The record is too short to show a link to the weather, so treat this outlook as a "
            "guess."
        )
    change = "a storm" if "rain" in verdict.forcing.name else f"the {verdict.forcing.name}"
    return (
        f"A link to the weather is not supported here, so {change} should not change what you "
        "expect."
    )
