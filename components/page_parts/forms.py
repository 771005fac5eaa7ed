"""A page's own files, and settings too costly to follow live: both open the page anew."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from dash import html

from rainquake.components.hosting.settings import read_only
from rainquake.data.readers import errors_prefixed_with
from rainquake.data.readers.content import read_bytes
from rainquake.data.readers.options import CHOICES, POINTING, ROW_SETTINGS
from rainquake.model import InputError
from rainquake.model.specs import Settings

from .controls import button, dropdown, text_field
from .messages import spoken
from .studies import study_store
from .uploads import LIST_SUFFIX, drop_zone
from .view import View
from .widgets import aria, data, disclosure, notice

_POINTING_HINTS = {
    **dict.fromkeys(ROW_SETTINGS, "as found"),
    "date_format": "as DD.MM.YYYY",
    "time_format": "as hh:mm or minutes",
    "rows_with": "header=text",
}


class AwaitedFileError(InputError):
    """A page has some of its files and waits for the rest, which is no fault."""


def input_notice(error: InputError) -> html.P:
    return notice(str(error), "info" if isinstance(error, AwaitedFileError) else "error")


def attached_name(view: View, key: str) -> str:
    """The name that the file had when it was uploaded."""
    return view.query.get(key, "").partition("/")[2]


def attached(view: View, key: str) -> Path | None:
    return study_store().locate(view.query[key]) if view.query.get(key) else None


def attached_all(path: Path) -> list[Path]:
    """The files that a stored list names, or the one file that is no list."""
    if path.suffix != LIST_SUFFIX:
        return [path]
    with errors_prefixed_with(path):
        names = read_bytes(path).decode(errors="replace").split("\n")
        return [study_store().locate(name) for name in names]


def file_zones(
    view: View, zones: Mapping[str, tuple[str, str]], several: Collection[str] = ()
) -> Any:
    """A drop zone for each key, with its label and hint. `several` are keys for many files."""
    if read_only():
        return notice("This server is read-only. For your own files, run Rainquake yourself.")
    boxes = []
    for key, (label, hint) in zones.items():
        name = attached_name(view, key).removesuffix(LIST_SUFFIX)
        boxes.append(drop_zone(key, label, f"✓ {name}" if name else hint, several=key in several))
    return html.Div(boxes, className="zones")


def entry_id(form: str, key: str, *, number: bool = False) -> dict[str, Any]:
    """An entry is read when a button of its form is pressed."""
    return {"type": "entry", "form": form, "key": key, "number": number}


def form_field(
    view: View, key: str, label: str, hint: str = "", *, number: bool = True, **more: Any
) -> Any:
    id = entry_id("settings", key, number=number)
    return text_field(label, view.query.get(key, ""), id, hint, **more)


def form_menu(view: View, key: str, label: str, choices: Iterable[str], usual: str) -> html.Div:
    listed = {"": usual} | {name: name for name in choices if name != usual}
    chosen = view.query.get(key)
    return dropdown(label, listed, chosen if chosen in listed else "", entry_id("settings", key))


def reading_menu(view: View, prefix: str, name: str, label: str = "") -> html.Div:
    """For one of the `ReadOptions`. Without a `label`, the option's name serves."""
    label = label or name.replace("_", " ").capitalize()
    return form_menu(view, prefix + name, label, CHOICES[name], "as found")


def pointing_fields(view: View, prefix: str, whose: str) -> html.Details:
    """Where one file's table lies, and how its times are written. `pointing_of` reads them."""
    fields = [reading_menu(view, prefix, name) for name in ("separator", "bad_rows")]
    for name, hint in _POINTING_HINTS.items():
        label = spoken(name).capitalize()
        fields.append(form_field(view, prefix + name, label, hint, number=name in ROW_SETTINGS))
    entries = html.Div(fields, className="entries", role="group", **aria(label=f"{whose} rows"))
    opened = bool(pointing_of(view.query, prefix))
    return disclosure(f"{whose} rows and time format", entries, open=opened)


def pointing_of(query: Mapping[str, str], prefix: str) -> dict[str, Any]:
    """
    >>> pointing_of({"flow_first_row": "3", "flow_rows_with": "well=A", "mc": "1"}, "flow_")
    {'first_row': 3, 'rows_with': {'well': 'A'}}
    """
    given: dict[str, Any] = {
        n: query[prefix + n] for n in (*POINTING, "bad_rows") if query.get(prefix + n)
    }
    given |= {name: int(given[name]) for name in ROW_SETTINGS if given.get(name, "").isdecimal()}
    if "rows_with" in given:
        header, _, text = given["rows_with"].partition("=")
        given["rows_with"] = {header.strip(): text}
    return given


def settings_fields(
    view: View, table: type[Settings], prefix: str, names: Iterable[str]
) -> list[Any]:
    """Fields for rows of a table, under keys that `View.settings` reads."""
    fields = []
    for name in names:
        spec = table.specs()[name]
        usual = getattr(table(), name)
        label = f"{spec.label} ({spec.unit})" if spec.unit else spec.label
        if spec.choices:
            fields.append(form_menu(view, prefix + name, label, spec.choices, usual))
        else:
            fields.append(form_field(view, prefix + name, label, f"{usual:g}", title=spec.help))
    return fields


def folded_form(summary: str, fields: list[Any], *more: Any, opened: bool = False) -> html.Details:
    apply = button("Apply", {"form": "settings", "carry": "", "of": summary}, className="primary")
    actions = html.Div([apply, *more], className="actions")
    entries = html.Div(fields, className="entries")
    return disclosure(summary, entries, actions, open=opened, **data(form=""))


def reopen_button(label: str, without: Iterable[str]) -> html.Button:
    return button(label, {"set": dict.fromkeys(without, ""), "carry": ""})
