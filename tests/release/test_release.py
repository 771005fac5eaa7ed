"""The two promises: what a release offered, and what users stored with it, keep working.

Each folder here is named for a release's commit, and was recorded with that commit's own code, on
simulated data. Never edit one: a change that fails here needs mending, or a migration.
"""

import io
import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import surface
from rainquake.components.frame.view import mend_view
from rainquake.data import load_study
from rainquake.model import forecast
from running import CALLBACKS, callback_body

RELEASE = Path(__file__).with_name("ef60a68")
LIBRARY, FLAGS, KEYS, STORED = (
    json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("library", "flags", "json_keys", "stored")
)


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A copy of the release's files, with its studies folder as this machine's."""
    shutil.copytree(RELEASE, tmp_path / "stored")
    monkeypatch.setenv("RAINQUAKE_STUDIES", str(tmp_path / "stored" / "studies"))
    return tmp_path / "stored"


def holds_the_stored_study(study):
    facts = surface.study_facts(study)
    facts["parameters"] = {
        name: facts["parameters"][name] for name in STORED["study"]["parameters"]
    }
    return facts == STORED["study"]


def opened(client, path, query):
    """A page's layout, as the browser asks for it."""
    place, search = ("location.pathname", f"/{path}"), ("location.search", f"?{query}")
    reply = client.post(CALLBACKS, json=callback_body("page.children", place, state=[search]))
    assert reply.status_code == 200
    return json.dumps(reply.json, ensure_ascii=False)


def test_every_name_member_and_argument_is_still_there():
    now, faults = surface.library(), []
    for name, old in LIBRARY.items():
        new = now[name]
        calls = [(name, old, new)]
        for member, described in old.get("members", {}).items():
            calls.append((f"{name}.{member}", described, new["members"][member]))
        for place, was, it in calls:
            if "arguments" in was:
                found = surface.broken_arguments(was["arguments"], it["arguments"])
                faults += [f"{place}: {fault}" for fault in found]
    assert faults == []


def test_a_lost_reordered_or_newly_needed_argument_is_noticed():
    def faults(changed):
        return surface.broken_arguments(*map(surface.arguments, (lambda a, b=1: 0, changed)))

    assert faults(lambda a, b=2, c=3, *, d=4: 0) == []
    assert faults(lambda a: 0) == ["lost b", "changed the order"]
    assert faults(lambda b=1, a=0: 0) == ["changed the order"]
    assert faults(lambda a, b, *, c: 0) == ["now needs b", "now needs c"]


def test_every_command_and_flag_is_still_there():
    now = surface.flags()
    for command, flags in FLAGS.items():
        for flag, old in flags.items():
            new = now[command][flag]
            assert new["values"] == old["values"], (command, flag)
            assert not new["choices"] or set(new["choices"]) >= set(old["choices"] or ["any"])
        needed = [{f for f, it in side.items() if it["required"]} for side in (flags, now[command])]
        assert needed[1] <= needed[0], command


@pytest.mark.parametrize("call", KEYS)
def test_every_json_key_is_still_there(call, stored, tmp_path, services):
    assert set(KEYS[call]) - surface.key_paths(surface.printed(call, stored, tmp_path)) == set()


@pytest.mark.parametrize("name", ["study/study.toml", "study", "study.zip"])
def test_a_stored_study_opens_whole_and_gives_its_forecast(name):
    study = load_study(RELEASE / name)
    assert holds_the_stored_study(study)
    assert forecast(study).test.expected == pytest.approx(STORED["expected_in_test"], rel=1e-6)


def test_the_studies_folder_keeps_its_study_its_draft_and_its_owners_list(stored, client):
    view, problems = mend_view(f"study={STORED['token']}")
    assert (problems, holds_the_stored_study(view.study)) == ([], True)
    assert STORED["study"]["name"] not in opened(client, "data", "")
    client.set_cookie("rainquake-owner", STORED["owner"])
    assert STORED["study"]["name"] in opened(client, "data", "")
    assert "heat.csv" in opened(client, "data", f"study={STORED['draft']}")


@pytest.mark.parametrize(("path", "query"), STORED["links"].items(), ids=STORED["links"])
def test_a_link_opens_its_page_with_all_of_its_view(stored, client, path, query):
    assert client.get(f"/{path}?{query}").status_code == 200
    page = opened(client, path, query)
    assert not re.search(r'notice error\\?"', page)
    view = page.partition('"data-view": "')[2].partition('"')[0]
    assert dict(parse_qsl(view)).items() >= dict(parse_qsl(query)).items()


@pytest.mark.parametrize(("route", "old"), STORED["downloads"].items(), ids=STORED["downloads"])
def test_a_download_keeps_its_route_type_and_columns(stored, client, route, old):
    reply = client.get(f"/{route}?{old['query']}")
    assert (reply.status_code, reply.mimetype) == (200, old["type"])
    if "columns" in old:
        header = io.StringIO(reply.data.decode("utf-8-sig")).readline()
        assert set(header.strip().split(",")) >= set(old["columns"])


def test_health(client):
    assert client.get("/health").json == {"status": "ok", "cache": "ok"}
