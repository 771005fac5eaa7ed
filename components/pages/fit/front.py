"""The pressure front after one storm."""

from typing import Any

from dash import Dash

from rainquake.components.page_parts.controls import field
from rainquake.components.page_parts.front import front_panel, register_front
from rainquake.components.page_parts.view import View
from rainquake.model.fronts.clouds import STORM_WINDOW_DAYS
from rainquake.model.fronts.front import PressureFront, pressure_front

_NAME = "storm-front"


def front_card(view: View) -> Any:
    return front_panel(
        _NAME,
        "Do earthquakes go deeper after a storm?",
        "Depth against time, and the diffusivity it implies. The ground's height is set above.",
        view.study.parameters.diffusivity_m2_per_s,
        field(view, "front_storm", "Storm's first day (YYYY-MM-DD)", "in the wettest week"),
        field(view, "front_days", "Days after it", str(STORM_WINDOW_DAYS)),
    )


def _front(view: View, given: float) -> PressureFront:
    dated = view.query.get("front_storm")
    return pressure_front(
        view.study,
        given,
        storm=view.day("front_storm", view.study.periods.start) if dated else None,
        days=view.optional("front_days", 0.1, 3650),
        elevation_m=view.optional("elevation_m", -11000, 9000),
    )


def register(app: Dash) -> None:
    register_front(app, _NAME, _front, "front_storm", "front_days", "elevation_m")
