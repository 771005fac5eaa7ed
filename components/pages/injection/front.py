"""The pressure front around the well."""

from typing import Any

from dash import Dash

from rainquake.components.page_parts.front import front_panel, register_front
from rainquake.model import Reservoir
from rainquake.model.fronts.front import pressure_front

from .inputs import stimulation_of

_NAME = "well-front"


def front_card() -> Any:
    title = "How fast does the pressure spread?"
    lead = "The earthquakes' distance from the well against time, and the diffusivity it implies."
    return front_panel(_NAME, title, lead, Reservoir().diffusivity_m2_per_s)


def register(app: Dash) -> None:
    register_front(app, _NAME, lambda view, given: pressure_front(stimulation_of(view), given))
