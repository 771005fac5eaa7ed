"""Focal mechanisms as receiver planes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rainquake.data.readers.in_memory import Source, as_file
from rainquake.data.readers.kinds import ANGLE_RANGES, MAX_PLANES, missing_column, tensor_headers
from rainquake.data.readers.moment_tensors import ANGLES, nodal_planes
from rainquake.data.readers.options import ReadOptions
from rainquake.data.readers.table import Table
from rainquake.model import InputError, Planes

from .reading import read_file, record_reader


def read_mechanisms(path: Source, options: ReadOptions | None = None) -> Planes:
    """Read focal mechanisms as receiver fault planes.

    Each row gives one plane, or both nodal planes. Rows with no mechanism are left out.

    Parameters
    ----------
    path : str, path-like, DataFrame or obspy Catalog
        QuakeML, NDK, CMTSOLUTION, FPFIT, Pyrocko events, GMT's psmeca, or a table with `strike`,
        `dip` and `rake` in degrees. A second plane is in `strike2`, `dip2` and `rake2`, or in the
        same cells ("22;200"). Without angles, a table needs a moment tensor: `Mrr` to `Mtp`, or
        `Mxx` to `Myz` with x north, y east and z down.
    options : ReadOptions, optional
        For `columns` with other headers. By default, all is told from the file.

    Returns
    -------
    Planes
        All first planes, then all second ones.

    Raises
    ------
    InputError
        If the file cannot be read, lacks one of the three angles or gives over 2,000 planes, or
        if too many rows have a dip outside 0° to 90°, or a strike or rake beyond ±360°.

    Examples
    --------
    >>> import rainquake as rq
    >>> import pandas as pd
    >>> thrust = {"strike": 0, "dip": 30, "rake": 90, "strike2": 180, "dip2": 60, "rake2": 90}
    >>> rq.read_mechanisms(pd.DataFrame([thrust])).dip.tolist()
    [30.0, 60.0]
    """
    with as_file(path) as file:
        return read_file(file, options, planes_from, "mechanisms")[1]


def _add_angle_columns(table: Table) -> None:
    """Give each angle a column, from a tensor, a dip direction, or cells that hold two."""
    again = {
        f"{angle}2": header
        for angle in ANGLE_RANGES
        for header in table.free_headers()
        if header.startswith(f"{table.roles.get(angle)} (column ")
    }
    if len(again) == len(ANGLE_RANGES):  # the second plane's headers repeat the first's
        table.roles = again | table.roles
    if (headers := tensor_headers(table)) and "strike" not in table.roles:
        tensors = replace(table, roles=headers)
        rows = pd.DataFrame({name: tensors.numbers(name) for name in headers}).to_dict("records")
        angles = pd.DataFrame(map(nodal_planes, rows), table.frame.index, ANGLES)
        if "mxx" in headers:
            table.notes.append("The tensors' x, y and z are taken as north, east and down.")
    elif ANGLE_RANGES.keys() <= table.roles.keys() and table.text("dip").str.contains(";").any():
        cells = {angle: table.text(angle).str.partition(";") for angle in ANGLE_RANGES}
        angles = pd.DataFrame({a: cells[a.rstrip("2")][2 * a.endswith("2")] for a in ANGLES})
    elif "dip_direction" in table.roles and "strike" not in table.roles:
        angles = pd.DataFrame(
            {"strike": (table.numbers("dip_direction") - 90) % 360}, table.frame.index
        )
    else:
        return
    names = {str(angle): f"({angle})" for angle in angles}
    table.frame = table.frame.assign(**angles.rename(columns=names))
    table.roles = table.roles | names


@record_reader
def planes_from(table: Table) -> Planes:
    _add_angle_columns(table)
    if missing := [angle for angle in ANGLE_RANGES if angle not in table.roles]:
        raise missing_column(table, f"the {missing[0]}", (missing[0],))
    sets = []
    for suffix in ("", "2"):
        roles = [angle + suffix for angle in ANGLE_RANGES]
        if not set(roles) <= table.roles.keys():
            continue
        angles = np.array([table.numbers(role) for role in roles])
        given = ~np.isnan(angles).all(axis=0)
        for role, values, (low, high) in zip(roles, angles, ANGLE_RANGES.values(), strict=True):
            wrong = given & ~((values >= low) & (values <= high))
            table.refuse(wrong, role, f"is not an angle from {low}° to {high}°")
        if not suffix and not given.all():
            table.notes.append(f"{int((~given).sum()):,} rows have no mechanism and are left out.")
        table.values |= dict(zip(roles, angles, strict=True))
        sets.append(angles[:, given])
    strike, dip, rake = np.concatenate(sets, axis=1)
    if len(strike) > MAX_PLANES:
        raise InputError(f"The file gives {len(strike):,} planes; the limit is {MAX_PLANES:,}.")
    return Planes(strike=strike, dip=dip, rake=rake, simulated=table.simulated)
