"""The Data page's layout, and the one callback that redraws it after each change."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, dcc, html

from rainquake.components.frame import ids
from rainquake.components.frame.controls import drop_zone
from rainquake.components.frame.jobs import instruct
from rainquake.components.frame.navigation import draft_switcher
from rainquake.components.frame.page import Page
from rainquake.components.frame.studies import owner, served_study, study_for, study_store
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import bullet_list, card, data, notice
from rainquake.components.hosting.settings import read_only
from rainquake.data.bundle import Settings
from rainquake.data.readers.limits import MAX_FILE_BYTES
from rainquake.data.study_file import CHOSEN
from rainquake.model.errors import InputError
from rainquake.model.inference.likelihood import why_no_fit

from . import changes
from .download import ANSWER, DOWNLOAD, UPDATE, answer_cards, where_card
from .fields import action, entry
from .files import files_card
from .selection import periods_card, selection_card, site_card

_EDITOR = "editor"
_EXPORT_ROUTE = "study.zip"


def _layout(view: View) -> html.Main:
    if read_only():
        said = notice("This server is read-only. To study your own site, run Rainquake yourself.")
        return html.Main([html.H1("Your own site"), said], id="content")
    token, fetched = view.query.get("study"), list[Any]()
    with suppress(InputError):  # the editor says why
        fetched = answer_cards(study_store().read(token))
    editor = html.Div(_editor(token), id=ids.answer(_EDITOR), className="editor")
    return html.Main(
        [
            html.Div(
                [html.H1("Your own site"), html.P("Name a place, or bring your own files.")],
                className="headline",
            ),
            dcc.Store(ids.request(_EDITOR)),
            *([*fetched, editor, where_card(view)] if token else [where_card(view), editor]),
        ],
        id="content",
        **data(most_bytes=MAX_FILE_BYTES),
    )


def _editor(token: str | None, said: Any = None) -> list[Any]:
    store = study_store()
    try:
        settings = store.read(token)
    except InputError as error:
        settings, said = {}, notice(str(error), "error")
    sections = [_overview(token, settings), said, files_card(settings, store.locate)]
    if "catalog" in settings or "weather" in settings:
        sections.append(site_card(settings))
    if "catalog" in settings:
        sections.append(selection_card(settings, store.locate))
    if "weather" in settings:
        sections.append(periods_card(settings, store.locate))
    tables = [settings.get("catalog", {}), *settings.get("weather", [])]
    simulated = any(table.get("simulated") for table in tables)
    return [
        html.Div(
            sections,
            className="editor",
            **data(simulated=simulated, study=settings.get("name", "")),
        )
    ]


def _overview(token: str | None, settings: Settings) -> Any:
    mine = [
        html.Span(
            [
                html.A(
                    saved.name,
                    href=f"./data?study={saved.token}",
                    className="button primary" if saved.token == token else "button",
                ),
                action("×", {"title": f"Take {saved.name} off this list"}, forget=saved.name),
            ],
            className="saved",
        )
        for saved in study_store().saved(owner())
    ]
    library = html.Div(
        [
            *mine,
            html.A("New study", href="./data", className="button") if settings else None,
            drop_zone("bundle", "Import a zip"),
            None if settings else action(f"Start from {served_study().name}", copy=True),
        ],
        className="actions",
    )
    if not settings:
        return card(
            "Your studies",
            library,
            lead="Only this browser lists them. Anyone who has a study's link can open it.",
        )
    try:
        study = study_for(token)
    except InputError as error:
        state: list[Any] = [notice(str(error).replace(" on the Data page", " below"))]
    else:
        fitted = why_no_fit(study) is None
        onward = html.A(
            "Fit and explore" if fitted else "Explore",
            href=f"./?study={token}{'&fit=now' * fitted}",
            className="button primary",
        )
        export = html.A(
            "Export as zip",
            href=f"{_EXPORT_ROUTE}?study={token}",
            className="button",
            **data(keep=_EXPORT_ROUTE),
        )
        unfit = None if study.catalog is None else why_no_fit(study)
        notes = [
            *([unfit] if unfit else []),
            *(n for n in study.remarks if not n.startswith(CHOSEN)),
        ]
        state = [
            html.Div([onward, action("Save", save=True), export], className="actions"),
            html.H3("Quality notes" + (" (simulated data)" if study.simulated else "")),
            bullet_list(notes or ["Nothing to report."]),
        ]
    if reasons := list(settings.get("reasons", {}).values()):
        said = html.P("Each can be changed on this page.", className="lead")
        state[1:1] = [html.H3("Chosen from the data"), said, bullet_list(reasons)]
    name = html.Div(
        entry("Name", "name", settings.get("name"), "text", "needed to save it"),
        className="entries wide",
    )
    return card(
        "This study", name, html.Div(state, className="stack"), html.H3("Other studies"), library
    )


def _edit(request: Mapping[str, Any]) -> tuple[list[Any], list[Any]]:
    token, said = dict(parse_qsl(request["query"])).get("study"), None
    try:
        token, done = changes.apply(request, token)
        said = notice(done, "done floating") if done else None
    except InputError as error:
        said = notice(f"{error} Nothing was changed.", "error floating")
    # A slider's value in the link would hide the same setting's new value in the study.
    changed = [
        path.partition(".")[2] for path in request.get("set", ()) if path.startswith("parameters.")
    ]
    done_with = instruct(set={"study": token or ""} | dict.fromkeys(changed, ""), edited=True)
    return [*_editor(token, said), done_with], draft_switcher(token)


def _register(app: Dash) -> None:
    app.callback(
        Output(ids.answer(_EDITOR), "children"),
        Output(ids.SWITCHER, "children"),
        Input(ids.request(_EDITOR), "data"),
        prevent_initial_call=True,
    )(_edit)
    app.server.add_url_rule(f"/{_EXPORT_ROUTE}", "export", changes.export)


DATA = Page(
    "data",
    "Data",
    _layout,
    jobs=[DOWNLOAD, ANSWER, UPDATE],
    register=_register,
    takes_drafts=True,
    uploads=changes.UPLOADS,
)
