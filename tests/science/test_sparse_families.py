"""Relocation where stations are few, and what an event that is left out is told."""

from dataclasses import replace

import numpy as np
import pytest

from network_files import some_events
from rainquake.data.examples.swarm import published_swarm
from rainquake.data.surveys.sensors import without_faint_sensors
from rainquake.model import LocateSettings, relocate
from rainquake.model.location.survey import add_seconds

pytestmark = pytest.mark.xdist_group("examples")
QUICK = LocateSettings(spacing_km=0.4)


def only_at(event, *numbers):
    kept = {f"SIM{number:02}" for number in numbers}
    return replace(event, recordings=tuple(r for r in event.recordings if r.station in kept))


def relocated_by_name(swarm, events):
    survey = replace(swarm.survey, events=tuple(events), reference="SIM01")
    return {event.name: event for event in relocate(survey, QUICK).events}


def miss_km(swarm, event):
    return np.linalg.norm(event.offset.km - (swarm.places[event.name] - swarm.places[event.master]))


def noise_like(recording, rng):
    return replace(recording, samples=rng.standard_normal(len(recording.samples)).astype("f4"))


def test_members_beyond_the_consistency_limit_are_placed_by_their_moveout():
    wide = published_swarm(radius_km=0.3)
    found = relocated_by_name(wide, some_events(wide, "CL007"))
    far = [event for event in found.values() if any("stray" in note for note in event.notes)]
    assert len(far) >= 3
    for event in far:
        assert event.family == 1
        assert miss_km(wide, event) < 0.25 * np.linalg.norm(event.offset.km)


def test_a_member_that_shares_too_little_with_the_master_goes_through_another(swarm):
    master, link, member = (some_events(swarm, f"CL007-{n}")[0] for n in (1, 2, 3))
    events = only_at(master, 1, 2, 3, 4, 5, 6), link, only_at(member, 1, 7, 8, 9, 10)
    found = relocated_by_name(swarm, events)
    placed = found[member.name]
    assert f"Relocated through {link.name}." in placed.notes[-1]
    assert placed.lacked is None
    assert miss_km(swarm, placed) < 0.03
    assert placed.offset.error_km > found[link.name].offset.error_km

    lacked = relocated_by_name(swarm, events[::2])[member.name].lacked
    assert "of the 6 clear delays that are needed" in lacked
    assert "no usable waveform at SIM02, SIM04, SIM05, SIM06." in lacked
    assert "Within 2 km, and so unused: SIM03." in lacked


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_never_relocated(swarm, seed):
    rng = np.random.default_rng(seed)
    master, *members = some_events(swarm, "CL007")
    drowned = [
        replace(
            member,
            recordings=tuple(
                r if r.station == "SIM01" else noise_like(r, rng) for r in member.recordings
            ),
        )
        for member in members
    ]
    found = relocated_by_name(swarm, [master, *drowned])
    for member in members:
        assert found[member.name].offset is None
        assert "correlate too weakly" in found[member.name].lacked


def test_drifting_clocks_seldom_pass_for_an_offset(swarm):
    master, member = (some_events(swarm, f"CL007-{n}")[0] for n in (1, 2))

    def lacked(seed):
        rng = np.random.default_rng(seed)
        drifts = {station: rng.uniform(-0.09, 0.09) for station in swarm.survey.stations}
        drifted = (
            replace(r, start=add_seconds(r.start, drifts[r.station])) for r in member.recordings
        )
        events = master, replace(member, recordings=tuple(drifted))
        return relocated_by_name(swarm, events)[member.name].lacked or ""

    assert sum("fit one place to within 15 ms" in lacked(seed) for seed in range(8)) >= 6


def test_each_event_is_a_master_or_relocated_or_told_what_it_lacked(relocated):
    for event in relocated.events:
        assert [event.master == event.name, bool(event.offset), bool(event.lacked)].count(True) == 1
    single = next(event for event in relocated.events if event.name == "EV0339")
    assert single.lacked.startswith("In no family: at SIM04 it is most like ")
    assert single.lacked.endswith("and needs 0.8.")


@pytest.mark.parametrize("silent", ["ZNE", "312"])
def test_of_two_sensors_the_one_that_shows_the_earthquakes_is_kept(swarm, silent):
    rng = np.random.default_rng(0)

    def doubled(event):
        numbered = [
            replace(r, channel=r.channel.translate(str.maketrans("ZNE", "312")))
            for r in event.recordings
        ]
        both = (
            noise_like(r, rng) if r.station == "SIM02" and r.channel[-1] in silent else r
            for r in (*event.recordings, *numbered)
        )
        return replace(event, recordings=tuple(both))

    (event, *_), (note,) = without_faint_sensors([doubled(e) for e in some_events(swarm, "CL007")])
    assert note.startswith("At SIM02")
    for station, letters in (("SIM02", set("ZNE312") - set(silent)), ("SIM01", set("ZNE312"))):
        assert {r.channel[-1] for r in event.recordings if r.station == station} == letters
