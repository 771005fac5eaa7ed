"""Content that is made when first in sight, since each component slows every callback."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from .controls import AS_THEY_STAND, view_of
from .view import View
from .widgets import when_seen


@dataclass(frozen=True)
class Unfolding:
    """Controls may be among the content: until they are there, the view has their values."""

    name: str
    content: Callable[[View], Any]

    def place(self) -> html.Div:
        waiting = html.Div(html.P("Drawing…", className="lead"), id=self.name, className="stack")
        return when_seen(f"{self.name}-seen", dcc.Store(f"{self.name}-drawn", data=False), waiting)

    def register(self, app: Dash) -> None:
        @app.callback(
            Output(self.name, "children"),
            Output(f"{self.name}-drawn", "data"),
            Input(f"{self.name}-seen", "data"),
            State(f"{self.name}-drawn", "data"),
            *AS_THEY_STAND,
            prevent_initial_call=True,
        )
        def draw_once(seen: bool, drawn: bool, *controls: Any) -> tuple[Any, bool]:
            return self.content(view_of(*controls, in_sight=seen and not drawn)), True
