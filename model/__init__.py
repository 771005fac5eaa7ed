"""The science: the public names of `rainquake.model`."""

from .aftershocks.background import Separation, separate_aftershocks
from .aftershocks.etas import Etas, fit_etas
from .aftershocks.joint import Contest, compare_with_aftershocks
from .errors import InputError
from .evidence.judgement import Check, Verdict, verdict
from .forecasting import Forecast, forecast
from .inference.comparison import ClassFit, compare_classes, sensitivity
from .inference.depth_fit import DepthFit, fit_in_depth
from .inference.fitting import fit
from .inference.profiles import Interval
from .inference.uncertainty import Uncertainty, estimate_uncertainty
from .parameters import Parameters
from .prospects.ensemble import Horizon, Outlook, outlook
from .prospects.scenarios import Storm
from .records import Catalog, Planes, Weather
from .statistics.magnitudes import (
    BValue,
    MagnitudeStatistics,
    MagnitudeWindow,
    magnitude_statistics,
    magnitudes_through_time,
)
from .statistics.periodicity import Periodicity, periodicity
from .statistics.scores import Scores
from .statistics.spectrum import Spectrum, period_spectrum
from .statistics.tidal_phase import tidal_periodicity
from .study import Periods, Site, Study

__all__ = [
    "BValue",
    "Catalog",
    "Check",
    "ClassFit",
    "Contest",
    "DepthFit",
    "Etas",
    "Forecast",
    "Horizon",
    "InputError",
    "Interval",
    "MagnitudeStatistics",
    "MagnitudeWindow",
    "Outlook",
    "Parameters",
    "Periodicity",
    "Periods",
    "Planes",
    "Scores",
    "Separation",
    "Site",
    "Spectrum",
    "Storm",
    "Study",
    "Uncertainty",
    "Verdict",
    "Weather",
    "compare_classes",
    "compare_with_aftershocks",
    "estimate_uncertainty",
    "fit",
    "fit_etas",
    "fit_in_depth",
    "forecast",
    "magnitude_statistics",
    "magnitudes_through_time",
    "outlook",
    "period_spectrum",
    "periodicity",
    "sensitivity",
    "separate_aftershocks",
    "tidal_periodicity",
    "verdict",
]
