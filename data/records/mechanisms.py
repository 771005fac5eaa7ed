"""Focal mechanisms as receiver planes."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from rainquake.data.readers import open_table
from rainquake.data.readers.in_memory import Source, as_file
from rainquake.data.readers.moment_tensors import ANGLES, COMPONENTS, nodal_planes
from rainquake.data.readers.options import ColumnError, ReadOptions
from rainquake.data.readers.table import Table, skips_bad_rows
from rainquake.model import InputError, Planes

MAX_PLANES = 2000
_RANGES = {"strike": (-360, 360), "dip": (0, 90), "rake": (-360, 360)}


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
        return planes_from(open_table(file, options or ReadOptions()))


def _with_angle_columns(table: Table) -> Table:
    """A copy with a column for each angle, if a cell holds two or there is only a tensor."""
    headers = {re.sub(r"\W.*|_", "", header.lower()): header for header in table.headers}
    names = next((names for names in COMPONENTS if headers.keys() >= set(names)), None)
    if names and "strike" not in table.roles:
        tensors = replace(table, roles=headers)
        rows = pd.DataFrame({name: tensors.numbers(name) for name in names}).to_dict("records")
        frame = pd.DataFrame(map(nodal_planes, rows), table.frame.index, ANGLES)
        if "mxx" in names:
            table.notes.append("The tensors' x, y and z are taken as north, east and down.")
    elif _RANGES.keys() <= table.roles.keys() and any(";" in cell for cell in table.text("dip")):
        cells = {angle: table.text(angle).str.partition(";") for angle in _RANGES}
        frame = pd.DataFrame({a: cells[a.rstrip("2")][2 * a.endswith("2")] for a in ANGLES})
    else:
        return table
    return replace(table, frame=frame, roles={angle: angle for angle in ANGLES})


@skips_bad_rows
def planes_from(table: Table) -> Planes:
    simulated, table = table.simulated, _with_angle_columns(table)
    if missing := [angle for angle in _RANGES if angle not in table.roles]:
        raise ColumnError(f"the {missing[0]}", missing[0], table.headers)
    sets = []
    for suffix in ("", "2"):
        roles = [angle + suffix for angle in _RANGES]
        if not set(roles) <= table.roles.keys():
            continue
        angles = np.array([table.numbers(role) for role in roles])
        given = ~np.isnan(angles).all(axis=0)
        for role, values, (low, high) in zip(roles, angles, _RANGES.values(), strict=True):
            wrong = given & ~((values >= low) & (values <= high))
            table.refuse(wrong, role, f"is not an angle from {low}° to {high}°")
        if not suffix and not given.all():
            table.notes.append(f"{int((~given).sum()):,} rows have no mechanism and are left out.")
        sets.append(angles[:, given])
    strike, dip, rake = np.concatenate(sets, axis=1)
    if len(strike) > MAX_PLANES:
        raise InputError(f"The file gives {len(strike):,} planes; the limit is {MAX_PLANES:,}.")
    return Planes(strike=strike, dip=dip, rake=rake, simulated=simulated)
