"""The Dash app: its pages, its callbacks and its plain routes."""

from importlib.metadata import version
from typing import Any

import flask
from dash import Dash, Input, Output, State, dcc, html

from ..model.forecasting import forecast
from . import ids, jobs, live, uploads
from .briefing.outlook import OUTLOOK
from .briefing.present import PRESENT
from .catalogue.page import CATALOGUE
from .explore.page import EXPLORE
from .fit.page import FIT
from .hosting import settings
from .hosting.backend import backend
from .hosting.guards import guard, start_logging
from .hosting.job_manager import JobManager
from .injection.page import INJECTION
from .learn.page import LEARN
from .learn.reference import GLOSSARY, TEACHERS
from .locate.page import LOCATE
from .markup import ASSETS, PLOTLY_JS
from .page import framed
from .view import draft_view, mend_view, parse_view
from .workshop.page import DATA

PAGES = (
    EXPLORE,
    LEARN,
    FIT,
    CATALOGUE,
    OUTLOOK,
    PRESENT,
    INJECTION,
    LOCATE,
    DATA,
    GLOSSARY,
    TEACHERS,
)
_PLOTLY_ROUTE = f"plotly-{version('plotly')}.js"
_YEAR_S = 365 * 86_400

# Plotly comes first: after Dash's polyfills it takes twice as long to start.
_INDEX = f"""<!DOCTYPE html>
<html lang="en">
<head>
{{%metas%}}<title>{{%title%}}</title>
<link rel="icon" href="assets/icon.svg">{{%css%}}
</head>
<body>
<noscript>Rainquake needs JavaScript.</noscript>
{{%app_entry%}}
<footer><script src="{_PLOTLY_ROUTE}"></script>{{%config%}}{{%scripts%}}{{%renderer%}}</footer>
</body>
</html>"""


def warm_up() -> None:
    """Read the study and load the compiled loops, before any process is forked from this one."""
    settings.check_settings()
    start_logging()
    forecast(parse_view("").study)
    backend()


def create_dashboard() -> Dash:
    """Raises `InputError` if the study or the cache's folder cannot be used."""
    warm_up()
    app = Dash(
        __name__,
        title="Rainquake",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=_INDEX,
        suppress_callback_exceptions=True,
        background_callback_manager=JobManager(),
        routes_pathname_prefix="/",
        requests_pathname_prefix=settings.prefix(),
    )
    app.layout = html.Div([dcc.Location(ids.LOCATION), html.Div(id=ids.PAGE)])
    app.callback(
        Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"), State(ids.LOCATION, "search")
    )(_open_page)
    live.register(app, {name: panel for page in PAGES for name, panel in page.panels.items()})
    uploads.register(app, {kind: take for page in PAGES for kind, take in page.uploads.items()})
    for page in PAGES:
        for job in page.jobs:
            jobs.register(app, job)
        if page.register:
            page.register(app)

    guard(app)
    app.server.add_url_rule(
        f"/{_PLOTLY_ROUTE}", "plotly", lambda: flask.send_file(PLOTLY_JS, max_age=_YEAR_S)
    )
    return app


def _open_page(path: str, query: str | None) -> Any:
    known = next((page for page in PAGES if page.path == path.rpartition("/")[2]), None)
    page = known or PAGES[0]
    view, problems = draft_view(query or "") if page.takes_drafts else mend_view(query or "")
    return framed(page, PAGES, view, problems if known else [*problems, "There is no such page."])
