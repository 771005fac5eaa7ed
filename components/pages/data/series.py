"""A series of one's own: what it acts as, in which unit, and how its values are joined."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from rainquake.components.page_parts.widgets import data, notice
from rainquake.data.records.series import SeriesColumn
from rainquake.model.records.series import ROLES
from rainquake.model.records.series_units import (
    WATER_UNITS,
    names_another_quantity,
    unit_in_name,
    units_for,
)

from .fields import entry, picker, setting_id

_TITLES = {
    "load": "A load",
    "coulomb_stress": "A Coulomb stress",
    "pore_pressure": "A pore pressure",
    "index": "An index",
}
_INTERPOLATIONS = {"linear": "straight lines", "hold": "hold each value (no look ahead)"}


def _unit(path: str, given: Mapping[str, Any], column: SeriesColumn) -> tuple[Any, Any]:
    """Its control, and what is wrong with it."""
    units = units_for(given["acts_as"])
    chosen = given.get("unit")
    if not units:
        return entry("Unit", f"{path}.unit", chosen, "text", column.unit or "optional"), None
    options = {"": f"{column.unit} (as read)" if column.unit in units else "Unit?"}
    options |= {unit: f"{unit} of water" if unit in WATER_UNITS else unit for unit in units}
    options |= {chosen: chosen} if chosen and chosen not in options else {}
    known = unit_in_name(chosen or column.unit or "") in units
    menu = picker("Unit", setting_id(f"{path}.unit"), options, chosen, doubted=not known)
    if known:
        return menu, None
    if stated := chosen or column.unit:
        problem = f"{_TITLES[given['acts_as']]} cannot be in {stated}. Change its role or its unit."
    elif names_another_quantity(column.header):
        problem = (
            "Its header gives a rate, a volume or a multiple. Sum a rate over time first. For the "
            "others, set the scale that turns it into one of the units, and choose that unit."
        )
    else:
        problem = "The file does not say which unit its values are in. Choose it."
    return menu, notice(problem, "error")


def series_choices(path: str, given: Mapping[str, Any], column: SeriesColumn) -> list[Any]:
    """`path` is the series' place among the settings."""
    roles: Any = [
        {"label": html.Span([html.B(_TITLES[role]), html.Small(meaning)]), "value": role}
        for role, meaning in ROLES.items()
    ]
    items = dcc.RadioItems(roles, given.get("acts_as", ""), id=setting_id(f"{path}.acts_as"))
    question = "What does it act as?"
    parts: list[Any] = [
        html.Div([html.B(question), items], className="roles", **data(label=question))
    ]
    if "acts_as" not in given:
        return parts
    unit, problem = _unit(path, given, column)
    joining = given.get("interpolation", "linear")
    gap = given.get("max_gap_days")
    fields = [
        entry("Name of the series", f"{path}.name", given.get("name"), "text", column.header),
        unit,
        entry("Scale (a factor on the values)", f"{path}.scale", given.get("scale"), hint="1"),
        picker("Interpolation", setting_id(f"{path}.interpolation"), _INTERPOLATIONS, joining),
        entry("Longest gap to bridge (days)", f"{path}.max_gap_days", gap, hint="automatic"),
    ]
    return [*parts, html.Div(fields, className="entries"), problem]
