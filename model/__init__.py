"""The science: the public names of `rainquake.model`."""

from .errors import InputError
from .evidence.judgement import Check, Verdict, verdict
from .forecasting import Forecast, forecast
from .inference.comparison import ClassFit, compare_classes, sensitivity
from .inference.depth_fit import DepthFit, fit_in_depth
from .inference.fitting import fit
from .inference.profiles import Interval
from .inference.uncertainty import Uncertainty, estimate_uncertainty
from .parameters import Parameters
from .records import Catalog, Planes, Weather
from .statistics.scores import Scores
from .study import Periods, Site, Study

__all__ = [
    "Catalog",
    "Check",
    "ClassFit",
    "DepthFit",
    "Forecast",
    "InputError",
    "Interval",
    "Parameters",
    "Periods",
    "Planes",
    "Scores",
    "Site",
    "Study",
    "Uncertainty",
    "Verdict",
    "Weather",
    "compare_classes",
    "estimate_uncertainty",
    "fit",
    "fit_in_depth",
    "forecast",
    "sensitivity",
    "verdict",
]
