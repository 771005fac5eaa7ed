"""The science: the public names of `rainquake.model`."""

from .errors import InputError
from .forecasting import Forecast, forecast
from .inference.fitting import fit
from .parameters import Parameters
from .records import Catalog, Planes, Weather
from .statistics.scores import Scores
from .study import Periods, Site, Study

__all__ = [
    "Catalog",
    "Forecast",
    "InputError",
    "Parameters",
    "Periods",
    "Planes",
    "Scores",
    "Site",
    "Study",
    "Weather",
    "fit",
    "forecast",
]
