"""A stimulation from a catalogue file and a flow file."""

from pathlib import Path
from typing import Any

from rainquake.data.readers import ReadOptions
from rainquake.model import Stimulation

from .catalog import read_catalog
from .flow import read_flow


def load_stimulation(
    catalog: Path, flow: Path, reading: tuple[ReadOptions, ReadOptions], **settings: Any
) -> Stimulation:
    """`reading` is for the catalogue and for the flow; `settings` are those of `Stimulation`."""
    events = read_catalog(catalog, reading[0])
    return Stimulation(
        catalog=events,
        flow=read_flow(flow, reading[1]),
        name=f"{catalog.name} and {flow.name}",
        notes=events.notes,
        **settings,
    )
