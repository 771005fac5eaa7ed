"""An outlook and the track record of its hindcasts, in sentences and rows of text."""

from collections.abc import Iterable

from rainquake.model.study import Study
from rainquake.model.text.number_formats import format_count
from rainquake.model.verdicts.verdict import Verdict

from .calibration import default_origin
from .hindcasts import HORIZONS, MONTH, TrackRecord
from .outlook import Outlook

CAUTION = "These are rates of small earthquakes, not a prediction of a damaging one."
TRACK_LABELS = ("Replays", "The 90 % range held", "Skill over last year's rate")
_FEWEST_HINDCASTS = 10
_CLEAR_SKILL_PERCENT = 3
_LEAST_COVERAGE = 0.8


def describe_outlook(outlook: Outlook) -> str:
    month = outlook.horizons[MONTH]
    if month.against_normal > 1.25:
        level = f"{month.against_normal:.1f} times the normal rate"
    else:
        level = "about the normal rate" if month.against_normal >= 0.8 else "below the normal rate"
    happened = "" if month.observed is None else f" In the record there were {month.observed:,}."
    return (
        f"In the {month.days} days from {outlook.origin.day} {outlook.origin:%B %Y}, expect "
        f"about {format_count(month.expected)} small earthquakes ({month.low:,} to "
        f"{month.high:,}), {level}.{happened}"
    )


def describe_early_origin(study: Study, outlook: Outlook) -> str | None:
    """Says so where the outlook had to start before the end of the test period."""
    if not outlook.origin == default_origin(study) < study.periods.end:
        return None
    return (
        f"The catalogue covers no day from {outlook.origin}, so the outlook starts there and not "
        f"on {study.periods.end}."
    )


def describe_track_record(record: TrackRecord | None) -> str:
    if record is None:
        return "With no catalogue, there is nothing to replay against."
    count = record.replays(MONTH)
    coverage = record.held(MONTH)
    skill = record.skill(MONTH)
    if count < _FEWEST_HINDCASTS or coverage is None or skill is None:
        return f"There are only {count} earlier replays, too few to say how well this does here."
    percent = abs(round(100 * skill))
    if percent < _CLEAR_SKILL_PERCENT:
        against = "did about as well as last year's rate"
    else:
        against = (
            f"were {percent} % {'closer' if skill > 0 else 'further off'} than last year's rate"
        )
    narrow = " Take the ranges as too narrow here." if round(coverage, 2) < _LEAST_COVERAGE else ""
    return (
        f"In {count} earlier outlooks of 30 days, the 90 % range held {100 * coverage:.0f} % of "
        f"the time, and the forecasts {against}.{narrow}"
    )


def track_record_rows(record: TrackRecord) -> list[list[str]]:
    """A header, then a row for each figure."""
    columns = range(len(HORIZONS))

    def percents(shares: Iterable[float | None], sign: str = "") -> list[str]:
        return ["–" if share is None else f"{100 * share:{sign}z.0f} %" for share in shares]

    figures = (
        [str(record.replays(at)) for at in columns],
        percents(map(record.held, columns)),
        percents(map(record.skill, columns), "+"),
    )
    rows = [[label, *cells] for label, cells in zip(TRACK_LABELS, figures, strict=True)]
    return [["Past outlooks", *(f"{days} days" for days in HORIZONS)], *rows]


def describe_missing_link(verdict: Verdict | None) -> str | None:
    """What must be said of a study whose link to the weather is not shown."""
    if verdict is None:
        return "With no catalogue, nothing shows that the weather drives earthquakes here."
    if verdict.supported:
        return None
    if verdict.outcome == "too short":
        return f"The record is too short to show a link to {verdict.forcing.subject}."
    return f"A link to {verdict.forcing.subject} is not supported here."
