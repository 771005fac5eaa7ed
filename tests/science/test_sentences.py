"""Sentences against their own numbers, over many generated results."""

import re
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rainquake.model import Check, Effect, Parameters, Scores, Weather
from rainquake.model.aftershocks.wording import describe_etas_comparison
from rainquake.model.forecasts.wording import SCORE_ROWS, describe_forecast
from rainquake.model.text.number_formats import format_p
from rainquake.model.verdicts import checks, wording
from rainquake.model.verdicts.permutation_test import PermutationTest
from rainquake.model.verdicts.seasons import SeasonalTest
from rainquake.model.verdicts.tides import TidalTest
from rainquake.model.verdicts.wetness import Forcing, forcing_of

many = settings(max_examples=300)
P_VALUES = st.floats(1e-6, 1) | st.floats(0.045, 0.055) | st.sampled_from([0.025, 0.05, 0.1])
GAINS = st.floats(0.3, 5) | st.floats(0.94, 1.06)
OPENINGS = {
    "yes": {"Yes"},
    "no": {"No link large enough to matter"},
    "cannot tell": {"Possibly", "Not shown"},
}


def number(pattern, text):
    return float(re.search(pattern.replace("#", r"([\d.,]*\d)"), text)[1].replace(",", ""))


def shown_p(text):
    return number("p [=<≤] #", text)


@st.composite
def link_tests(draw):
    ratio, reach = draw(st.floats(0.3, 6)), draw(st.floats(1.05, 4))
    effect = Effect(
        ratio=ratio,
        low=ratio / reach,
        high=ratio * reach,
        detectable=draw(st.floats(1.1, 9)),
        delay_days=4,
        by_wetness=None,
        by_wetness_error=None,
    )
    p_value = draw(P_VALUES)
    return PermutationTest(
        p_value=p_value,
        real=0,
        surrogates=None,
        years=9,
        real_score=0,
        scores=np.zeros(999),
        at_floor=p_value <= 0.05 and draw(st.booleans()),
        effect=effect,
    )


@many
@given(link_tests(), st.booleans())
def test_the_verdict_says_what_its_p_and_its_range_say(test, forecasts):
    forcing, passed = Forcing("water level"), [Check("forecasts", "", forecasts, "")]
    sentence = wording.describe_link(test, forcing, "earthquakes", passed)
    answer = wording.link_answer(test)
    yes = answer == "yes"
    meaning = wording.describe_effect(test.effect, forcing, "earthquakes", supported=yes)
    assert re.split("[:,]", sentence)[0] in OPENINGS[answer]
    assert yes == (shown_p(sentence) <= 0.05)
    assert yes == wording.permutation_check(test, forcing, None).passed
    assert ("steady rate" in sentence) == (yes and not forecasts)
    assert ("p = " in sentence) == (not test.at_floor and test.p_value >= 0.001)
    assert "rain" not in sentence + meaning
    low, ratio, high = (number(at, meaning) for at in ("range: #", "were #", r"\d to #"))
    assert low <= ratio <= high
    assert ratio == pytest.approx(test.effect.ratio, rel=0.04)
    if answer == "no":
        assert high <= 1.5
        assert number("less than a #", meaning) <= 2
    if yes and low < 1 < high:
        assert "range includes 1" in meaning
    if not yes and low > 1:
        assert "does not confirm" in meaning


@many
@given(P_VALUES, P_VALUES)
def test_seasons_and_tides_say_what_their_p_values_say(p_value, other):
    cycle = SeasonalTest(
        p_value=p_value,
        years=8,
        peak_month="May",
        magnitude_p=other,
        large_month="January",
        by_month=(1.0,) * 12,
    )
    tide = TidalTest(
        p_value=p_value, at_floor=False, orientations=0, real_score=0.0, scores=np.zeros(1999)
    )
    seasons, tides = wording.seasonal_check(cycle), wording.tidal_check(tide, None)
    assert seasons.passed == (shown_p(seasons.detail) <= 0.05)
    assert seasons.passed == ("May" in seasons.detail)
    assert tides.passed == (shown_p(tides.detail) <= 0.05)
    assert tides.passed == ("They favour" in tides.detail)
    assert ("Beware" in seasons.detail) == (shown_p(format_p(other)) <= 0.05)


@many
@given(st.floats(-300, 300), st.integers(1, 50_000))
def test_clearly_better_never_stands_beside_a_gain_of_one(difference, events):
    difference *= min(events / 100, 1)
    text = describe_etas_comparison(
        SimpleNamespace(weather_adds=difference, test_events=events, parameters=Parameters())
    )
    assert number("gain of #", text) > 1 or "clearly better" not in text
    assert number("gain of #", text) < 1 or "worse" not in text


@many
@given(GAINS, GAINS, P_VALUES, P_VALUES)
def test_a_check_passes_by_the_figures_that_it_shows(gain, timing, even, independent):
    scores = Scores(expected=30, events=30, gain=gain, timing_gain=timing)
    check = checks.forecast_check([SimpleNamespace(scores=scores)])
    shown = number("rate is #", check.detail), number("within a year #", check.detail)
    assert check.passed == (min(shown) >= 1.05)
    check = checks.residual_check(SimpleNamespace(p_even=even, p_independent=independent))
    assert check.passed == all(float(p) > 0.05 for p in re.findall(r"p . ([\d.]+)", check.detail))


@many
@given(GAINS, st.floats(0.2, 1), st.floats(-1, 1), st.integers(20, 2000), st.floats(0.3, 3))
def test_the_headline_and_the_scores_claim_no_more_than_they_show(timing, loss, c, events, off):
    test = Scores(
        expected=off * events,
        events=events,
        correlation=c,
        correlation_significance=0.9995,
        timing_gain=timing,
        gain_over_best_constant=timing * loss,
        busiest_share=0.3 * loss,
    )
    text = describe_forecast(SimpleNamespace(fit=test, test=test, simulated=False))
    row = {row.name: row.show(test) for row in SCORE_ROWS}
    assert ("marked busiest" in text) == (float(row["timing_gain"]) >= 1.05)
    assert ("0.999" in row["correlation_significance"]) == (c >= 0)


@pytest.mark.parametrize(
    ("rain", "settings", "name"),
    [
        (True, {}, "rain"),
        (True, {"snow": "degree_day"}, "rain and snowmelt"),
        (False, {"snow": "measured"}, "snowmelt"),
        (True, {"groundwater": "measured"}, "water level"),
        (True, {"model": "TE"}, "temperature"),
    ],
)
def test_the_driver_is_named_for_what_it_is(rain, settings, name):
    weather = Weather(start=date(2000, 1, 1), snow_water_mm=[1.0])
    weather = replace(weather, rain_mm=[1.0] if rain else None)
    assert forcing_of(weather, Parameters(**settings)).name == name
