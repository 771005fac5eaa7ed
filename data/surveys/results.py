"""Writing a relocated catalogue: its rows, CSV, and the choice of CSV or QuakeML."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.exports.results import escape_formula
from rainquake.model import Hypocentre, InputError, Mechanism, Relocation, Survey
from rainquake.model.location.absolute_location import error_ellipsoid

from .quakeml import relocation_quakeml

_AXES = ("east", "north", "depth")
_PLANES = ("strike", "dip", "rake", "strike2", "dip2", "rake2")
_COLUMNS = (
    *("event", "time", "latitude", "longitude", "depth_km", "depth_error_km", "magnitude"),
    *("method", "family", "master", "east_km", "north_km"),
    *(f"mean_{axis}_km" for axis in _AXES),
    *("major_km", "middle_km", "minor_km", "relative_error_km", "picks", "rms_s"),
    *(*_PLANES, "notes", "lacked"),
)


def mechanism_record(mechanism: Mechanism) -> dict[str, Any]:
    angles = (round(angle, 2) for angle in (*mechanism.angles, *mechanism.auxiliary))
    return dict(zip(_PLANES, angles, strict=True)) | {
        "variance_deg": round(mechanism.variances_deg[0], 1),
        "variance2_deg": round(mechanism.variances_deg[1], 1),
        "polarities": len(mechanism.polarities),
        "misfits": mechanism.misfits,
        "good": mechanism.good,
    }


def event_record(survey: Survey, event: Hypocentre) -> dict[str, Any]:
    """One value a column. Planes are given only where they pass the quality cut."""
    method = "relative" if event.offset else "absolute"
    row: dict[str, Any] = dict.fromkeys(_COLUMNS) | {
        "event": event.name,
        "time": f"{event.time.astype('M8[us]')}Z",
        "magnitude": event.magnitude,
        "method": "none" if event.place is None else method,
        "family": event.family,
        "master": event.master,
        "picks": len(event.picks),
        "notes": " ".join(event.notes),
        "lacked": event.lacked,
    }
    numbers: dict[str, Any] = {}
    if event.place is not None and event.covariance is not None:
        numbers |= {f"{axis}_km": km for axis, km in zip(_AXES, event.place, strict=True)}
        half_axes = error_ellipsoid(event.covariance)[0]
        numbers |= dict(zip(("major_km", "middle_km", "minor_km"), half_axes, strict=True))
        numbers["depth_error_km"] = np.sqrt(event.covariance[2, 2])
        if survey.frame:
            degrees = survey.frame.to_degrees(event.place)
            row["latitude"], row["longitude"] = (round(float(angle), 7) for angle in degrees)
    if event.absolute:
        mean = event.absolute.mean
        numbers |= {f"mean_{axis}_km": km for axis, km in zip(_AXES, mean, strict=True)}
        numbers["rms_s"] = event.absolute.rms_s
    if event.offset:
        numbers["relative_error_km"] = event.offset.error_km
    if event.mechanism and event.mechanism.good:
        mechanism = mechanism_record(event.mechanism)
        numbers |= {name: mechanism[name] for name in _PLANES}
    return row | {name: round(float(value), 5) for name, value in numbers.items()}


def rows_to_csv(rows: list[dict[str, Any]], *, simulated: bool) -> str:
    cells = [{name: escape_formula(cell) for name, cell in row.items()} for row in rows]
    table = pd.DataFrame(cells, dtype=object).assign(data="simulated" if simulated else "measured")
    return table.to_csv(index=False, lineterminator="\n")


def relocation_csv(survey: Survey, relocation: Relocation) -> str:
    """It reads as a study's catalogue, and as its mechanisms."""
    rows = [event_record(survey, event) for event in relocation.events]
    return rows_to_csv(rows, simulated=survey.simulated)


def is_quakeml_name(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".xml", ".qml", ".quakeml"):
        raise InputError(f"{path.name} must end in .csv, or in .xml for QuakeML.")
    return path.suffix.lower() != ".csv"


def write_relocation(survey: Survey, relocation: Relocation, path: str | os.PathLike[str]) -> None:
    """Write a relocated catalogue as CSV or QuakeML.

    The CSV has one row an event, located or not, and reads as a study's catalogue or mechanisms.
    QuakeML also has the picks, and both the absolute and the relative origin. Either has a focal
    mechanism only where it passes the quality cut.

    Parameters
    ----------
    survey : Survey
        The one that was relocated. Its `frame` gives the latitudes and longitudes.
    relocation : Relocation
        From `relocate`.
    path : path
        Ending in .csv, or in .xml, .qml or .quakeml for QuakeML. A file of that name is replaced.

    Raises
    ------
    InputError
        If the name has another ending or the file cannot be written. For QuakeML, also if the
        survey has no `frame`, or obspy or eikonalfm is not installed.

    Examples
    --------
    >>> import rainquake as rq
    >>> import pandas as pd
    >>> from dataclasses import replace
    >>> swarm = rq.data.swarm_example()
    >>> survey = replace(swarm, events=swarm.events[-9:])  # a single event, and a family of eight
    >>> relocation = rq.model.relocate(survey, rq.model.LocateSettings(spacing_km=0.5))
    >>> rq.data.write_relocation(survey, relocation, "relocated.csv")
    >>> pd.read_csv("relocated.csv")["method"].value_counts().to_dict()
    {'relative': 7, 'absolute': 2}
    """
    to_text = relocation_quakeml if is_quakeml_name(Path(path)) else relocation_csv
    write_atomically(Path(path), to_text(survey, relocation).encode())
