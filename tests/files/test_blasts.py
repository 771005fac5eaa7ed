"""Blasts that have no type: those that the text names, and those that their hours betray."""

import numpy as np
import pandas as pd
import pytest

from rainquake.data import load_study, read_catalog
from rainquake.data.records.blasts import blast_named_in

WARNING = "Quarry blasts may be mixed in"


def warns(frame):
    return any(note.startswith(WARNING) for note in read_catalog(frame).notes)


def events(solar_hours, depth=1.0, longitude=-120.0, days=None):
    """One on each day, unless the days are given."""
    days = np.arange(len(solar_hours)) if days is None else days
    hours = 24 * days + solar_hours - longitude / 15
    time = pd.Timestamp("2001-01-01") + pd.to_timedelta(np.round(3600 * hours), "s")
    place = {"latitude": 40.0, "longitude": longitude, "depth_km": depth}
    return pd.DataFrame({"time": time, **place, "mag": 1.5})


def hours(count, first=0, end=24):
    return np.random.default_rng(count).uniform(first, end, count)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Quarry blast, 12 km NE of Hope, BC", "quarry blast"),
        ("Quarry blast of magnitude 1.4, near of Belfort", "quarry blast"),
        ("8 km S of Ely (probable quarry blast)", "quarry blast"),
        ("BLAST, Labrador City", "blast"),
        ("Suspected mining blast 5 km W of Elkford", "blast"),
        ("Dynamitage, 9 km O de Fermont", "blast"),
        ("Explosion: Kiruna", "explosion"),
        ("Mining event, Sudbury, ON", "mining event (blast or rock burst)"),
        ("Mining-related event - Val-d'Or", "mining event (blast or rock burst)"),
        ("Événement minier, Malartic", "mining event (blast or rock burst)"),
        ("5 km N of Quarryville, PA", ""),
        ("Blast Beach, Seaham", ""),
        ("3 km E of Blast, TX", ""),
        ("Quarry, WI", ""),
        ("Explosion Craters, Mono", ""),
        ("Mine Centre, ON", ""),
        ("felt, not a blast", ""),
    ],
)
def test_only_a_phrase_of_its_own_names_a_blast(text, kind):
    assert blast_named_in(text) == kind


@pytest.mark.parametrize("header", ["EventLocationName", "place", "flynn_region", "Description"])
@pytest.mark.parametrize("types", [None, ["", "earthquake", "", "landslide", ""]])
def test_blasts_in_the_text_are_left_out_and_counted(header, types):
    texts = ["Blast, Hope", "Quarry blast, Hope", "Blast Beach", "Blast, Hope", None]
    frame = events(hours(5)).assign(**{header: texts}, **({"type": types} if types else {}))
    catalog = read_catalog(frame)
    assert len(catalog) == 2
    assert "3 events are left out as not earthquakes" in catalog.notes[0]
    assert "1 quarry blast" in catalog.notes[0]
    assert ("1 landslide" in catalog.notes[0]) == bool(types)


def write_study(folder, frame, selection=""):
    frame.to_csv(folder / "events.csv", index=False)
    (folder / "study.toml").write_text(
        "site = { latitude = 40, longitude = -120 }\nparameters = { model = 'TD' }\n"
        "periods = { fit = [2001-01-01, 2001-04-01], test = [2001-04-01, 2001-07-01] }\n"
        f"[catalog]\nfile = 'events.csv'\n{selection}"
    )
    return folder


def test_a_study_of_nothing_but_mining_events_still_opens_and_says_so(tmp_path):
    frame = events(hours(200)).assign(place="Mining event, Sudbury")
    frame.loc[0, ["place", "depth_km"]] = "Sudbury", 18.0
    study = load_study(write_study(tmp_path, frame, "max_depth_km = 5"))
    assert len(study.catalog) == 199
    assert any("None of the selected events is an earthquake" in note for note in study.remarks)


@pytest.mark.parametrize("longitude", [-120.0, 8.0, 175.0])
def test_shallow_events_in_working_hours_are_warned_of(longitude):
    earthquakes = events(hours(1500), 14.0, longitude)
    assert warns(pd.concat([earthquakes, events(hours(60, 10, 16), 0.0, longitude)]))
    assert not warns(pd.concat([earthquakes, events(hours(60), 0.0, longitude)]))


def test_the_sites_longitude_stands_in_for_the_events_own(tmp_path):
    frame = events(hours(200, 9, 15))[["time", "mag"]]
    assert not warns(frame)
    assert any(WARNING in note for note in load_study(write_study(tmp_path, frame)).remarks)


def test_clusters_quiet_nights_and_bare_dates_raise_no_warning():
    aftershocks = events(hours(900, 10, 14), days=np.arange(900) % 3)
    assert not warns(pd.concat([events(hours(300)), aftershocks]))
    assert not warns(events(np.append(hours(2000), hours(1500, -5, 5))))
    assert not warns(events(np.full(300, 12.0), longitude=180.0))
    assert not warns(events(np.full(300, 12.0), longitude=0.0))


@pytest.mark.parametrize(
    ("name", "types"),
    [
        ("switzerland/sed_switzerland_2023.csv", "event_type"),
        ("sites/california/catalog.csv.gz", "type"),
    ],
)
def test_a_real_catalogue_is_warned_of_only_without_its_types(shared, name, types):
    frame = pd.read_csv(shared / name)
    assert not warns(frame)
    assert warns(frame.drop(columns=types))
