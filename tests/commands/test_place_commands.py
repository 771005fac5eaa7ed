"""From a place's name to its answer, and on to today."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rainquake.data import load_study
from rainquake.data.services import lag, open_meteo, places
from rainquake.data.services.open_meteo import today
from rainquake.data.studies.editing import with_file
from rainquake.data.studies.store import Store

YEARS = ("--first-year", 2002, "--last-year", 2010)


def test_ask_gives_a_verdict_a_report_and_its_reasons(run, services, tmp_path):
    record = run("ask", "Bad Reichenhall", *YEARS, "-o", tmp_path / "report.html", "--json")
    assert record["supported"] is True
    assert record["p_value"] <= 0.05
    report = Path(record["path"]).read_text(encoding="utf-8")
    for words in (
        "Bad Reichenhall, Bavaria",
        "LMU",
        "Within 15 km",
        "Magnitudes from",
        "Faults from",
        "Snow lies",
        "Fit on",
    ):
        assert words in report


def test_too_few_says_so_and_what_to_try(run, refused, services, tmp_path):
    services.events = services.events[::100]
    record = run("ask", "47.755, 12.85", *YEARS, "-o", tmp_path / "report.html", "--json")
    assert record["supported"] is False
    assert record["p_value"] is None
    assert record["summary"].startswith("Too few to tell")
    assert "Try a larger radius" in refused("ask", "10, 10", *YEARS, "-o", tmp_path / "none.html")


def test_several_places_are_listed_and_none_is_guessed(run, refused, services, tmp_path):
    assert "No place called" in refused("download", "Nowhere", "-o", tmp_path)
    assert "Staufen, Switzerland (47.38° N, 8.17° E)" in refused(
        "download", "Staufen", "-o", tmp_path
    )
    assert (
        "Bavaria"
        in run("download", "Staufen", "--match", 1, *YEARS, "-o", tmp_path, "--json")["study"]
    )


def test_a_failed_download_leaves_nothing(run, refused, services, tmp_path):
    services.weather = services.weather[:"1999"]
    assert "do not overlap" in refused(
        "download", "Bad Reichenhall", *YEARS, "--dwd-station", 42, "-o", tmp_path
    )
    assert list(tmp_path.iterdir()) == []


def test_an_update_takes_revisions_keeps_the_old_study_and_lets_the_outlook_start_today(
    run, services, tmp_path
):
    services.carry_on_to_today()
    years = ("--first-year", today().year - 8, "--last-year", today().year - 2)
    path = run("download", "Bad Reichenhall", *years, "-o", tmp_path, "--json")["path"]
    before, events = load_study(path), services.events.copy()
    withdrawn, revised = events.index[events.time < pd.Timestamp(today().year - 1, 1, 1)][-2:]
    events.loc[revised, "mag"] = 4.44
    services.events = events.drop(withdrawn)
    record = run("update", path, "--json")
    after = load_study(path)
    assert load_study(record["earlier"]).fingerprint == before.fingerprint
    assert after.periods.end == today()
    assert after.weather.end == today()
    assert after.periods.fit == before.periods.fit
    since = services.events[services.events.time >= pd.Timestamp(date(years[1], 1, 1))]
    assert sorted(after.uncut_catalog.magnitudes) == sorted(since.mag)
    assert after.weather.rain_mm[-40:].tolist() == services.weather.rain_mm[-71:-31].tolist()
    found = run("outlook", path, "--weather", record["forecast"], "--json")
    assert found["origin"] == str(today())
    assert load_study(run("update", tmp_path, "--json")["path"]).fingerprint == after.fingerprint


def test_prune_shows_first_and_spares_saved_studies(run, tmp_path, monkeypatch):
    monkeypatch.setenv("RAINQUAKE_STUDIES", str(tmp_path / "studies"))
    store, drafts = Store(tmp_path / "studies"), {}
    for name in ("saved.csv", "stray.csv"):
        (tmp_path / name).write_text("date,rain_mm\n2020-01-01,3\n2020-01-02,1")
        drafts[name] = with_file(store, {}, "weather", tmp_path / name)
    store.save("owner", "Mine", store.add(drafts["saved.csv"]))

    def stored():
        return sorted(path.name for path in store.root.glob("files/*/*"))

    assert run("prune", "--delete", "--json")["files"] == [], "both are new"
    assert "stray.csv" in run("prune", "--older-than", 0)
    assert stored() == ["saved.csv", "stray.csv"]
    run("prune", "--older-than", 0, "--delete")
    assert stored() == ["saved.csv"]


def test_the_command_asks_about_a_village_and_says_what_it_took(run, refused, services, tmp_path):
    asked = refused("download", "Yellowstone", "-o", tmp_path)
    assert (
        "1. Yellowstone National Park, Wyoming, United States (44.6° N, 110.5° W), a park" in asked
    )
    assert "Is this the place? If so, add --match 1" in refused("ask", "Vesuvius", "-o", tmp_path)
    said = run("download", "Mt. Hochstaufen", *YEARS, "-o", tmp_path)
    assert '"Mt. Hochstaufen" is taken to be Hochstaufen, Bavaria, Germany: a mountain at' in said


@pytest.mark.parametrize("stored_at_summit", [False, True])
def test_an_update_keeps_the_height_of_the_temperatures(
    run, services, tmp_path, monkeypatch, stored_at_summit
):
    services.carry_on_to_today()
    services.point_height_m = 3000
    years = ("--first-year", today().year - 8, "--last-year", today().year - 2)
    with monkeypatch.context() as earlier_release:
        if stored_at_summit:
            earlier_release.setattr(open_meteo, "_elevation_like", lambda earlier: 3000)
        path = run("download", "Bad Reichenhall", *years, "-o", tmp_path, "--json")["path"]
    run("update", path)
    weather = load_study(path).weather
    true = services.weather.tmean_c[str(today().year - 8) : str(today() - timedelta(1))]
    cooling = 13 if stored_at_summit else 0
    np.testing.assert_allclose(weather.temperature_c[-len(true) :], true - cooling, atol=1e-6)


def test_the_iscs_lag_is_unknown_and_not_quiet(run, services, tmp_path, monkeypatch):
    services.carry_on_to_today()
    now = today()
    services.listed_until = now - timedelta(365 + 700)
    with monkeypatch.context() as a_year_ago:
        for module in (lag, places):
            a_year_ago.setattr(module, "today", lambda: now - timedelta(365))
        flags = ("--first-year", now.year - 9, "--last-year", (now - timedelta(365)).year)
        run("download", "Bad Reichenhall", *flags, "--events", "isc", "-o", tmp_path)
    built = load_study(tmp_path)
    assert built.periods.end <= built.known_coverage.end <= services.listed_until
    assert "lists earthquakes up to 2 years late" in " ".join(built.remarks)

    services.listed_until = now - timedelta(700)
    assert "known only before" in run("update", tmp_path)
    updated = load_study(tmp_path)
    end = updated.known_coverage.end
    assert built.known_coverage.end < end <= services.listed_until
    assert not updated.covered[-700:].any()
    listed = services.events.time.between(str(now.year - 9), str(end))
    assert (updated.uncut_catalog.times < np.datetime64(end)).sum() == listed.sum()
    assert run("outlook", tmp_path, "--json")["origin"] == str(end)


def test_only_the_iscs_last_years_are_given_with_a_warning(run, services, tmp_path):
    services.carry_on_to_today()
    services.events = services.events[services.events.time < str(today() - timedelta(200))]
    flags = ("--first-year", today().year - 2, "--events", "isc", "-o", tmp_path)
    assert "may lack earthquakes" in run("download", "Bad Reichenhall", *flags)
    run("update", tmp_path)
    assert not load_study(tmp_path).covered[-200:].any()
