import socket
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mock_services import HEADER
from rainquake.data.services import fetching
from rainquake.data.services.places import PLACES, Place, download
from rainquake.data.study_file import build_study
from rainquake.model import InputError

PLACE = Place(latitude=47.755, longitude=12.85, first_year=2002, last_year=2010, radius_km=11.132)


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
    assert (study.periods.fit[0].year, study.site.elevation_m) == (2002, 1000)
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


def test_a_service_that_takes_no_event_type_is_asked_without(study_of, services, example):
    services.takes_event_type = False
    assert len(study_of(PLACE).catalog) == len(example.catalog)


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
    days = pd.date_range("1980", "2022")
    services.weather, kept = (
        pd.DataFrame({"rain_mm": 2.0, "tmean_c": 5.0}, index=days),
        services.weather,
    )
    services.events = services.events.assign(
        latitude=place.latitude,
        longitude=place.longitude,
        time=services.events.time - pd.Timedelta(days=4000),
    )
    try:
        study = study_of(place)
    finally:
        services.weather = kept
    assert (study.catalog is None, study.spin_up_days >= 4 * 365) == (name == "hochstaufen", True)
