"""The last three steps, which run on request: places, densities and mechanisms."""

from typing import Any

from dash import Dash, Input, Output, html

from rainquake.components.figures import beach_balls, hypocentres
from rainquake.components.figures.style import Figure
from rainquake.components.page_parts.controls import RELEASED, menu, view_of
from rainquake.components.page_parts.jobs import Job, changing
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    card,
    chart,
    disclosure,
    grid,
    loading,
    table,
    when_seen,
)
from rainquake.model import Relocation
from rainquake.model.location import wording
from rainquake.model.progress import Progress

from .exports import export_card
from .inputs import PREFIX, survey_of
from .runs import RUN, as_run, choices_of, on_show, relocation_of
from .summaries import errors_panel, map_panel

_SIDES = {"Where it may lie": (0, 1), "From the south": (0, 2), "From the east": (1, 2)}
_MOST_LISTED = 300
_MOST_OPENED = 10
_MOST_BALLS = 40


def _places(view: View, found: Relocation) -> list[Any]:
    located = found.located
    if not located:
        return []
    zooms = {"": "Every earthquake"} | {
        str(n): f"Family {n}" for n in sorted({e.family for e in located if e.family})
    }
    events = {event.name: event.name for event in located if event.absolute}
    skyline = "The sections show the ground's skyline, and are not to the map's scale."
    before = chart(None, "Before: from the picks as given", skyline, height=500, id="before")
    colours = "Colours tell families apart."
    after = chart(None, "After repicking and relocation", colours, height=500, id="after")
    chosen = [
        menu(view, PREFIX + "event", "Earthquake", events, next(iter(events))),
        html.Span(id="density", className="lead"),
    ]
    sides = (chart(None, title, height=270, id=f"density-{n}") for n, title in enumerate(_SIDES))
    return [
        html.Div(menu(view, PREFIX + "zoom", "Show", zooms), className="choices"),
        when_seen("maps-seen", loading(grid(before, after))),
        html.Div(chosen, className="choices"),
        when_seen("densities-seen", loading(grid(*sides, narrow=True))),
        html.P(
            "The density of its absolute location, with the outline of its ellipsoid. Above the "
            "ground it is zero.",
            className="lead",
        ),
    ]


def _mechanisms(view: View, found: Relocation) -> list[Any]:
    solved = [(event.name, event.mechanism) for event in found.events if event.mechanism]
    said = html.P(wording.describe_mechanisms(found), className="reading")
    if not solved:
        return [said]
    listed = sorted(solved, key=lambda pair: not pair[1].good)[:_MOST_BALLS]
    caption = (
        "Lower hemisphere, compression filled. Grey ones fail the cut. A family has one, named "
        "after its master."
    )
    if len(solved) > _MOST_BALLS:
        caption = f"The first {_MOST_BALLS}. {caption}"
    names = {name: name for name, _ in solved}
    chosen = menu(view, PREFIX + "mechanism", "Mechanism", names, solved[0][0])
    gallery = chart(beach_balls.gallery(listed), "Beach balls", caption, height=420)
    motions = chart(None, "Its first motions", html.Span(id="mechanism"), height=420, id="ball")
    return [said, html.Div(chosen, className="choices"), grid(gallery, motions)]


def _left_out(title: str, reasons: dict[str, str], *, opened: bool = False) -> Any:
    if not reasons:
        return None
    rows = list(reasons.items())[:_MOST_LISTED]
    more = html.P(f"The first {_MOST_LISTED}. The CSV below has them all.", className="lead")
    return disclosure(
        f"{title}: {len(reasons):,}",
        html.Div(table(["Earthquake", "What it lacked"], rows, title), className="prose"),
        more if len(reasons) > len(rows) else None,
        open=opened and len(rows) <= _MOST_OPENED,
    )


def _results(view: View, progress: Progress) -> Any:
    survey = survey_of(view)
    found = relocation_of(view, progress)
    noted = [
        [event.name, said]
        for event in sorted(found.events, key=lambda e: e.place is not None)
        if (said := wording.other_notes(event))
    ]
    notes = disclosure(
        f"Notes on {len(noted):,} earthquakes",
        html.Div(table(["Earthquake", "Note"], noted[:_MOST_LISTED], "Notes"), className="prose"),
        open=len(found.located) < len(found.events) / 2,
    )
    members, singles = wording.left_out(found)
    cards = [
        html.P(id="outdated", className="notice warning"),
        card(
            "3 and 4. Location and relocation",
            html.P(wording.describe_relocation(found), className="reading"),
            _left_out("Family members that are not relocated", members, opened=True),
            _left_out("Earthquakes in no family", singles),
            notes if noted else None,
            *_places(view, found),
        ),
        errors_panel(found),
        card(
            "5. Focal mechanisms",
            *_mechanisms(view, found),
            lead="From the first motions of P, SV and SH. They are only as right as the sensors' "
            "polarity.",
        ),
        map_panel(found),
        export_card(survey, found),
    ]
    return changing(cards, set={RUN: choices_of(view)}, quietly=True)


RELOCATE = Job("relocate", _results)


def register(app: Dash) -> None:
    @app.callback(Output("outdated", "children"), *RELEASED)
    def compare_with_the_run(*controls: Any) -> str | None:
        view = view_of(*controls)
        if choices_of(view) == choices_of(as_run(view)):
            return None
        return "The threshold or a pick has changed since this ran. Run it again."

    @app.callback(
        Output("before", "figure"), Output("after", "figure"), Input("maps-seen", "data"), *RELEASED
    )
    def map_once_in_sight(seen: bool, *controls: Any) -> list[Figure]:
        view = view_of(*controls, in_sight=seen)
        survey, found = on_show(view)
        family = int(view.number(PREFIX + "zoom", 0)) or None
        return [
            hypocentres.map_and_sections(survey, found, family, after=after)
            for after in (False, True)
        ]

    sides = (Output(f"density-{n}", "figure") for n in range(len(_SIDES)))

    @app.callback(*sides, Output("density", "children"), Input("densities-seen", "data"), *RELEASED)
    def slice_once_in_sight(seen: bool, *controls: Any) -> list[Any]:
        view = view_of(*controls, in_sight=seen)
        located = [event for event in on_show(view)[1].events if event.absolute]
        event = next((e for e in located if e.name == view.query.get(PREFIX + "event")), located[0])
        assert event.absolute is not None
        figures = [hypocentres.density(event.absolute, *pair) for pair in _SIDES.values()]
        return [*figures, " ".join(event.notes)]

    @app.callback(Output("ball", "figure"), Output("mechanism", "children"), *RELEASED)
    def draw_the_mechanism(*controls: Any) -> tuple[Figure, str]:
        view = view_of(*controls)
        solved = {e.name: e.mechanism for e in on_show(view)[1].events if e.mechanism}
        found = solved.get(view.query.get(PREFIX + "mechanism", ""), next(iter(solved.values())))
        return beach_balls.with_polarities(found), wording.describe_mechanism(found)
