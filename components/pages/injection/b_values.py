"""The b-value before and after shut-in, and around the well."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, html

from rainquake.components.figures import reservoir
from rainquake.components.figures.style import Figure
from rainquake.components.hosting.cache import cached
from rainquake.components.page_parts.controls import RELEASED, choice, slider, view_of
from rainquake.components.page_parts.unfolding import Unfolding
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import chart, fold, grid, loading, notice, when_seen
from rainquake.model import BMap, InputError, Stimulation, b_around_shut_in, map_b_values
from rainquake.model.injection.wording import describe_b_values
from rainquake.model.specs import Spec

from .inputs import PREFIX, stimulation_of

_VIEWS = {"north": (1, 2), "east": (0, 2), "map": (0, 1)}
_VIEW = Spec("Seen as", "", choices=tuple(_VIEWS))
_VIEW_LABELS = {"north": "North-south section", "east": "East-west section", "map": "Map"}
_LARGE = Spec("Mark earthquakes from", "", low=-2.0, high=5.0)
_PAPERS_LARGE = 2.5
_LEAST_MARKED = 5


def _map(stimulation: Stimulation) -> BMap:
    return cached(stimulation, ("b-map",), lambda: map_b_values(stimulation))


def _usual_large(found: BMap) -> float:
    return min(_PAPERS_LARGE, float(sorted(found.magnitudes)[-_LEAST_MARKED]) * 10 // 1 / 10)


def b_card(stimulation: Stimulation) -> Any:
    """For a job, since it makes the map ahead."""
    with suppress(InputError):
        _map(stimulation)
    lead = "The lower the b-value, the larger the share of large earthquakes."
    return fold("Where and when are earthquakes larger?", B_VALUES.place(), lead=lead)


def _b_values(view: View) -> list[Any]:
    stimulation = stimulation_of(view)
    widths = view.optional(PREFIX + "bin"), stimulation.magnitude_step
    found, own = (b_around_shut_in(stimulation, width) for width in widths)
    said = html.P(describe_b_values(stimulation, found, own), className="reading")
    figure = reservoir.frequencies(stimulation, found if widths[0] is not None else own)
    dashed = "The dashed line is the completeness magnitude."
    frequencies = chart(figure, "Frequency and magnitude", dashed)
    try:
        mapped = _map(stimulation)
    except InputError as error:
        return [said, grid(frequencies, notice(str(error)))]
    well = "" if stimulation.well else " The first earthquakes stand in for the well."
    local = "Each earthquake has the b of its nearest 150, above their own completeness."
    controls = [
        choice(view, "b_view", _VIEW, "north", _VIEW_LABELS),
        slider(view, "b_large", _LARGE, _usual_large(mapped)),
    ]
    noise = "Chance alone moves a local b by about 0.2."
    turn = "Drag to turn. Depth is downwards."
    before = chart(None, "While injecting", local, height=340, id="b-before")
    after = chart(None, "After shut-in", noise, height=340, id="b-after")
    both = chart(None, "Both, in three dimensions", turn, height=400, id="b-space")
    errors = f"With one bootstrap deviation.{well}"
    return [
        said,
        grid(frequencies, chart(reservoir.b_by_distance(mapped), "b by distance", errors)),
        html.Div(controls, className="choices top"),
        when_seen("b-seen", loading(grid(before, after), both)),
    ]


B_VALUES = Unfolding("b-values", _b_values)


def register(app: Dash) -> None:
    graphs = (Output(name, "figure") for name in ("b-before", "b-after", "b-space"))

    @app.callback(*graphs, Input("b-seen", "data"), *RELEASED, prevent_initial_call=True)
    def map_once_in_sight(seen: bool, *controls: Any) -> list[Figure]:
        view = view_of(*controls, in_sight=seen)
        found = _map(stimulation_of(view))
        side = _VIEWS[str(_VIEW.check("b_view", view.query.get("b_view")))]
        large = view.number("b_large", _usual_large(found))
        sections = [reservoir.b_section(found, large, side, after=after) for after in (False, True)]
        return [*sections, reservoir.b_in_space(found, large)]
