"""What the study covers: its site, the earthquakes that it selects, and its periods."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from rainquake.components.figures import maps, selection
from rainquake.components.page_parts.tiles import with_tiles
from rainquake.components.page_parts.widgets import aria, box_chart, card, disclosure, grid, notice
from rainquake.data.records.catalog import is_earthquake
from rainquake.data.studies.bundle import Locator
from rainquake.data.studies.proposals import driving_records
from rainquake.data.studies.study_file import (
    parse_entry,
    selected_events,
    study_catalog,
)
from rainquake.model import InputError, Parameters

from .fields import action, entry, pair, picker, setting_id

_LIMITS = (
    "min_magnitude",
    "latitude_range",
    "longitude_range",
    "radius_km",
    "min_depth_km",
    "max_depth_km",
    "event_types",
)
_MOST_TYPES = 20
_DEPTHS = {
    "depth_top_km": "Shallowest faults (km below the ground)",
    "depth_bottom_km": "Deepest faults (km below the ground)",
}
_SNOW = {
    "": "not set",
    "none": "none",
    "degree_day": "melts by temperature",
    "measured": "as measured",
}


def boxed(name: str, box: Mapping[str, Any]) -> dict[str, Any]:
    """The settings for a box that was dragged across one of the charts."""
    if name == "fit":
        return {"periods.fit": sorted(end[:10] for end in box["x"])}
    digits = 4 if name == "area" else 2
    across, up = (sorted(round(end, digits) for end in box[axis]) for axis in "xy")
    if name == "area":
        return {"catalog.longitude_range": across, "catalog.latitude_range": up}
    return {"catalog.min_depth_km": up[0], "catalog.max_depth_km": up[1]}


def site_card(settings: Mapping[str, Any]) -> Any:
    site = settings.get("site", {})
    given = settings.get("parameters", {})
    depths = site.get("depth_range_km", [getattr(Parameters(), name) for name in _DEPTHS])
    elevation = site.get("elevation_m")
    fields = [
        entry("Latitude (°N)", "site.latitude", site.get("latitude")),
        entry("Longitude (°E)", "site.longitude", site.get("longitude")),
        entry("Ground above sea level (m)", "site.elevation_m", elevation, hint="optional"),
        *(
            entry(label, f"parameters.{name}", given.get(name), hint=f"{usual:g}")
            for (name, label), usual in zip(_DEPTHS.items(), depths, strict=True)
        ),
    ]
    if "weather" in settings or "series" not in settings:
        fields.append(picker("Snow", setting_id("parameters.snow"), _SNOW, given.get("snow")))
    if any(series.get("acts_as") == "load" for series in settings.get("series", ())):
        name, usual = "load_radius_km", f"{Parameters().load_radius_km:g}; a lake's is less"
        fields.append(
            entry("Load's radius (km)", f"parameters.{name}", given.get(name), hint=usual)
        )
    lead = "The tides are computed here. It starts in the middle of the catalogue."
    return card("Site", html.Div(fields, className="entries"), lead=lead)


def selection_card(settings: Mapping[str, Any], locate: Locator) -> Any:
    given = settings["catalog"]
    try:
        frame = parse_entry("catalog", given, locate).content().frame
    except InputError:
        return None  # its file's section shows why
    problem = None
    keep = np.zeros(len(frame), dtype=bool)
    try:
        keep = selected_events(settings, locate)[1]
    except InputError as error:
        problem = notice(str(error), "error")

    def limit(label: str, name: str) -> html.Label:
        return entry(label, f"catalog.{name}", given.get(name), hint="any")

    fields = [
        limit("Least magnitude", "min_magnitude"),
        limit("Within (km of the site)", "radius_km"),
        pair("Latitude", "catalog.latitude_range", given.get("latitude_range"), ("south", "north")),
        pair(
            "Longitude", "catalog.longitude_range", given.get("longitude_range"), ("west", "east")
        ),
        limit("From (km below sea level)", "min_depth_km"),
        limit("Down to (km below sea level)", "max_depth_km"),
    ]
    charts = []
    if frame["latitude"].notna().any() and frame["longitude"].notna().any():
        figure = with_tiles(maps.site_map(frame, keep, settings, selecting=True))
        charts.append(box_chart(figure, "Epicentres", "Drag a box to select.", "area", 360))
    if frame["depth_km"].notna().any():
        figure = selection.depth_section(frame, keep)
        charts.append(
            box_chart(figure, "Depth section", "Drag up or down to select.", "depths", 360)
        )
    return card(
        "Earthquakes",
        html.Div(fields, className="entries"),
        _types(frame["event_type"].value_counts(), given),
        problem,
        grid(*charts),
        lead=f"{int(keep.sum()):,} of {len(keep):,} events are selected, over the whole record. "
        "Only those in the fit and test periods are scored.",
        tools=action("Clear the selection", set={f"catalog.{name}": None for name in _LIMITS}),
    )


def _types(counts: Any, given: Mapping[str, Any]) -> Any:
    counts = counts[counts > 0]
    if list(counts.index) == [""]:
        return None
    wanted = set(given.get("event_types", filter(is_earthquake, counts.index)))
    buttons = [
        action(
            f"{name or 'untyped'} ({count:,})",
            aria(pressed=str(name in wanted).lower()),
            set={"catalog.event_types": sorted(wanted ^ {name})},
        )
        for name, count in counts.head(_MOST_TYPES).items()
    ]
    return html.Div([html.Span("Event types", className="lead"), *buttons], className="chips")


def _coverage(given: Mapping[str, Any]) -> Any:
    """One more pair than there are excluded spans, to add the next."""
    ends = "from", "up to"
    fields = [pair("Covered", "catalog.coverage", given.get("coverage"), ends, "text")]
    for at, span in enumerate([*given.get("excluded", ()), None]):
        fields.append(pair(f"Excluded {at + 1}", f"catalog.excluded.{at}", span, ends, "text"))
    summary = "The days that the catalogue covers (inferred, if left empty)"
    return disclosure(summary, html.Div(fields, className="entries"))


def periods_card(settings: Mapping[str, Any], locate: Locator) -> Any:
    try:
        weather, series = driving_records(settings, locate)
    except InputError:
        return None
    catalog = None
    with suppress(InputError):
        catalog = study_catalog(settings, locate)[0] if "catalog" in settings else None
    periods = settings.get("periods")
    figure = selection.record_timeline(weather, series, catalog, periods or {})
    fields = periods and [
        entry("Faults start in steady state", "periods.start", periods.get("start"), "text"),
        pair("Fit", "periods.fit", periods["fit"], ("from", "up to"), "text"),
        pair("Test", "periods.test", periods["test"], ("from", "up to"), "text"),
    ]
    how = "Drag across it to set the fit period; the test period follows it."
    return card(
        "Periods",
        html.Div(fields, className="entries"),
        None if catalog is None else _coverage(settings["catalog"]),
        box_chart(figure, "The whole record", how, "fit", 220),
        lead="The model is tuned on the fit period and judged on the test period. Each excludes "
        "its second date.",
        tools=action("Propose periods", set={"periods": None}),
    )
