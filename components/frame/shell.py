"""The HTML around every page, and the scripts that it loads."""

import base64
import mimetypes
import re
from importlib.metadata import version
from typing import Any

import flask
from dash import Dash

from .markup import ASSETS, PLOTLY_JS

_PLOTLY_ROUTE = f"plotly-{version('plotly')}.js"
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_YEAR_S = 365 * 86_400
_ICON = base64.b64encode((ASSETS / "icon.svg").read_bytes()).decode()
"""Inline, since a browser asks for it again whenever a slider changes the address."""
_POLYFILLS = re.compile(r'<script src="[^"]*/polyfill@[^"]*"></script>')

# Plotly takes over a second to load, so Dash starts and asks for the curves meanwhile.
_INDEX = f"""<!DOCTYPE html>
<html lang="en">
<head>
<script src="{_PLOTLY_ROUTE}" id="plotly" async></script>
{{%metas%}}<title>{{%title%}}</title>
<link rel="icon" href="data:image/svg+xml;base64,{_ICON}">{{%css%}}
</head>
<body>
<noscript>Rainquake needs JavaScript.</noscript>
{{%app_entry%}}
<footer>{{%config%}}{{%scripts%}}{{%renderer%}}</footer>
</body>
</html>"""


class Shell(Dash):
    def __init__(self, **settings: Any) -> None:
        # Windows takes these from its registry, which may say text/plain: a blank page.
        for ending, kind in _TYPES.items():
            mimetypes.add_type(kind, ending)
        super().__init__(
            __name__,
            title="Rainquake",
            update_title="",
            assets_folder=str(ASSETS),
            index_string=_INDEX,
            hooks={"callback_resolved": "(...given) => rainquake.panels.resolved(...given)"},
            **settings,
        )
        self.server.add_url_rule(f"/{_PLOTLY_ROUTE}", "plotly", _plotly)

    def interpolate_index(self, *given: Any, **parts: Any) -> str:
        """Without Dash's polyfills for old browsers, after which Plotly starts half as fast."""
        return _POLYFILLS.sub("", super().interpolate_index(*given, **parts))


def _plotly() -> flask.Response:
    """Whole and not as a stream, which would be compressed in small pieces, or not at all."""
    reply = flask.Response(PLOTLY_JS.read_bytes(), mimetype="text/javascript")
    reply.cache_control.public, reply.cache_control.max_age = True, _YEAR_S
    return reply
