"""What the page shows until obspy and eikonalfm are there."""

from typing import Any

from dash import Dash, Input, dcc, html

from rainquake.components.page_parts.controls import change
from rainquake.components.page_parts.widgets import card
from rainquake.data.surveys.installation import is_installing
from rainquake.model.location.optional_packages import INSTALL_COMMAND, has_extra

_POLL_MS = 2000


def explanation() -> Any:
    if is_installing() or has_extra():  # the second, if they have arrived this instant
        said = html.P(
            "The packages that read waveforms are being installed, which usually takes under a "
            "minute. This page then opens by itself. The other pages work meanwhile.",
            role="status",
        )
        return card("This page is almost ready", said, dcc.Interval("installing", _POLL_MS))
    how = html.P(
        "Run this where Rainquake is installed, or “make waveforms” in a checkout. Then reload "
        "this page. Where the packages have no wheels, as on Linux on ARM, it needs a C compiler."
    )
    return card(
        "This page needs two more packages", html.Pre(INSTALL_COMMAND, className="notice"), how
    )


def register(app: Dash) -> None:
    @app.callback(Input("installing", "n_intervals"), prevent_initial_call=True)
    def reopen_once_installed(_ticks: int) -> None:
        if not is_installing():
            change(carry="")
