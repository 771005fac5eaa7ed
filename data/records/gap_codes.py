"""Numbers that stand for no value."""

from collections.abc import Collection

import numpy as np

from rainquake.data.readers.cells import GAP_CODES
from rainquake.data.readers.table import Table
from rainquake.model.arrays import Floats

_POSSIBLE_CODES = (
    *(*GAP_CODES, -99, -88, -888, -8888, -7777, -6999, -7999, -999.25, -32767, -32768),
    *(99.9, 99.99, 999, 999.99, 8888, 32766, 32767),
)
_NETCDF_FILL = 1e19


def numbers_with_gaps(
    table: Table, role: str, certain: Collection[float] = (), reach: float = 0.5
) -> Floats:
    """A column's numbers, with NaN for the `certain` codes and for the user's.

    A stress may well be -999 Pa. So another code is a gap only if it is far more common than any
    value near it, or lies beyond them all by `reach` times their range.
    """
    values = table.numbers(role)
    given = values == table.options.missing_value
    values[given | np.isin(values, list(certain)) | (np.abs(values) > _NETCDF_FILL)] = np.nan
    coded = np.isin(values, _POSSIBLE_CODES)
    others = values[~coded & ~np.isnan(values)]
    if coded.any() and len(others) > (0 if certain else 1):
        margin = reach * max(
            np.ptp(others), np.abs(others).max() if len(others) < 20 and certain else 0
        )
        for code, count in zip(*np.unique(values[coded], return_counts=True), strict=True):
            near = others[np.abs(others - code) < abs(code) / 2]
            usual_repeats = np.unique(near, return_counts=True)[1].max(initial=2)
            if (
                not others.min() - margin <= code <= others.max() + margin
                or count > 2 * usual_repeats
            ):
                table.notes.append(
                    table.describe_cell(values == code, role, "is taken as a code for a gap")
                )
                values[values == code] = np.nan
    return values
