import numpy as np
import pandas as pd
import pytest

from network_files import some_events, write_network
from rainquake.data import read_catalog
from rainquake.model import LocalFrame, kagan_angle
from rainquake.model.location import optional_packages

ROCK = (
    "--origin",
    47.75,
    12.84,
    "--set",
    "north_vp_km_per_s=3.6",
    "--set",
    "boundary_north_km=3.6",
    "--set",
    "spacing_km=0.3",
)


@pytest.fixture(scope="module")
def alpine(shared):
    return shared / "relocation" / "waveforms_alpine_fault"


def test_locate_from_files_to_files(run, refused, tmp_path, swarm):
    picks, stations, waveforms = write_network(
        tmp_path, swarm, some_events(swarm, "CL141", "EV0339")
    )
    command = ("locate", picks, stations, "--waveforms", waveforms, *ROCK)
    found = run(*command, "-o", tmp_path / "out.csv", "-o", tmp_path / "out.xml", "--json")
    assert [event["method"] for event in found["events"]] == [
        "absolute",
        "absolute",
        "relative",
        "relative",
    ]
    for event in found["events"]:
        assert [event[f"{k}_km"] for k in ("east", "north", "depth")] == pytest.approx(
            swarm.places[event["event"]], abs=0.6
        )
    solved = found["mechanisms"][0]
    assert (
        kagan_angle([solved[k] for k in ("strike", "dip", "rake")], swarm.sources["EV0339"].angles)
        < 25
    )
    assert len(read_catalog(tmp_path / "out.csv")) == len(read_catalog(tmp_path / "out.xml")) == 4
    moved = run(*command, "--move", "CL141-1:SIM01:P=0.1", "--json")["events"]
    assert moved[0] == found["events"][0]
    assert moved[2]["depth_km"] > found["events"][2]["depth_km"] + 0.05
    assert "must end in .csv" in refused(*command, "-o", tmp_path / "out.txt")
    assert "EVENT:STATION:PHASE" in refused(*command, "--move", "CL141-1=2")
    assert "one of stations" in refused("locate", picks)
    assert "no vertical waveform" in refused(*command, "--reference", "SIM1")


def test_the_example_says_that_it_is_simulated(run):
    text = run("families")
    assert "SIMULATED DATA" in text
    assert "form 9 families" in text


def test_without_the_extra_only_mechanism_runs(run, refused, tmp_path, monkeypatch):
    monkeypatch.setattr(optional_packages, "find_spec", lambda name: None)
    assert "pip install obspy eikonalfm" in refused("locate")
    rows = [
        ("S", "P", a, i, 1 if a % 180 < 90 else -1)
        for a in range(10, 360, 20)
        if a % 90
        for i in (40, 80, 120)
    ]
    pd.DataFrame(rows, columns=["station", "phase", "azimuth", "takeoff", "polarity"]).to_csv(
        tmp_path / "p.csv", index=False
    )
    found = run("mechanism", tmp_path / "p.csv", "--json")
    assert kagan_angle((found["strike"], found["dip"], found["rake"]), (0, 90, 0)) < 10


@pytest.mark.parametrize(("threshold", "sizes"), [(0.7, [14, 2]), (0.8, [7, 6]), (0.9, [7, 3])])
def test_the_alpine_faults_families(run, alpine, threshold, sizes):
    settings = (
        "low_hz=2 high_hz=15 window_from=origin window_start_s=0.5 window_s=5 "
        f"threshold={threshold}"
    )
    flags = [word for setting in settings.split() for word in ("--set", setting)]
    files = alpine / "picks.csv", alpine / "stations.csv", "--waveforms", alpine / "waveforms"
    found = run("families", *files, "--catalog", alpine / "events.csv", *flags, "--json")
    assert found["station"] == "GCSZ"
    assert len(found["compared"]) == 34
    assert [len(family["events"]) for family in found["families"]] == sizes


def test_the_alpine_fault_from_waveforms_to_a_catalogue(run, alpine, tmp_path):
    (tmp_path / "rock.csv").write_text(
        "top_km,vp,vp/vs\n0,5.5,1.7\n5,6,1.7\n35,6.8,1.7\n48,8,1.7\n"
    )
    files = alpine / "select.out", alpine / "stations.csv", "--waveforms", alpine / "waveforms"
    files += "--velocity", tmp_path / "rock.csv"
    said = run("locate", *files, "-o", tmp_path / "out.csv")
    ours, theirs = (
        pd.read_csv(tmp_path / "out.csv"),
        pd.read_csv(alpine / "events.csv").groupby("quake_id").first(),
    )
    assert len(ours) == len(theirs) == 39
    frame = LocalFrame(-43.3, 170.4)
    apart = frame.to_km(ours.latitude, ours.longitude) - frame.to_km(theirs.lat, theirs.lon)
    assert np.median(np.linalg.norm(apart, axis=1)) < 1
    assert ours["family"].nunique() == 2
    assert (ours["method"] == "relative").sum() >= 9
    assert "of 11 family members" in said
    assert "At FRAN, SH1, SH2, SH3 are used" in said
    left_out = ours[(ours["method"] != "relative") & (ours["event"] != ours["master"])]
    for name, lacked in zip(left_out["event"], left_out["lacked"], strict=True):
        assert f"{name}: {lacked}" in said
    assert "4 of the 6 clear delays" in ours.set_index("event")["lacked"]["20130926T151703"]
