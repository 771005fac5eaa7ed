"""The scan: its cells, its shared orders, its q-values, and what it finds."""

import pickle
from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

import rainquake as rq
from rainquake.data.examples.region import PLANTED
from rainquake.model.aftershocks.omori import OmoriSums
from rainquake.model.constants import KM_PER_DEGREE
from rainquake.model.records.coordinates import LocalFrame, distance_km
from rainquake.model.scans.cells import cut_into_cells
from rainquake.model.scans.multiple_testing import LEVELS, levels_reached, q_values, regional_test
from rainquake.model.scans.shared_permutations import restricted_permutations, shared_permutations
from rainquake.model.scans.wording import cell_row
from rainquake.model.study.study import ScanSelection
from rainquake.model.verdicts.ranking import permutation_p_values

pytestmark = pytest.mark.xdist_group("examples")


def near(catalog, place, km=6):
    return catalog.select(distance_km(catalog.latitudes, catalog.longitudes, place) < km)


@pytest.mark.parametrize("centre", [(0, 0), (46, 12), (-78, -60), (51.5, 180), (-16, -179.99)])
def test_cells_have_one_area_and_keep_every_small_cluster_whole(centre):
    random, frame = np.random.default_rng(1), LocalFrame(*centre)
    for _ in range(30):
        places = random.uniform(-10, 10, 2) + random.uniform(-2.4, 2.4, (60, 2))
        latitudes, longitudes = frame.to_degrees(places)
        ((box, members),) = cut_into_cells(latitudes, longitudes, 10.0)
        assert len(members) == 60
        assert box.holds(latitudes, longitudes).all()
        band = np.diff(np.sin(np.radians([box.south, box.north])))[0]
        assert band * np.degrees(box.east - box.west) * KM_PER_DEGREE**2 == pytest.approx(100)


def test_a_cell_holds_exactly_the_events_in_its_box_and_few_are_in_none():
    latitudes, longitudes = np.random.default_rng(2).normal((10, 20), 0.15, (5000, 2)).T
    cells = cut_into_cells(latitudes, longitudes, 10.0)
    for box, members in cells:
        assert np.flatnonzero(box.holds(latitudes, longitudes)).tolist() == members.tolist()
    assert len(np.unique(np.concatenate([members for _, members in cells]))) > 0.995 * 5000


def test_q_values_are_scipys():
    p_values = np.random.default_rng(3).random(200).round(2) ** 3
    np.testing.assert_allclose(q_values(p_values), stats.false_discovery_control(p_values))


def test_q_values_of_a_case_worked_by_hand():
    """By rank, 5 p / rank is 0.025, 0.075, 0.0533, 0.05 and 0.6. q is the least from there on."""
    found = q_values(np.array([0.04, 0.005, 0.6, 0.032, 0.03]))
    assert found == pytest.approx([0.05, 0.025, 0.6, 0.05, 0.05])


def test_the_omori_sum_on_a_grid_is_the_plain_double_sum():
    days, grid = np.sort(np.random.default_rng(4).uniform(0, 50, 80)), 0.125 + np.arange(240) / 4
    since = grid[:, None] - days
    plain = ((np.abs(since) + 0.05) ** -1.5 * (since > 0)).sum(axis=1)
    found = OmoriSums(days, np.zeros(80), 0.05).on_grid(0.05, 1.5, 0.125, 0.25, 240)
    np.testing.assert_allclose(found, plain, rtol=1e-5, atol=1e-50)


def test_orders_of_fewer_years_are_even_and_follow_the_whole_ones():
    orders = np.random.default_rng(5).permuted(np.tile(np.arange(6), (12_000, 1)), axis=1)
    kept = np.array([0, 2, 3, 5])
    fewer = restricted_permutations(orders, kept)
    counts = Counter(map(tuple, fewer))
    assert len(counts) == 24
    assert stats.chisquare(list(counts.values())).pvalue > 0.001
    inside = np.isin(orders[:, kept], kept)
    assert (kept[fewer][inside] == orders[:, kept][inside]).all()


@pytest.mark.parametrize("cells", [1, 500, 30_000])
def test_one_cell_alone_can_reach_a_small_q(cells):
    orders = shared_permutations(set(range(2000, 2012)), set(range(1990, 2012)), cells, 0)
    assert cells / (orders.count + 1) <= 0.05
    assert orders.years[0] == 2000
    assert shared_permutations({2010, 2011}, set(range(1990, 2012)), cells, 0).years[0] == 1990


def test_the_regional_test_is_not_fooled_by_cells_that_move_together():
    random, alarms = np.random.default_rng(6), 0
    for _ in range(200):
        scores = random.normal(size=400) + 0.3 * random.normal(size=(40, 400))
        p_values = np.array([permutation_p_values(row) for row in scores])
        test = regional_test(sum(map(levels_reached, p_values)), p_values[:, 0])
        alarms += test.p_value <= 0.05
        assert test.small_by_chance == pytest.approx(40 * test.level, abs=0.11)
    assert 2 <= alarms <= 18


def test_the_planted_cells_lead_and_no_other_is_found(scanned):
    places = np.array([(cell.latitude, cell.longitude) for cell in scanned.found]).T
    assert len(scanned.found) == len(PLANTED)
    assert all(distance_km(*places, place).min() < 5 for place in PLANTED)
    assert scanned.regional.p_value <= 0.05
    assert scanned.sentence.startswith("Yes. Simulated earthquakes follow wet spells in more")
    assert all(cell.effect.low > 1 and cell.effect.delay_days < 50 for cell in scanned.found)


def test_a_cell_with_little_is_never_a_no(scanned):
    table = scanned.to_frame()
    assert set(table[table["events"] < 100]["answer"]) == {"cannot tell"}
    few = table[table["events"] < 20]
    assert len(few) > 50
    assert few["p_value"].isna().all()
    assert few["reason"].str.contains("needs 20").all()
    assert (table[table["answer"] == "no"]["effect_high"] < 1.5).sum() >= 3


def test_the_result_is_the_same_through_pickles_and_in_any_order(region, scanned):
    def elsewhere(work, items):
        done = [
            pickle.loads(pickle.dumps(work))(pickle.loads(pickle.dumps(i))) for i in items[::-1]
        ]
        return iter(done[::-1])

    again = rq.scan(region.catalog, region.stations, mapper=elsewhere)
    assert again.to_frame().equals(scanned.to_frame()) is True
    assert again.sentence == scanned.sentence


def test_each_cell_gets_its_own_completeness_years_and_snow(region):
    events = region.catalog
    first, second = (distance_km(events.latitudes, events.longitudes, p) < 6 for p in PLANTED[:2])
    late = events.times >= np.datetime64("2014")
    catalog = events.select((first & (events.magnitudes >= 1.3)) | (second & late))
    cold = [
        replace(s, weather=replace(s.weather, temperature_c=s.weather.temperature_c - 12))
        if s.latitude > 46
        else s
        for s in region.stations
    ]
    north, south = sorted(rq.scan(catalog, cold).tested, key=lambda cell: -cell.latitude)
    assert north.min_magnitude == 1.3
    assert north.period[0].year == 2010
    assert north.driver == "rain and snowmelt"
    assert south.min_magnitude == 1.0
    assert south.period[0].year == 2014
    assert south.driver == "rain"
    assert {c.min_magnitude for c in rq.scan(catalog, cold, min_magnitude=1.1).cells} == {1.1}


def test_weather_must_be_near_and_of_the_right_years(region):
    catalog, station = near(region.catalog, PLANTED[0]), region.stations[3]
    old = replace(
        station,
        name="Closed",
        latitude=PLANTED[0][0],
        longitude=PLANTED[0][1],
        weather=replace(station.weather, start=date(1996, 1, 1)),
    )
    found = rq.scan(catalog, [old, *region.stations])
    cell = found.cells[0]
    assert cell.station == station.name
    assert "give way to others: Closed" in found.remarks[0]
    assert cell.station_km == pytest.approx(15, abs=4)
    assert "are left out" in rq.scan(region.catalog, [station], max_distance_km=20).remarks[0]
    with pytest.raises(rq.InputError, match="No cell has weather within 5 km: the nearest is"):
        rq.scan(catalog, [station], max_distance_km=5)


def test_closed_stations_do_not_cut_the_others_years(region):
    catalog, station = near(region.catalog, PLANTED[0]), region.stations[3]
    short = rq.Weather(start=station.weather.start, rain_mm=station.weather.rain_mm[:2700])
    closed = [replace(station, latitude=north, weather=short) for north in (46.1, 46.2, 48, 48.5)]
    astray = replace(station, name="Swapped", latitude=station.longitude, longitude=46.2)
    alone, among = (rq.scan(catalog, [station, *more]) for more in ([], [*closed, astray]))
    assert among.to_frame()["p_value"].equals(alone.to_frame()["p_value"])
    assert among.cells[0].period == alone.cells[0].period
    assert any(note.endswith("check their places: Swapped.") for note in among.remarks)


def test_rain_goes_before_heat_and_heat_is_named(region):
    catalog, station = near(region.catalog, PLANTED[0]), region.stations[3]
    latitude, longitude = PLANTED[0]
    heat = rq.WeatherStation(
        name="Thermometer",
        latitude=latitude,
        longitude=longitude,
        weather=replace(station.weather, rain_mm=None),
    )
    both, alone = rq.scan(catalog, [heat, station]), rq.scan(catalog, [heat])
    assert both.cells[0].driver == "rain"
    assert "only temperature" in both.remarks[0]
    assert "heat tested in place of" in alone.remarks[0]
    assert "warm or cold spells" in alone.sentence
    assert "(heat)" in " ".join(cell_row(alone.cells[0]))


def test_a_search_is_never_easier_to_pass_than_one_test(scanned):
    assert replace(scanned.cells[0], p_value=0.09, q_value=0.09).answer == "cannot tell"


def test_the_reason_for_testing_nothing_is_the_fullest_cells(region):
    station = region.stations[3]
    dry = replace(station.weather, rain_mm=0 * station.weather.rain_mm)
    found = rq.scan(near(region.catalog, PLANTED[0]), [replace(station, weather=dry)])
    assert found.sentence.endswith("its rain is the same in every year.")


def test_series_that_begin_and_end_in_other_years_still_find_the_link(region):
    def part(station, first, last):
        days = slice((first - station.weather.start).days, (last - station.weather.start).days)
        return replace(
            station, weather=rq.Weather(start=first, rain_mm=station.weather.rain_mm[days])
        )

    spans = [(date(2011, 5, 3), date(2022, 1, 1)), (date(2006, 1, 1), date(2020, 8, 9))] * 3
    stations = [part(station, *span) for station, span in zip(region.stations, spans, strict=True)]
    events = region.catalog
    keep = np.any(
        [distance_km(events.latitudes, events.longitudes, p) < 6 for p in PLANTED], axis=0
    )
    found = rq.scan(events.select(keep), stations)
    assert len(found.found) >= 3
    assert len({cell.period for cell in found.tested}) > 1


def test_the_regions_counts_are_those_of_the_table(scanned):
    p_values = scanned.to_frame()["p_value"]
    assert scanned.regional.counts.tolist() == [(p_values <= level).sum() for level in LEVELS]


def test_a_region_with_nothing_to_test_cannot_tell(region):
    found = rq.scan(region.catalog, region.stations, min_magnitude=4)
    assert {cell.answer for cell in found.cells} == {"cannot tell"}
    assert found.regional is None
    assert found.sentence.startswith("Cannot tell. No cell can be tested")
    assert found.tested == []
    assert found.to_frame()["q_value"].isna().all()
    _borders, sparse, towns = rq.plot(found).data
    assert sparse.name == "Too few to test"
    assert "Vicenza" in towns.text


def test_a_cells_study_has_its_events_and_owns_up_to_the_search(scanned):
    cell = scanned.cells[0]
    study = scanned.study(cell)
    found = rq.verdict(study, surrogates=199)
    assert found.events == cell.events
    assert found.supported is True
    assert found.answer == "yes"
    assert found.effect.ratio == pytest.approx(cell.effect.ratio, rel=0.01)
    assert f"A search of {len(scanned.tested)} cells chose this place" in found.headline.sentence
    lucky = rq.verdict(replace(study, search=ScanSelection(cells=500, q_value=0.4)), surrogates=199)
    assert lucky.p_value == found.p_value
    assert lucky.supported is False
    assert lucky.answer == "cannot tell"
    assert lucky.sentence.startswith("Possibly. ")
    assert "a search of many places" in lucky.sentence
    assert "(q = 0.4)" in lucky.findings["wet_spells"].detail
    assert lucky.headline.answer == "possibly"
    with pytest.raises(rq.InputError, match="was not tested"):
        scanned.study(scanned.cells[-1])


def test_a_scan_and_its_parts_show_and_draw_as_simulated(scanned):
    for result in (scanned, scanned.cells[0], scanned.regional):
        assert len(repr(result).splitlines()) < 25
        assert "simulated" in repr(result)
        assert "SIMULATED" in rq.plot(result).layout.title.text


def test_california_agrees_with_a_trial_on_another_grid(shared):
    """That had Long Valley at the top, and nothing that survives the correction."""
    folder = shared / "sites" / "california"
    found = rq.scan(
        folder / "catalog.csv.gz", folder / "stations.csv", min_magnitude=1, max_depth_km=5
    )
    there = [
        c for c in found.cells[:5] if distance_km(c.latitude, c.longitude, (37.585, -118.885)) < 15
    ]
    assert len(there) == 3
    assert {cell.driver for cell in there} == {"rain and snowmelt"}
    assert found.found == []
