"""The last three steps, which run on request: places, densities and mechanisms."""

from functools import partial
from typing import Any

from dash import html

from rainquake.components.figures import beach_balls, hypocentres
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import menu
from rainquake.components.frame.jobs import Job, instruct
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import card, chart, data, grid, live_chart, live_text, table
from rainquake.model.location import wording
from rainquake.model.location.chain import Relocation
from rainquake.model.progress import Progress

from .exports import export_card
from .inputs import PREFIX, survey_of
from .runs import RUN, as_run, choices_of, on_show, relocation_of

_SIDES = {"Where it may lie": (0, 1), "From the south": (0, 2), "From the east": (1, 2)}
_MOST_LISTED, _MOST_BALLS = 300, 40


def _map(view: View, *, after: bool) -> Figure:
    survey, found = on_show(view)
    number = view.number(PREFIX + "zoom", 0)
    return hypocentres.map_and_sections(survey, found, int(number) or None, after=after)


def _density(pair: tuple[int, int], view: View) -> Figure:
    located = on_show(view)[1].located
    event = next((e for e in located if e.name == view.query.get(PREFIX + "event")), located[0])
    assert event.absolute is not None
    return hypocentres.density(event.absolute, *pair) | {
        "texts": {"density": " ".join(event.notes)}
    }


def _ball(view: View) -> Figure:
    solved = {e.name: e.mechanism for e in on_show(view)[1].events if e.mechanism}
    found = solved.get(view.query.get(PREFIX + "mechanism", ""), next(iter(solved.values())))
    return beach_balls.with_polarities(found) | {
        "texts": {"mechanism": wording.mechanism_reading(found)}
    }


def _currency(view: View) -> Figure:
    changed = choices_of(view) != choices_of(as_run(view))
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
                "The sections show the ground's skyline, and are not to the map's scale.",
                height=500,
                lane="slow",
            ),
            live_chart(
                "after",
                "After repicking and relocation",
                "Colours tell families apart.",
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
    said = html.P(wording.mechanisms_reading(found), className="reading")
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
    survey, found = survey_of(view), relocation_of(view, progress)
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
    return [
        instruct(set={RUN: choices_of(view)}),
        live_text(
            "outdated",
            html.P,
            className="notice warning",
            **data(panel="currency", lane="fast", always=""),
        ),
        card(
            "3 and 4. Location and relocation",
            html.P(wording.relocation_reading(found), className="reading"),
            notes if noted else None,
            *_places(found),
        ),
        card(
            "5. Focal mechanisms",
            *_mechanisms(found),
            lead="From the first motions of P, SV and SH. They are only as right as the sensors' "
            "polarity.",
        ),
        export_card(survey, found),
    ]


RELOCATE = Job("relocate", _results)
