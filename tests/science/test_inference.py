from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from rainquake.model import (
    Catalog,
    InputError,
    Parameters,
    Periods,
    compare_classes,
    estimate_uncertainty,
    fit,
    fit_in_depth,
    forecast,
    sensitivity,
)
from rainquake.model.inference.bhhh import maximize_bhhh
from rainquake.model.inference.depth_fit import depth_weights
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.inference.likelihood_surface import likelihood_surface
from rainquake.model.inference.uncertainty import describe_constraint
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.seismicity.simulation import Clustering, simulate_events
from rainquake.model.statistics.consistency import number_test
from rainquake.model.statistics.dispersion import dispersion
from rainquake.model.stress.drivers.rain import pore_pressure
from rainquake.model.stress.terms import DailyTerm

pytestmark = pytest.mark.xdist_group("inference")


@pytest.fixture(scope="module")
def uncertainty(example):
    return estimate_uncertainty(example)


@given(st.integers(0, 999), st.floats(-1, 3))
def test_ascent_finds_a_normal_samples_mean_and_spread_or_stops_at_the_wall(seed, wall):
    sample = np.random.default_rng(seed).normal(1, 2, 200)
    box = np.array([[-5, wall], [-3, 3]])
    found, _ = maximize_bhhh(
        lambda at: stats.norm.logpdf(sample, at[0], np.exp(at[1])), np.array([-2.0, 0]), box, 1e-8
    )
    mean = min(sample.mean(), wall)
    assert found == pytest.approx([mean, np.log(np.mean((sample - mean) ** 2)) / 2], abs=2e-3)


def test_the_searched_likelihood_is_the_reported_one(example):
    parameters = Parameters(model="ALL")
    assert Likelihood(example)(parameters) == pytest.approx(
        forecast(example, parameters).fit.log_likelihood
    )


def test_the_picked_examples_intervals_hold_the_papers_values(example, uncertainty):
    for name, ends in uncertainty.intervals.items():
        assert ends.holds(getattr(example.parameters, name)), name
    assert (
        describe_constraint(
            "diffusivity_m2_per_s", uncertainty.intervals["diffusivity_m2_per_s"], "RA"
        )
        == "no upper limit"
    )
    true = forecast(replace(example, catalog=None)).expected[example.periods.scored].sum()
    assert uncertainty.cumulative_band[0][-1] < true < uncertainty.cumulative_band[1][-1]
    assert (uncertainty.daily_band[0] <= uncertainty.best.expected).all()
    assert (uncertainty.daily_band[1] >= uncertainty.best.expected).all()


@pytest.mark.parametrize("name", ["a_sigma_kpa", "background_rate_per_year"])
def test_an_intervals_end_lies_where_scipy_finds_the_stated_fall(example, uncertainty, name):
    best, end = uncertainty.best, uncertainty.intervals[name].high
    others = [
        n
        for n in ("a_sigma_kpa", "stressing_rate_kpa_per_year", "diffusivity_m2_per_s")
        if n != name
    ]

    def loss(logs):
        result = forecast(
            example,
            best.parameters.updated(**{name: end}, **dict(zip(others, np.exp(logs), strict=True))),
        )
        stretch = end / getattr(result.parameters, name)
        return -result.fit.log_likelihood - result.fit.events * (np.log(stretch) - stretch + 1)

    start = np.log([getattr(best.parameters, other) for other in others])
    found = optimize.minimize(loss, start, method="Powell", bounds=[(-4, 4.6)] * len(others))
    assert best.fit.log_likelihood + found.fun == pytest.approx(
        uncertainty.dispersion.interval_drop, rel=0.05
    )


def test_the_surface_peaks_at_the_fit(example, uncertainty):
    best = uncertainty.best.parameters
    found = likelihood_surface(example, best, ("a_sigma_kpa", "stressing_rate_kpa_per_year"))
    assert found.best.a_sigma_kpa == pytest.approx(best.a_sigma_kpa, rel=0.01)
    row, column = np.unravel_index(
        found.log_likelihood_drop.argmin(), found.log_likelihood_drop.shape
    )
    place = np.log10([best.a_sigma_kpa, best.stressing_rate_kpa_per_year])
    assert [found.x[column], found.y[row]] == pytest.approx(place, abs=0.03)
    assert 0 <= found.log_likelihood_drop.min() < 0.1 * found.drop


def test_sions_parameters_are_called_unconstrained(sion):
    ends = estimate_uncertainty(sion).intervals["a_sigma_kpa"]
    assert "not constrained" in describe_constraint("a_sigma_kpa", ends, "RA")


@pytest.mark.parametrize("size", [1, 4])
def test_dispersion_measures_the_size_of_clusters(size):
    random = np.random.default_rng(0)
    factors = [
        dispersion(np.ones(365), np.repeat(random.uniform(0, 365, 300), size), 1).factor
        for _ in range(100)
    ]
    assert np.mean(factors) == pytest.approx(
        stats.chi2(19).expect(lambda x: max(size * x / 19, 1)), rel=0.1
    )


def test_the_number_test_with_clustering_is_negative_binomial():
    law = stats.nbinom(10 / 2, 1 / 3)
    assert number_test(15, 10.0, 3.0) == pytest.approx((law.sf(14), law.cdf(15)))


def test_the_table_of_classes_is_consistent_and_the_picked_example_prefers_ra(example):
    rows = {row.name: row for row in compare_classes(example)}
    table_2 = ["RA", "TE", "TD", "RA+TE", "ALL, f_r 1", "ALL, f_r 10", "ALL"]
    assert list(rows) == [*table_2, "LD", "RA+LD"]
    assert rows["RA"].delta_aic == 0
    assert rows["RA"].aic == pytest.approx(8 - 2 * fit(example).fit.log_likelihood, abs=0.01)
    assert rows["TD"].delta_log_likelihood < rows["TE"].delta_log_likelihood < -50
    nesting = ("RA+TE", "RA"), ("RA+LD", "RA"), ("ALL", "ALL, f_r 1"), ("ALL", "ALL, f_r 10")
    for freer, nested in nesting:
        assert rows[freer].delta_log_likelihood > rows[nested].delta_log_likelihood - 0.01


def test_sensitivity_follows_figure_8(example):
    cases = sensitivity(example, Parameters(model="RA+TE"))
    assert {
        "B 0.2",
        "B 0.8",
        "μ 0.2",
        "μ 0.6",
        "D 0.1 m²/s",
        "W_soil 1 m",
        "Planes ± 20°",
    } <= cases.keys()
    assert cases["Planes ± 20°"].test.gain == pytest.approx(cases["Reference"].test.gain, rel=0.01)


def test_in_ra_friction_only_rescales_a_sigma(long_valley):
    cases = sensitivity(long_valley)
    assert cases["μ 0.2"].parameters.a_sigma_kpa == pytest.approx(
        cases["Reference"].parameters.a_sigma_kpa / 2, rel=0.01
    )


@given(st.floats(0.01, 2))
def test_smearing_favours_no_depth(error):
    weights = depth_weights(
        np.linspace(1, 4, 31), np.linspace(1.005, 3.995, 300), np.full(300, error)
    )
    np.testing.assert_allclose(weights.sum(axis=0), 1)
    np.testing.assert_allclose(weights.sum(axis=1), 10, rtol=0.03)


def test_the_fit_in_depth_recovers_the_2006_optimum_from_a_catalogue_made_with_it(example):
    truth = Parameters(
        pressure_model="diffusion",
        friction=0.6,
        a_sigma_kpa=0.11,
        stressing_rate_kpa_per_year=0.11 * 365.25 / 180,
        diffusivity_m2_per_s=3.3,
        depth_top_km=1,
        depth_bottom_km=4,
    )
    periods = Periods(
        start=date(1999, 1, 1),
        fit=(date(1999, 1, 1), date(2003, 1, 1)),
        test=(date(2003, 1, 1), date(2004, 1, 1)),
    )
    study, random = replace(example, periods=periods, parameters=truth), np.random.default_rng(0)
    layers = np.linspace(1.025, 3.975, 60)
    relative = rate_response(
        [DailyTerm(0.6 * pore_pressure(study, truth, 1e3 * layers))],
        truth,
        periods.days,
        np.empty(0),
    ).daily
    events = simulate_events(0.45 * relative / 60, Clustering(aftershock_share=0), random)
    catalog = Catalog(
        times=np.datetime64("1999-01-01", "s") + (events.days * 86400).astype(int),
        depths_km=random.normal(layers[events.layers], 0.2)
        - 1.0,  # below sea level, under 1,000 m of ground
    )
    found = fit_in_depth(replace(study, catalog=catalog), Parameters(depth_top_km=1))
    for name, ends in found.intervals.items():
        assert ends.holds(getattr(truth, name)), name
        assert ends.high / ends.low < 3, name
    assert found.rate_per_day == pytest.approx(0.45, rel=0.2)


def test_the_fit_in_depth_names_what_it_lacks(example):
    with pytest.raises(InputError, match="elevation"):
        fit_in_depth(replace(example, site=replace(example.site, elevation_m=None)))
    with pytest.raises(InputError, match="gives none"):
        fit_in_depth(replace(example, catalog=Catalog(times=example.catalog.times)))
    with pytest.raises(InputError, match="holds 0"):
        fit_in_depth(example, elevation_m=9000)
