"""QuakeML: each event's preferred origin, magnitude and focal mechanism."""

import io
import re
from xml.etree import ElementTree

import pandas as pd

from rainquake.model import InputError

from .limits import MAX_NESTING, check_rows
from .table import Table

_FIELDS = {
    "origin": {
        "time": "time/value",
        "latitude": "latitude/value",
        "longitude": "longitude/value",
        "depth (m)": "depth/value",
        "depth error (m)": "depth/uncertainty",
    },
    "magnitude": {"magnitude": "mag/value", "magnitude type": "type"},
    "focalMechanism": {
        f"{angle}{plane}": f"nodalPlanes/nodalPlane{plane}/{angle}/value"
        for plane in (1, 2)
        for angle in ("strike", "dip", "rake")
    },
}
SIMULATED_MARK = "SIMULATED DATA, not observations"
"""A comment on each event of a simulated export."""


def plain_xml(text: bytes) -> bytes:
    """XML that is UTF-8 by now, without a declaration that may say otherwise."""
    if b"<!ENTITY" in text or b"<!DOCTYPE" in text:
        raise InputError(
            "The XML has a DOCTYPE or entities. QuakeML has neither, and they can expand without "
            "limit. If this is a web page saved in place of the data, download it again."
        )
    return re.sub(rb"^\s*<\?xml[^>]*\?>", b"", text, count=1)


def read_quakeml(text: bytes) -> Table:
    depth = 0
    rows: list[dict[str, str | None]] = []
    try:
        for edge, element in ElementTree.iterparse(io.BytesIO(plain_xml(text)), ("start", "end")):
            depth += 1 if edge == "start" else -1
            if depth > MAX_NESTING:
                raise InputError(f"The XML nests deeper than the limit of {MAX_NESTING} levels.")
            if edge == "start":
                continue
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == "event":
                rows.append(_event(element))
                check_rows(len(rows))
                element.clear()
    except ElementTree.ParseError as error:
        raise InputError(f"The XML is damaged: {error}.") from None
    if element.tag != "quakeml":
        raise InputError(f"This XML is not QuakeML: its root is <{element.tag[:40]}>.")
    frame = pd.DataFrame(rows, index=range(1, len(rows) + 1)).dropna(axis=1, how="all")
    table = Table("QuakeML", frame.dropna(subset="time") if "time" in frame else frame[:0])
    table.row_word = "Event"
    if len(table.frame) < len(rows):
        table.notes.append(f"{len(rows) - len(table.frame):,} events have no origin time.")
    return table


def _event(event: ElementTree.Element) -> dict[str, str | None]:
    row: dict[str, str | None] = {}
    for tag, paths in _FIELDS.items():
        preferred = event.findtext(f"preferred{tag[0].upper()}{tag[1:]}ID", "").strip()
        candidates = sorted(event.findall(tag), key=lambda item: item.get("publicID") != preferred)
        for name, path in paths.items():
            row[name] = candidates[0].findtext(path) if candidates else None
    row["data"] = "simulated" if event.findtext("comment/text") == SIMULATED_MARK else None
    row["description"] = event.findtext("description/text")
    return row | {"event type": event.findtext("type"), "id": event.get("publicID")}
