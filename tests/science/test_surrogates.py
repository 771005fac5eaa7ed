"""Surrogates against brute force, the allowance for several questions, and seeds."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rainquake.benchmarks.lifelike import lifelike_study
from rainquake.data import load_study
from rainquake.model import verdict
from rainquake.model.verdicts.evidence import Evidence, gather_evidence, settled_evidence
from rainquake.model.verdicts.link_test import LinkTest
from rainquake.model.verdicts.permutations import permute_years
from rainquake.model.verdicts.ranking import Draws, permutation_p_values
from rainquake.model.verdicts.surrogates import BlockShifts
from rainquake.model.verdicts.variations import variations

SEEDS = st.integers(0, 999)


@given(SEEDS, st.integers(2, 5))
def test_few_years_are_enumerated_and_their_variance_has_a_closed_form(seed, scored):
    days = np.arange(5 * 365).reshape(5, 365)
    covered = np.arange(days.size) >= 365 * (5 - scored)
    years = permute_years(days, covered, Draws(999, seed))
    assert years.exact
    assert {*map(tuple, years.choices)} == {*itertools.permutations(range(5), scored)}
    assert years.choices[0].tolist() == list(range(5 - scored, 5))
    counts, series = np.random.default_rng(seed).normal(size=(2, days.size))
    sums = years.sums(counts * covered, series[None])
    assert years.variances(counts * covered, series[None]) == pytest.approx(sums.var(axis=1))


@given(SEEDS)
def test_shifted_sums_are_those_of_a_series_that_is_really_rolled(seed):
    steps = np.arange(2 * 5 * 24).reshape(2, 5, 24)
    shifts = np.array(list(itertools.product(range(5), repeat=2)), dtype=np.int16)
    counts, series = np.random.default_rng(seed).normal(size=(2, steps.size))
    rolled = [
        sum(
            (counts[block] * np.roll(series[block], -shift, axis=0)).sum()
            for block, shift in zip(steps, row, strict=True)
        )
        for row in shifts
    ]
    blocks = BlockShifts(steps, shifts)
    assert blocks.sums(counts, series[None])[0] == pytest.approx(rolled)
    assert blocks.variances(counts, series[None])[0] == pytest.approx(np.var(rolled))


def ranked_test(scores, family):
    return LinkTest(
        p_value=float(permutation_p_values(scores)[0]),
        at_floor=False,
        real_score=scores[0],
        scores=scores[1:],
        forcing=None,
        years=9,
        effect=None,
        family=family,
    )


def test_twins_cost_nothing_and_independent_questions_cost_what_sidak_and_bonferroni_say():
    scores = np.random.default_rng(0).normal(size=(3, 20_000))
    scores[:, 0] = 2.0, 0.0, 0.0

    def adjusted(rows, family):
        tests = {str(n): ranked_test(row, family) for n, row in enumerate(rows)}
        return Evidence(tests).adjusted_p_values["0"]

    own = permutation_p_values(scores[0])[0]
    assert adjusted(scores[[0, 0, 0]], (1,)) == own
    assert adjusted(scores, (1,)) == pytest.approx(1 - (1 - own) ** 3, rel=0.03)
    assert adjusted(scores, None) == pytest.approx(3 * own)


def test_where_a_seed_could_tip_an_answer_every_seed_gets_the_same_p_values():
    def wet_p(study, seed):
        return gather_evidence(study, study.parameters, Draws(999, seed)).done["wet_spells"].p_value

    studies = (lifelike_study(seed, 0.5) for seed in range(40))
    study = next(each for each in studies if abs(wet_p(each, 0) - 0.05) < 0.01)
    assert wet_p(study, 1) != wet_p(study, 2)
    first, second = (settled_evidence(study, study.parameters, Draws(999, n)) for n in (1, 2))
    assert first.done["wet_spells"].p_value == second.done["wet_spells"].p_value
    assert first.adjusted_p_values == second.adjusted_p_values


def test_no_seed_changes_an_answer_at_yellowstone(shared):
    study = load_study(shared / "sites" / "yellowstone.toml")
    first, second = (settled_evidence(study, study.parameters, Draws(seed=n)) for n in (0, 1))
    assert first.done["wet_spells"].p_value == second.done["wet_spells"].p_value


def test_the_changes_keep_what_they_say(example):
    def events(study):
        return int(study.daily_counts[study.periods.scored].sum())

    larger, shallow, deep, snow, first, second, calm = (each for _, each in variations(example))
    assert larger.catalog.magnitudes.min() >= 0.5 - 1e-6
    assert shallow.catalog.depths_km.max() < deep.catalog.depths_km.min()
    assert events(shallow) + events(deep) == events(example)
    assert snow.parameters.snow != example.parameters.snow
    assert events(first) + events(second) == events(example)
    assert not (first.covered & second.covered)[example.periods.scored].any()
    assert not calm.covered[example.daily_counts.argmax()]


def test_a_link_in_one_half_alone_does_not_hold_in_the_other():
    linked = lifelike_study(0, 6.0, (), per_year=100)
    opposite = lifelike_study(1, 0.5, (), link="drought", per_year=100, weather=linked.weather)
    middle = np.datetime64("2006-01-01")
    early = linked.catalog.select(linked.catalog.times < middle)
    late = opposite.catalog.select(opposite.catalog.times >= middle)
    joined = {
        name: np.append(getattr(early, name), getattr(late, name))
        for name in ("times", "magnitudes")
    }
    found = verdict(replace(linked, catalog=type(early)(**joined, simulated=True)), surrogates=999)
    held = {check.change.partition(",")[0]: check.held for check in found.robustness}
    assert held["Only the first half"] is True
    assert held["Only the second half"] is False
    assert held["Only the shallower half"] is None, "it has no depths"
    tried = [each for each in held.values() if each is not None]
    assert f"held in {sum(tried)} of {len(tried)} retests" in found.headline.sentence
