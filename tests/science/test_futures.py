"""An injection's longer spans: their order, their ranges, their bounds and their failed tests."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rainquake.model import (
    Flow,
    HazardSettings,
    SpanReplay,
    forecast_injection,
    injection_hazard,
)
from rainquake.model.injection import hazard_wording as wording
from rainquake.model.injection.completeness import rise_to_completeness
from rainquake.model.injection.flow_response import lagged_response, responses
from rainquake.model.injection.futures import FUTURES, PLANS, count_ranges, span_days
from rainquake.model.injection.hazard import largest_as_planned
from rainquake.model.injection.largest_event import largest_event, statistical_bound
from rainquake.model.injection.productivity import DRIFT, SCATTER, FilterState
from rainquake.model.injection.ranking import describe_failures, describe_ranking
from rainquake.model.injection.span_replays import has_failed
from rainquake.model.injection.wording import describe_flow
from stimulations import at, real_site, shapiro_site

pytestmark = pytest.mark.xdist_group("futures")
FLOWS = st.lists(st.floats(-0.004, 0.05), min_size=4, max_size=4)
EXTRAS = st.lists(st.just(0) | st.floats(0, 0.03), min_size=4, max_size=4)


@pytest.fixture(scope="module")
def site():
    return shapiro_site()


@pytest.fixture(scope="module")
def result(site):
    return forecast_injection(site)


def figures(stimulation, forecast, plan):
    """By figure, issue and span: the mean, both chances, and the three quantiles."""
    natural = HazardSettings(background_magnitude_per_year=2)
    hazard = injection_hazard(stimulation, forecast, natural, plan)
    chances = [wording.span_chances(hazard, name) for name in ("magnitude", "intensity")]
    means = np.column_stack((hazard.expected, hazard.remaining[:, 0]))
    return np.array([means, *chances, *np.moveaxis(hazard.ranges, -1, 0)])


def assert_in_order(stimulation, forecast):
    by_plan = np.array([figures(stimulation, forecast, plan) for plan in PLANS])
    assert (np.diff(by_plan, axis=0) <= 0).all()
    shortest_first = np.argsort(span_days(stimulation)[0], kind="stable")
    assert (np.diff(by_plan[..., shortest_first]) >= 0).all()


@settings(max_examples=8)
@given(st.integers(0, 99), st.sampled_from([10, 12, 24, 30]), FLOWS, EXTRAS)
def test_neither_more_time_nor_more_flow_lowers_any_figure(seed, hours, rates, extras):
    def planned(ahead):
        flow = Flow(
            times=at([0, 1, 2.5, 2.7, 3.4, 5, 7, 8]),
            rates_m3_per_s=[0.01, 0.02, *ahead, 0.01, 0],
        )
        stimulation = replace(shapiro_site(seed, days=2.5), flow=flow, window_hours=hours)
        forecast = forecast_injection(stimulation)
        assert_in_order(stimulation, forecast)
        return figures(stimulation, forecast, "planned")[:, -1]

    less, more = planned(rates), planned(np.add(rates, extras))
    assert (more >= less * (1 - 1e-9)).all()


@given(st.lists(st.floats(-1, 1), min_size=30, max_size=30), st.integers(5, 29), st.floats(0, 1))
def test_more_flow_ahead_lowers_no_laws_rate(rates, cell, extra):
    flow = np.append(1.0, rates)
    more = flow + extra * (np.arange(31) == cell)
    before, after = (responses(each, 5, 0.2, np.arange(5, 32)) for each in (flow, more))
    assert (after >= before * (1 - 1e-12)).all()


def test_a_law_decays_exponentially_and_keeps_the_volume():
    flow, edges = np.repeat([2.0, 0], [3000, 20_000]), np.arange(0, 23_001, 100)
    (direct,), (tail,) = lagged_response(flow, 0, 0.01, edges, np.array([[0.5, 1, 1, 1, 0]]))
    assert direct[29] == pytest.approx(200)
    assert direct[32] / direct[31] == pytest.approx(math.exp(-1 / 0.5))
    assert direct.sum() == pytest.approx(flow.sum())
    assert tail.sum() == pytest.approx(flow.sum(), rel=1e-4)


def test_under_the_kaiser_effect_a_brief_test_after_shut_in_brings_almost_nothing():
    flow = np.repeat([1.0, 0, 1, 0], [500, 1000, 3, 497])
    laws = np.array([[1, 1, 1, 1, 0], [1, 1, 1, 1, 0.5]])
    (plain,), (kaiser,) = lagged_response(flow, 1500, 0.01, np.array([1500, 2000]), laws)[0]
    assert plain == pytest.approx(3, rel=0.01)
    assert kaiser < plain / 100


def test_the_filter_matches_the_posterior_by_quadrature():
    size, count, volume = len(DRIFT), 40, 10.0
    prior = FilterState(np.zeros(size), np.full(size, 1.0), np.full(size, 0.3), 12, 0)
    found = prior.updated(count, np.full(size, volume), 36)
    for row in (0, 7, 15):
        spread = math.sqrt(0.3 + DRIFT[row] ** 2 * math.log(3))
        x, e = np.linspace(-4, 6, 700)[:, None], np.linspace(-5, 5, 700) * SCATTER[row]
        joint = stats.norm.pdf(x, 1, spread) * stats.norm.pdf(e, 0, SCATTER[row])
        posterior = joint * stats.poisson.pmf(count, volume * np.exp(x + e))
        mean = (x * posterior).sum() / posterior.sum()
        assert found.level[row] == pytest.approx(mean, abs=0.02)
        variance = ((x - mean) ** 2 * posterior).sum() / posterior.sum()
        assert found.variance[row] == pytest.approx(variance, rel=0.03)
        evidence = math.log(posterior.sum() / joint.sum()) + math.lgamma(count + 1)
        assert found.evidence[row] == pytest.approx(evidence, abs=0.02)


@pytest.mark.parametrize("mean", [0.01, 2, 25, 40, 5000])
def test_futures_that_agree_give_poissons_quantiles(mean):
    exact = stats.poisson.ppf([0.05, 0.5, 0.95], mean)
    assert count_ranges(np.full(FUTURES, mean)) == pytest.approx(exact, abs=1, rel=0.005)


def test_the_futures_begin_with_the_ensembles_window(result):
    scored = len(result.observed)
    assert result.ahead["planned"][:scored, 0] == pytest.approx(result.models["ensemble"].expected)


def test_a_planned_bleed_off_lowers_the_whole_plan(site):
    def whole_plan(rate):
        flow = Flow(times=at([0, 1, 2, 2.5, 4]), rates_m3_per_s=[0.01, 0.02, 0, rate, 0])
        planned = replace(site, flow=flow, days=2.0)
        assert planned.remaining_plan(192).min() == pytest.approx(rate)
        return injection_hazard(planned, forecast_injection(planned)).remaining[-1, 0]

    assert whole_plan(-0.008) < 0.9 * whole_plan(0)


def test_the_decay_is_uncertain_until_it_has_been_seen(site, result):
    """With exponent 3 from day 2, the law's count from day t to t + 14 is known exactly."""
    low, median, high = result.ranges["planned"][:, -1].T
    shut_in, later = wording.issue_at(site, 48), wording.issue_at(site, 72)
    assert high[shut_in] / low[shut_in] > 1.2 * high[later] / low[later]
    for issue, day in ((shut_in, 2), (later, 3)):
        truth = 172.8 * 4 * (1 / day**2 - 1 / (day + 14) ** 2)
        assert low[issue] < truth < high[issue]
        assert truth / 2 < median[issue] < 2 * truth


def test_replays_count_what_came_as_far_as_the_data_reach(site, result):
    day, whole_plan = result.replays["next_day"], result.replays["whole_plan"]
    assert day.end_days[-1] == 4
    assert day.observed[-1] == (site.event_days >= 3).sum()
    assert whole_plan.start_days[-1] == 2
    assert set(whole_plan.end_days) == {4}
    assert whole_plan.observed[-1] == (site.event_days >= 2).sum()
    assert whole_plan.median[-1] < result.ranges["planned"][len(whole_plan.held) - 1, -1, 1]


def test_a_span_that_keeps_missing_or_is_too_wide_gets_words_for_numbers(site, result):
    starts, ones = np.arange(12) / 4, np.ones(12)
    missed = SpanReplay(
        span="next_day",
        start_days=starts,
        end_days=starts + 1,
        low=ones,
        median=ones,
        high=ones,
        observed=5 * ones,
    )
    # Two separate misses have a chance of 0.2² = 4 %.
    assert has_failed(missed, np.array([1.9, 2])).tolist() == [False, True]
    assert not has_failed(replace(missed, high=9 * ones), np.array([9]))[0]
    at_once = replace(missed, end_days=4 * ones)
    assert has_failed(at_once, np.array([3.9, 4])).tolist() == [False, True]
    failing = replace(result, replays={"next_day": missed})
    hazard, rules = injection_hazard(site, failing), HazardSettings()
    assert hazard.forecastable[-1].tolist() == [True, False, False]
    assert "missed too often" in wording.describe_plan(site, hazard, rules, -1)
    assert "%" not in wording.describe_plan(site, hazard, rules, -1)
    assert largest_as_planned(site, failing, hazard, rules, -1).to_come is None
    assert "ranges for the next day fail" in " ".join(describe_failures(site, failing))

    early = injection_hazard(site, result)
    assert "too little is known" in wording.describe_plan(site, early, rules, 0)
    assert wording.hazard_rows(site, {"planned": early}, rules, 0)[3][1] == "cannot be forecast"
    assert early.forecastable[-1].all()
    assert injection_hazard(site, result, plan="shut_in").refusals == early.refusals


def test_a_falling_b_and_a_cut_that_was_passed_are_warned_of(site, result):
    def warnings(planned, **changes):
        rules = HazardSettings(**changes)
        largest = largest_as_planned(site, result, planned, rules, -1)
        return " ".join(wording.describe_warnings(site, planned, largest, rules, -1))

    planned = injection_hazard(site, result)
    assert warnings(planned) == ""
    assert "has already occurred" in warnings(planned, largest_magnitude=2)
    falling = replace(planned, recent_b=np.tile([0.8, 0.3, 0.3], (len(planned.lights), 1)))
    assert "chance 30 %. That is above the threshold for red." in warnings(falling)


def test_the_flows_sentence_covers_stages_that_are_still_planned(site):
    flow = Flow(times=at([0, 2, 6, 8]), rates_m3_per_s=[0.02, 0, 0.04, 0])
    assert describe_flow(replace(site, flow=flow)).endswith(
        "up to 40 L/s. The well is shut in after 2.00 days, and injects again up to day 8."
    )
    running = Flow(times=at([0, 1]), rates_m3_per_s=[0.02, 0.02])
    assert describe_flow(replace(site, flow=running)).endswith("taken to go on up to day 5.")


@given(st.floats(0.2, 3), st.floats(1, 9), st.integers(0, 100_000), st.floats(1e-3, 1e6))
def test_a_bound_is_the_laws_quantile_and_never_passes_its_cut(b, cut, events, to_come):
    bound = statistical_bound(b, 0, cut, events, np.array([to_come]))
    assert 0 <= bound <= cut
    share = stats.truncexpon.sf(bound, b * math.log(10) * cut, scale=1 / b / math.log(10))
    if events + to_come > 1:
        assert (1 - share) ** events * math.exp(-share * to_come) == pytest.approx(0.95, abs=1e-3)


def test_the_bound_agrees_with_the_whole_plans_chance(site, result):
    planned = injection_hazard(site, result)
    bound = largest_as_planned(site, result, planned, HazardSettings(), -1).to_come
    at_bound = injection_hazard(site, result, HazardSettings(magnitude=bound))
    assert at_bound.remaining[-1, 1] == pytest.approx(0.05, abs=1e-3)
    assert largest_event(site, -1, None, 2.5).by_volume == (2.5, 2.5)


@pytest.mark.parametrize("step", [0, 0.1])
def test_missing_small_earthquakes_are_told_from_chance(step):
    random = np.random.default_rng(0)

    def rise(half_seen):
        excess = random.exponential(1 / math.log(10), 4000)
        excess = excess[excess > random.normal(half_seen, 0.15, 4000)]
        return rise_to_completeness(np.floor(excess / step) * step if step else excess, step)

    assert sum(rise(-9) > 0 for _ in range(200)) <= 1
    assert all(0.35 < rise(0.5) < 1.05 for _ in range(20))


def test_the_summary_names_a_failed_l_test_and_its_cause(site, result):
    assert describe_failures(site, result) == []
    rich = shapiro_site(per_m3=2, days=2.5)
    thresholds = np.random.default_rng(0).normal(1.5, 0.1, len(rich.catalog))
    deaf = replace(rich, catalog=rich.catalog.select(rich.catalog.magnitudes > thresholds))
    forecast = forecast_injection(deaf)
    said = " ".join(describe_failures(deaf, forecast))
    assert "The ensemble fails the L-test" in said
    assert "completeness, 1, is probably too low" in said
    assert "the likely reason why the L-test fails" in said
    assert describe_ranking(forecast).count("the L-test (") == 3


def test_soultz_2004_adds_up(shared):
    soultz = real_site(shared, "soultz_2004", None)
    forecast = forecast_injection(soultz)
    assert_in_order(soultz, forecast)
    assert forecast.replays["next_day"].held.mean() >= 0.8
    assert forecast.replays["whole_plan"].held.mean() >= 0.8
    planned, issue = injection_hazard(soultz, forecast), wording.issue_at(soultz, 186)
    largest = largest_as_planned(soultz, forecast, planned, HazardSettings(), issue)
    assert largest.statistical == (None, None)
    assert "gives no bound" in wording.describe_largest_event(largest, HazardSettings())
