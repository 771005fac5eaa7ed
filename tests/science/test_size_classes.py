from dataclasses import replace

import numpy as np
import pytest

from rainquake.components.figures.cycles import amplitude_by_size
from rainquake.model import Catalog, InputError, periodicity, tidal_periodicity
from rainquake.model.statistics.cycle_amplitude import first_harmonic
from rainquake.model.statistics.periodicity import hours_since_epoch
from rainquake.model.statistics.size_classes import periodicity_by_size
from rainquake.model.statistics.tidal_phase import stress_maxima, tidal_phases
from rainquake.model.statistics.wording import describe_sizes


def catalog_of(days, sizes):
    start = np.datetime64("2001-01-01", "us")
    return Catalog(times=start + (days * 864e8).astype("timedelta64[us]"), magnitudes=sizes)


def modulated(amplitudes, counts, seed=0):
    """Class n has the size n + 0.1, and a rate ∝ 1 + a cos that peaks at 06:00."""
    random = np.random.default_rng(seed)
    sizes = np.repeat(np.arange(len(counts)), 2 * np.array(counts))
    days = random.uniform(0, 3650, len(sizes))
    rates = 1 + np.array(amplitudes)[sizes] * np.sin(2 * np.pi * days)
    kept = 2 * random.random(len(days)) < rates
    return catalog_of(days[kept], sizes[kept] + 0.1)


def test_one_event_a_cycle_gives_the_papers_worked_case():
    phases = np.repeat(np.arange(8) / 8, [30] * 4 + [20] * 4)
    found = first_harmonic(phases, np.arange(200))
    assert abs(found.value) == pytest.approx(2 * np.sqrt(682.8) / 200, rel=1e-4)
    assert found.p_value == pytest.approx(0.0329, abs=0.001)
    assert found.radius(found.p_value) == pytest.approx(abs(found.value))


def test_each_class_gets_its_amplitude_its_peak_and_the_plain_tests():
    catalog = modulated([0.6, 0.3], [20_000, 20_000])
    found = periodicity_by_size(catalog, 24, edges=[1.1])
    for group, amplitude, size in zip(found.classes, (0.6, 0.3), (0.1, 1.1), strict=True):
        assert group.amplitude == pytest.approx(amplitude, abs=0.03)
        assert group.peak_phase == pytest.approx(0.25, abs=0.02)
        alone = periodicity(catalog.select(catalog.magnitudes == size), 24)
        assert group.events == alone.events
        assert group.tests.resultant_squared == alone.resultant_squared
        assert group.tests.chi_square == alone.chi_square


@pytest.mark.parametrize(
    ("amplitudes", "counts", "answer", "words"),
    [
        ((0, 0), (3000, 1000), "no cycle", "No class"),
        ((0.4, 0), (3000, 1000), "small only", "points to detection"),
        ((0.4, 0.4), (3000, 1000), "all sizes", "have the cycle too"),
        ((0.4, -0.4), (3000, 1000), "differs", "differs with size"),
        ((0, 0.4), (3000, 1000), "differs", "differs with size"),
        ((0.2, 0), (3000, 25), "cannot tell", "too few"),
        ((0.2, 0.2), (3000, 25), "cannot tell", "too few"),
    ],
)
def test_the_answer_is_right_in_most_catalogues(amplitudes, counts, answer, words):
    made = (modulated(amplitudes, counts, seed) for seed in range(40))
    results = (periodicity_by_size(catalog, 24, edges=[1]) for catalog in made)
    right = [found for found in results if found.answer == answer]
    assert len(right) >= 34
    assert words in describe_sizes(right[0])[0]
    assert sum(len(trace["x"]) for trace in amplitude_by_size(right[0])["data"]) == 2


def test_opposite_peaks_differ_though_the_largest_class_is_too_small_to_show_one():
    for seed in range(20):
        catalog = modulated([0.4, -0.4, -0.4], [1000, 1000, 60], seed)
        found = periodicity_by_size(catalog, 24, edges=[1, 2])
        assert found.answer == "differs"
        assert found.compared == found.classes[:2]


def test_the_ranges_hold_in_bursts_that_fool_schusters_test():
    held = fooled = 0
    for seed in range(200):
        random = np.random.default_rng(seed)
        days = np.repeat(random.uniform(0, 3650, 200), random.geometric(0.25, 200))
        days += random.exponential(0.02, len(days))
        found = periodicity_by_size(catalog_of(days, random.exponential(0.43, len(days))), 24)
        held += found.answer == "no cycle"
        fooled += found.classes[0].tests.schuster_p <= 0.05
    assert held >= 184
    assert fooled > 50


def test_a_tide_that_moves_only_small_earthquakes(example):
    random = np.random.default_rng(0)
    even = catalog_of(random.uniform(365, 3650, 8000), random.choice([0.5, 1.5], 8000))
    maxima = stress_maxima(example, example.parameters, 45)
    wave = np.cos(2 * np.pi * tidal_phases(hours_since_epoch(even.times), maxima))
    kept = 2 * random.random(8000) < 1 + 0.5 * wave * (even.magnitudes < 1)
    study = replace(example, catalog=even.select(kept))
    found = periodicity_by_size(study, "tide", azimuth=45, filter_hours=3)
    assert found.answer == "small only"
    assert found.classes[0].amplitude_low < 0.5 < found.classes[0].amplitude_high
    together = tidal_periodicity(study, azimuth=45, filter_hours=3)
    assert sum(group.tests.events for group in found.classes) == together.events


@pytest.mark.parametrize(
    ("period", "options", "cause"),
    [
        (0, {}, "above zero"),
        ("day", {}, "above zero"),
        ("tide", {}, "needs a site"),
        (24, {"azimuth": 45}, "only with"),
        (24, {"edges": []}, "1 to 7"),
        (24, {"edges": [np.nan]}, "finite"),
        (24, {"edges": ["IV"]}, "must be numbers"),
        (24, {"edges": [5]}, "5 and above has 0"),
        (50_000, {}, "5 different cycles"),
    ],
)
def test_bad_input_is_named(period, options, cause):
    with pytest.raises(InputError, match=cause):
        periodicity_by_size(modulated([0, 0], [100, 100]), period, **options)


def test_catalogues_that_cannot_be_compared():
    days = np.arange(100.0)
    for catalog, cause in (
        (catalog_of(days, days / 20), "same time of day"),
        (catalog_of(1.01 * days, np.ones(100)), "cannot be split"),
        (catalog_of(days[:0], days[:0]), "cannot be split"),
        (catalog_of(1.01 * days, None), "intensities"),
    ):
        with pytest.raises(InputError, match=cause):
            periodicity_by_size(catalog, 24)
