"""An injection's forecasts, hazard and b-values, in sentences and rows of text."""

from collections.abc import Mapping

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, LITRES_PER_M3
from rainquake.model.statistics.magnitudes import BValue
from rainquake.model.text.number_formats import format_chance, format_count, format_p

from .b_values import ShutInB
from .forecast_records import COMBINED, ENSEMBLE, InjectionForecast, ModelRecord
from .geomechanics import Reservoir, ReservoirHazard
from .hazard import Hazard, HazardSettings
from .largest_event import RECENT_EVENTS, largest_event
from .stimulation import TRAILING_DAYS, Stimulation, format_time

PLAN_LABELS = {"planned": "As planned", "halved": "Halve the flow", "shut_in": "Shut in now"}
CAUTION = (
    "These chances extrapolate the b-value of small earthquakes, and b often falls after shut-in: "
    "Basel's largest came hours after it. Until a site has been shut in once, how fast it calms "
    "down is largely assumed."
)
_CLEAR_LEAD = 3.0
"""In log-likelihood: about twenty times as probable."""


def describe_flow(stimulation: Stimulation) -> str:
    start = format_time(stimulation.start)
    shut_in = stimulation.shut_in_day
    end = "" if shut_in is None else f", and is shut in after {shut_in:.2f} days"
    return (
        f"The well takes {stimulation.flow.injected_m3:,.0f} m³ from {start} UTC, at up to "
        f"{LITRES_PER_M3 * stimulation.cell_flow.max():,.3g} L/s{end}."
    )


def ranking_rows(forecast: InjectionForecast) -> list[list[str]]:
    """A header, then the models from best to worst: those refitted before those with hindsight."""
    ranked = sorted(forecast.models.values(), key=lambda m: (not m.refitted, -m.log_likelihood))
    rows = [["Model", "Joint ln L", "N-test rejects", "L-test rejects"]]
    for model in ranked:
        label = model.label if model.refitted else f"{model.label}, fixed"
        ratios = model.n_test_rejection_ratio, model.l_test_rejection_ratio
        rows.append([label, f"{model.log_likelihood:,.1f}", *(f"{100 * r:.0f} %" for r in ratios)])
    return rows


def describe_ranking(forecast: InjectionForecast) -> str:
    best = max((forecast.models[name] for name in forecast.weights), key=lambda m: m.log_likelihood)

    def compare(model: ModelRecord) -> str:
        lead = model.log_likelihood - best.log_likelihood
        direction = "better" if lead > 0 else "worse"
        how = "about as well" if abs(lead) < _CLEAR_LEAD else direction
        return (
            f"does {how} ({lead:+.1f} in ln L), and the N-test rejects it in "
            f"{100 * model.n_test_rejection_ratio:.0f} % of windows"
        )

    return (
        f"From the past alone, {best.label} is the best single model in these "
        f"{len(forecast.observed)} windows. The ensemble, which sets the hazard, "
        f"{compare(forecast.models[ENSEMBLE])}. The paper's combination "
        f"{compare(forecast.models[COMBINED])}. A perfect forecast would be rejected in up to 5 %."
    )


def issue_at(stimulation: Stimulation, hours: float) -> int:
    """The last forecast that was issued by so many hours after the start; at least the first."""
    issued = stimulation.issue_days * HOURS_PER_DAY
    return max(int(np.searchsorted(issued, hours + 1e-6)) - 1, 0)


def _describe_threshold(settings: HazardSettings) -> str:
    if settings.light == "magnitude":
        return f"magnitude {settings.magnitude:g} or more"
    return f"intensity {settings.intensity:g} or more at {settings.distance_km:g} km"


def traffic_light_chances(hazard: Hazard, settings: HazardSettings) -> Floats:
    """At each issue, the next day's chance that sets the light."""
    chances = hazard.intensity_chance if settings.light == "intensity" else hazard.magnitude_chance
    return chances[:, 1]


def describe_hazard(
    stimulation: Stimulation, hazard: Hazard, settings: HazardSettings, issue: int
) -> str:
    """The light, and the rule that set it."""
    now = format_time(stimulation.times_at(stimulation.issue_days)[issue])
    light = hazard.lights[issue]
    chance = format_chance(traffic_light_chances(hazard, settings)[issue])
    forecast = f"the chance of {_describe_threshold(settings)} in the next day is {chance}"
    if latch := hazard.latches[issue]:
        then, until = map(format_time, stimulation.times_at(np.array([latch.day, latch.until_day])))
        return (
            f"{light.capitalize()} at {now} UTC, set by the M {latch.magnitude:.3g} earthquake of "
            f"{then}, which holds it until {max(until, now)}. As planned, {forecast}."
        )
    rule = "no rule is met" if light == "green" else "set by the forecast"
    return f"{light.capitalize()} at {now} UTC, {rule}: as planned, {forecast}."


def hazard_rows(
    hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> list[list[str]]:
    """A header, then one row a plan: the next day, and all that remains."""
    thresholds = f"M ≥ {settings.magnitude:g}", f"Intensity ≥ {settings.intensity:g}"
    rows = [["Next day | whole plan", "Earthquakes", *thresholds, "Light"]]
    for plan, hazard in hazards.items():
        count, magnitude, intensity = hazard.remaining[issue].tolist()
        cells = (
            f"{format_count(hazard.expected[issue, 1])} | {format_count(count)}",
            f"{format_chance(hazard.magnitude_chance[issue, 1])} | {format_chance(magnitude)}",
            f"{format_chance(hazard.intensity_chance[issue, 1])} | {format_chance(intensity)}",
        )
        rows.append([PLAN_LABELS[plan], *cells, hazard.lights[issue]])
    return rows


def describe_largest_event(
    stimulation: Stimulation,
    forecast: InjectionForecast,
    hazard: Hazard,
    settings: HazardSettings,
    issue: int,
) -> dict[str, str]:
    """On the whole plan's span, the largest event, the recent b-value, and any misfit of b."""
    largest = largest_event(stimulation, issue, hazard.remaining[issue, 0])
    events = int((stimulation.event_days < stimulation.issue_days[issue]).sum())
    recent = warning = misfit = ""
    if events > RECENT_EVENTS:
        b, magnitude_chance, intensity_chance = hazard.recent_b[issue]
        chance = intensity_chance if settings.light == "intensity" else magnitude_chance
        recent = (
            f" With the b of the latest {RECENT_EVENTS}, {b:.2f}, the next day's chance is "
            f"{format_chance(chance)}."
        )
    if largest.so_far > min(largest.statistical[0], largest.by_volume[0]):
        warning = " It has passed a bound, so do not rely on them."
    if largest.misfit:
        bias = "high" if largest.large_observed < largest.large_expected else "low"
        misfit = (
            "The b-value does not describe the large earthquakes: it expects "
            f"{largest.large_expected:.1f} of M ≥ {largest.tested_from:.3g}, and the catalogue "
            f"has {largest.large_observed} ({format_p(largest.p_value or 0)}). The chances may be "
            f"too {bias}."
        )
    return {
        "known": f"Known by then: {events:,} earthquakes from M {stimulation.completeness:g}, with "
        f"b = {forecast.b_values[issue]:.2f}.{recent}",
        "largest": f"The largest so far is M {largest.so_far:.1f}. If b holds, the odds are 19 in "
        f"20 that the plan stays below M {largest.statistical[1]:.1f} (van der Elst). Its volume "
        f"bounds it at M {largest.by_volume[1]:.1f} (McGarr).{warning}",
        "span": f"The whole plan covers the next {stimulation.remaining_days[issue]:.0f} days: any "
        f"injection still planned, and {TRAILING_DAYS} days after. Its figures are rough, and ran "
        "up to ten times too high around Basel's shut-in.",
        "misfit": misfit,
    }


def describe_b_values(stimulation: Stimulation, binned: ShutInB, own: ShutInB) -> str:
    """`own` is on the catalogue's own steps, without rounding. `binned` follows if it differs."""

    def describe_b(b: BValue | None) -> str:
        return f"{b.value:.2f} ± {b.error:.2f} ({b.events:,} earthquakes)" if b else "unknown"

    def describe_both(values: ShutInB) -> str:
        if stimulation.shut_in_day is None:
            return f"{describe_b(values.before)} during injection"
        return f"{describe_b(values.before)} before shut-in and {describe_b(values.after)} after"

    steps = f"in the catalogue's steps of {own.bin_width:g}" if own.bin_width else "unbinned"
    text = f"From magnitude {stimulation.completeness:g}, {steps}, b is {describe_both(own)}."
    if own.before and own.after:
        drop = own.before.value - own.after.value
        clear = abs(drop) > 2 * np.hypot(own.before.error, own.after.error)
        larger = "larger" if drop > 0 else "smaller"
        text += f" After it, a {larger} share are large." if clear else " That is no clear change."
    sides = (binned.before, own.before), (binned.after, own.after)
    pairs = [(a, b) for a, b in sides if a and b]
    if any(abs(a.value - b.value) > a.error for a, b in pairs):
        width = binned.bin_width
        bins = f"Rounded to bins of {width:g}" if width else "Taken as unbinned"
        text += f" {bins}, it is {' and '.join(f'{a.value:.2f} ± {a.error:.2f}' for a, _ in pairs)}"
        if width == 2 * own.bin_width:
            text += ", but half of the magnitudes then lie on an edge, which biases it"
        text += "."
    return text


def describe_reservoir(reservoir: Reservoir, hazard: ReservoirHazard) -> str:
    overall = [format_chance(chance) for chance in hazard.overall.mean(axis=0)]
    text = (
        f"{len(hazard.events)} simulated runs have {hazard.events.mean():,.0f} earthquakes each, "
        f"on average. The chance of M ≥ {reservoir.magnitude:g} is {overall[0]} with b from "
        f"stress, and {overall[1]} with b = {reservoir.constant_b:g}."
    )
    if not hazard.events.any():
        return text
    peaks = hazard.distances_m[hazard.by_distance.mean(axis=0).argmax(axis=1)]
    return f"{text} It peaks {peaks[0]:.0f} m and {peaks[1]:.0f} m from the well."
