"""Sentences against their own numbers, over many generated results."""

import re
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rainquake.model import Effect, Finding, Parameters, Scores, Weather
from rainquake.model.aftershocks.wording import describe_etas_comparison
from rainquake.model.forecasts.wording import SCORE_ROWS, describe_forecast
from rainquake.model.text.number_formats import format_p
from rainquake.model.verdicts import checks, details, wording
from rainquake.model.verdicts.answers import answer_for, answer_to
from rainquake.model.verdicts.headline import headline_of
from rainquake.model.verdicts.permutation_test import PermutationTest
from rainquake.model.verdicts.seasons import SeasonalTest
from rainquake.model.verdicts.tides import TidalTest
from rainquake.model.verdicts.wetness import forcing_named, forcing_of

many = settings(max_examples=300)
P_VALUES = st.floats(1e-6, 1) | st.floats(0.045, 0.055) | st.sampled_from([0.025, 0.05, 0.1])
GAINS = st.floats(0.3, 5) | st.floats(0.94, 1.06)
KEYS = ("wet_spells", "storage", "tides", "seasons")
JARGON = re.compile(r"\bp [=<≤]|%|permutation|decluster|ratio|gain|[α-ω]")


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
@given(link_tests())
def test_the_verdict_says_what_its_p_and_its_range_say(test):
    forcing = forcing_named("water level")
    answer = answer_to(test)
    sentence = wording.describe_link(answer, test.p_value, [test.effect], forcing, "earthquakes")
    yes = answer == "yes"
    check = checks.permutation_check(test, forcing)
    meaning = details.describe_effect(test.effect, forcing, "earthquakes", supported=yes)
    assert sentence.startswith(f"{answer.capitalize()}. ")
    assert not JARGON.search(sentence)
    assert forcing.when in sentence or forcing.subject in sentence, "it names what was tested"
    assert yes == (shown_p(check.detail) <= 0.05)
    assert yes == check.passed
    assert (answer == "possibly") == (0.05 < test.p_value <= 0.1)
    assert ("p = " in check.detail) == (not test.at_floor and test.p_value >= 0.001)
    assert "rain" not in sentence + meaning
    if "times as frequent" in sentence:
        assert number("were # times", sentence) == pytest.approx(test.effect.ratio, rel=0.05)
    low, ratio, high = (number(at, meaning) for at in ("range: #", "were #", r"\d to #"))
    assert low <= ratio <= high
    assert ratio == pytest.approx(test.effect.ratio, rel=0.04)
    if answer == "no":
        assert high <= 1.5
        assert number("no more than #", sentence) == max(high, 1)
        assert number("less than #", meaning) <= 2
    if answer == "cannot tell":
        assert number("up to #", sentence) >= high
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
    answer = answer_to(cycle)
    yes = answer == "yes"
    assert answer_to(tide) == answer
    seasons, tides = details.describe_seasonal_test(cycle, ()), details.describe_tidal_test(tide)
    assert yes == (shown_p(seasons) <= 0.05)
    assert yes == ("May" in seasons)
    assert yes == (shown_p(tides) <= 0.05)
    assert yes == ("The earthquakes peak" in tides)
    assert ("Beware" in seasons) == (shown_p(format_p(other)) <= 0.05)
    season_line = wording.describe_seasons(answer, cycle, simulated=False)
    tide_line = wording.describe_tides(answer, tide, simulated=False)
    assert yes == ("cannot name its cause" in season_line)
    for line in (season_line, tide_line):
        assert line.startswith(f"{answer.capitalize()}. ")
        assert not JARGON.search(line)


@many
@given(st.lists(st.tuples(P_VALUES, st.booleans()), min_size=4, max_size=4), st.floats(1, 4))
def test_the_headline_claims_only_what_stands_and_denies_only_what_was_ruled_out(tests, cost):
    findings = {
        key: Finding(
            key=key,
            question=key,
            sentence=key,
            subject=f"<{key}>",
            answer=answer_for(p_value, ruled_out=ruled_out),
            p_value=p_value,
            adjusted_p_value=min(cost * p_value, 1),
        )
        for key, (p_value, ruled_out) in zip(KEYS, tests, strict=True)
    }
    untested = {"series 1": Finding(key="series 1", question="", subject="<untested>")}
    headline = headline_of(findings | untested, "May", simulated=False)
    links = [findings[key] for key in KEYS[:3]]
    assert headline.sentence.startswith(f"{headline.answer.capitalize()}. ")
    assert not JARGON.search(headline.sentence)
    assert "<untested>" not in headline.sentence
    assert (headline.answer == "yes") == (headline.p_value <= 0.05)
    assert (headline.answer == "no") == all(each.answer == "no" for each in links)
    for each in links:
        if headline.answer == "yes":
            assert (each.subject in headline.sentence) == (each.adjusted_p_value <= 0.05)
        elif headline.answer == "no" or each.answer == "yes":
            assert each.subject in headline.sentence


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
