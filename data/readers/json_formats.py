"""JSON: Open-Meteo's replies, GeoJSON as from ComCat, HYDWS, and plain lists of records."""

import json
from itertools import product
from typing import Any

import pandas as pd

from rainquake.model import InputError

from .limits import check_columns, check_rows
from .table import Table


def read_json(text: bytes) -> Table:
    try:
        content = json.loads(text)
    except RecursionError:
        raise InputError("The JSON nests too deeply to be a table.") from None
    except ValueError as error:
        raise InputError(f"The JSON is damaged: {error}.") from None
    try:
        items = content if isinstance(content, list) else [content]
        first = items[0] if items else {}
        if isinstance(first.get("sections"), list):
            return _hydws([well.get("sections") or [] for well in items])
        if isinstance(first.get("hydraulics"), list):
            return _hydws([items])
        if isinstance(first.get("datetime"), dict):
            return _hydws([[{"hydraulics": items}]])
        if isinstance(content, list):
            return _records("JSON records", content)
        if content.get("type") in ("FeatureCollection", "Feature"):
            return _records("GeoJSON", [*map(_feature, content.get("features", [content]))])
    except (TypeError, AttributeError, KeyError):
        raise InputError("The JSON is not a list of records or of GeoJSON points.") from None
    if content.keys() >= {"events", "resource_id"}:
        raise InputError("This is obspy's JSON, which is not read here. Write QuakeML instead.")
    return _open_meteo(content)


def _hydws(wells: list[list[dict[str, Any]]]) -> Table:
    """From each well's sections. A section's flow is that at its top, or else at its bottom."""
    flows = {}
    for well, sections in enumerate(wells):
        for (place, section), end in product(enumerate(sections), ("bottomflow", "topflow")):
            check_rows(len(samples := section.get("hydraulics") or []))
            rates = {s["datetime"]["value"]: (s.get(end) or {}).get("value") for s in samples}
            if any(rate is not None for rate in rates.values()):
                flows[well, place] = rates
    if (count := len({well for well, _ in flows})) != 1:
        advice = "Ask for one borehole that has flow rates, with level=hydraulic."
        raise InputError(f"This reply from HYDWS has the flow of {count} wells. {advice}")
    check_columns(len(flows))
    try:
        frame = pd.DataFrame(flows, dtype=float)
        frame.index = pd.to_datetime(frame.index, format="ISO8601", utc=True)
    except (ValueError, OverflowError):
        raise InputError("This reply from HYDWS has a time or a flow that is damaged.") from None
    total = frame.sort_index().ffill(limit_area="inside").sum(axis=1, min_count=1).dropna()
    rows = pd.DataFrame({"time": total.index.astype(str), "flow (m3/s)": total.to_numpy()})
    summed = f"The flow is the sum over {len(flows)} sections of the well."
    notes = [summed] if len(flows) > 1 else []
    return Table("HYDWS", rows.set_axis(rows.index + 1), row_word="Sample", notes=notes)


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    """ComCat gives the depth in km as the third coordinate. Others give an elevation there."""
    row = dict(feature["properties"])
    place = (feature.get("geometry") or {}).get("coordinates", [])
    third = () if "depth" in row or "mag" not in row else ("depth (km)",)
    own = dict(zip(("longitude", "latitude", *third), place, strict=False))
    return own | ({"id": feature["id"]} if "id" in feature else {}) | row


def _records(kind: str, rows: list[dict[str, Any]]) -> Table:
    check_rows(len(rows))
    check_columns(len({key for row in rows for key in row}))
    plain = [{k: v for k, v in row.items() if not isinstance(v, list | dict)} for row in rows]
    frame = pd.DataFrame(plain, index=range(1, len(rows) + 1)).dropna(axis=1, how="all")
    table = Table(kind, frame, row_word="Record")
    table.roles.pop("zone", None)  # ComCat's is the place's, beside times in UTC
    return table


def _open_meteo(reply: dict[str, Any]) -> Table:
    if reply.get("error"):
        raise InputError(f"This is an error message from Open-Meteo: {reply.get('reason')}")
    step = next((step for step in ("hourly", "daily") if isinstance(reply.get(step), dict)), None)
    if step is None:
        raise InputError("This JSON is not GeoJSON, a list of records, or a reply from Open-Meteo.")
    try:
        check_columns(len(reply[step]))
        units = reply.get(f"{step}_units", {})
        columns = {}
        for key, values in reply[step].items():
            header = f"{key} ({units.get(key, '')})"
            columns[header] = [None if isinstance(v, list | dict) else v for v in values]
        frame = pd.DataFrame(columns)
        preamble = f"utc_offset_seconds\n{int(reply.get('utc_offset_seconds', 0))}"
    except (ValueError, TypeError, AttributeError, OverflowError):
        raise InputError(f'The "{step}" values are not lists of one length.') from None
    return Table("Open-Meteo", frame.set_axis(frame.index + 1), row_word="Row", preamble=preamble)
