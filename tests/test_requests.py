"""What the server answers to requests that no page of ours would send, and how it packs replies."""

import gzip
import json
import re

import pytest
from dash._utils import stringify_id
from hypothesis import given
from hypothesis import strategies as st

from running import CALLBACKS, callback_body, explore_body

PLACE, SEARCH = ("location.pathname", "/"), ("location.search", "")
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["id", "property", "value", "points", "x"]), inner)
    ),
    max_leaves=4,
)


SLIDER = {"type": "slider", "key": "a_sigma_kpa", "log": True, "group": "parameters"}


def move(value, id=SLIDER, named=None):
    body = explore_body("")
    body["state"][1] = [{"id": id, "property": "drag_value", "value": value}]
    body["state"][3] = [{"id": id, "property": "id", "value": named or id}]
    return body


@pytest.mark.parametrize(
    "body",
    [
        {"output": 1},
        [],
        {"output": "nothing.children"},
        {"streamCancel": 1},
        callback_body("page.children", PLACE),
        callback_body("page.children", ("location.pathname", 7), state=[SEARCH]),
        callback_body("verdict-answer.children", ("verdict-request.data", None)),
        explore_body(1),
        explore_body("") | {"outputs": []},
        move("0.5"),
        move(None),
        move([0.5]),
        move(True),
        move(0.5, SLIDER | {"key": ["a"]}),
        move(0.5, SLIDER | {"type": "other"}),
        move(0.5, named=7),
    ],
)
def test_a_malformed_callback_is_refused_without_a_traceback(client, body, caplog):
    reply = client.post(CALLBACKS, json=body)
    assert reply.status_code == 400
    assert reply.text == "Bad Request"
    assert not any(record.exc_info for record in caplog.records)


def test_only_a_jobs_poll_may_come_without_sound_values(client):
    assert client.post(f"{CALLBACKS}?cacheKey=1", json=move("0.5")).status_code == 400


def test_a_slider_out_of_its_range_gets_the_cause(client):
    assert "counts" in client.post(CALLBACKS, json=move(0.5)).json["response"]
    for position in (9, 1e308):
        reply = client.post(CALLBACKS, json=move(position)).json
        assert "a_sigma_kpa must lie between" in reply["sideUpdate"]["trouble"]["children"]


def test_no_part_of_a_callback_can_be_changed_into_a_failure(client):
    @given(st.sampled_from([*move(0), "value", "id"]), ANYTHING)
    def check(part, value):
        body = (
            move(value)
            if part == "value"
            else move(0, value)
            if part == "id"
            else move(0) | {part: value}
        )
        assert client.post(CALLBACKS, json=body).status_code in (200, 400)

    check()


def _sent(dependency, value):
    """For a pattern, one component that matches it."""
    id, name = dependency["id"], dependency["property"]
    if not id.startswith("{"):
        return {"id": id, "property": name, "value": "" if id == "link" else value}
    id = {
        key: part if isinstance(part, str) else {"log": False, "number": False}.get(key, "x")
        for key, part in json.loads(id).items()
    }
    one = {"id": id, "property": name, "value": id if name == "id" else value}
    return [one] if "ALL" in dependency["id"] else one


@pytest.mark.xdist_group("results")
@pytest.mark.parametrize(
    "value",
    [None, 1, "x", [], {"points": [{}], "x": 1, "xaxis.range[0]": 1, "xaxis.range[1]": 1}],
    ids=str,
)
def test_no_callback_of_any_page_fails_on_an_odd_value(client, value):
    """Each input in turn has it, with no control on the page."""
    from rainquake.app import app

    usual = {
        "pace": 1,
        "shown": {"study": ""},
        "map-refined": "",
        "map-request": "",
        "best-fit": "",
    }
    tried = 0
    for output, callback in list(app.callback_map.items()):
        if "callback" not in callback or callback["background"]:
            continue
        outputs = callback["output"] if isinstance(callback["output"], list | tuple) else None
        named = [
            _sent(each.to_dict(), None)
            for each in ([callback["output"]] if outputs is None else outputs)
        ]
        for odd in callback["inputs"]:
            if odd["property"] in ("value", "data") and (
                odd["id"] in ("link", "pace") or '"group"' in odd["id"] or "seen" in odd["id"]
            ):
                continue

            def sent(each, odd=odd):
                if each["id"] == odd["id"]:
                    return _sent(each, value)
                return [] if "ALL" in each["id"] else _sent(each, usual.get(each["id"]))

            body = {kind: [*map(sent, callback[kind])] for kind in ("inputs", "state")}
            id = _sent(odd, None)
            id = (id[0] if isinstance(id, list) else id)["id"]
            changed = f"{stringify_id(id)}.{odd['property']}"
            body |= {
                "output": output,
                "outputs": named[0] if outputs is None else named,
                "changedPropIds": [changed],
            }
            if "-file." not in output or value != 1:  # a sound click would compute the download
                assert client.post(CALLBACKS, json=body).status_code in (200, 204, 400), (
                    output,
                    odd,
                )
                tried += 1
    assert tried > 20


@pytest.mark.parametrize("offered", ["gzip, deflate", "gzip, deflate, br, zstd"])
def test_scripts_and_callbacks_come_compressed(client, offered):
    headers = {"Accept-Encoding": offered}
    script = re.search(r'src="([^"]+/plotly\.[^"]+)"', client.get("/").text)[1]
    assert len(client.get(script, headers=headers).data) < 0.45 * len(client.get(script).data)
    body = callback_body("page.children", PLACE, state=[SEARCH])
    packed = client.post(CALLBACKS, json=body, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == client.post(CALLBACKS, json=body).data


def test_explore_is_made_of_dashs_own_sliders_and_graphs(client):
    page = client.post(CALLBACKS, json=callback_body("page.children", PLACE, state=[SEARCH])).text
    assert [page.count(f'"type":"{kind}"') for kind in ("Slider", "Graph")] == [8, 5]
    assert page.count('"namespace"') < 300  # each adds to the time of every callback
