"""The last three steps, which run on request, with their downloads and the way into the study."""

from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

import flask
from dash import html

from ...data.exports import file_stem
from ...data.network.handover import hand_over, lies_at
from ...data.network.quakeml import relocation_quakeml
from ...data.network.results import relocation_csv
from ...model.location import reading
from ...model.location.chain import Relocation, relocate
from ...model.location.settings import LocateSettings
from ...model.location.survey import Survey
from ...model.progress import Progress, silent
from ..cache import cached
from ..controls import menu
from ..figures import beach_balls, hypocentres
from ..figures.style import Figure
from ..hosting.settings import read_only, served_path
from ..jobs import Job, instruct, job_controls, job_result
from ..live import Panel
from ..page import page_link
from ..routes import attachment, requested_view, with_plain_errors
from ..studies import copy_of_served, study_for, study_store
from ..view import View
from ..widgets import card, chart, data, grid, live_chart, live_text, notice, table
from .families import similarity_of
from .inputs import MOVE, PREFIX, moves_of, settings_of, survey_of

_RUN = PREFIX + "run"
"""The threshold and the moves of the result on show, as a query of its own."""
_SIDES = {"Where it may lie": (0, 1), "From the south": (0, 2), "From the east": (1, 2)}
_MOST_LISTED, _MOST_BALLS = 300, 40


def _choices(view: View) -> str:
    moves = {key: text for key, text in sorted(view.query.items()) if key.startswith(MOVE)}
    return urlencode({PREFIX + "threshold": f"{settings_of(view).threshold:g}", **moves})


def _as_run(view: View) -> View:
    if _RUN not in view.query:
        return view
    others = {key: text for key, text in view.query.items() if not key.startswith(MOVE)}
    return replace(view, query=others | dict(parse_qsl(view.query[_RUN])))


def _relocation(view: View, progress: Progress = silent) -> Relocation:
    survey, settings, moves = survey_of(view), settings_of(view), moves_of(view)
    return cached(
        survey,
        ("relocation", settings, tuple(moves.items())),
        lambda: relocate(survey, settings, moves, progress, similarity=similarity_of(view)),
    )


_held: dict[tuple[Survey, LocateSettings, str], Relocation] = {}


def _on_show(view: View) -> tuple[Survey, Relocation]:
    """The last one is kept in this process, since it is large to fetch for every panel."""
    view = _as_run(view)
    key = survey_of(view), settings_of(view), _choices(view)
    if (found := _held.get(key)) is None:
        found = _relocation(view)
        _held.clear()
        _held[key] = found
    return key[0], found


def _map(view: View, *, after: bool) -> Figure:
    survey, found = _on_show(view)
    number = view.number(PREFIX + "zoom", 0)
    return hypocentres.map_and_sections(survey, found, int(number) or None, after=after)


def _density(pair: tuple[int, int], view: View) -> Figure:
    located = _on_show(view)[1].located
    event = next((e for e in located if e.name == view.query.get(PREFIX + "event")), located[0])
    return hypocentres.density(event, *pair) | {"texts": {"density": " ".join(event.notes)}}


def _ball(view: View) -> Figure:
    solved = {e.name: e.mechanism for e in _on_show(view)[1].events if e.mechanism}
    found = solved.get(view.query.get(PREFIX + "mechanism", ""), next(iter(solved.values())))
    return beach_balls.with_polarities(found) | {
        "texts": {"mechanism": reading.mechanism_reading(found)}
    }


def _currency(view: View) -> Figure:
    changed = _choices(view) != _choices(_as_run(view))
    return {
        "texts": {
            "outdated": "The threshold or a pick has changed since this ran. Run it again."
            * changed
        }
    }


PANELS: dict[str, Panel] = {
    "before": lambda view: _map(view, after=False),
    "after": lambda view: _map(view, after=True),
    **{f"density-{n}": partial(_density, pair) for n, pair in enumerate(_SIDES.values())},
    "ball": _ball,
    "currency": _currency,
}


def _places(found: Relocation) -> list[Any]:
    located = found.located
    if not located:
        return []
    zooms = {"": "Every earthquake"} | {
        str(n): f"Family {n}" for n in sorted({e.family for e in located if e.family})
    }
    events = {event.name: event.name for event in located}
    return [
        html.Div(menu(PREFIX + "zoom", "Show", zooms), className="choices"),
        grid(
            live_chart(
                "before",
                "Before: from the picks as given",
                "The map has the ground's contours; the sections its skyline.",
                height=500,
                lane="slow",
            ),
            live_chart(
                "after",
                "After repicking and relocation",
                "Each family has a colour.",
                height=500,
                lane="slow",
            ),
        ),
        html.Div(
            [
                menu(PREFIX + "event", "Earthquake", events, located[0].name),
                live_text("density", className="lead"),
            ],
            className="choices",
        ),
        grid(
            *(
                live_chart(f"density-{n}", title, height=270, lane="slow")
                for n, title in enumerate(_SIDES)
            ),
            narrow=True,
        ),
        html.P(
            "The density of its absolute location, with the outline of its ellipsoid. Above the "
            "ground it is zero.",
            className="lead",
        ),
    ]


def _mechanisms(found: Relocation) -> list[Any]:
    solved = [(event.name, event.mechanism) for event in found.events if event.mechanism]
    said = html.P(reading.mechanisms_reading(found), className="reading")
    if not solved:
        return [said]
    listed = sorted(solved, key=lambda pair: not pair[1].good)[:_MOST_BALLS]
    some = f"The first {_MOST_BALLS}. " * (len(solved) > _MOST_BALLS)
    return [
        said,
        html.Div(
            [
                menu(
                    PREFIX + "mechanism",
                    "Mechanism",
                    {name: name for name, _ in solved},
                    solved[0][0],
                )
            ],
            className="choices",
        ),
        grid(
            chart(
                beach_balls.gallery(listed),
                "Beach balls",
                f"{some}Lower hemisphere, compression filled. Grey ones fail the cut. A family "
                "has one, named after its master.",
                height=420,
            ),
            live_chart(
                "ball", "Its first motions", live_text("mechanism"), height=420, lane="slow"
            ),
        ),
    ]


def _results(view: View, progress: Progress) -> list[Any]:
    survey, found = survey_of(view), _relocation(view, progress)
    noted = [
        [event.name, " ".join(event.notes)]
        for event in sorted(found.events, key=lambda e: e.place is not None)
        if event.notes
    ]
    notes = html.Details(
        [
            html.Summary(f"Notes on {len(noted):,} earthquakes"),
            html.Div(
                table(["Earthquake", "Note"], noted[:_MOST_LISTED], "Notes"), className="prose"
            ),
        ],
        className="folded",
        open=len(found.located) < len(found.events) / 2,
    )
    formats = {"CSV": "located.csv", **({"QuakeML": "located.xml"} if survey.frame else {})}
    links = [
        html.A(label, href=route, className="button", **data(keep=route))
        for label, route in formats.items()
    ]
    use = (
        None
        if read_only() or not found.located
        else job_controls(HAND_OVER, "Use in the study", primary=True)
    )
    return [
        instruct(set={_RUN: _choices(view)}),
        live_text(
            "outdated",
            html.P,
            className="notice warning",
            **data(panel="currency", lane="fast", always=""),
        ),
        card(
            "3 and 4. Location and relocation",
            html.P(reading.relocation_reading(found), className="reading"),
            notes if noted else None,
            *_places(found),
        ),
        card(
            "5. Focal mechanisms",
            *_mechanisms(found),
            lead="From the first motions of P, SV and SH. They are only as right as the sensors' "
            "polarity.",
        ),
        card(
            "Take the results",
            html.Div([use, *links], className="actions"),
            job_result(HAND_OVER),
            lead="The study takes the depth range, the planes that pass the cut, and new places "
            "for its events. Links to it as it is now go on working.",
        ),
    ]


def _hand_over(view: View, progress: Progress) -> list[Any]:
    (survey, found), store, token = _on_show(view), study_store(), view.query.get("study")
    settings = store.read(token) if token else copy_of_served()
    borrowed = not token and not served_path() and not survey.simulated
    fresh = borrowed or not lies_at(survey, settings)
    done = hand_over(store, {"name": survey.name} if fresh else settings, survey, found)
    token, said = store.add(done.settings), " ".join(done.said)
    if fresh:
        why = "is the simulated example" if borrowed else "lies elsewhere"
        onward = html.A(
            "Add its weather on the Data page",
            href=f"./data?study={token}",
            className="button primary",
        )
        return [
            notice(f"The current study {why}, so these results start a new one. {said}"),
            html.Div(onward),
        ]
    return [
        instruct(
            set={
                "study": token,
                "plane": "",
                "pin": "",
                **{k: f"{km:g}" for k, km in done.depths.items()},
            }
        ),
        notice(f"{study_for(token).name} has the results. {said}"),
        html.Div(
            [
                page_link("Explore it", "", className="button primary"),
                page_link("Save or export it", "data", className="button"),
            ],
            className="actions",
        ),
    ]


RELOCATE, HAND_OVER = Job("relocate", _results), Job("hand-over", _hand_over)


@with_plain_errors
def download() -> flask.Response:
    survey, found = _on_show(requested_view())
    if flask.request.path.endswith(".xml"):
        return attachment(
            relocation_quakeml(survey, found), f"{file_stem(survey)}.xml", "application/xml"
        )
    return attachment(relocation_csv(survey, found), f"{file_stem(survey)}.csv", "text/csv")
