"""The b-value before and after shut-in, and around the well."""

from functools import partial
from typing import Any

from dash import html

from rainquake.components.figures import reservoir
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import choice, slider
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import chart, fold, grid, live_chart, notice
from rainquake.components.hosting.cache import cached
from rainquake.model.errors import InputError
from rainquake.model.injection.b_values import BMap, b_around_shut_in, map_b_values
from rainquake.model.injection.stimulation import Stimulation
from rainquake.model.injection.wording import b_reading
from rainquake.model.specs import Spec

from .inputs import PREFIX, stimulation_of

_VIEWS = {"north": (1, 2), "east": (0, 2), "map": (0, 1)}
_VIEW = Spec("Seen as", "", choices=tuple(_VIEWS))
_VIEW_LABELS = {"north": "North-south section", "east": "East-west section", "map": "Map"}
_LARGE = Spec("Mark earthquakes from", "", low=-2.0, high=5.0)
_PAPERS_LARGE, _LEAST_MARKED = 2.5, 5


def _map(stimulation: Stimulation) -> BMap:
    return cached(stimulation, ("b-map",), lambda: map_b_values(stimulation))


def _usual_large(found: BMap) -> float:
    return min(_PAPERS_LARGE, float(sorted(found.magnitudes)[-_LEAST_MARKED]) * 10 // 1 / 10)


def _mapped(view: View) -> tuple[BMap, float]:
    found = _map(stimulation_of(view))
    return found, view.number("b_large", _usual_large(found))


def _section(view: View, *, after: bool) -> Figure:
    seen = _VIEWS[str(_VIEW.check("b_view", view.query.get("b_view", "north")))]
    return reservoir.b_section(*_mapped(view), seen, after=after)


PANELS: dict[str, Panel] = {
    "b-before": partial(_section, after=False),
    "b-after": partial(_section, after=True),
    "b-space": lambda view: reservoir.b_in_space(*_mapped(view)),
}


def b_card(view: View, stimulation: Stimulation) -> Any:
    widths = view.optional(PREFIX + "bin"), stimulation.magnitude_step
    found, own = (b_around_shut_in(stimulation, width) for width in widths)
    title, said = (
        "Where and when are earthquakes larger?",
        html.P(b_reading(stimulation, found, own), className="reading"),
    )
    lead = "The lower the b-value, the larger the share of large earthquakes."
    sizes = chart(
        reservoir.frequencies(stimulation, found if widths[0] is not None else own),
        "Frequency and magnitude",
        "The dashed line is the completeness magnitude.",
    )
    try:
        mapped = _map(stimulation)
    except InputError as error:
        return fold(title, said, grid(sizes, notice(str(error))), lead=lead)
    well = "" if stimulation.well else " The first earthquakes stand in for the well."
    local = "Each earthquake has the b of its nearest 150, above their own completeness."
    controls = [
        choice("b_view", _VIEW, _VIEW_LABELS, "north"),
        slider("b_large", _LARGE, _usual_large(mapped)),
    ]
    return fold(
        title,
        said,
        grid(
            sizes,
            chart(
                reservoir.b_by_distance(mapped),
                "b by distance",
                f"With one bootstrap deviation.{well}",
            ),
        ),
        html.Div(controls, className="choices top"),
        grid(
            live_chart("b-before", "While injecting", local, height=340, lane="slow"),
            live_chart(
                "b-after",
                "After shut-in",
                "Chance alone moves a local b by about 0.2.",
                height=340,
                lane="slow",
            ),
        ),
        live_chart(
            "b-space",
            "Both, in three dimensions",
            "Drag to turn. Depth is downwards.",
            height=400,
            lane="slow",
        ),
        lead=lead,
    )
