from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from rainquake.model import InputError, Parameters, Storm, Weather, forecast, outlook
from rainquake.model.outlooks.ensemble import look_ahead, prepared
from rainquake.model.outlooks.scenarios import possible_weather

ORIGIN = date(2005, 7, 9)


@pytest.fixture(scope="module")
def known(example):
    return prepared(example, Parameters(), ORIGIN)


def test_the_ensemble_is_each_earlier_years_weather_for_those_dates(example):
    record, today = example.weather, (ORIGIN - example.weather.start).days
    years = possible_weather(record, ORIGIN, Storm(total_mm=90, days=3, starts_in_days=2))
    first = (date(1995, 7, 9) - record.start).days
    assert len(years) == 10
    assert years[0].rain_mm[:today].tolist() == record.rain_mm[:today].tolist()
    assert years[0].rain_mm[today:].tolist() == [
        *record.rain_mm[first : first + 2],
        30,
        30,
        30,
        *record.rain_mm[first + 5 : first + 90],
    ]


def test_nothing_after_the_origin_can_change_a_replay(example, known):
    later = np.arange(example.weather.days) >= (ORIGIN - example.weather.start).days
    other = replace(
        example,
        weather=replace(example.weather, rain_mm=np.where(later, 50, example.weather.rain_mm)),
        catalog=example.catalog.select(example.catalog.times < np.datetime64(ORIGIN)),
    )
    replay, blind = look_ahead(example, known, None, None), outlook(other, origin=ORIGIN)
    np.testing.assert_array_equal(replay.counts_so_far, blind.counts_so_far)
    assert replay.horizons[1].observed > blind.horizons[1].observed == 0


def test_a_storm_raises_the_outlook_and_the_true_weather_covers_what_happened(example, known):
    usual, storm = (
        look_ahead(example, known, coming, 2.0) for coming in (None, Storm(total_mm=200))
    )
    assert storm.horizons[1].expected > 2 * usual.horizons[1].expected
    assert storm.horizons[1].chance > usual.horizons[1].chance
    told = look_ahead(example, known, example.weather, 2.0)
    assert all(h.low <= h.observed <= h.high for h in told.horizons)
    truth = (
        forecast(replace(example, catalog=None))
        .expected[(ORIGIN - example.periods.start).days :][:90]
        .sum()
    )
    assert told.horizons[2].expected == pytest.approx(truth, rel=0.2)
    assert told.counts_so_far[:, -1].var() > 1.3 * told.horizons[2].expected, (
        "parameters and clusters add to Poisson"
    )


def test_the_chance_of_a_larger_event_follows_gutenberg_and_richter(example, known):
    week = look_ahead(example, known, None, 4.2).horizons[2]
    assert week.chance == pytest.approx(week.expected * 10 ** (-4 * known.b.value), rel=0.25)


def test_with_known_weather_and_no_catalogue_the_range_is_poissons(example):
    bare = replace(example, catalog=None)
    found = outlook(bare, origin=ORIGIN, coming=example.weather).horizons[1]
    mean = forecast(bare).expected[(ORIGIN - example.periods.start).days :][:30].sum()
    assert [found.expected, found.low, found.high] == pytest.approx(
        [mean, *stats.poisson.ppf([0.05, 0.95], mean)], abs=1
    )
    assert (found.chance, found.observed) == (None, None)


def test_what_an_outlook_lacks_is_named(example, known):
    with pytest.raises(InputError, match="can start from 2002-01-31 to 2011-01-01"):
        outlook(example, origin=date(2030, 1, 1))
    with pytest.raises(InputError, match="needs 30 earthquakes"):
        outlook(example, origin=date(2002, 2, 1))
    with pytest.raises(InputError, match="outside the 90 days"):
        look_ahead(example, known, Weather(start=ORIGIN + timedelta(90), rain_mm=[1.0]), None)
