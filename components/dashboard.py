"""The Dash app. This is the one module that knows every page."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from rainquake.model.progress import Progress

from .frame import ids, jobs, panels, uploads
from .frame.markup import flattened
from .frame.page import framed
from .frame.shell import Shell
from .frame.view import draft_view, mend_view, parse_view, warm_up
from .frame.widgets import notice
from .hosting import settings
from .hosting.guards import guard
from .hosting.job_manager import JobManager
from .pages.catalogue.page import CATALOGUE
from .pages.data.comparison import COMPARE
from .pages.data.page import DATA
from .pages.explore.page import EXPLORE
from .pages.fit.page import FIT
from .pages.injection.page import INJECTION
from .pages.learn.glossary import GLOSSARY, TEACHERS
from .pages.learn.page import LEARN
from .pages.locate.page import LOCATE
from .pages.outlook.page import OUTLOOK
from .pages.present.page import PRESENT
from .pages.scan.page import SCAN

_GROUPS = {
    "Understand": (EXPLORE, LEARN),
    "Test": (FIT, CATALOGUE),
    "Tell": (OUTLOOK, PRESENT),
    "Tools": (INJECTION, LOCATE, SCAN),
}
PAGES = (*(page for pages in _GROUPS.values() for page in pages), DATA, COMPARE, GLOSSARY, TEACHERS)
_LINKS = {name: [(page.title, page.path) for page in pages] for name, pages in _GROUPS.items()}
_JOBS = {job.name: job for page in PAGES for job in page.jobs}


def run_job(name: str, query: str, progress: Progress) -> Any:
    return flattened(_JOBS[name].run(parse_view(query), progress))


def create_dashboard() -> Dash:
    """Raises `InputError` if the study or the cache's folder cannot be used."""
    warm_up()
    app = Shell(
        suppress_callback_exceptions=True,
        background_callback_manager=JobManager(
            run_job, notice, [__name__, f"{__package__}.warm_start"]
        ),
        routes_pathname_prefix="/",
        requests_pathname_prefix=settings.prefix(),
    )
    app.layout = html.Div([dcc.Location(ids.LOCATION), html.Div(id=ids.PAGE)])
    app.callback(
        Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"), State(ids.LOCATION, "search")
    )(_open_page)
    uploads.register(app, {kind: take for page in PAGES for kind, take in page.uploads.items()})
    for page in PAGES:
        if page.panels:
            panels.register(app, page.name, page.panels)
        for job in page.jobs:
            jobs.register(app, job)
        if page.register:
            page.register(app)

    guard(app)
    return app


def _open_page(path: str | None, query: str | None) -> Any:
    known = next((page for page in PAGES if page.path == (path or "").rpartition("/")[2]), None)
    page = known or PAGES[0]
    view, problems = draft_view(query or "") if page.takes_drafts else mend_view(query or "")
    problems += [] if known else ["There is no such page."]
    return flattened(framed(page, _LINKS, view, problems))
