"""The first two steps, which follow the controls: families, and repicking against the master."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from dash import ALL, Dash, Input, Output, ctx, html

from rainquake.components.figures import waveforms
from rainquake.components.figures.style import Figure, blank
from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.callback_guard import well_formed
from rainquake.components.page_parts.controls import (
    AS_THEY_STAND,
    DRAGGED,
    RELEASED,
    change,
    choice,
    menu,
    settings_controls,
    slider,
    view_of,
)
from rainquake.components.page_parts.jobs import Job
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import aria, card, chart, grid, loading, notice
from rainquake.model import (
    Family,
    LocateSettings,
    Repicked,
    Similarity,
    Survey,
    compare_waveforms,
    find_families,
    repick_family,
)
from rainquake.model.location.wording import describe_families
from rainquake.model.progress import Progress, ignore_progress
from rainquake.model.specs import Spec

from .inputs import MOVE, PREFIX, moves_of, settings_of, survey_of

_PHASE = Spec("Phase", "", choices=("P", "S"))
_COMPARING = ("low_hz", "high_hz", "window_from", "window_start_s", "window_s", "longest_lag_s")
_MOST_SHOWN = 16
_NO_FAMILY = "There is no family at this threshold."
_NUDGES = {
    "Move the pick earlier": ("‹ 5 ms", -0.005),
    "Reset the pick": ("Reset", 0),
    "Move the pick later": ("5 ms ›", 0.005),
}


def similarity_of(view: View, progress: Progress = ignore_progress) -> Similarity:
    return _similarity(survey_of(view), _comparing(view), progress)


def _comparing(view: View) -> LocateSettings:
    settings = settings_of(view)
    return LocateSettings(**{name: getattr(settings, name) for name in _COMPARING})


@lru_cache(maxsize=2)
def _similarity(survey: Survey, settings: LocateSettings, progress: Progress) -> Similarity:
    return cached(
        survey, ("similarity", settings), lambda: compare_waveforms(survey, settings, progress)
    )


def _families(view: View) -> tuple[Similarity, list[Family], int]:
    """With the place of the family on show."""
    similarity = similarity_of(view)
    families = find_families(similarity, settings_of(view).threshold)
    chosen = min(max(int(view.number(PREFIX + "family", 1)), 1), len(families)) - 1
    return similarity, families, chosen


def _shown(similarity: Similarity, family: Family) -> Family:
    """The master first, then an even sample of the members, from the most to the least alike."""
    order = np.argsort(
        -similarity.matrix[family.master, family.rows] - (family.rows == family.master)
    )
    sample = np.unique(np.linspace(0, len(order) - 1, _MOST_SHOWN).round().astype(int))
    return replace(family, rows=family.rows[order[sample]])


def _aligned(
    view: View, similarity: Similarity, families: list[Family], chosen: int
) -> tuple[Figure, str]:
    if not families:
        return blank(_NO_FAMILY), ""
    family = _shown(similarity, families[chosen])
    events = survey_of(view).events
    names = [events[similarity.events[row]].name for row in family.rows]
    count = len(families[chosen].rows)
    some = f", of which {len(names)} are shown" if count > len(names) else ""
    said = (
        f"Family {chosen + 1} of {len(families)} has {count} members{some}. The master is on top."
    )
    return waveforms.aligned(similarity, family, names, settings_of(view)), said


@lru_cache(maxsize=8)
def _repicked(
    survey: Survey,
    similarity: Similarity,
    rows: tuple[int, ...],
    settings: LocateSettings,
    moves: tuple[Any, ...],
) -> list[Repicked]:
    return repick_family(survey, similarity, Family(rows[0], np.array(rows)), settings, dict(moves))


def _masters_pick(view: View) -> tuple[str, str, str] | None:
    """The event, the station and the phase on show."""
    similarity, families, chosen = _families(view)
    if not families:
        return None
    master = survey_of(view).events[similarity.events[families[chosen].master]]
    phase = str(_PHASE.check("phase", view.query.get(PREFIX + "phase", "P")))
    return master.name, view.query.get(PREFIX + "station") or similarity.station, phase


def _repicking(view: View) -> Figure:
    if not (pick := _masters_pick(view)):
        return blank(_NO_FAMILY)
    similarity, families, chosen = _families(view)
    _, station, phase = pick
    survey = survey_of(view)
    settings = settings_of(view)
    moves = moves_of(view)
    rows = _shown(similarity, families[chosen]).rows
    given = [survey.events[similarity.events[row]] for row in rows]
    if given[0].pick(station, phase) is None:
        return blank(f"The master has no {phase} pick at {station}.")
    done = _repicked(survey, similarity, tuple(rows.tolist()), settings, tuple(moves.items()))
    return waveforms.repicked(given, done, (station, phase), settings, moves.get(pick, 0.0))


def _cards(view: View, progress: Progress) -> list[Any]:
    survey = survey_of(view)
    similarity = similarity_of(view, progress)
    if len(similarity.events) < 2:
        too_few = notice("Families and repicking need vertical waveforms of two events or more.")
        return [card("1. Families", too_few)]
    most = max(2, *(len(find_families(similarity, level)) for level in np.arange(0.5, 1, 0.02)))
    which = Spec("Family on show", "Largest first.", low=1, high=most, whole=True)
    controls = [
        *settings_controls(view, LocateSettings, PREFIX, ["threshold"]),
        slider(view, PREFIX + "family", which, 1),
    ]
    nudges = [
        html.Button(label, id={"type": "nudge", "name": name}, **aria(label=name))
        for name, (label, _) in _NUDGES.items()
    ]
    stations = {name: name for name in sorted({similarity.station, *survey.picked_stations})}
    path = [
        menu(view, PREFIX + "station", "Station", stations, similarity.station),
        choice(view, PREFIX + "phase", _PHASE, "P"),
        html.Div(nudges, className="segments"),
        html.Span(id="moved", className="lead"),
    ]
    order = "Earthquakes in time order. Marks along the top show the family on show."
    how = (
        "Click where the onset is to move the master's pick; the family follows. Each label has "
        "the correlation and the pick's error."
    )
    title = f"Aligned waveforms at {similarity.station}"
    matrix = chart(None, "Similarity", order, height=380, id="matrix")
    aligned = chart(None, title, html.Span(id="family"), height=380, id="aligned")
    return [
        card(
            "1. Families",
            html.Div(controls, className="choices top"),
            html.P(id="families", className="reading"),
            grid(matrix, aligned),
            lead="Earthquakes with the same waveform lie close together and slip alike.",
        ),
        card(
            "2. Repicking",
            html.Div(path, className="choices"),
            loading(chart(None, "Aligned on the new picks", how, height=360, id="repicking")),
            lead="Each member takes its master's picks, carried over by correlation.",
        ),
    ]


FAMILIES = Job("families", _cards)


def register(app: Dash) -> None:
    @app.callback(
        Output("matrix", "figure"),
        Output("families", "children"),
        Output("aligned", "figure"),
        Output("family", "children"),
        *DRAGGED,
    )
    def group_into_families(*controls: Any) -> tuple[Any, ...]:
        found = similarity, families, _ = _families(view := view_of(*controls))
        said = describe_families(similarity, families, settings_of(view).threshold)
        return waveforms.similarity_matrix(*found), said, *_aligned(view, *found)

    @app.callback(Output("repicking", "figure"), Output("moved", "children"), *RELEASED)
    def repick(*controls: Any) -> tuple[Figure, str | None]:
        moves = moves_of(view := view_of(*controls))
        said = f"Picks moved so far: {len(moves)}. Run the next step again to use them."
        return _repicking(view), said if moves else None

    @app.callback(
        Input("repicking", "clickData"),
        Input({"type": "nudge", "name": ALL}, "n_clicks"),
        *AS_THEY_STAND,
        prevent_initial_call=True,
    )
    def move_the_pick(click: Any, nudges: Any, *controls: Any) -> None:
        view = view_of(*controls)
        if not (ctx.triggered[0]["value"] and (pick := _masters_pick(view))):
            return
        earlier = moves_of(view).get(pick, 0.0)
        with well_formed():
            by = None if ctx.triggered_id == "repicking" else _NUDGES[ctx.triggered_id["name"]][1]
            moved = f"{click['points'][0]['x'] if by is None else earlier + by:.4f}"
        change(set={MOVE + ":".join(pick): "" if by == 0 else moved})
