"""An injection's flow and b-values, and the geomechanical model's result, in sentences."""

import numpy as np

from rainquake.model.constants import LITRES_PER_M3
from rainquake.model.statistics.magnitudes import BValue
from rainquake.model.text.number_formats import format_chance

from .b_values import ShutInB
from .geomechanics import Reservoir, ReservoirHazard
from .stimulation import Stimulation, format_time


def describe_flow(stimulation: Stimulation) -> str:
    """Of the whole record, which holds the plan too."""
    flow = stimulation.flow
    text = (
        f"The flow record has {flow.injected_m3:,.0f} m³ from {format_time(stimulation.start)} "
        f"UTC, at up to {LITRES_PER_M3 * stimulation.whole_plan.max():,.3g} L/s."
    )
    plan_days = len(stimulation.whole_plan) * stimulation.cell_days
    if (shut_in := stimulation.shut_in_day) is not None:
        text += f" The well is shut in after {shut_in:.2f} days"
        again = plan_days > shut_in + stimulation.window_days
        text += f", and injects again up to day {plan_days:.3g}." if again else "."
    if flow.rates_m3_per_s[-1] > 0 and plan_days > stimulation.days_at(flow.times[-1:])[0]:
        text += f" Its last rate is taken to go on up to day {plan_days:.3g}."
    return text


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
    return f"{text} The first peaks {peaks[0]:.0f} m from the well, the second {peaks[1]:.0f} m."
