"""What the sliders' values are: a fit, a starting guess or a what-if. And where to take them."""

from typing import Any

from dash import Dash, Input, Output, html

from rainquake.components.frame.controls import (
    AS_THEY_STAND,
    RELEASED,
    button,
    button_id,
    change,
    view_of,
)
from rainquake.components.frame.jobs import Job, changing, job_controls, job_result
from rainquake.components.frame.notes import study_notes
from rainquake.components.frame.studies import editable, owner, saved_studies, study_store
from rainquake.components.frame.view import View, query_values
from rainquake.components.frame.widgets import marked, page_link, symbols
from rainquake.components.hosting.cache import cached_fit
from rainquake.components.hosting.settings import read_only
from rainquake.data.drafting import with_parameters
from rainquake.model.formats import format_period
from rainquake.model.inference.fitting import fit_remarks, free_parameters
from rainquake.model.inference.likelihood import why_no_fit
from rainquake.model.inference.provenance import is_fitted
from rainquake.model.parameters import Parameters
from rainquake.model.presets import PRESET_KEYS, PRESETS
from rainquake.model.progress import Progress
from rainquake.model.wording import CLEAR_GAIN

from .scores import against_the_pin
from .script import as_python

_PRESENT = {"carry": "./present", "of": "Explore"}


def _fit(view: View, progress: Progress) -> Any:
    found, given = cached_fit(view.study, view.untuned), view.parameters
    if (view.forecast.fit.log_likelihood or 0) > (found.fit.log_likelihood or 0):
        found = cached_fit(view.study, given)  # the sliders stand below a higher summit
    names = {*free_parameters(given), *["amplification"] * ("rain" in given.drivers)}
    values = {name: f"{getattr(found.parameters, name):.4g}" for name in names}
    return changing(set=values | {"fit": "", "fitted": given.model}, unless=query_values(given))


FIT = Job("fit-sliders", _fit)


def _fitted(view: View, parameters: Parameters) -> bool:
    return is_fitted(view.study, parameters, cached_fit)


def _standing(view: View) -> tuple[str, str]:
    """A name for the values, and what follows from it."""
    study, given, model = view.study, view.parameters, view.parameters.model
    if _fitted(view, given):
        said = f"{model} is fitted to the fit period, {format_period(study.periods.fit)}."
        return f"{model}'s best fit", " ".join([said, *fit_remarks(view.forecast)])
    if given == study.parameters:
        unfitted = "Nobody has fitted these values to these data, so a poor score proves nothing."
        return "Starting guess", why_no_fit(study) or unfitted
    if any(
        all(getattr(row, key) == getattr(given, key) for key in PRESET_KEYS)
        for row in PRESETS.values()
    ):
        return "Published fit", "It was made for Mt. Hochstaufen, and not for these data."
    earlier = given.updated(model=view.query.get("fitted", study.parameters.model))
    if not study.why_not(earlier) and (earlier == study.parameters or _fitted(view, earlier)):
        return (
            f"{earlier.model}'s values",
            f"They are not {model}'s own best fit, so {model} may look worse than it is.",
        )
    return "What-if", "These values are set by hand, and stay on this page."


def layout(view: View) -> html.Div:
    unfit, auto = bool(why_no_fit(view.study)), "now" if view.query.get("fit") else ""
    actions = [
        job_controls(FIT, "Fit to the data", auto=auto, className="primary", disabled=unfit),
        html.Button(
            "Keep in the study", id="keep", title="Every page then uses these values", hidden=True
        ),
        button("Present these values", _PRESENT, hidden=True),
    ]
    return html.Div(
        [html.P(id="standing"), html.Div(actions, className="actions"), job_result(FIT)],
        className="status",
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("standing", "children"),
        Output(button_id({"job": FIT.name}), "children"),
        Output("keep", "hidden"),
        Output(button_id(_PRESENT), "hidden"),
        Output("explore", "style"),
        Output("pinned", "children"),
        Output("notes", "children"),
        Output("script", "children"),
        *RELEASED,
    )
    def say_what_the_values_are(*controls: Any) -> tuple[Any, ...]:
        view = view_of(*controls)
        (name, meaning), own = _standing(view), view.parameters == view.study.parameters
        fitted, timing = name.endswith("best fit"), view.forecast.test.timing_gain
        said = [
            html.B(name, className="badge fitted" if fitted else "badge"),
            " ",
            *symbols(meaning),
        ]
        if timing is not None and timing < CLEAR_GAIN:
            verdict = page_link(view, "The verdict", "fit")
            said += [
                " ",
                verdict,
                " can still be yes: it asks only whether wet spells bring more earthquakes.",
            ]
        offer = (
            f"Use {view.parameters.model}'s own best fit"
            if name.endswith("values")
            else "Fit to the data"
        )
        pinned = view.pinned and [against_the_pin(view), button("Unpin", {"set": {"pin": ""}})]
        mark = marked(values="" if fitted else "starting guess" if own else "what-if")
        return (
            said,
            offer,
            own or read_only(),
            own,
            mark,
            pinned,
            study_notes(view),
            as_python(view),
        )

    @app.callback(Input("keep", "n_clicks"), *AS_THEY_STAND, prevent_initial_call=True)
    def keep_in_the_study(clicks: int, *controls: Any) -> None:
        view, store = view_of(*controls), study_store()
        token = view.query.get("study")
        kept = store.add(with_parameters(editable(token), view.study.parameters, view.parameters))
        for saved in saved_studies():
            if saved.token == token:
                store.save(owner(), saved.name, kept)
        change(set={"study": kept}, carry="")
