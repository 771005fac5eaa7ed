"""Single faults that slip at the model's rate, and how near each is to slipping.

In Dieterich's (1994) model each fault is due at a certain time, and a change of stress only makes
the faults' clock run faster or slower: it reads ∫(R / r) dt. The due times are drawn once, so a
changed stress moves the same earthquakes, and leaves those before the change alone.
"""

import math
from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats, Integers

MOST_EARTHQUAKES = 1500
"""Where more are expected, only a share of them is drawn."""
_PATCHES = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class Faults:
    """Patches of rock with many faults each. A patch shows the one that is due next."""

    depths_km: Floats
    dips: Floats
    nearness: Floats
    """By patch and step edge, from 0 to 1. At 1 the fault slips."""
    slip_steps: Floats
    """The time of each earthquake, in order."""
    slip_patches: Integers
    drawn_share: float = 1.0


def at_edges(by_step: Floats) -> Floats:
    """Along the last axis, the mean of the steps on either side.

    >>> at_edges(np.array([1.0, 3.0])).tolist()
    [1.0, 2.0, 3.0]
    """
    padded = np.concatenate((by_step[..., :1], by_step, by_step[..., -1:]), axis=-1)
    return (padded[..., 1:] + padded[..., :-1]) / 2


def time_to_failure(clock: Floats, relative_rate: Floats, relaxation_time: float) -> Floats:
    """The wait for a fault that is due in `clock`, were only the tectonic loading to go on.

    It is t_a ln[1 + (exp(clock / t_a) - 1) / (R / r)], which inverts the count after a step.
    """
    ahead = np.maximum(clock / relaxation_time, 1e-300)
    log_growth = ahead + np.log(-np.expm1(-ahead))
    return np.asarray(relaxation_time * np.logaddexp(0, log_growth - np.log(relative_rate)))


def draw_faults(
    relative_rate: Floats,
    depths_km: Floats,
    *,
    dip: float,
    normal_per_step: float,
    relaxation_steps: float,
) -> Faults:
    """For R / r by depth and step. Each patch's earthquakes are a Poisson process."""
    layers = np.repeat(np.arange(len(depths_km)), max(round(_PATCHES / len(depths_km)), 1))
    clocks = np.pad(np.cumsum(relative_rate, axis=1), ((0, 0), (1, 0)))
    rates = at_edges(relative_rate)
    share = min(MOST_EARTHQUAKES / (normal_per_step * float(clocks[:, -1].mean())), 1.0)
    usual_wait = len(layers) / (share * normal_per_step)
    slips, nearness = [], []
    for patch, layer in enumerate(layers):
        clock = clocks[layer]
        expected = clock[-1] / usual_wait
        enough = int(expected + 10 * math.sqrt(expected)) + 20
        due = usual_wait * np.cumsum(np.random.default_rng(patch).exponential(size=enough))
        slips.append(np.interp(due[due < clock[-1]], clock, np.arange(len(clock))))
        ahead = due[np.searchsorted(due, clock, side="right")] - clock
        wait = time_to_failure(ahead, rates[layer], relaxation_steps)
        nearness.append(np.exp(-wait / usual_wait))
    steps = np.concatenate(slips)
    patches = np.repeat(np.arange(len(layers)), [len(each) for each in slips])
    order = np.argsort(steps)
    return Faults(
        depths_km=depths_km[layers],
        dips=np.full(len(layers), dip),
        nearness=np.array(nearness),
        slip_steps=steps[order],
        slip_patches=patches[order],
        drawn_share=share,
    )
