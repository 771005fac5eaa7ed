"""What the plain routes for downloads share."""

from collections.abc import Callable
from functools import wraps

import flask

from rainquake.model.errors import InputError

from .view import View, parse_view


def requested_view() -> View:
    return parse_view(flask.request.query_string.decode(errors="replace"))


def attachment(text: str, name: str, mimetype: str) -> flask.Response:
    return flask.Response(
        text, mimetype=mimetype, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def with_plain_errors(route: Callable[[], flask.Response]) -> Callable[[], flask.Response]:
    """Answer bad input with status 400 and its cause, as text."""

    @wraps(route)
    def answer() -> flask.Response:
        try:
            return route()
        except InputError as error:
            return flask.Response(str(error), 400, mimetype="text/plain")

    return answer
