"""From what people type to a place, against a mock with the geocoder's habits."""

import pytest

from rainquake.data.services.gazetteer import find_places
from rainquake.model import InputError


@pytest.mark.parametrize(
    ("text", "latitude"),
    [
        ("Istanbul, Turkey", 41.01),
        ("istanbul, Türkei", 41.01),
        ("Groningen, Netherlands", 53.22),
        ("Groningen, Holland", 53.22),
        ("Reno, NV", 39.53),
        ("Reno NV", 39.53),
        ("Reno, NV, U.S.A.", 39.53),
        ("Reno, Texas, USA", 33.66),
        ("Comrie, UK", 56.37),
        ("Comrie, Great Britain", 56.37),
        ("Comrie United Kingdom", 56.37),
        ("Mt. Hood", 45.37),
        ("mt hood, OR", 45.37),
        ("Mt.Hood", 45.37),
        ("Mt. St. Helens", 46.2),
        ("Mt Blanc", 45.83),
        ("Mt. Hochstaufen", 47.755),
        ("Yellowstone NP", 44.6),
        ("Yellowstone, Wyoming", 44.6),
        ("München, Bavaria", 48.14),
        ("Vesuvius, Virginia", 37.91),
    ],
)
def test_a_clear_name_is_taken_however_it_is_written(services, text, latitude):
    (match,) = find_places(text)
    assert match.latitude == latitude
    assert match.certain


@pytest.mark.parametrize(
    ("text", "first", "count"),
    [
        ("Yellowstone", "Yellowstone National Park", 8),
        ("Lassen", "Lassen Volcanic National Park", 2),
        ("Rainier", "Mount Rainier", 2),
        ("München", "Munich", 2),
        ("Reno", "Reno, Nevada", 2),
        ("Vesuvius", "Vesuvius, Virginia", 1),
        ("Staufenb", "Staufenberg", 1),
    ],
)
def test_no_namesake_wins_unasked(services, text, first, count):
    matches = find_places(text)
    assert matches[0].name.startswith(first)
    assert len(matches) == count
    assert not any(match.certain for match in matches)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Reno, France", "Did you mean Reno, Nevada, United States; or Reno, Texas"),
        ("Reno, NV, France", "Did you mean Reno, Nevada"),
        ("Lake Tahoe", "Volcanoes and lakes are seldom listed"),
        ("Mt. Vesuvius", "Volcanoes and lakes are seldom listed"),
        ("..., UK", "Give a place's name"),
    ],
)
def test_a_name_that_is_not_found_gets_advice(services, text, advice):
    with pytest.raises(InputError, match=advice):
        find_places(text)
