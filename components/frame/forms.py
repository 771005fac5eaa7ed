"""A page's own files, and settings too costly to follow live: both open the page anew."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import html

from rainquake.components.hosting.settings import read_only
from rainquake.data.readers.content import read_bytes
from rainquake.data.readers.limits import MAX_FILE_BYTES
from rainquake.data.readers.opening import naming
from rainquake.model.errors import InputError
from rainquake.model.specs import Settings

from .controls import drop_zone, native_input
from .studies import study_store
from .uploads import LIST_SUFFIX
from .view import View
from .widgets import data, notice


class AwaitedFileError(InputError):
    """A page has some of its files and waits for the rest, which is no fault."""


def attached(view: View, key: str) -> Path | None:
    return study_store().locate(view.query[key]) if view.query.get(key) else None


def attached_all(path: Path) -> list[Path]:
    """The files that a stored list names, or the one file that is no list."""
    if path.suffix != LIST_SUFFIX:
        return [path]
    with naming(path):
        return [
            study_store().locate(name)
            for name in read_bytes(path).decode(errors="replace").split("\n")
        ]


def file_zones(
    view: View, zones: Mapping[str, tuple[str, str]], several: Collection[str] = ()
) -> Any:
    """A drop zone for each key, with its label and hint. `several` are keys for many files."""
    if read_only():
        return notice("This server is read-only. For your own files, run Rainquake yourself.")
    names = {
        key: view.query.get(key, "").partition("/")[2].removesuffix(LIST_SUFFIX) for key in zones
    }
    return html.Div(
        [
            drop_zone(key, label, f"✓ {names[key]}" if names[key] else hint, several=key in several)
            for key, (label, hint) in zones.items()
        ],
        id="editor-answer",
        className="editor zones",
        **data(own_files="", most_bytes=MAX_FILE_BYTES, unchanged="Nothing was changed."),
    )


def form_field(view: View, key: str, label: str, hint: str = "", *, number: bool = True) -> Any:
    kind = data(number="") if number else {}
    box = native_input(
        type="text", name=key, value=view.query.get(key, ""), placeholder=hint, **kind
    )
    return html.Label([label, box], className="entry")


def form_menu(view: View, key: str, label: str, choices: Iterable[str], usual: str) -> html.Label:
    entries = [html.Option(usual, value=""), *(html.Option(name, value=name) for name in choices)]
    chosen = view.query.get(key, "")
    menu = html.Select(entries, name=key, **data(chosen="" if chosen == usual else chosen))
    return html.Label([label, menu], className="entry")


def settings_fields(
    view: View, table: type[Settings], prefix: str, names: Iterable[str]
) -> list[Any]:
    """Fields for rows of a table, under keys that `View.settings` reads."""
    fields = []
    for name in names:
        spec, usual = table.specs()[name], getattr(table(), name)
        label = f"{spec.label} ({spec.unit})" if spec.unit else spec.label
        field: Any = (
            form_menu(view, prefix + name, label, [c for c in spec.choices if c != usual], usual)
            if spec.choices
            else form_field(view, prefix + name, label, f"{usual:g}")
        )
        field.title = spec.help
        fields.append(field)
    return fields


def folded_form(summary: str, fields: list[Any], *more: Any, opened: bool = False) -> html.Details:
    actions = html.Div(
        [html.Button("Apply", className="primary", **data(apply="")), *more], className="actions"
    )
    return html.Details(
        [html.Summary(summary), html.Div(fields, className="entries"), actions],
        className="folded",
        open=opened,
        **data(form=""),
    )


def reopen_button(label: str, changes: Mapping[str, object]) -> html.Button:
    return html.Button(label, **data(reopen=urlencode(changes)))
