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
from .injection.b_values import BMap, ShutInB, b_around_shut_in, map_b_values
from .injection.experiment import InjectionForecast, ModelRecord, forecast_injection
from .injection.geomechanics import (
    Reservoir,
    ReservoirHazard,
    SeedEvents,
    reservoir_hazard,
    simulate_reservoir,
)
from .injection.hazard import Hazard, HazardSettings, injection_hazard
from .injection.stimulation import Flow, Stimulation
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
    "BMap",
    "BValue",
    "Catalog",
    "Check",
    "ClassFit",
    "Contest",
    "DepthFit",
    "Etas",
    "Flow",
    "Forecast",
    "Hazard",
    "HazardSettings",
    "Horizon",
    "InjectionForecast",
    "InputError",
    "Interval",
    "MagnitudeStatistics",
    "MagnitudeWindow",
    "ModelRecord",
    "Outlook",
    "Parameters",
    "Periodicity",
    "Periods",
    "Planes",
    "Reservoir",
    "ReservoirHazard",
    "Scores",
    "SeedEvents",
    "Separation",
    "ShutInB",
    "Site",
    "Spectrum",
    "Stimulation",
    "Storm",
    "Study",
    "Uncertainty",
    "Verdict",
    "Weather",
    "b_around_shut_in",
    "compare_classes",
    "compare_with_aftershocks",
    "estimate_uncertainty",
    "fit",
    "fit_etas",
    "fit_in_depth",
    "forecast",
    "forecast_injection",
    "injection_hazard",
    "magnitude_statistics",
    "magnitudes_through_time",
    "map_b_values",
    "outlook",
    "period_spectrum",
    "periodicity",
    "reservoir_hazard",
    "sensitivity",
    "separate_aftershocks",
    "simulate_reservoir",
    "tidal_periodicity",
    "verdict",
]
