"""The pressure front's panel, for the Fit and Injection pages.

Its slider is no key of the address, so that moving it sets off none of the page's other callbacks.
"""

import math
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, dcc, html

from rainquake.components.figures.fronts import distance_against_time
from rainquake.components.figures.style import blank
from rainquake.model import InputError
from rainquake.model.fronts.front import PressureFront
from rainquake.model.fronts.wording import MISLEADING, format_diffusivity
from rainquake.model.text.number_formats import format_share

from .controls import AS_THEY_STAND, choice_id, view_of
from .view import View
from .widgets import bullet_list, chart, data, disclosure, fold, notice, when_seen

_LOWEST, _HIGHEST = -3, 2
"""The slider's ends, as powers of ten in m²/s."""


def _within_track(position: float) -> float:
    return min(max(position, _LOWEST), _HIGHEST)


def front_panel(name: str, title: str, lead: str, diffusivity: float, *fields: Any) -> Any:
    """`name` begins its ids, and `diffusivity` is where its slider starts."""
    slider = dcc.Slider(
        _LOWEST,
        _HIGHEST,
        0.01,
        value=round(_within_track(math.log10(diffusivity)), 2),
        marks={power: f"{10**power:g}" for power in range(_LOWEST, _HIGHEST + 1)},
        allow_direct_input=False,
        updatemode="drag",
        id=f"{name}-slider",
    )
    control = html.Div(
        [html.Span("Try a diffusivity D (m²/s)", className="label"), slider],
        **data(label="Diffusivity to try, as a power of ten"),
    )
    caption = (
        "The front is r = √(4πDt). The range covers chance alone. Large catalogues are thinned."
    )
    misleading = disclosure(
        "When this estimate misleads",
        html.P("In simulations with a known D:"),
        bullet_list(MISLEADING),
    )
    body = when_seen(
        f"{name}-seen",
        html.Div(id=f"{name}-answer", className="stack"),
        html.Div([control, *fields], className="choices top"),
        chart(None, "Earthquakes and the front", caption, height=380, id=name),
        html.Div(id=f"{name}-cautions", className="stack"),
        className="stack",
    )
    return fold(title, body, misleading, lead=lead)


def _answer(front: PressureFront) -> list[Any]:
    parts = [html.P(front.sentence, className="reading")]
    if front.cautions:
        parts.append(html.P("It may mislead here, for the reasons under the chart."))
    elif front.diffusivity_m2_per_s is None:
        parts.append(html.P("That does not rule out diffusion: a fast front passes unseen."))
    return parts


def _remarks(front: PressureFront, given: float) -> list[Any]:
    parts = []
    if (share := front.share_behind_given) is not None:
        tried = f"The front for the slider's {format_diffusivity(given)} m²/s, which is not fitted,"
        parts.append(html.P(f"{tried} holds {format_share(share)} of these earthquakes."))
    return [*parts, *(notice(caution, "warning") for caution in front.cautions.values())]


def register_front(
    app: Dash, name: str, front_of: Callable[[View, float], PressureFront], *keys: str
) -> None:
    """Of the page's controls, only the fields that `keys` name redraw the panel."""

    @app.callback(
        Output(f"{name}-answer", "children"),
        Output(name, "figure"),
        Output(f"{name}-cautions", "children"),
        Input(f"{name}-seen", "data"),
        Input(f"{name}-slider", "value"),
        *(Input(choice_id(key), "value") for key in keys),
        *AS_THEY_STAND,
        prevent_initial_call=True,
    )
    def draw_the_front(seen: bool, position: float, *controls: Any) -> tuple[Any, ...]:
        view = view_of(*controls[len(keys) :], in_sight=seen)
        given = float(f"{10 ** _within_track(position):.2g}")
        try:
            front = front_of(view, given)
        except InputError as error:
            return notice(str(error)), blank("There is nothing to draw."), None
        return _answer(front), distance_against_time(front), _remarks(front, given)
