"""The results of an injection study, in words and as rows of text."""

from collections.abc import Callable, Mapping

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, LITRES_PER_M3
from rainquake.model.formats import format_count
from rainquake.model.outlooks.wording import format_chance
from rainquake.model.statistics.magnitudes import BValue

from .b_values import ShutInB
from .experiment import COMBINED, InjectionForecast
from .geomechanics import Reservoir, ReservoirHazard
from .hazard import Hazard, HazardSettings
from .stimulation import Stimulation, moment

PLAN_LABELS = {"planned": "As planned", "halved": "Halve the flow", "shut_in": "Shut in now"}
CAUTION = (
    "These chances extrapolate the b-value of small earthquakes, and b often falls after shut-in: "
    "Basel's largest came hours after it. Until a site has been shut in once, how fast it calms "
    "down is largely assumed."
)
_CLEAR_LEAD = 3.0
"""In log-likelihood: about twenty times as probable."""


def flow_reading(stimulation: Stimulation) -> str:
    flow, shut_in = stimulation.flow, stimulation.shut_in_day
    end = "" if shut_in is None else f", and is shut in after {shut_in:.2f} days"
    return (
        f"The well takes {flow.injected_m3:,.0f} m³ from {moment(stimulation.start)} UTC, at up to "
        f"{LITRES_PER_M3 * stimulation.cell_flow.max():,.3g} L/s{end}."
    )


def ranking_rows(forecast: InjectionForecast) -> list[list[str]]:
    """A header, then the models from best to worst: those refitted before those with hindsight."""
    ranked = sorted(forecast.models.values(), key=lambda m: (not m.refitted, -m.log_likelihood))
    rows = [
        [
            model.label + ("" if model.refitted else ", fixed"),
            f"{model.log_likelihood:,.1f}",
            f"{100 * model.n_test_rejection_ratio:.0f} %",
            f"{100 * model.l_test_rejection_ratio:.0f} %",
        ]
        for model in ranked
    ]
    return [["Model", "Joint ln L", "N-test rejects", "L-test rejects"], *rows]


def ranking_reading(forecast: InjectionForecast) -> str:
    best = max((forecast.models[name] for name in forecast.weights), key=lambda m: m.log_likelihood)
    combined = forecast.models[COMBINED]
    lead = combined.log_likelihood - best.log_likelihood
    against = "about as well" if abs(lead) < _CLEAR_LEAD else "better" if lead > 0 else "worse"
    return (
        f"From the past alone, {best.label} forecasts these {len(forecast.observed)} windows best, "
        f"and the combination does {against} ({lead:+.1f} in ln L). The N-test rejects the "
        f"combination in {100 * combined.n_test_rejection_ratio:.0f} % of windows; a perfect "
        "forecast would be rejected in up to 5 %."
    )


def issue_at(stimulation: Stimulation, hours: float) -> int:
    """The last forecast that was issued by so many hours after the start; at least the first."""
    issued = stimulation.issue_days * HOURS_PER_DAY
    return max(int(np.searchsorted(issued, hours + 1e-6)) - 1, 0)


def watched(settings: HazardSettings) -> str:
    if settings.light == "magnitude":
        return f"magnitude {settings.magnitude:g} or more"
    return f"intensity {settings.intensity:g} or more at {settings.distance_km:g} km"


def light_chances(hazard: Hazard, settings: HazardSettings) -> Floats:
    return (hazard.intensity_chance if settings.light == "intensity" else hazard.magnitude_chance)[
        :, 1
    ]


def hazard_reading(
    forecast: InjectionForecast, hazard: Hazard, settings: HazardSettings, issue: int
) -> str:
    chance = format_chance(light_chances(hazard, settings)[issue])
    return (
        f"{hazard.lights[issue].capitalize()} at {moment(forecast.issued[issue])} UTC: as planned, "
        f"the chance of {watched(settings)} in the next day is {chance}."
    )


def hazard_rows(
    stimulation: Stimulation, hazards: Mapping[str, Hazard], settings: HazardSettings, issue: int
) -> list[list[str]]:
    """A header, then one row a plan. Each figure is for the next window, and then the next day."""

    def pair(values: Floats, spell: Callable[[float], str]) -> str:
        return " | ".join(spell(float(value)) for value in values[issue])

    header = [
        f"Next {stimulation.hours} h | day",
        "Earthquakes",
        f"M ≥ {settings.magnitude:g}",
        f"Intensity ≥ {settings.intensity:g}",
        "Light",
    ]
    rows = [
        [
            PLAN_LABELS[plan],
            pair(hazard.expected, format_count),
            pair(hazard.magnitude_chance, format_chance),
            pair(hazard.intensity_chance, format_chance),
            hazard.lights[issue],
        ]
        for plan, hazard in hazards.items()
    ]
    return [header, *rows]


def b_reading(stimulation: Stimulation, found: ShutInB, own: ShutInB) -> str:
    """`own` is on the catalogue's own steps, without rounding. `found` follows if it differs."""

    def spelled(b: BValue | None) -> str:
        return f"{b.value:.2f} ± {b.error:.2f} ({b.events:,} earthquakes)" if b else "unknown"

    def both(values: ShutInB) -> str:
        if stimulation.shut_in_day is None:
            return f"{spelled(values.before)} during injection"
        return f"{spelled(values.before)} before shut-in and {spelled(values.after)} after"

    steps = f"in the catalogue's steps of {own.bin_width:g}" if own.bin_width else "unbinned"
    text = f"From magnitude {stimulation.completeness:g}, {steps}, b is {both(own)}."
    if own.before and own.after:
        drop = own.before.value - own.after.value
        clear = abs(drop) > 2 * np.hypot(own.before.error, own.after.error)
        larger = "larger" if drop > 0 else "smaller"
        text += f" After it, a {larger} share are large." if clear else " That is no clear change."
    pairs = [(a, b) for a, b in ((found.before, own.before), (found.after, own.after)) if a and b]
    if any(abs(a.value - b.value) > a.error for a, b in pairs):
        bins = f"Rounded to bins of {found.bin_width:g}" if found.bin_width else "Taken as unbinned"
        text += f" {bins}, it is {' and '.join(f'{a.value:.2f} ± {a.error:.2f}' for a, _ in pairs)}"
        halves = found.bin_width == 2 * own.bin_width
        text += (
            ", but half of the magnitudes then lie on an edge, which biases it." if halves else "."
        )
    return text


def reservoir_reading(rock: Reservoir, found: ReservoirHazard) -> str:
    overall = [format_chance(chance) for chance in found.overall.mean(axis=0)]
    text = (
        f"{len(found.events)} simulated runs have {found.events.mean():,.0f} earthquakes each, on "
        f"average. The chance of M ≥ {rock.magnitude:g} is {overall[0]} with b from stress, and "
        f"{overall[1]} with b = {rock.constant_b:g}."
    )
    if not found.events.any():
        return text
    peaks = found.distances_m[found.by_distance.mean(axis=0).argmax(axis=1)]
    return f"{text} It peaks {peaks[0]:.0f} m and {peaks[1]:.0f} m from the well."
