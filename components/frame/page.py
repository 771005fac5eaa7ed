"""What a page gives the dashboard, and the frame that all pages share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from dash import Dash, html

from rainquake.data.exports import file_stem

from .jobs import Job
from .navigation import Groups, draft_switcher, switcher, top_bar
from .panels import Panel, lane_stores
from .uploads import Receiver
from .view import View, query_values
from .widgets import bullet_list, data, notice


@dataclass(frozen=True)
class Subject:
    """What a page shows, as its title, its badge and its downloads name it."""

    name: str
    simulated: bool


@dataclass(frozen=True)
class Page:
    path: str
    """Relative to the dashboard's root."""
    title: str
    layout: Callable[[View], Any]
    panels: Mapping[str, Panel] = field(default_factory=dict)
    jobs: Sequence[Job] = ()
    register: Callable[[Dash], None] | None = None
    """Adds the page's own callbacks and routes."""
    takes_drafts: bool = False
    """Whether it opens a study that is not finished. Its view then holds only the query."""
    uploads: Mapping[str, Receiver] = field(default_factory=dict)
    subject: Callable[[View], Subject] | None = None
    """For a page with data of its own, in place of the study's."""

    @property
    def name(self) -> str:
        return self.path or self.title.lower()


def framed(page: Page, groups: Groups, view: View, problems: Sequence[str]) -> html.Div:
    own, token = not page.takes_drafts, view.query.get("study")
    study = page.subject(view) if page.subject else view.study
    simulated = own and study.simulated
    switch = switcher(view.study.name, token, page.path) if own else draft_switcher(token)
    bar = top_bar(groups, page.path, switch, simulated=simulated)
    damaged = f"Part of this link was left out. {' '.join(problems)}" if problems else None
    return html.Div(
        [
            bar,
            notice(damaged, "error") if damaged else None,
            html.P(id="trouble", className="notice error floating", role="alert"),
            *(lane_stores(page.name) if page.panels else []),
            page.layout(view),
        ],
        className="frame",
        **data(
            view=urlencode({**view.query, **(query_values(view.parameters) if own else {})}),
            parameters=" ".join(query_values(view.parameters)),
            page=page.name,
            study=study.name,
            stem=file_stem(study) if own else "study",
            simulated=simulated,
            title=" · ".join([page.title, *[study.name] * own, "Rainquake"]),
        ),
    )


def study_notes(view: View) -> Any:
    return data_notes(view.study.remarks)


def data_notes(remarks: Sequence[str], *, opened: bool = False) -> Any:
    summary = html.Summary(f"About these data ({len(remarks)})")
    return (
        html.Details([summary, bullet_list(remarks)], className="about", open=opened)
        if remarks
        else None
    )


def page_heading(view: View, question: str) -> html.Div:
    return html.Div(
        [html.H1(question), html.P(view.study.name), study_notes(view)], className="headline"
    )
