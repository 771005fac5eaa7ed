"""What the server answers to requests that no page of ours would send, and how it packs replies."""

import gzip
import re

import pytest
from dash import dcc, html
from hypothesis import given
from hypothesis import strategies as st

from rainquake.components.frame.markup import flattened
from running import CALLBACKS, callback_body

PLACE, SEARCH = ("location.pathname", "/"), ("location.search", "")
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["id", "query", "panels", "set", "counts"]), inner)
    ),
    max_leaves=4,
)


def move(request):
    return callback_body("explore-fast-answer.data", ("explore-fast-request.data", request))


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
        move({"query": 1, "panels": {}}),
        move({"query": "", "panels": {"no such panel": []}}),
        move({"query": "", "panels": {"counts": 3}}),
    ],
)
def test_a_malformed_callback_is_refused_without_a_traceback(client, body, caplog):
    reply = client.post(CALLBACKS, json=body)
    assert (reply.status_code, reply.text) == (400, "Bad Request")
    assert not any(record.exc_info for record in caplog.records)


def test_no_part_of_a_callback_can_be_changed_into_a_failure(client):
    @given(st.sampled_from([*move({}), "value", "query", "panels"]), ANYTHING)
    def check(part, value):
        request = {"query": "", "panels": {"summary": []}}
        changed = {"value": value, "query": request | {part: value}}
        body = move(changed.get(part.replace("panels", "query"), request))
        reply = client.post(CALLBACKS, json=body | ({part: value} if part in body else {}))
        assert reply.status_code in (200, 400)

    check()


@pytest.mark.parametrize("offered", ["gzip, deflate", "gzip, deflate, br, zstd"])
def test_scripts_and_callbacks_come_compressed(client, offered):
    headers = {"Accept-Encoding": offered}
    script = re.search(r'src="(plotly-[^"]+)"', client.get("/").text)[1]
    assert len(client.get(script, headers=headers).data) < 0.45 * len(client.get(script).data)
    body = callback_body("page.children", PLACE, state=[SEARCH])
    packed = client.post(CALLBACKS, json=body, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == client.post(CALLBACKS, json=body).data


def test_explore_is_few_components_and_users_text_in_markup_stays_text(client):
    page = client.post(CALLBACKS, json=callback_body("page.children", PLACE, state=[SEARCH])).text
    assert page.count('"namespace"') < 100
    said = html.P(html.A('<img src=x> & "', title='"><b>', hidden=False))
    text, store = flattened(html.Div([said, dcc.Store("some-request")])).children
    assert getattr(text, "data-markup") == (
        '<a title="&quot;&gt;&lt;b&gt;">&lt;img src=x&gt; &amp; &quot;</a>'
    )
    assert store.id == "some-request"
