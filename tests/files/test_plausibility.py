"""Values that no gauge or network would give are named, with their row and the likely cause."""

import re

import numpy as np
import pandas as pd
import pytest

from rainquake.data import ReadOptions, inspect_file, load_study
from rainquake.data.records.parsed_file import parse_file
from rainquake.model import InputError
from samples import catalog_frame

RANDOM = np.random.default_rng(0)
DAYS = pd.date_range("2015-01-01", periods=60)
EVENTS = pd.DataFrame(
    {
        "time": DAYS + pd.to_timedelta(RANDOM.integers(0, 86_400, 60), "s"),
        "lat": RANDOM.uniform(41, 42, 60).round(3),
        "lon": RANDOM.uniform(21, 22, 60).round(3),
        "depth_km": RANDOM.uniform(3, 15, 60).round(1),
        "mag": (1 + RANDOM.exponential(0.4, 60)).round(1),
    }
)
WANDER = np.cumsum(RANDOM.normal(size=60)).round(2)
SHOWERS = (RANDOM.exponential(6, 60) * (RANDOM.random(60) < 0.4)).round(1)
PLANES = pd.DataFrame(RANDOM.integers(5, 85, (60, 3)), columns=["strike", "dip", "rake"])


def gauge(header, values):
    return pd.DataFrame({"date": DAYS, header: values})


def spoiled(frame, value, *headers):
    """With the value in lines 7, 17 and 27 of the file."""
    frame = frame.copy()
    frame.loc[[5, 15, 25], list(headers or frame.columns[-1:])] = value
    return frame


CLEAN = {
    "events": EVENTS,
    "snow": gauge("swe_mm", 100 + WANDER),
    "level": gauge("level_m", 400 + WANDER),
    "heat": gauge("temp_c", 20 + WANDER / 2),
    "rain": gauge("rain_mm", SHOWERS),
    "flow": gauge("flow (L/s)", 20 + WANDER),
    "stress": gauge("stress_kpa", WANDER),
    "planes": PLANES,
}
DOUBTFUL = {
    "magnitude 0": (spoiled(EVENTS, 0), "Line 7.*exactly 0"),
    "magnitude -5": (spoiled(EVENTS, -5), "Line 7.*far below.*missing_value"),
    "km as metres": (EVENTS.rename(columns={"depth_km": "depth_m"}), "Line 2.*look like km"),
    "in the air": (spoiled(EVENTS, -50, "depth_km"), "Line 7.*above any mountain"),
    "no place": (spoiled(EVENTS, 0, "lat", "lon"), "Line 7.*not located"),
    "a lost sign": (spoiled(EVENTS, -21.5, "lon"), "Line 7.*sign may be wrong"),
    "the future": (spoiled(EVENTS, pd.Timestamp("2215-01-01"), "time"), "Line 7.*future"),
    "twelve hours": (
        EVENTS.assign(time=EVENTS.time.dt.strftime("%F %I:%M:%S")),
        "Line 2.*AM and PM",
    ),
    "negative snow": (spoiled(CLEAN["snow"], -77), "Line 7.*less snow than none.*to -77"),
    "a level's code": (spoiled(CLEAN["level"], 0), "Line 7.*far from every other.*to 0"),
    "a well's code": (spoiled(gauge("depth to water (m)", 9 + WANDER / 9), 555), "Line 7.*to 555"),
    "heat's code": (spoiled(CLEAN["heat"], -55), "Line 7.*far from every other"),
    "a total as a day": (gauge("rain_mm", [*SHOWERS[:-1], 932]), "Line 61.*counter's whole total"),
    "an unseen total": (gauge("rain_mm", np.arange(60) + 0.5), "Line 2.*running total"),
    "a year in inches": (
        pd.DataFrame(
            {
                "date": pd.date_range("2015", periods=730),
                "rain_mm": [4.0, 0] * 182 + [0.16, 0] * 183,
            }
        ),
        "Line 367.*unit may change",
    ),
    "days in °F": (
        gauge("temp_c", [*WANDER[:50] / 9, *(32 + WANDER[50:] / 5)]),
        "Line 52.*unit may change",
    ),
    "a code in the rain": (
        gauge("rain_mm", [*SHOWERS[:54], 60, *[99.9] * 5]),
        "Line 57.*code for a gap",
    ),
    "two stations": (
        CLEAN["rain"].assign(station=["A"] * 30 + ["B"] * 30),
        'follow each other: "A" and "B"',
    ),
    "litres as m3": (gauge("flow (m3/s)", 20 + WANDER), "Line 2.*any well.*flow_unit"),
    "volume as rate": (gauge("flow (L/s)", np.arange(60)), "Line 61.*volume so far"),
    "a stress's code": (spoiled(CLEAN["stress"], 5555), "Line 7.*far from every other"),
    "no mechanism": (spoiled(PLANES, 0, *PLANES), "Line 7.*no mechanism"),
    "radians": (np.radians(PLANES), "radians"),
}


@pytest.mark.parametrize("name", CLEAN)
def test_clean_values_raise_no_doubt(name):
    assert not any(re.match(r"Line \d", note) for note in inspect_file(CLEAN[name]).notes)


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubt_names_its_row_and_cause(name):
    frame, doubt = DOUBTFUL[name]
    assert any(re.search(doubt, note) for note in inspect_file(frame).notes)


@pytest.mark.parametrize(
    ("name", "code"), [("magnitude 0", 0), ("magnitude -5", -5), ("negative snow", -77)]
)
def test_its_advice_settles_it(name, code):
    frame = DOUBTFUL[name][0]
    found = inspect_file(frame, ReadOptions(missing_value=code))
    assert not any(re.match(r"Line \d", note) for note in found.notes)
    mean = frame.iloc[:, -1][frame.iloc[:, -1] != code].mean()
    assert pytest.approx(mean) in found.figures.values()


def test_heights_named_as_depths_are_doubted():
    heights = EVENTS.assign(depth_km=5 - EVENTS.depth_km).rename(columns={"depth_km": "elev_km"})
    found = inspect_file(heights, ReadOptions(columns={"depth": "elev_km"}))
    assert re.search("counts upwards.*depth_positive", " ".join(found.notes))


def test_days_that_may_be_minutes_are_named_with_or_without_an_origin():
    log = pd.DataFrame({"time": [0, 5, 10], "flow (L/s)": [1, 2, 0]})
    for options in (ReadOptions(), ReadOptions(time_origin="2020-01-01")):
        assert re.search("as days.*time_format", " ".join(inspect_file(log, options).notes))
    minutes = inspect_file(log, ReadOptions(time_format="minutes"))
    assert minutes.figures["injected_m3"] == pytest.approx(0.9)


def test_a_stored_study_opens_whole_and_gets_the_doubt_as_a_note(study_file, example):
    events = catalog_frame(example).rename(columns={"depth_km": "depth_m"})
    events["latitude"] += np.linspace(0, 0.05, len(events))
    events.to_csv(study_file.with_name("catalog.csv"), index=False)
    study = load_study(study_file)
    assert len(study.catalog) == len(example.catalog)
    assert any("look like km" in note for note in study.notes)


def test_the_real_files_raise_no_doubt_but_for_magnitudes_that_are_0_for_none(shared):
    doubted, read = set(), 0
    folders = [shared, shared.with_name("controls")]
    for path in (path for folder in folders for path in folder.rglob("*.*")):
        if {"awkward", "relocation"} & set(path.parts) or path.suffix in (".md", ".toml"):
            continue
        try:
            kind = inspect_file(path).kind
        except InputError:
            continue  # such as a list of stations
        read += 1
        if kind == "flow":
            doubts = [note for note in inspect_file(path).notes if note.startswith("Line")]
        else:
            doubts = parse_file(path, kind, ReadOptions()).table.doubts
        doubted |= {(path.parent.name, "exactly 0" in str(doubt)) for doubt in doubts}
    assert read > 100
    assert doubted == {("miyagi", True), ("catalog", True)}
