"""Taking a run's results away: as files, or into the study."""

from typing import Any

from dash import Dash, html

from rainquake.components.hosting.settings import read_only
from rainquake.components.page_parts.downloads import File, download_button, offer
from rainquake.components.page_parts.jobs import Job, changing, job_controls, job_result
from rainquake.components.page_parts.studies import editable, example_shown, study_for, study_store
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import card, link_button, notice
from rainquake.data.exports.results import file_stem
from rainquake.data.surveys.handover import hand_over, is_at_study_site
from rainquake.data.surveys.quakeml import relocation_quakeml
from rainquake.data.surveys.results import relocation_csv
from rainquake.model import Relocation, Survey
from rainquake.model.progress import Progress

from .runs import on_show


def _hand_over(view: View, progress: Progress) -> Any:
    survey, found = on_show(view)
    store = study_store()
    token = view.query.get("study")
    settings = editable(token)
    borrowed = example_shown(token) and not survey.simulated
    fresh = borrowed or not is_at_study_site(survey, settings)
    done = hand_over(store, {"name": survey.name} if fresh else settings, survey, found)
    token = store.add(done.settings)
    said = " ".join(done.sentences)
    if fresh:
        why = "is the simulated example" if borrowed else "lies elsewhere"
        onward = link_button(
            "Add its weather on the Data page", f"./data?study={token}", primary=True
        )
        message = notice(f"The current study {why}, so these results start a new one. {said}")
        return [message, html.Div(onward)]
    links = [
        link_button("Explore it", f"./?study={token}", primary=True),
        link_button("Save or export it", f"./data?study={token}"),
    ]
    message = notice(f"{study_for(token).name} has the results. {said}")
    return changing(
        [message, html.Div(links, className="actions")], set={"study": token}, quietly=True
    )


HAND_OVER = Job("hand-over", _hand_over)


def export_card(survey: Survey, found: Relocation) -> Any:
    formats = {"CSV": "located.csv", **({"QuakeML": "located.xml"} if survey.frame else {})}
    links = [download_button(label, route) for label, route in formats.items()]
    use = None
    if found.located and not read_only():
        use = job_controls(HAND_OVER, "Use in the study", className="primary")
    return card(
        "Take the results",
        html.Div([use, *links], className="actions"),
        job_result(HAND_OVER),
        lead="The study takes the depth range, the planes that pass the cut, and new places "
        "for its events. Links to it as it is now go on working.",
    )


def _csv(view: View) -> File:
    survey, found = on_show(view)
    return relocation_csv(survey, found), f"{file_stem(survey)}.csv", "text/csv"


def _quakeml(view: View) -> File:
    survey, found = on_show(view)
    return relocation_quakeml(survey, found), f"{file_stem(survey)}.xml", "application/xml"


def register(app: Dash) -> None:
    offer(app, "located.csv", _csv)
    offer(app, "located.xml", _quakeml)
