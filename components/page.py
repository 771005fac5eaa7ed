"""What a page gives the dashboard, and the frame that all pages share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from dash import Dash, html

from ..data.exports import file_stem
from .jobs import Job
from .live import Panel
from .uploads import Receiver
from .view import View, query_values
from .widgets import aria, bullet_list, data, notice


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
    listed: bool = True
    """Whether the top bar shows it."""
    takes_drafts: bool = False
    """Whether it opens a study that is not finished. Its view then holds only the query."""
    uploads: Mapping[str, Receiver] = field(default_factory=dict)
    subject: Callable[[View], Subject] | None = None
    """For a page with data of its own, in place of the study's."""


def page_link(
    label: Any, path: str, changes: Mapping[str, object] | None = None, **attributes: Any
) -> html.A:
    """A link to a page that carries the view along, with some of its keys changed."""
    return html.A(
        label,
        href=f"./{path}",
        **data(keep=f"./{path}", changes=urlencode(changes or {})),
        **attributes,
    )


def framed(page: Page, pages: Sequence[Page], view: View, problems: Sequence[str]) -> html.Div:
    own = not page.takes_drafts
    study = page.subject(view) if page.subject else view.study
    simulated = own and study.simulated
    links = [
        page_link(other.title, other.path, **(aria(current="page") if other is page else {}))
        for other in pages
        if other.listed
    ]
    bar = html.Header(
        [
            html.A("Skip to the content", href="#content", className="skip"),
            html.A(
                [html.Img(src="assets/icon.svg", alt=""), "Rainquake"], href="./", className="brand"
            ),
            html.Nav(links, **aria(label="Pages")),
            html.Span("Simulated data", className="badge") if simulated else None,
            html.Button(className="theme", **data(theme_switch=""), **aria(label="Light or dark")),
        ],
        className="bar",
    )
    damaged = f"Part of this link was left out. {' '.join(problems)}" if problems else None
    return html.Div(
        [
            bar,
            notice(damaged, "error") if damaged else None,
            html.P(id="trouble", className="notice error floating", role="alert"),
            page.layout(view),
        ],
        className="frame",
        **data(
            view=urlencode({**view.query, **(query_values(view.parameters) if own else {})}),
            parameters=" ".join(query_values(view.parameters)),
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
