"""In a classroom, refusing every route and callback that is not listed as open.

Everyone is a visitor, the teacher too: behind a proxy, all requests would look local.
"""

from collections.abc import Collection

import flask
from dash import Dash

from rainquake.model import InputError

from .callback_guard import CALLBACKS_ROUTE, well_formed

_SHELL_ROUTES = {
    "/",
    "/<path:path>",
    "/assets/<path:filename>",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_dash-dependencies",
    "/_dash-layout",
    "/_favicon.ico",
    "/health",
    CALLBACKS_ROUTE,
}


class ClosedError(InputError):
    """What a classroom does not allow. Unless a page catches it, the reply has status 403."""

    def __init__(self, what: str = "This") -> None:
        super().__init__(f"{what} is closed in a classroom, where visitors can learn and explore.")


def guard_classroom(app: Dash, routes: Collection[str], callbacks: Collection[str]) -> None:
    """`routes` are the open pages' rules, and `callbacks` their keys in `app.callback_map`."""
    open_routes = _SHELL_ROUTES | {*routes}
    open_callbacks = {key for key in callbacks if not app.callback_map[key].get("background")}

    @app.server.before_request
    def refuse_what_is_not_open() -> None:
        request = flask.request
        if request.url_rule is None or request.url_rule.rule not in open_routes:
            raise ClosedError
        if request.url_rule.rule == CALLBACKS_ROUTE:
            with well_formed():
                is_open = request.get_json()["output"] in open_callbacks
            if not is_open:
                raise ClosedError

    @app.server.errorhandler(ClosedError)
    def name_the_cause(error: ClosedError) -> flask.Response:
        return flask.Response(str(error), 403, mimetype="text/plain")
