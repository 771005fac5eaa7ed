"""The notes on a page's data, and the button that sets a study's least magnitude."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, Dash, Input, State, ctx, html

from rainquake.components.hosting.callback_guard import well_formed
from rainquake.components.hosting.settings import read_only
from rainquake.data.studies.editing import with_values
from rainquake.data.studies.study_file import with_current_notes
from rainquake.model import Study
from rainquake.model.records.network_changes import find_network_change

from . import ids
from .controls import change
from .studies import editable, study_store
from .view import View
from .widgets import bullet_list


def threshold_button(label: str, magnitude: float, **attributes: Any) -> html.Button | None:
    id = {"type": "threshold", "magnitude": f"{magnitude:g}", "label": label}
    return None if read_only() else html.Button(label, id=id, **attributes)


def step_cure(study: Study) -> html.Button | None:
    if study.catalog is None:
        return None
    step = find_network_change(study.catalog, study.known_coverage)
    if step is None or step.min_magnitude is None:
        return None
    label = f"Remove the step: use magnitudes from {step.min_magnitude:g}"
    return threshold_button(label, step.min_magnitude)


def data_notes(remarks: Sequence[str], *more: Any, opened: bool = False) -> Any:
    summary = html.Summary(f"About these data ({len(remarks)})")
    parts = [summary, bullet_list(remarks), *more]
    return html.Details(parts, className="about", open=opened) if remarks else None


def study_notes(view: View) -> Any:
    remarks = with_current_notes(view.study, view.parameters).remarks
    cure = step_cure(view.study)
    return data_notes(remarks, cure, opened=cure is not None)


def register(app: Dash) -> None:
    @app.callback(
        Input({"type": "threshold", "magnitude": ALL, "label": ALL}, "n_clicks"),
        State(ids.LINK, "data"),
        prevent_initial_call=True,
    )
    def apply_threshold(clicks: list[int | None], link: str) -> None:
        if not any(clicks):
            return
        with well_formed():
            threshold = {"catalog.min_magnitude": float(ctx.triggered_id["magnitude"])}
        store = study_store()
        token = dict(parse_qsl(link)).get("study")
        change(set={"study": store.add(with_values(store, editable(token), threshold))}, carry="")
