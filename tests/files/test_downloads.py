import socket
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import requests

from mock_services import CELL_HEIGHT_M, HEADER, MockServices
from rainquake.data import read_catalog
from rainquake.data.services import fetching
from rainquake.data.services.gazetteer import find_places
from rainquake.data.services.grids import Area, box_between, download_area, download_cost
from rainquake.data.services.open_meteo import today
from rainquake.data.services.places import AUTOMATIC, Place, download
from rainquake.data.services.registry import event_services_at
from rainquake.data.services.sites import PLACES
from rainquake.data.studies.study_file import build_study
from rainquake.data.studies.suggested_settings import with_suggestions
from rainquake.model import InputError
from rainquake.model.records.coordinates import distance_km

PLACE = Place(
    latitude=47.755,
    longitude=12.85,
    first_year=2002,
    last_year=2010,
    radius_km=11.132,
    events="usgs",
)


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr(fetching, "sleep", waited.append)
    return waited


@pytest.fixture
def study_of(services, tmp_path):
    return lambda place, **options: build_study(
        download(place, tmp_path, **options), tmp_path.joinpath
    )


def test_a_place_becomes_a_study_by_the_documented_requests(study_of, services, example):
    shares = []
    study = study_of(PLACE, progress=shares.append)
    assert len(study.catalog) == len(example.catalog)
    np.testing.assert_allclose(study.weather.rain_mm, example.weather.rain_mm)
    assert study.periods.fit[0].year == 2002
    assert study.site.elevation_m == 1000
    assert len(study.events) == len(study.catalog)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert "CC BY 4.0" in " ".join(study.remarks)
    assert "USGS" in " ".join(study.remarks)
    assert (
        services.requests[0][1].items()
        >= {"format": "text", "maxradius": "0.1", "eventtype": "earthquake"}.items()
    )
    assert services.requests[-1][1].items() >= {"timezone": "GMT", "models": "era5"}.items()
    asked = len(services.requests)
    study_of(PLACE)
    assert len(services.requests) == asked, "the local copies are used"


@pytest.mark.parametrize("status", [400, 413])
def test_too_many_events_are_fetched_in_parts_and_none_twice(study_of, services, status):
    seam = services.events[:1].assign(time=pd.Timestamp("2002-01-01") + pd.Timedelta(days=1825 / 8))
    services.events = pd.concat([services.events, seam], ignore_index=True)
    services.limit, services.too_many = 150, status
    assert len(study_of(PLACE).catalog) == len(services.events)
    ends = {query.get("endtime") for _, query in services.requests}
    assert seam.time.iloc[0].isoformat() in ends


@pytest.mark.parametrize("name", ["geonet", "ingv", "ncedc", "scedc", "lmu"])
def test_each_services_habits_lose_no_event(study_of, services, name):
    types = np.resize(["earthquake", "", "", "qb"], len(services.events))
    events = services.events = services.events.assign(type=types, mag=services.events.mag.round(1))
    services.like, place = name, replace(PLACE, events=name, radius_km=2, min_magnitude=0.3)
    near = distance_km(events.latitude, events.longitude, place.centre) <= 2
    wanted = events[near & (events.mag >= 0.3) & (types != "qb")]
    catalog = study_of(place).catalog
    assert len(events) / 2 > len(catalog) == len(wanted) > 100
    assert sorted(catalog.longitudes) == sorted(wanted.longitude)


@pytest.mark.parametrize("fault", ["round count", "short line", "504"])
def test_a_cut_or_slow_reply_is_asked_for_in_halves(study_of, services, example, fault, waits):
    if fault == "short line":
        services.script = [
            (200, f"{HEADER}\nid0|2002-01-06T08:45:42|47.7|12.8|3|mock|ml|0.6|X\nid1|2002-01")
        ]
    services.cut_at, services.slow_days = (
        100 if fault == "round count" else None,
        400 * (fault == "504"),
    )
    assert len(study_of(PLACE).catalog) == len(example.catalog)
    assert waits == []


def test_a_time_out_halves_the_span(study_of, services, example, monkeypatch):
    request, spans = fetching._request, []

    def slow_at_first(address, query):
        spans.append(query.get("endtime"))
        if len(spans) == 1:
            raise requests.ReadTimeout
        return request(address, query)

    monkeypatch.setattr(fetching, "_request", slow_at_first)
    assert len(study_of(PLACE).catalog) == len(example.catalog)
    assert [end[:4] for end in spans[:2]] == ["2006", "2004"]


def test_a_reply_that_breaks_off_is_tried_again_and_never_kept(study_of, services):
    place, broken = (
        replace(PLACE, events=None),
        (200, '{"daily": {"time": ["1995Unexpected error while streaming data'),
    )
    services.script = [broken] * 4
    with pytest.raises(InputError, match="broke off"):
        study_of(place)
    services.script = [broken]
    assert study_of(place).weather.days == 5844


@pytest.mark.parametrize(("quota", "waited"), [("Daily", []), ("Minutely", [60])])
def test_a_spent_quota_is_named(study_of, services, waits, quota, waited):
    services.script = [
        (429, f'{{"error": true, "reason": "{quota} API request limit exceeded."}}')
    ] * 2
    with pytest.raises(InputError, match=f"{quota} API request limit exceeded"):
        study_of(replace(PLACE, events=None))
    assert waits == waited


def test_a_station_in_both_of_dwds_networks_gets_the_years_of_both(study_of, services, example):
    services.rain_network = True
    assert study_of(replace(PLACE, dwd_station=42)).weather.end == example.weather.end


def test_dwd_passes_on_the_true_cause(study_of, services):
    services.weather = services.weather[:"1999"]
    with pytest.raises(InputError, match="do not overlap"):
        study_of(replace(PLACE, dwd_station=42))


def test_the_radius_grows_and_the_next_service_stands_in(study_of, services):
    services.events = services.events.assign(latitude=services.events.latitude + 0.2)
    services.script = [(403, "Closed for repairs")]
    study = study_of(replace(PLACE, events=AUTOMATIC, radius_km=None))
    source = study.settings["download"]
    assert source["events"] == "emsc"
    assert source["radius_km"] == 30
    assert any("LMU" in note and "Closed for repairs" in note for note in study.remarks)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("bad reichenhall", ["Bad Reichenhall, Bavaria, Germany"]),
        ("Staufen", ["Staufen, Bavaria, Germany", "Staufen, Switzerland"]),
        ("Staufen, CH", ["Staufen, Switzerland"]),
        ("-33.4, -70.6", ["33.4° S, 70.6° W"]),
    ],
)
def test_a_name_finds_its_places(services, text, names):
    assert [match.name for match in find_places(text)] == names


@pytest.mark.parametrize("reply", [(204, ""), (200, HEADER + "\n")])
def test_no_events_is_said_plainly(study_of, services, reply):
    services.script = [reply] * 2
    with pytest.raises(InputError, match="has no earthquakes within"):
        study_of(PLACE)


def test_rate_limits_are_waited_out_but_not_for_ever(study_of, services, waits):
    services.script = [(429, "", ("Retry-After", "7")), (503, "")]
    assert study_of(PLACE).catalog is not None
    assert waits == [7, 4]
    services.script = [(429, "")] * 4
    with pytest.raises(InputError, match=r"limiting requests \(429\)"):
        study_of(replace(PLACE, latitude=1))


@pytest.mark.parametrize(
    ("events", "reply", "message"),
    [
        (
            None,
            (400, '{"error": true, "reason": "Latitude must be in range"}'),
            ": Latitude must be in range$",
        ),
        (None, (200, "<html>Sign in</html>"), "something other than daily weather"),
        ("sed", (200, "<html>Sign in</html>"), "something other than a list of events"),
        ("sed", (403, "Error 403: Forbidden"), r"refused the request \(403\)"),
    ],
)
def test_a_refusal_carries_its_reason_and_is_not_remembered(
    study_of, services, events, reply, message
):
    services.script = [reply]
    with pytest.raises(InputError, match=message):
        study_of(replace(PLACE, events=events))
    assert study_of(replace(PLACE, events=events)).weather.days == 5844


def test_a_silent_service_times_out_and_a_missing_one_means_offline(
    study_of, services, monkeypatch
):
    monkeypatch.setattr(fetching, "TIMEOUTS_S", (1, 0.05))
    services.delay = 0.3
    with pytest.raises(InputError, match="did not answer in time"):
        study_of(PLACE)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("RAINQUAKE_SERVICES", f"*=http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(InputError, match="may be offline"):
            study_of(PLACE)


def test_dwd_joins_the_historical_and_recent_zips(study_of, example):
    weather = study_of(replace(PLACE, dwd_station=42)).weather
    rain, late = example.weather.rain_mm, (5 + 50 / 60) / 24
    np.testing.assert_allclose(weather.rain_mm[1:], (1 - late) * rain[1:] + late * rain[:-1])
    with pytest.raises(InputError, match="no daily values for station 00007"):
        study_of(replace(PLACE, dwd_station=7))


def test_only_listed_services_can_be_called(study_of, services):
    with pytest.raises(InputError, match="must be one of usgs"):
        study_of(replace(PLACE, events=services.address))
    assert services.requests == []


@pytest.mark.parametrize("name", PLACES)
def test_every_ready_made_place_runs(study_of, services, name):
    place = PLACES[name]
    days = pd.date_range("1975", "2100")
    services.weather, kept = (
        pd.DataFrame({"rain_mm": 2.0, "tmean_c": 5.0}, index=days),
        services.weather,
    )
    services.events = services.events.assign(
        latitude=place.latitude,
        longitude=place.longitude,
        time=services.events.time + (pd.Timestamp(place.period[0]) - pd.Timestamp("2002")),
    )
    try:
        study = study_of(place)
    finally:
        services.weather = kept
    assert f"Published: {place.published}" in study.remarks
    assert (study.catalog is None) == (name == "hochstaufen")
    assert study.spin_up_days >= 4 * 365


def test_a_summit_gets_the_temperature_and_height_of_the_land_around_it(
    study_of, services, example
):
    services.point_height_m = 3400
    study = study_of(PLACE)
    np.testing.assert_allclose(study.weather.temperature_c, example.weather.temperature_c)
    assert study.site.elevation_m == CELL_HEIGHT_M
    assert study.parameters.depth_bottom_km <= example.catalog.depths_km.max() + 1.5
    assert "The ground at 1,000 m" in " ".join(study.remarks)
    assert "never melts" not in " ".join(study.remarks)


def test_snow_that_never_melts_is_warned_of(study_of, services):
    services.weather = services.weather.assign(tmean_c=services.weather.tmean_c - 18)
    assert "of it never melts" in " ".join(study_of(PLACE).remarks)


def with_blasts(events):
    """Two in three are blasts, at the surface and soon after noon."""
    types = np.resize(["earthquake", "quarry blast", "blast"], len(events))
    types = np.where(np.arange(len(events)) % 9 == 2, "mining event", types)
    noon = events.time.dt.normalize() + pd.to_timedelta(12 * 3600 + events.index, "s")
    natural = types == "earthquake"
    return events.assign(
        type=types,
        time=events.time.where(natural, noon),
        depth_km=events.depth_km.where(natural, 0),
    )


def test_blasts_named_in_the_place_are_left_out(study_of, services):
    services.like, services.events = "nrcan", with_blasts(services.events)
    study = study_of(replace(PLACE, events="nrcan"))
    assert len(study.uncut_catalog) == (services.events.type == "earthquake").sum()
    assert "mining event" in " ".join(study.remarks)
    assert "working hours" not in " ".join(study.remarks)


def test_blasts_with_an_empty_type_are_warned_of(study_of, services):
    services.like, services.events = "emsc", with_blasts(services.events)
    assert "working hours" in " ".join(study_of(replace(PLACE, events="emsc")).remarks)


def test_a_slab_is_left_out_and_neither_sets_the_faults_nor_fills_the_circle(study_of, services):
    crust = services.events.assign(latitude=services.events.latitude + 0.2)
    slab = services.events.assign(depth_km=np.linspace(54, 129, len(crust)))
    services.events = pd.concat([crust, slab, slab.assign(mag=slab.mag + 2)], ignore_index=True)
    study = study_of(replace(PLACE, radius_km=None))
    assert study.settings["download"]["radius_km"] == 30
    assert len(study.uncut_catalog) == len(crust)
    assert study.parameters.depth_bottom_km < 6
    assert f"leaves out {2 * len(slab):,} deeper ones" in " ".join(study.remarks)


def test_a_place_with_only_a_slab_says_so(study_of, services):
    services.events = services.events.assign(depth_km=120.0)
    with pytest.raises(InputError, match="deeper than 30 km"):
        study_of(PLACE)


@pytest.mark.parametrize(
    ("depths", "limit", "bottom", "reason"),
    [
        ([5] * 20 + [90] * 80, 30, 5.5, "leaves out 80 deeper ones"),
        ([5] * 20 + [90] * 70 + [None] * 10, 30, 5.5, "and 10 with no depth"),
        ([5] * 15 + [90] * 5 + [None] * 80, None, 5.5, "80 events have none"),
        ([90] * 100, None, None, "all events with a depth lie deeper"),
    ],
)
def test_ones_own_file_is_cut_at_a_slab_too(tmp_path, depths, limit, bottom, reason):
    frame = pd.DataFrame({"time": pd.date_range("2001", periods=100), "depth_km": depths})
    frame.assign(mag=2.0).to_csv(tmp_path / "events.csv", index=False)
    settings = with_suggestions({"catalog": {"file": "events.csv"}}, tmp_path.joinpath)
    assert settings["catalog"].get("max_depth_km") == limit
    assert settings.get("parameters", {}).get("depth_bottom_km") == bottom
    assert reason in settings["reasons"]["catalog.max_depth_km"]


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("noa", (38.25, 21.73)),
        ("ign", (37.18, -3.6)),
        ("ign", (28.6, -17.85)),
        ("icgc", (42.18, 2.49)),
        ("koeri", (41.01, 28.95)),
        ("koeri", (38.42, 27.14)),
        ("auspass", (-34.93, 138.6)),
        ("niep", (45.7, 26.6)),
        ("usp", (-5.54, -35.82)),
        ("texnet", (31.42, -103.49)),
        ("usgs", (35.47, -97.52)),
        ("franceseisme", (43.1, -0.05)),
    ],
)
def test_the_national_service_comes_first(name, point):
    first, *others = event_services_at(*point)
    assert first == name
    assert "isc" in others


def test_a_service_with_only_its_last_years_gives_way_to_a_longer_record(
    study_of, services, monkeypatch
):
    recent = services.events.assign(time=pd.date_range("2009", "2010-12", len(services.events)))
    with MockServices() as local:
        local.events = recent
        monkeypatch.setenv("RAINQUAKE_SERVICES", f"*={services.address} lmu={local.address}")
        study = study_of(replace(PLACE, events=AUTOMATIC, radius_km=None))
    assert study.settings["download"]["events"] == "emsc"
    assert study.settings["download"]["radius_km"] == 15


def test_a_region_ends_where_the_iscs_lag_begins():
    area = Area(box=box_between(-34, -33, -71, -70))
    assert area.source == "isc"
    assert 730 <= (today() - area.period[1]).days <= 762
    assert "up to 2 years late" in download_cost(area).sentence
    assert replace(area, events="usgs").period[1] == date(today().year, 1, 1)


def test_a_region_leaves_out_its_slab_and_keeps_events_with_no_depth(services, tmp_path):
    depths = np.resize([3.0, np.nan, 95.0], len(services.events))
    services.events = services.events.assign(depth_km=depths)
    area = Area(box=box_between(47.5, 48, 12.5, 13), first_year=2002, last_year=2010)
    events, _ = download_area(area, tmp_path)
    assert len(read_catalog(events)) == (depths != 95).sum()
    assert "deeper than 30 km" in download_cost(area).sentence
