"""The columns of a record, as read-only arrays."""

from typing import Any

import numpy as np

from rainquake.model.errors import InputError


def freeze_columns(record: Any, names: tuple[str, ...], *, gaps: bool = False) -> None:
    """Store the named fields as read-only float arrays of one length."""
    lengths = set()
    for name in names:
        if getattr(record, name) is None:
            continue
        try:
            column = np.array(getattr(record, name), dtype=np.float64, ndmin=1)
        except ValueError as error:
            raise InputError(f"{name} must be a list of numbers: {error}.") from None
        if column.ndim != 1 or not (gaps or np.isfinite(column).all()):
            raise InputError(f"{name} must be a list of numbers with none missing.")
        column.flags.writeable = False
        object.__setattr__(record, name, column)
        lengths.add(len(column))
    if len(lengths) > 1:
        raise InputError(f"{', '.join(names)} must have the same length.")
