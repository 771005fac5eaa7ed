"""The science: the public names of `rainquake.model`."""

from .aftershocks.declustering import Declustering, decluster
from .aftershocks.etas import Etas, fit_etas
from .aftershocks.etas_comparison import EtasComparison, compare_with_aftershocks
from .aftershocks.stacking import AftershockStack, stack_aftershocks
from .errors import InputError
from .forecasts.forecast import Forecast, forecast
from .forecasts.lagged_correlation import LaggedCorrelation, lagged_correlation
from .fronts.front import PressureFront, pressure_front
from .inference.comparison import ClassFit, compare_classes, sensitivity
from .inference.depth_fit import DepthFit, fit_in_depth
from .inference.fitting import fit
from .inference.profiles import Interval
from .inference.uncertainty import Uncertainty, estimate_uncertainty
from .injection.b_values import BMap, ShutInB, b_around_shut_in, map_b_values
from .injection.flow import Flow
from .injection.forecast_experiment import forecast_injection
from .injection.forecast_records import InjectionForecast, ModelRecord
from .injection.geomechanics import (
    Reservoir,
    ReservoirHazard,
    SeedEvents,
    reservoir_hazard,
    simulate_reservoir,
)
from .injection.hazard import Hazard, injection_hazard
from .injection.hazard_settings import HazardSettings
from .injection.span_replays import SpanReplay
from .injection.stimulation import Stimulation
from .location.absolute_location import Location, locate
from .location.double_couple import kagan_angle
from .location.error_distributions import LocationErrors, location_errors
from .location.families import Family, Similarity, compare_waveforms, find_families
from .location.hypocentres import Hypocentre, Relocation
from .location.master_event import Delay, Offset, relative_location
from .location.mechanism_maps import MechanismMap, map_mechanisms
from .location.mechanisms import Mechanism, Polarity, focal_mechanism
from .location.relocation import relocate
from .location.repicking import Repicked, repick_family
from .location.settings import LocateSettings
from .location.survey import Event, Pick, Recording, Survey
from .location.travel_times import TravelTimes, travel_times
from .location.velocity_models import Gridded, Layers, QuarterSpaces, VelocityGrid
from .outlooks.hindcasts import TrackRecord
from .outlooks.outlook import Horizon, Outlook, outlook
from .outlooks.scenarios import Storm
from .records.coordinates import LocalFrame
from .scans.cell_tests import Cell
from .scans.region import WeatherStation
from .scans.scan import Scan
from .statistics.magnitudes import (
    BValue,
    MagnitudeStatistics,
    MagnitudeWindow,
    magnitude_statistics,
    magnitudes_through_time,
)
from .statistics.periodicity import Periodicity, periodicity
from .statistics.scores import Scores
from .statistics.size_classes import PeriodicityBySize, periodicity_by_size
from .statistics.spectrum import Spectrum, period_spectrum
from .statistics.tidal_phase import tidal_periodicity
from .study import (
    Catalog,
    Coverage,
    DriverSeries,
    Parameters,
    Periods,
    Planes,
    Site,
    Study,
    Weather,
)
from .verdicts.checks import Check
from .verdicts.effect_size import Effect
from .verdicts.findings import Finding
from .verdicts.robustness import RobustnessCheck
from .verdicts.verdict import Verdict, verdict

__all__ = [
    "AftershockStack",
    "BMap",
    "BValue",
    "Catalog",
    "Cell",
    "Check",
    "ClassFit",
    "Contest",
    "Coverage",
    "Declustering",
    "Delay",
    "DepthFit",
    "DriverSeries",
    "Effect",
    "Etas",
    "EtasComparison",
    "Event",
    "Family",
    "Finding",
    "Flow",
    "Forecast",
    "Gridded",
    "Hazard",
    "HazardSettings",
    "Horizon",
    "Hypocentre",
    "InjectionForecast",
    "InputError",
    "Interval",
    "LaggedCorrelation",
    "Layers",
    "LocalFrame",
    "LocateSettings",
    "Location",
    "LocationErrors",
    "MagnitudeStatistics",
    "MagnitudeWindow",
    "Mechanism",
    "MechanismMap",
    "ModelRecord",
    "Offset",
    "Outlook",
    "Parameters",
    "Periodicity",
    "PeriodicityBySize",
    "Periods",
    "Pick",
    "Planes",
    "Polarity",
    "PressureFront",
    "QuarterSpaces",
    "Recording",
    "Relocation",
    "Repicked",
    "Reservoir",
    "ReservoirHazard",
    "RobustnessCheck",
    "Scan",
    "Scores",
    "SeedEvents",
    "Separation",
    "ShutInB",
    "Similarity",
    "Site",
    "SpanReplay",
    "Spectrum",
    "Stimulation",
    "Storm",
    "Study",
    "Survey",
    "TrackRecord",
    "TravelTimes",
    "Uncertainty",
    "VelocityGrid",
    "Verdict",
    "Weather",
    "WeatherStation",
    "b_around_shut_in",
    "compare_classes",
    "compare_waveforms",
    "compare_with_aftershocks",
    "decluster",
    "estimate_uncertainty",
    "find_families",
    "fit",
    "fit_etas",
    "fit_in_depth",
    "focal_mechanism",
    "forecast",
    "forecast_injection",
    "injection_hazard",
    "kagan_angle",
    "lagged_correlation",
    "locate",
    "location_errors",
    "magnitude_statistics",
    "magnitudes_through_time",
    "map_b_values",
    "map_mechanisms",
    "outlook",
    "period_spectrum",
    "periodicity",
    "periodicity_by_size",
    "pressure_front",
    "relative_location",
    "relocate",
    "repick_family",
    "reservoir_hazard",
    "sensitivity",
    "separate_aftershocks",
    "simulate_reservoir",
    "stack_aftershocks",
    "tidal_periodicity",
    "travel_times",
    "verdict",
]

# The names that earlier releases had for these.
Contest = EtasComparison
Separation = Declustering
separate_aftershocks = decluster
