import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
from rainquake.model import Parameters, forecast
from rainquake.model.results import unlabelled_dict
from rainquake.model.seismicity import kernel
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.stress.terms import DailyTerm, HourlyTerm
from rainquake.model.study.model_classes import MODEL_CLASSES
from rainquake.model.study.parameters import FITTED, SPECS, unused_reason
from rainquake.model.study.presets import PRESETS
from rainquake.model.study.stresses import class_stresses

EVENTS = np.sort(np.random.default_rng(1).uniform(0, 300, 60))


@pytest.mark.parametrize("step", [-3.0, 0.5, 5.0, 40.0])
def test_dieterichs_step_response(step):
    parameters = Parameters(a_sigma_kpa=1.0, stressing_rate_kpa_per_year=7.0)
    strain = np.zeros((3, 24, 400))
    strain[0, :, 10:] = step * 1e3  # the hourly input is the one that can jump
    stresses = [HourlyTerm(strain, np.array([1.0, 0.0, 0.0]))]
    response = rate_response(stresses, parameters, 400, EVENTS + 10)
    t_a = parameters.relaxation_time_days
    rate = 1 / (1 + np.expm1(-step) * np.exp(-EVENTS / t_a))
    total = t_a * np.log1p(np.exp(step) * np.expm1(np.arange(1, 391) / t_a))
    np.testing.assert_allclose(response.at_events[0], rate, rtol=1e-9)
    np.testing.assert_allclose(response.daily[0, 10:].cumsum(), total, rtol=1e-9)
    np.testing.assert_allclose(response.daily[0, :10], 1, rtol=1e-9)


def test_a_faster_loading_raises_the_rate_in_proportion():
    parameters = Parameters(a_sigma_kpa=0.1, stressing_rate_kpa_per_year=3.6525)
    response = rate_response([DailyTerm(20.0 * np.arange(301.0))], parameters, 300, EVENTS)
    np.testing.assert_allclose(
        response.at_events[0], 3 / (1 + 2 * np.exp(-0.3 * EVENTS)), rtol=1e-9
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_the_kernel_matches_the_numpy_loop(example, preset):
    stresses = class_stresses(example, PRESETS[preset])
    response = rate_response(stresses, PRESETS[preset], 300, EVENTS)
    daily, at_events = oracle.hourly_loop(stresses, PRESETS[preset], 300, EVENTS)
    np.testing.assert_allclose(response.daily, daily, rtol=1e-7)
    np.testing.assert_allclose(response.at_events, at_events, rtol=1e-9)


@given(
    model=st.sampled_from(list(MODEL_CLASSES)),
    a_sigma=st.floats(-2, 0),
    loading=st.floats(-2, 3),
    amplification=st.floats(0, 3),
)
def test_the_kernel_is_right_where_exp_would_overflow(
    example, model, a_sigma, loading, amplification
):
    parameters = Parameters(
        model=model,
        a_sigma_kpa=10**a_sigma,
        stressing_rate_kpa_per_year=10**loading,
        amplification=10**amplification,
        depth_bottom_km=1.0,
        friction=1.0,
    )
    stresses, events = class_stresses(example, parameters), EVENTS / 2
    response = rate_response(stresses, parameters, 150, events)
    daily, at_events = oracle.logarithmic_loop(stresses, parameters, 150, events)
    np.testing.assert_allclose(response.daily, daily, rtol=1e-6, atol=1e-7)
    np.testing.assert_allclose(response.at_events, at_events, rtol=1e-6, atol=1e-7)


def test_it_agrees_with_the_papers_printed_scheme(example):
    stresses = class_stresses(example, Parameters())
    response = rate_response(stresses, Parameters(), 1461, np.empty(0))
    printed = oracle.printed_scheme(stresses, Parameters(), 1461)
    np.testing.assert_allclose(response.daily.mean(axis=0), printed, rtol=2e-3)


def test_the_rate_at_events_integrates_to_the_daily_count(example):
    parameters = PRESETS["ALL, f_r 1"]
    moments = 200 + (np.arange(2400) + 0.5) / 2400
    response = rate_response(class_stresses(example, parameters), parameters, 201, moments)
    np.testing.assert_allclose(response.at_events.mean(axis=1), response.daily[:, 200], rtol=1e-6)


@given(st.floats(-700, 700))
def test_the_vectorisable_exp_and_log(x):
    assert kernel._exp(x) == pytest.approx(np.exp(x), rel=1e-12, abs=0)
    assert kernel._log1p(np.exp(x)) == pytest.approx(np.logaddexp(0, x), rel=1e-12, abs=0)


@pytest.mark.parametrize("model", MODEL_CLASSES)
def test_every_corner_of_the_sliders_gives_a_finite_curve(example, model):
    base = Parameters(model=model)
    names = [name for name in FITTED if not unused_reason(name, base)]
    for ends in itertools.product(*((SPECS[name].low, SPECS[name].high) for name in names)):
        assert_finite(forecast(example, base.updated(**dict(zip(names, ends, strict=True)))))


@given(st.data())
def test_corners_of_all_other_controls_are_finite_too(example, data):
    values = {
        name: data.draw(
            st.sampled_from([c for c in spec.choices if c != "measured"] or [spec.low, spec.high])
        )
        for name, spec in SPECS.items()
        if not name.startswith("depth")
    }
    depth = data.draw(st.sampled_from([0.0, 30.0]))
    assert_finite(
        forecast(example, Parameters(**values, depth_top_km=depth, depth_bottom_km=depth))
    )


def assert_finite(result):
    assert np.isfinite(result.expected).all()
    assert (result.expected >= 0).all()
    for scores in (result.fit, result.test):
        for name, value in unlabelled_dict(scores).items():
            assert value is None or np.isfinite(value), name
