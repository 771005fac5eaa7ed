"""The callbacks that wire the sliders to the cached model, and the model to the graphs."""

from typing import Any

from dash import Dash, Input, Output

from rainquake.components.page_parts.controls import DRAGGED, RELEASED, view_of
from rainquake.model.forecasts.wording import SCORE_TILES, describe_forecast
from rainquake.model.text.number_formats import format_duration

from . import panels, scores


def register(app: Dash) -> None:
    @app.callback(
        Output("counts", "figure"),
        Output("relaxation", "children"),
        *(Output(row.name, "children") for row in SCORE_TILES),
        *DRAGGED,
        prevent_initial_call=True,
    )
    def follow_the_drag(*controls: Any) -> tuple[Any, ...]:
        view = view_of(*controls)
        relaxation = format_duration(view.parameters.relaxation_time_days)
        return panels.counts(view), relaxation, *scores.tile_values(view)

    @app.callback(
        Output("cumulative", "figure"),
        Output("scatter", "figure"),
        Output("gain", "figure"),
        Output("legend", "children"),
        Output("headline", "children"),
        Output("other-drivers", "children"),
        *(Output(f"{row.name}-aside", "children") for row in SCORE_TILES),
        *RELEASED,
        prevent_initial_call=True,
    )
    def follow_the_release(*controls: Any) -> tuple[Any, ...]:
        view = view_of(*controls)
        words = describe_forecast(view.forecast), panels.other_drivers(view)
        return *panels.at_rest(view), panels.legend(view), *words, *scores.tile_asides(view)

    @app.callback(
        Output("scores-section", "children"),
        Input("scores-seen", "data"),
        *RELEASED,
        prevent_initial_call=True,
    )
    def score_once_unfolded(seen: bool, *controls: Any) -> list[Any]:
        return scores.in_full(view_of(*controls, in_sight=seen))
