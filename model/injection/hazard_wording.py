"""An injection's hazard at one moment, in sentences and rows: the light, the plans, the bounds."""

from collections.abc import Mapping

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.text.number_formats import format_chance, format_count

from .forecast_records import InjectionForecast
from .futures import SPANS
from .hazard import Hazard
from .hazard_settings import HazardSettings
from .largest_event import RECENT_EVENTS, LargestEvent
from .ranking import describe_magnitude_tests, span_label
from .stimulation import TRAILING_DAYS, Stimulation, format_time

PLAN_LABELS = {"planned": "As planned", "halved": "Halve the flow", "shut_in": "Shut in now"}
CAUTION = (
    "These chances extrapolate the b-value of small earthquakes, and b often falls after shut-in: "
    "Basel's largest came hours after it. Until a site has been shut in once, how fast it calms "
    "down is largely assumed. Trust the whole plan less than the next day: at Soultz its count was "
    "often two to three times too high."
)
DAY, WHOLE_PLAN = SPANS.index("next_day"), SPANS.index("whole_plan")
_NO_FORECAST = "cannot be forecast"


def issue_at(stimulation: Stimulation, hours: float) -> int:
    """The last forecast that was issued by so many hours after the start; at least the first."""
    issued = stimulation.issue_days * HOURS_PER_DAY
    return max(int(np.searchsorted(issued, hours + 1e-6)) - 1, 0)


def _describe_threshold(settings: HazardSettings) -> str:
    if settings.light == "magnitude":
        return f"magnitude {settings.magnitude:g} or more"
    return f"shaking of intensity {settings.intensity:g} or more at {settings.distance_km:g} km"


def span_chances(hazard: Hazard, threshold: str) -> Floats:
    """Of the "magnitude" or the "intensity", by issue and span."""
    if threshold == "magnitude":
        return np.column_stack((hazard.magnitude_chance, hazard.remaining[:, 1]))
    return np.column_stack((hazard.intensity_chance, hazard.remaining[:, 2]))


def describe_light(stimulation: Stimulation, hazard: Hazard, issue: int) -> str:
    """The light, and the rule that set it."""
    now = format_time(stimulation.times_at(stimulation.issue_days)[issue])
    light = f"{hazard.lights[issue].capitalize()} at {now} UTC"
    if latch := hazard.latches[issue]:
        then, until = map(format_time, stimulation.times_at(np.array([latch.day, latch.until_day])))
        return (
            f"{light}, set by the M {latch.magnitude:.3g} earthquake of {then}, which holds it "
            f"until {max(until, now)}."
        )
    green = hazard.lights[issue] == "green"
    rule = f"{light}: no rule is met" if green else f"{light}, set by the forecast for the next day"
    if hazard.forecastable[issue, DAY]:
        return f"{rule}."
    return f"{rule}, but that light is a guess, since the next day {_NO_FORECAST}."


def describe_plan(
    stimulation: Stimulation, hazard: Hazard, settings: HazardSettings, issue: int
) -> str:
    """One sentence, to follow the plan's name and a colon."""
    if reason := hazard.refusals[issue][DAY]:
        return f"neither the next day nor the whole plan can be forecast, since {reason}."
    _, day, whole_plan = map(format_chance, span_chances(hazard, settings.light)[issue])
    span = f"whole plan ({stimulation.remaining_days[issue]:.0f} days)"
    sentence = f"the chance of {_describe_threshold(settings)} is {day} in the next day"
    if reason := hazard.refusals[issue][WHOLE_PLAN]:
        return f"{sentence}, but the {span} {_NO_FORECAST}: {reason}."
    return f"{sentence}, and {whole_plan} over the {span}."


def _open_plans(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], issue: int
) -> Mapping[str, Hazard]:
    """Only one is left once there is no injection to cut."""
    ended = stimulation.issue_cells[issue] >= len(stimulation.whole_plan)
    return {"planned": hazards["planned"]} if ended else hazards


def describe_plans(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> dict[str, str]:
    sentences = dict.fromkeys(hazards, "the same, since no injection is left to cut.")
    for plan, hazard in _open_plans(stimulation, hazards, issue).items():
        sentences[plan] = describe_plan(stimulation, hazard, settings, issue)
    return sentences


def hazard_rows(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> list[list[str]]:
    """A header, then one row for each plan and span."""
    rows = [
        [
            "Plan and span",
            f"Earthquakes from M {stimulation.completeness:g} (median)",
            "90 % range",
            f"Chance of M ≥ {settings.magnitude:g}",
            f"Chance of intensity ≥ {settings.intensity:g}",
        ]
    ]
    for plan, hazard in _open_plans(stimulation, hazards, issue).items():
        chances = [span_chances(hazard, name)[issue] for name in ("magnitude", "intensity")]
        for at, span in enumerate(SPANS):
            low, median, high = map(format_count, hazard.ranges[issue, at].tolist())
            cells = [median, f"{low} to {high}", *(format_chance(each[at]) for each in chances)]
            if not hazard.forecastable[issue, at]:
                cells = [_NO_FORECAST, "–", "–", "–"]
            rows.append([f"{PLAN_LABELS[plan]}, {span_label(stimulation, span).lower()}", *cells])
    return rows


def describe_largest_event(largest: LargestEvent, settings: HazardSettings) -> str:
    cut = settings.largest_magnitude
    sentences = [f"The largest earthquake so far is M {largest.so_far:.1f}."]
    if largest.tests.b_rejected:
        sentences.append("The b-value is rejected, so it gives no bound on those to come.")
    elif largest.to_come is None:
        sentences.append("With no forecast of the whole plan, b gives no bound on those to come.")
    elif largest.to_come > cut - 0.1:
        sentences.append(f"The b-value gives no bound below M {cut:g}, the largest allowed for.")
    else:
        sentences.append(
            f"As planned, and if b holds, the odds are 19 in 20 that those to come stay below M "
            f"{largest.to_come:.1f} (van der Elst)."
        )
    if largest.by_volume[1] < cut:
        sentences.append(
            f"The plan's volume alone suggests at most M {largest.by_volume[1]:.1f} (McGarr)."
        )
    bounds = largest.statistical[0], largest.by_volume[0]
    if any(bound is not None and largest.so_far > bound for bound in bounds):
        sentences.append(
            "An earthquake here has already passed such a bound, so do not rely on one."
        )
    return " ".join(sentences)


def _recent_chance(planned: Hazard, settings: HazardSettings, issue: int) -> float:
    _, magnitude_chance, intensity_chance = planned.recent_b[issue].tolist()
    return float(intensity_chance if settings.light == "intensity" else magnitude_chance)


def _describe_recent_b(planned: Hazard, settings: HazardSettings, issue: int) -> str:
    chance = format_chance(_recent_chance(planned, settings, issue))
    return (
        f"The latest {RECENT_EVENTS} earthquakes have b = {planned.recent_b[issue, 0]:.2f}, which "
        f"would make the next day's chance {chance}."
    )


def describe_warnings(
    stimulation: Stimulation,
    planned: Hazard,
    largest: LargestEvent,
    settings: HazardSettings,
    issue: int,
) -> list[str]:
    """What speaks against the chances: the b-value's tests, a falling b, and too low a cut."""
    warnings = describe_magnitude_tests(stimulation, largest.tests)
    usual = 100 * span_chances(planned, settings.light)[issue, DAY]
    recent = 100 * _recent_chance(planned, settings, issue)
    rules = {"red": settings.red_percent, "amber": settings.amber_percent}
    passed = [light for light, percent in rules.items() if usual < percent <= recent]
    if passed and planned.forecastable[issue, DAY]:
        recent_b = _describe_recent_b(planned, settings, issue)
        warnings.append(f"{recent_b} That is above the threshold for {passed[0]}.")
    if largest.so_far > settings.largest_magnitude:
        warnings.append(
            f"An M {largest.so_far:.1f} has already occurred, above the largest possible magnitude "
            f"of {settings.largest_magnitude:g} in the settings. So these chances are too low."
        )
    return warnings


def describe_basis(
    stimulation: Stimulation,
    forecast: InjectionForecast,
    planned: Hazard,
    settings: HazardSettings,
    issue: int,
) -> list[str]:
    """What was known, and what the whole plan covers."""
    events = int((stimulation.event_days < stimulation.issue_days[issue]).sum())
    known = (
        f"Known by then: {events:,} earthquakes from M {stimulation.completeness:g}, with "
        f"b = {forecast.b_values[issue]:.2f}."
    )
    if events > RECENT_EVENTS and planned.forecastable[issue, DAY]:
        known += f" {_describe_recent_b(planned, settings, issue)}"
    span = (
        f"The whole plan is the next {stimulation.remaining_days[issue]:.0f} days: any injection "
        f"still planned, and {TRAILING_DAYS} days after. Planned bleed-off stays in every plan."
    )
    return [known, span]
