"""The map of the likelihood. It is drawn coarse at once, and refined by a background job.

A classroom has the coarse map alone. Even that can take seconds, so one is computed at a time.
"""

from functools import partial
from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, Output, State, dcc, html, set_props

from rainquake.components.figures import fitted, style
from rainquake.components.figures.style import Figure
from rainquake.components.hosting.cache import cached, if_cached
from rainquake.components.hosting.job_process import Outcome
from rainquake.components.hosting.leases import turn
from rainquake.components.hosting.settings import classroom
from rainquake.components.page_parts.controls import AS_THEY_STAND, RELEASED, change, menu, view_of
from rainquake.components.page_parts.jobs import Job, job_progress, job_result
from rainquake.components.page_parts.surface import cached_surface, clicked, surface_key
from rainquake.components.page_parts.view import View, query_values
from rainquake.components.page_parts.widgets import card, chart, when_seen
from rainquake.model.inference.likelihood import unfittable_reason
from rainquake.model.inference.likelihood_surface import (
    AXIS_PARAMETERS,
    Pair,
    coarse_surface,
    no_surface_reason,
    surface_settings,
)
from rainquake.model.progress import Progress
from rainquake.model.stress.rock import depths_km
from rainquake.model.study.parameters import FRICTION_LAW, SPECS

_AXES = {"map_x": "Across", "map_y": "Up"}
_PATIENCE_S = 1.0


def _names(view: View) -> Pair:
    across, up = (view.query.get(key, name) for key, name in zip(_AXES, FRICTION_LAW, strict=True))
    return across, up


def _refine(view: View, progress: Progress) -> Outcome:
    cached_surface(view.study, view.parameters, _names(view), progress)
    return Outcome(None, {"map-refined": {"data": view.parameters.model}})


REFINE = Job("map", _refine, {"Refining the map": 0.0})


def section(view: View) -> Any:
    if unfittable_reason(view.study):
        return None
    labels = {name: SPECS[name].label for name in AXIS_PARAMETERS}
    menus = [
        menu(view, key, label, labels, usual)
        for (key, label), usual in zip(_AXES.items(), FRICTION_LAW, strict=True)
    ]
    caption = (
        "The bluer, the more likely, over the fit period and with the other sliders as they stand. "
    )
    caption += (
        "A classroom's map is coarse, so the best pair may lie between its steps."
        if classroom()
        else "The data cannot tell apart the pairs within the line. One parameter's own interval "
        "is on the Fit page."
    )
    return card(
        "Which values do the data favour?",
        html.Div([*menus, job_progress(REFINE), job_result(REFINE)], className="choices"),
        when_seen(
            "map-seen",
            dcc.Store("map-refined", data=""),
            chart(None, "Map of the likelihood", caption, height=420, id="map"),
        ),
        lead="Click anywhere on the map to move the sliders there.",
    )


def _classroom_figure(view: View, names: Pair) -> Figure:
    study = view.study
    if len(depths_km(view.parameters)) > len(depths_km(study.parameters)):
        return style.blank("In a classroom, the map needs a depth range no wider than the study's.")
    others = surface_settings(view.parameters, names)
    key = ("coarse", others, names)
    if not (found := if_cached(study, key)):
        with turn("classroom-map", _PATIENCE_S) as mine:
            if not mine:
                return style.blank("Another visitor's map is being drawn. Move a slider to retry.")
            found = cached(study, key, partial(coarse_surface, study, others, names))
    return fitted.surface(found, view.parameters)


def figure(view: View, requested: str) -> Figure:
    """`requested` is the query that the job was last given."""
    study = view.study
    names = _names(view)
    if reason := unfittable_reason(study) or no_surface_reason(view.study, view.parameters, names):
        return style.blank(reason)
    if classroom():
        return _classroom_figure(view, names)
    others = surface_settings(view.parameters, names)
    if not (found := if_cached(study, surface_key(others, names))):
        axes = dict(zip(_AXES, names, strict=True))
        query = urlencode({"study": view.query.get("study", ""), **query_values(others), **axes})
        if query != requested:
            set_props(REFINE.id("request"), {"data": query})
        found = cached(
            study, ("coarse", others, names), partial(coarse_surface, study, others, names)
        )
    return fitted.surface(found, view.parameters)


def register(app: Dash) -> None:
    @app.callback(
        Output("map", "figure"),
        Input("map-seen", "data"),
        Input("map-refined", "data"),
        State(REFINE.id("request"), "data"),
        *RELEASED,
        prevent_initial_call=True,
    )
    def draw_once_in_sight(seen: bool, refined: str, requested: str, *controls: Any) -> Figure:
        return figure(view_of(*controls, in_sight=seen), requested)

    @app.callback(Input("map", "clickData"), *AS_THEY_STAND, prevent_initial_call=True)
    def move_the_sliders(click: dict[str, Any], *controls: Any) -> None:
        view = view_of(*controls)
        if not no_surface_reason(view.study, view.parameters, _names(view)):
            change(set=clicked(click, _names(view), view.parameters.model))
