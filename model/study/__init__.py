"""What a study is made of: records, coverage, periods, parameters and presets."""

from rainquake.model.records.catalog import Catalog
from rainquake.model.records.coverage import Coverage
from rainquake.model.records.periods import Periods
from rainquake.model.records.series import DriverSeries
from rainquake.model.records.site import Planes, Site
from rainquake.model.records.weather import Weather

from .parameters import Parameters
from .study import Study

__all__ = [
    "Catalog",
    "Coverage",
    "DriverSeries",
    "Parameters",
    "Periods",
    "Planes",
    "Site",
    "Study",
    "Weather",
]
