"""A network's files in, relocated catalogues out, and the way into a study."""

import pickle
import shutil
from dataclasses import replace

import numpy as np
import obspy
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from network_files import (
    obspy_catalog,
    pick_rows,
    some_events,
    station_rows,
    station_xml,
    stream_of,
    write_network,
)
from rainquake.data import (
    ReadOptions,
    inspect_file,
    load_survey,
    read_catalog,
    read_mechanisms,
    read_polarities,
    write_relocation,
)
from rainquake.data.studies.store import Store
from rainquake.data.studies.study_file import build_study
from rainquake.data.studies.study_tables import write_study_tables
from rainquake.data.surveys.handover import hand_over
from rainquake.data.surveys.stations import read_stations
from rainquake.data.surveys.velocity_models import read_topography, read_velocity
from rainquake.model import Catalog, InputError, Layers, compare_waveforms


@pytest.fixture(scope="module")
def events(swarm):
    return some_events(swarm, "CL141")


@pytest.fixture
def files(tmp_path, swarm, events):
    return write_network(tmp_path, swarm, events)


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("kind", ["CSV", "QUAKEML", "NORDIC"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_picks_of_each_format(files, tmp_path, events, kind):
    path = files[0] if kind == "CSV" else tmp_path / "picks"
    if kind != "CSV":
        obspy_catalog(events).write(str(path), kind)
    for read, event in zip(load_survey(path, files[1]).events, events, strict=True):
        assert read.magnitude == event.magnitude
        assert len(read.picks) == len(event.picks)
        for pick in event.picks:
            own = read.pick(pick.station, pick.phase)
            assert abs(own.time - pick.time) <= np.timedelta64(10 if kind == "NORDIC" else 0, "ms")
            assert (read.name, own.error_s) == (event.name, pick.error_s) or kind == "NORDIC"


def test_a_table_of_picks_as_a_person_types_it(files, tmp_path):
    text = (
        "Event ID;Sta;Phase;Pick time (UTC);Weight class;First motion\n"
        "7;XX.sim01;Pg;13.08.2002 10:00:01,25;0;U\n7;SIM01;Sg;13.08.2002 10:00:02,5;2;\n"
        "7;SIM02;P;13.08.2002 10:00:01,5;6;D\n7;SIM02;IAML;13.08.2002 10:00:03;;\n"
    )
    survey = load_survey(written(tmp_path / "typed.csv", text), files[1])
    found = [
        (p.station, p.phase, str(p.time)[17:22], p.error_s, p.polarity)
        for p in survey.events[0].picks
    ]
    assert found == [("SIM01", "P", "01.25", 0.01, 1), ("SIM01", "S", "02.50", 0.1, 0)]
    assert sum("Left out" in note for note in survey.notes) == 2


def test_two_readings_of_one_earthquake_become_one(files, events):
    rows = pick_rows(events[:1])
    pd.concat([rows[:12], rows[8:].assign(event="again")]).to_csv(files[0], index=False)
    (event,) = load_survey(*files[:2]).events
    assert len(event.picks) == 20
    assert "second reading" in event.notes[0]


def test_stations_and_waveforms_of_each_format(files, tmp_path, swarm, events):
    origin = swarm.survey.frame.latitude, swarm.survey.frame.longitude
    (tmp_path / "sac").mkdir()
    for number, trace in enumerate(trace for event in events for trace in stream_of(event)):
        trace.write(str(tmp_path / "sac" / f"{number}.sac"), "SAC")
    written(tmp_path / "sac" / "README", "About these files")
    zipped = shutil.make_archive(tmp_path / "sac", "zip", tmp_path / "sac")
    inventory = station_xml(swarm.survey, tmp_path / "stations.xml", ["SIM02"])
    for stations, waveforms, sign in ((files[1], files[2], 1), (inventory, zipped, -1)):
        survey = load_survey(files[0], stations, waveforms=waveforms, origin=origin)
        assert np.array(list(survey.stations.values())) == pytest.approx(
            np.array(list(swarm.survey.stations.values())), abs=1e-6
        )
        ours, theirs = (
            {(r.station, r.channel): r for r in e.recordings}["SIM02", "HHZ"]
            for e in (survey.events[0], events[0])
        )
        assert np.array_equal(ours.samples, sign * theirs.samples)
        assert abs(ours.start - theirs.start) < np.timedelta64(100, "us")
    assert "README is left out. It is neither miniSEED nor SAC." in survey.notes


def test_split_files_are_joined_and_a_true_gap_is_noted(files, events):
    for event, gap_s in ((events[1], 0.005), (events[2], 1.0)):
        stream, path = stream_of(event), files[2] / f"{event.name}.mseed"
        cut = stream[0].stats.starttime + 4
        stream.slice(None, cut).write(str(path), "MSEED")
        stream.slice(cut + gap_s).write(f"{path}.more", "MSEED")
    similarity = compare_waveforms(load_survey(*files[:2], waveforms=files[2]))
    assert similarity.events.tolist() == [0, 1]
    assert "has a gap in the window" in similarity.notes[events[2].name]


def test_files_that_cannot_work_are_named(files, tmp_path, swarm, events):
    picks, stations, _ = files
    (tmp_path / "stream.pickle").write_bytes(pickle.dumps(stream_of(events[0])))
    station_rows(swarm.survey).assign(station=list("ABCDEFGHIJ")).to_csv(
        tmp_path / "others.csv", index=False
    )
    far = written(tmp_path / "far.csv", "lat,lon,elevation\n10,10,5\n10,11,5\n11,10,5\n11,11,5\n")
    for arguments, more, cause in (
        ((stations, stations), {}, 'stations.csv: It needs a column named "event"'),
        ((picks, picks), {}, 'picks.csv: It needs a column named "latitude"'),
        ((picks, tmp_path / "others.csv"), {}, "No picked station"),
        (
            (written(tmp_path / "cut.xml", "<q:quakeml><event"), stations),
            {},
            "cannot be read as QuakeML",
        ),
        ((picks, stations), {"waveforms": tmp_path / "stream.pickle"}, "neither miniSEED nor SAC"),
        ((picks, stations), {"waveforms": tmp_path / "none"}, "no such file"),
        ((picks, stations), {"topography": far}, "far.csv: It covers none of the stations"),
        (
            (picks, stations),
            {"velocity": written(tmp_path / "v.csv", "depth,vp,vs\n0,3,5\n")},
            "Line 2",
        ),
    ):
        with pytest.raises(InputError, match=cause):
            load_survey(*arguments, **more)
    with pytest.raises(InputError, match=r'Line 3.*"S" is not P, SV or SH'):
        read_polarities(
            written(
                tmp_path / "p.csv",
                "station,phase,azimuth,takeoff,polarity\nA,P,1,2,1\nA,S,1,2,-1\n",
            )
        )


def test_lengths_without_a_unit_or_a_direction(tmp_path):
    found = read_stations(written(tmp_path / "s.csv", "station,x,y,z\nA,0,0,210\nB,5000,0,900\n"))
    assert found.places == {"A": (0, 0, -0.21), "B": (5, 0, -0.9)}
    assert "upwards" in found.notes[-1]
    for text in (
        "x,y,elevation_m\nA,0,0,5\nB,500,0,5",
        "lat,lon,elevation\nA,1,1,0.215\nB,1,2,1.2",
    ):
        with pytest.raises(InputError, match="can be in metres or km"):
            read_stations(written(tmp_path / "s.csv", f"station,{text}\n"))
    layers, notes = read_velocity(written(tmp_path / "v.csv", "depth,vp\n0,5500\n500,6000\n"), None)
    assert layers.tops_km.tolist() == [0, 0.5]
    assert "read as m" in notes[0]
    rays = written(tmp_path / "p.csv", "azimuth,takeoff (from up),polarity\n10,30,1\n")
    assert read_polarities(rays)[""][0].takeoff == 150


def test_slips_in_stations_and_picks_are_told(files, swarm, events):
    picks, stations, _ = files
    rows = station_rows(swarm.survey)
    rows.loc[3, "lat"] *= -1
    rows.to_csv(stations, index=False)
    table = pick_rows(events).assign(event=1)
    table.assign(time=table["time"].dt.round("s")).to_csv(picks, index=False)
    catalog = written(picks.with_name("other.csv"), "time,mag\n1990-01-01,1\n")
    survey = load_survey(picks, stations, catalog=catalog, options=ReadOptions(time_zone="+02:00"))
    assert [event.name for event in survey.events] == ["1", "1 (2)", "1 (3)"]
    assert "SIM04" not in survey.stations
    assert {pick.error_s for pick in survey.events[0].picks} == {0.3}
    assert abs(events[0].time - survey.events[0].time - np.timedelta64(2, "h")) < np.timedelta64(
        1, "s"
    )
    for words in ("SIM04 is left out", "are 3 events", "whole seconds", "lacks 3 of the 3"):
        assert any(words in note for note in survey.notes)
    table.assign(time=table["time"].dt.round("min")).to_csv(picks, index=False)
    with pytest.raises(InputError, match="have no seconds"):
        load_survey(picks, stations)
    with pytest.raises(InputError, match="within 1000 km of the origin"):
        load_survey(picks, stations, origin=(0, 0))


def test_seisans_station_file(shared):
    folder = shared / "relocation" / "waveforms_alpine_fault"
    table = read_stations(folder / "stations.csv")
    seisan = read_stations(folder / "STATION0.HYP", table.frame).places
    for name, place in table.places.items():
        assert seisan[name] == pytest.approx(place, abs=2e-3)


def test_velocity_models(tmp_path, swarm):
    layers, _ = read_velocity(
        written(tmp_path / "v.csv", "Depth (m),Vp (m/s),Vp/Vs\n2000,6000,1.5\n0,4000,2\n"), None
    )
    assert isinstance(layers, Layers)
    assert layers.tops_km.tolist() == [0, 2]
    assert layers.vp.tolist() == [4, 6]
    assert layers.vs.tolist() == [2, 4]
    rows = [
        (lat, lon, z, 5 + (lat - 47.75) + 0.1 * z)
        for lat in (47.6, 47.9)
        for lon in (12.7, 13)
        for z in (0, 10)
    ]
    pd.DataFrame(rows, columns=["lat", "lon", "depth_km", "vp"]).to_csv(
        tmp_path / "grid.csv", index=False
    )
    grid = read_velocity(tmp_path / "grid.csv", swarm.survey.frame)[0].vp
    assert grid.on([0.0], [11.12], [5.0]).item() == pytest.approx(5.6, abs=2e-3)


@pytest.mark.parametrize("kind", ["grid", "points", "esri"])
def test_topography(tmp_path, swarm, kind):
    frame, truth, path = swarm.survey.frame, swarm.survey.topography, tmp_path / "ground"
    longitudes, latitudes = np.meshgrid(
        12.7 + 0.002 * np.arange(140), 47.85 - 0.002 * np.arange(100)
    )
    jitter = np.random.default_rng(0).normal(0, 2e-4, latitudes.shape) * (kind == "points")
    heights = -1e3 * truth.at(frame.to_km(latitudes + jitter, longitudes))
    if kind == "esri":
        np.savetxt(
            path,
            heights,
            header="ncols 140\nnrows 100\nxllcorner 12.699\nyllcorner 47.651\ncellsize 0.002",
            comments="",
        )
    else:
        pd.DataFrame(
            {"lon": longitudes.ravel(), "lat": (latitudes + jitter).ravel(), "z": heights.ravel()}
        ).to_csv(path, index=False)
    places = np.array(list(swarm.survey.stations.values()))
    assert read_topography(path, frame).at(places) == pytest.approx(places[:, 2], abs=0.025)


@pytest.mark.parametrize("name", ["out.csv", "out.xml"])
@pytest.mark.xdist_group("examples")
def test_exports_read_back_as_a_simulated_catalogue_and_planes(tmp_path, swarm, relocated, name):
    write_relocation(swarm.survey, relocated, tmp_path / name)
    catalog, planes = read_catalog(tmp_path / name), read_mechanisms(tmp_path / name)
    assert catalog.simulated is True
    assert planes.simulated is True
    assert inspect_file(tmp_path / name).kind == "catalog"
    places = np.column_stack(
        [swarm.survey.frame.to_km(catalog.latitudes, catalog.longitudes), catalog.depths_km]
    )
    assert places == pytest.approx(np.array([event.place for event in relocated.events]), abs=1e-4)
    assert len(planes) == 2 * sum(e.mechanism.good for e in relocated.events if e.mechanism)


@pytest.mark.xdist_group("examples")
def test_the_quakeml_is_valid_and_its_ellipsoid_is_the_covariance(tmp_path, swarm, relocated):
    from obspy.io.quakeml.core import _validate

    write_relocation(swarm.survey, relocated, tmp_path / "out.xml")
    assert _validate(str(tmp_path / "out.xml"))
    for read, event in zip(obspy.read_events(tmp_path / "out.xml"), relocated.events, strict=True):
        e = read.preferred_origin().origin_uncertainty.confidence_ellipsoid
        turn = Rotation.from_euler(
            "ZYX", [e.major_axis_azimuth, -e.major_axis_plunge, e.major_axis_rotation], degrees=True
        ).as_matrix()
        squares = (
            np.square(
                [
                    e.semi_major_axis_length,
                    e.semi_minor_axis_length,
                    e.semi_intermediate_axis_length,
                ]
            )
            / 3.506e6
        )
        assert turn * squares @ turn.T == pytest.approx(
            event.covariance[np.ix_([1, 0, 2], [1, 0, 2])], abs=1e-4
        )
    station_rows(swarm.survey).to_csv(tmp_path / "stations.csv", index=False)
    assert load_survey(tmp_path / "out.xml", tmp_path / "stations.csv").simulated


@pytest.mark.xdist_group("examples")
def test_the_quakeml_has_what_other_readers_expect(tmp_path, swarm, relocated, files):
    rows = station_rows(swarm.survey)
    rows.iloc[1:, 0] = "BW." + rows.iloc[1:, 0]
    rows.to_csv(files[1], index=False)
    networks = load_survey(*files[:2]).networks
    write_relocation(replace(swarm.survey, networks=networks), relocated, tmp_path / "out.xml")
    events = obspy.read_events(tmp_path / "out.xml")
    for read, event in zip(events, relocated.events, strict=True):
        assert read.preferred_magnitude().mag == event.magnitude
        assert len(read.preferred_origin().arrivals) == len(read.picks)
        assert [read.preferred_focal_mechanism()] == (read.focal_mechanisms or [None])
    assert any(read.focal_mechanisms for read in events)
    codes = {
        (p.waveform_id.station_code, p.waveform_id.network_code) for e in events for p in e.picks
    }
    assert codes == {(rows.iloc[0, 0], "XX"), *((name[3:], "BW") for name in rows.iloc[1:, 0])}


@pytest.mark.xdist_group("examples")
def test_a_name_stays_text_in_a_spreadsheet(tmp_path, swarm, relocated):
    renamed = replace(relocated, events=(replace(relocated.events[0], name="=1+1"),))
    write_relocation(swarm.survey, renamed, tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv")["event"][0] == "'=1+1"


@pytest.mark.xdist_group("examples")
def test_a_study_takes_depths_and_planes_and_keeps_its_events(tmp_path, example, swarm, relocated):
    times = np.append(
        [event.time + np.timedelta64(1, "s") for event in relocated.events[:10]],
        np.datetime64("2005-01-01"),
    )
    own = Catalog(times=times, magnitudes=np.ones(11), depths_km=np.full(11, 9.0))
    real = replace(
        example, weather=replace(example.weather, simulated=False), catalog=own, uncut_catalog=None
    )
    store = Store(tmp_path / "store")
    settings = store.adopt(write_study_tables(real, tmp_path), tmp_path.joinpath)

    def given(survey, settings):
        return build_study(
            store.read(store.add(hand_over(store, settings, survey, relocated).settings)),
            store.locate,
        )

    study = given(replace(swarm.survey, simulated=False), settings)
    assert not study.simulated
    assert study.catalog.depths_km == pytest.approx(
        [*(e.place[2] for e in relocated.events[:10]), 9], abs=1e-4
    )
    assert np.array_equal(study.catalog.times, own.times)
    assert len(study.site.planes) == 2 * sum(
        e.mechanism.good for e in relocated.events if e.mechanism
    )
    assert study.parameters.depth_top_km == pytest.approx(0.5, abs=0.5)
    assert study.parameters.depth_bottom_km == pytest.approx(4, abs=0.5)
    marked = given(swarm.survey, settings)
    assert marked.simulated
    assert (marked.catalog.depths_km == 9).all()
    assert (
        len(given(swarm.survey, {k: v for k, v in settings.items() if k != "catalog"}).catalog)
        == 68
    )
