"""The public surface as plain data, and what a later one lacks of an earlier one."""

import argparse
import dataclasses
import inspect
import io
import json
from contextlib import redirect_stdout
from functools import cached_property

import pandas as pd

import rainquake.data
import rainquake.model
from network_files import some_events, write_network
from rainquake.cli import main
from rainquake.cli.commands import build_parser
from rainquake.data.surveys.example import published_swarm

_EMPTY = inspect.Parameter.empty


def arguments(function):
    return [
        {"name": p.name, "kind": p.kind.name, "optional": p.default is not _EMPTY}
        for p in inspect.signature(function).parameters.values()
    ]


def _described(thing):
    if inspect.isfunction(thing):
        return {"arguments": arguments(thing)}
    members = {
        name: {"arguments": arguments(member)} if inspect.isfunction(member) else {}
        for name, member in inspect.getmembers(thing)
        if not name.startswith("_")
        and (inspect.isfunction(member) or isinstance(member, property | cached_property))
    }
    if not dataclasses.is_dataclass(thing):
        return {"members": members}
    members |= {row.name: {} for row in dataclasses.fields(thing) if row.name[0] != "_"}
    return {"arguments": arguments(thing), "members": members}


def library():
    return {
        f"{package.__name__}.{name}": _described(getattr(package, name))
        for package in (rainquake.data, rainquake.model)
        for name in package.__all__
    }


def flags():
    """Each command's flags by their spelling, and its positional arguments by their place."""
    found = {}
    for name, parser in build_parser()._subparsers._group_actions[0].choices.items():
        places = iter(range(9))
        found[name] = {
            spelling: {
                "values": None if action.nargs == argparse.OPTIONAL else action.nargs,
                "required": action.required,
                "choices": action.choices and sorted(action.choices),
            }
            for action in parser._actions
            for spelling in action.option_strings or [str(next(places))]
        }
    return found


def broken_arguments(old, new):
    """Why a call that fitted the old arguments may not fit the new ones."""
    by_name = {argument["name"]: argument for argument in new}
    faults = [f"lost {a['name']}" for a in old if a["name"] not in by_name]
    placed = [[a["name"] for a in side if "POSITIONAL" in a["kind"]] for side in (old, new)]
    if placed[0] != placed[1][: len(placed[0])]:
        faults.append("changed the order")
    needed = {a["name"] for a in old if not a["optional"]}
    return faults + [
        f"now needs {a['name']}" for a in new if not a["optional"] and a["name"] not in needed
    ]


def key_paths(value, path=""):
    """Every key of a JSON value, with those above it, as in `.horizons[].days`."""
    if isinstance(value, list):
        return set().union(*(key_paths(item, f"{path}[]") for item in value))
    if not isinstance(value, dict):
        return set()
    return set().union(*({f"{path}.{k}"} | key_paths(v, f"{path}.{k}") for k, v in value.items()))


def _network(folder):
    swarm = published_swarm()
    picks, stations, waveforms = write_network(folder, swarm, some_events(swarm, "CL141"))
    return [*map(str, (picks, stations, "--waveforms", waveforms)), "--origin", "47.75", "12.84"]


def _polarities(folder):
    rays = [(a, i) for a in range(10, 360, 40) if a % 90 for i in (40, 80, 120)]
    rows = [("S", "P", a, i, 1 if a % 180 < 90 else -1) for a, i in rays]
    columns = ["station", "phase", "azimuth", "takeoff", "polarity"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "polarities.csv", index=False)
    return folder / "polarities.csv"


CALLS = {
    "forecast": "forecast {stored}/study",
    "fit": "fit {stored}/study --hold diffusivity_m2_per_s",
    "verdict": "verdict {stored}/study --surrogates 19 --seed 1",
    "outlook": "outlook {stored}/study --origin 2008-06-01 --storm 80 2 1 --magnitude 2",
    "report": "report {stored}/study -o {scratch}/report.html",
    "aftershocks": "aftershocks {stored}/study",
    "tides": "tides {stored}/study --azimuth 45 --filter-hours 6",
    "inspect a catalogue": "inspect {stored}/study/events.csv",
    "inspect weather": "inspect {stored}/study/heat.csv",
    "inspect planes": "inspect {stored}/study/planes.csv",
    "inspect a flow": "inspect {stored}/well/flow.csv",
    "magnitudes": "magnitudes {stored}/well/events.csv --mc 0.9 --bin 0",
    "periodicity": "periodicity {stored}/study/events.csv --period-hours 24",
    "spectrum": "spectrum {stored}/study/events.csv --filter-hours 6",
    "injection": "injection {stored}/well/events.csv {stored}/well/flow.csv --mc 0.9",
    "reservoir": "reservoir --runs 2 --set seeds=20000",
    "families": "families {network}",
    "locate": "locate {network} --set spacing_km=0.5",
    "mechanism": "mechanism {polarities}",
    "download": "download --latitude 47.755 --longitude 12.85 --first-year 2004 "
    "--last-year 2010 -o {scratch}/place",
    "export": "export {stored}/study -o {scratch}/study.zip",
    "sweep": "sweep forecast {stored}/study {stored}/study.zip",
    "studies": "studies",
}


def printed(call, stored, scratch):
    """The JSON of one of `CALLS`, on a release's stored files."""
    line = CALLS[call]
    places = {"stored": stored, "scratch": scratch}
    places |= {"network": _network(scratch)} if "{network}" in line else {}
    places |= {"polarities": _polarities(scratch)} if "{polarities}" in line else {}
    words = [word for part in line.split() for word in _filled(part, places)]
    with redirect_stdout(io.StringIO()) as output:
        assert main([*words, "--json"]) == 0
    return json.loads(output.getvalue())


def _filled(part, places):
    return places["network"] if part == "{network}" else [part.format(**places)]


def study_facts(study):
    """What a stored study holds, however it was opened."""
    return {
        "name": study.name,
        "simulated": study.simulated,
        "site": [study.site.latitude, study.site.longitude, study.site.elevation_m],
        "planes": study.site.planes.strike.tolist(),
        "periods": [str(d) for d in (study.periods.start, *study.periods.fit, *study.periods.test)],
        "weather": {name: round(float(v.sum()), 3) for name, v in study.weather.series.items()},
        "first_day": str(study.weather.start),
        "times": [str(time) for time in study.catalog.times[[0, -1]]],
        "events": len(study.catalog),
        "magnitudes": round(float(study.catalog.magnitudes.sum()), 3),
        "depths": round(float(study.catalog.depths_km.sum()), 3),
        "min_magnitude": study.min_magnitude,
        "parameters": dataclasses.asdict(study.parameters),
    }
