"""Which stimulation a view is about, and the card in which a visitor gives their own."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from dash import html

from rainquake.components.page_parts.forms import (
    AwaitedFileError,
    attached,
    file_zones,
    folded_form,
    form_field,
    pointing_fields,
    pointing_of,
    reading_menu,
    reopen_button,
)
from rainquake.components.page_parts.uploads import attachment_to
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import fold
from rainquake.data import read_catalog, read_flow
from rainquake.data.examples.stimulation import stimulation_example
from rainquake.data.readers.options import ReadOptions
from rainquake.data.records.stimulation import load_stimulation
from rainquake.model import InputError, Stimulation

PREFIX = "injection_"
_CATALOG, _FLOW = "injection_catalog", "injection_flow"
_NUMBERS = {
    "mc": ("Completeness magnitude", "by maximum curvature"),
    "days": ("Days to score", "to nine after shut-in"),
    "window_hours": ("Window (hours)", "6"),
    "bin": ("Magnitude bins for b", "0.1"),
    "latitude": ("Well's latitude", "at the first earthquakes"),
    "longitude": ("Well's longitude", ""),
    "depth_km": ("Well's depth below sea level (km)", ""),
}
_MENUS = {
    "flow_unit": "Flow unit",
    "date_order": "Date order",
    "depth_unit": "Depth unit",
    "depth_positive": "Depths count",
}
_TEXTS = {
    "time_zone": ("Catalogue's time zone", "UTC"),
    "flow_time_zone": ("Flow's time zone", "the same"),
    "time_origin": ("Date of time zero", "if times are numbers"),
    "time_column": ("Catalogue's time column", "as found"),
    "magnitude_column": ("Magnitude column", "as found"),
    "flow_time_column": ("Flow's time column", "as found"),
    "flow_column": ("Flow column", "as found"),
}
_POINTED = {f"{_CATALOG}_": "Catalogue's", f"{_FLOW}_": "Flow's"}
UPLOADS = {
    _CATALOG: attachment_to(_CATALOG, read_catalog, settable=True),
    _FLOW: attachment_to(_FLOW, read_flow, settable=True),
}


def stimulation_of(view: View) -> Stimulation:
    numbers = tuple(view.optional(PREFIX + name) for name in _NUMBERS if name != "bin")
    texts = tuple(view.query.get(PREFIX + name) or None for name in (*_MENUS, *_TEXTS))
    pointed = tuple(pair for pair in view.query.items() if pair[0].startswith(tuple(_POINTED)))
    return _stimulation(attached(view, _CATALOG), attached(view, _FLOW), numbers, texts, pointed)


@lru_cache(maxsize=6)
def _stimulation(
    catalog: Path | None,
    flow: Path | None,
    numbers: tuple[Any, ...],
    texts: tuple[Any, ...],
    pointed: tuple[tuple[str, str], ...],
) -> Stimulation:
    mc, days, hours, *well = numbers
    if 0 < well.count(None) < len(well):
        raise InputError("The well needs all three of its latitude, longitude and depth.")
    given = {"mc": mc, "days": days, "window_hours": hours}
    given["well"] = None if None in well else tuple(well)
    given = {name: value for name, value in given.items() if value is not None}
    if catalog is None and flow is None:
        return replace(stimulation_example(), **given)
    if catalog is None or flow is None:
        raise AwaitedFileError(f"Now add the {'flow' if catalog else 'catalogue'}.")
    said = dict(zip((*_MENUS, *_TEXTS), texts, strict=True))
    both = ReadOptions(**{name: said[name] for name in (*_MENUS, "time_zone", "time_origin")})

    def named(**roles: str) -> dict[str, str]:
        return {role: said[key] for role, key in roles.items() if said[key]}

    for_events = replace(both, columns=named(time="time_column", magnitude="magnitude_column"))
    for_flow = replace(
        both,
        columns=named(time="flow_time_column", flow="flow_column"),
        time_zone=said["flow_time_zone"] or both.time_zone,
    )
    events_table, flow_table = (pointing_of(dict(pointed), prefix) for prefix in _POINTED)
    reading = replace(for_events, **events_table), replace(for_flow, **flow_table)
    return load_stimulation(catalog, flow, reading, **given)


def inputs_card(view: View, *, troubled: bool) -> Any:
    zones = {
        _CATALOG: ("Catalogue", "Times and magnitudes; places for the maps"),
        _FLOW: ("Flow rate", "Times and rates, with the plan if there is one"),
    }
    fields = [
        *(form_field(view, PREFIX + name, *words) for name, words in _NUMBERS.items()),
        *(reading_menu(view, PREFIX, name, label) for name, label in _MENUS.items()),
        *(form_field(view, PREFIX + name, *words, number=False) for name, words in _TEXTS.items()),
        *(pointing_fields(view, *each) for each in _POINTED.items()),
    ]
    own = [key for key in view.query if key.startswith((PREFIX, "replay_"))]
    back = reopen_button("Back to the example", own) if _CATALOG in own or _FLOW in own else None
    form = folded_form("Completeness, the well, and how to read the files", fields, opened=troubled)
    return fold(
        "Your own stimulation",
        file_zones(view, zones),
        form,
        None if back is None else html.Div(back),
        lead="Bring a catalogue and a flow record.",
        opened=troubled or back is not None,
    )
