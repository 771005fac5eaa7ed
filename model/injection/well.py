"""Where a stimulation's earthquakes lie, as seen from its well."""

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import M_PER_KM
from rainquake.model.records.coordinates import LocalFrame
from rainquake.model.study import Catalog

EVENTS_AT_THE_WELL = 25
"""The median of so many first earthquakes stands in for a well that is not given."""


def hypocentres(catalog: Catalog) -> Floats:
    """A row of latitude, longitude and depth in km for each earthquake, with NaN where unknown."""
    columns = catalog.latitudes, catalog.longitudes, catalog.depths_km
    unknown = np.full(len(catalog), np.nan)
    return np.column_stack([unknown if column is None else column for column in columns])


def offsets_from_well_m(places: Floats, well: tuple[float, float, float] | None) -> Floats:
    """East, north and down, of rows of `hypocentres` in the order of time."""
    latitude, longitude, depth = well or np.median(places[:EVENTS_AT_THE_WELL], axis=0)
    horizontal_km = LocalFrame(latitude, longitude).to_km(places[:, 0], places[:, 1])
    return M_PER_KM * np.column_stack([horizontal_km, places[:, 2] - depth])
