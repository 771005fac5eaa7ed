"""The geomechanical model that explains why the b-value changes."""

from typing import Any

from dash import html

from rainquake.components.figures import reservoir
from rainquake.components.hosting.cache import cached
from rainquake.components.page_parts.controls import settings_controls
from rainquake.components.page_parts.jobs import Job, job_controls, job_result
from rainquake.components.page_parts.unfolding import Unfolding
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import chart, data, disclosure, fold, grid, marked
from rainquake.model import Reservoir, reservoir_hazard
from rainquake.model.injection.wording import describe_reservoir
from rainquake.model.progress import Progress

_ROCK = "rock_"


def _simulate(view: View, progress: Progress) -> Any:
    rock = view.settings(Reservoir, _ROCK)
    found = cached(rock, ("reservoir",), lambda: reservoir_hazard(rock, progress=progress))
    spread = "The band is one deviation over the runs."
    by_time = reservoir.reservoir_chances(rock, found.days, found.by_time, by_time=True)
    by_distance = reservoir.reservoir_chances(
        rock, found.distances_m, found.by_distance, by_time=False
    )
    charts = grid(
        chart(
            by_time, "By time", f"In moving bins of 28 hours. The dashed line is shut-in. {spread}"
        ),
        chart(by_distance, "By distance", "In moving shells of 100 m."),
    )
    said = html.P(describe_reservoir(rock, found), className="reading")
    name = data(study="Geomechanical model (simulated)")
    return html.Div([said, charts], className="stack", style=marked(simulated=True), **name)


SIMULATE = Job("reservoir", _simulate)


def _settings(view: View) -> html.Div:
    sliders = settings_controls(view, Reservoir, _ROCK, Reservoir.specs())
    return html.Div(sliders, className="choices top thirds")


SETTINGS = Unfolding("rock-settings", _settings)


def reservoir_card() -> Any:
    return fold(
        "Why b changes: a simulated reservoir",
        html.P(
            "Faults with scattered stresses fail as the pressure reaches them. Far from the well "
            "only the most stressed can, and those have the lowest b.",
            className="lead",
        ),
        job_result(SIMULATE),
        disclosure("The rock and the injection: change them, then Run", SETTINGS.place()),
        job_controls(SIMULATE, "Run", auto="seen"),
        lead="This model does not use your files.",
    )
