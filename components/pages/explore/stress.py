"""The weather and the stress, beneath the first screen. And all curves as CSV."""

from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, html

from rainquake.components.figures import forcing
from rainquake.components.figures.series import all_series, stacked_series
from rainquake.components.hosting.cache import cached_fit, cached_stress, cached_stresses
from rainquake.components.page_parts.controls import RELEASED, menu, slider, view_of
from rainquake.components.page_parts.downloads import File, offer
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import card, chart, when_seen
from rainquake.data.exports.results import curves_csv, file_stem
from rainquake.model.inference.provenance import provenance
from rainquake.model.specs import Spec
from rainquake.model.stress.rock import depths_km
from rainquake.model.stress.terms import Term
from rainquake.model.study.parameters import SPECS
from rainquake.model.study.stresses import available_drivers

from .drivers import describe

_DEPTH = Spec("Depth below the ground", "The model's nearest depth is shown.", unit="km", high=30.0)
_MOST_LISTED_PLANES = 100


def _available(view: View) -> dict[str, Sequence[Term]]:
    """The terms of every driver that the data allow, in the model class or not."""
    study, parameters = view.study, view.parameters
    names = available_drivers(study, parameters)
    return {name: cached_stress(study, parameters, name) for name in names}


def _depth_matters(view: View) -> bool:
    return bool(
        {*SPECS["depth_top_km"].drivers} & {*available_drivers(view.study, view.parameters)}
    )


def _room(view: View) -> dict[str, int]:
    """What is to come, so that the page below does not jump when it is drawn."""
    study, parameters = view.study, view.parameters
    return {
        "--charts": 1 + bool(study.weather) + _depth_matters(view),
        "--series": len(all_series(study, parameters)),
        "--drivers": len(available_drivers(study, parameters)),
    }


def section(view: View) -> Any:
    planes = view.study.site.planes
    names = {}
    for i in sorted({*range(min(len(planes), _MOST_LISTED_PLANES)), view.plane}):
        angles = f"{planes.strike[i]:.0f}° / {planes.dip[i]:.0f}° / {planes.rake[i]:.0f}°"
        names[str(i + 1)] = f"{i + 1}: {angles}"
    choices = [
        slider(view, "depth", _DEPTH, 2.0) if _depth_matters(view) else None,
        menu(view, "plane", "Fault plane (strike / dip / rake)", names, "1"),
    ]
    return card(
        f"From the {'weather' if view.study.weather else 'drivers'} to the faults",
        html.Div(choices, className="choices"),
        when_seen(
            "stress-seen", html.Div(id="stress-section", className="stack", style=_room(view))
        ),
        lead="The same days as above. Drag across a plot to zoom; double-click for all days.",
    )


def charts(view: View) -> list[Any]:
    study = view.study
    given = view.parameters
    days = view.window
    available = _available(view)
    drivers = forcing.driver_stresses(study, given, available, view.layer, view.plane, days)
    where = (
        "Up is towards failure. Over long stretches, an hourly stress such as the tide shows as "
        "its daily range."
    )
    in_depth = []
    if _depth_matters(view):
        where = f"At {depths_km(given)[view.layer]:.3g} km below the ground. {where}"
        image = forcing.stress_by_depth(
            study, given, cached_stresses(study, given), view.plane, days
        )
        about = "The class's stress at each midnight, without tides, less its mean at each depth."
        in_depth.append(chart(image, "Stress by depth", about, height=200, id="stress-by-depth"))
    records = []
    if study.weather:
        records.append(
            chart(forcing.weather(study, given, days), "Weather", height=180, id="weather")
        )
    if series := all_series(study, given):
        figure = stacked_series(study, series, days)
        title = "The study's series" if study.series else series[0].name
        records.append(chart(figure, title, height=70 + 100 * len(series), id="series"))
    return [
        *records,
        chart(drivers, "Stress of each driver", where, height=240, id="stress"),
        html.Div([describe(view, name) for name in available]),
        *in_depth,
    ]


def _curves(view: View) -> File:
    study = view.study
    values = provenance(study, view.parameters, cached_fit)
    text = curves_csv(study, view.forecast, _available(view), view.layer, view.plane, values)
    return text, f"{file_stem(study)}-curves.csv", "text/csv"


def register(app: Dash) -> None:
    offer(app, "curves.csv", _curves)

    @app.callback(
        Output("stress-section", "children"),
        Input("stress-seen", "data"),
        *RELEASED,
        prevent_initial_call=True,
    )
    def draw_once_in_sight(seen: bool, *controls: Any) -> list[Any]:
        return charts(view_of(*controls, in_sight=seen))
