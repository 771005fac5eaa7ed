"""Hazard of an injection: exceedance of a magnitude or an intensity, and a traffic light."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from rainquake.model.arguments import checks_arguments
from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.errors import InputError
from rainquake.model.results import Result, with_source_labels
from rainquake.model.specs import Settings, setting
from rainquake.model.statistics.negative_binomial import NegativeBinomialMixture
from rainquake.model.text import dataframe

from .ensemble import SHAPES
from .forecast_records import InjectionForecast
from .largest_event import recent_b_values
from .stimulation import Stimulation
from .traffic_light import LIGHTS, Latch, magnitude_latches

_MAGNITUDE_STEP = 0.02
_PERCENT = {"unit": "%", "low": 0.001, "high": 100.0, "log": True}
_HOURS = {"unit": "h", "low": 1.0, "high": 10_000.0, "log": True}
_PER_YEAR = {"unit": "a year", "high": 1000.0}


@dataclass(frozen=True, kw_only=True)
class HazardSettings(Settings):
    """What counts as a hazard, and when the traffic light changes.

    At a hypocentral distance R in km, the macroseismic intensity of a magnitude M is

        I = c₀ + c₁ M + c₂ ln R + c₃ R,

    with Gaussian scatter. By default this is the Swiss equation of ECOS-09, appendix D, for all
    intensity levels. The thresholds are examples; real ones are for the authorities to set.

    Parameters
    ----------
    magnitude : float, default 3
        The magnitude to watch for, from -2 to 6.
    intensity : float, default 4
        The intensity to watch for, from 2 to 8. At 4 it is widely felt indoors.
    distance_km : float, default 5
        The hypocentral distance R, from 1 to 100 km. It includes the earthquakes' depth.
    light : {"intensity", "magnitude"}, default "intensity"
        Which of the two sets the light, by its chance in the next day.
    amber_percent : float, default 5
        The chance from which the light is amber, from 0.001 to 100 %.
    red_percent : float, default 20
        That from which it is red, in the same range. It comes before amber if it is the lower.
    amber_magnitude : float, default 2
        An earthquake this large sets amber, whatever the forecast. From -2 to 9.
    amber_hours : float, default 24
        How long that holds, from 1 to 10,000 hours.
    red_magnitude : float, default 2.5
        An earthquake this large sets red. From -2 to 9.
    red_hours : float, default 72
        How long that holds, from 1 to 10,000 hours.
    background_magnitude_per_year : float, default 0
        How often `magnitude` is reached without injection, up to 1,000 times a year.
    background_intensity_per_year : float, default 0
        The same for `intensity`.
    largest_magnitude : float, default 7
        Where Gutenberg-Richter is truncated, from 1 to 9.
    intensity_constant : float, default 1.0152
        The term c₀, from -10 to 10.
    intensity_per_magnitude : float, default 1.2945
        The factor c₁, from 0.1 to 3.
    intensity_per_log_km : float, default -0.67755
        The factor c₂, from -3 to 0.
    intensity_per_km : float, default -0.00174
        The factor c₃, from -0.1 to 0 per km.
    intensity_scatter : float, default 0.4073
        The standard deviation of the intensity, from 0.01 to 2.

    Raises
    ------
    InputError
        If a value is out of range, or is not one of the choices.

    Examples
    --------
    >>> import rainquake as rq
    >>> settings = rq.model.HazardSettings(distance_km=5)
    >>> round(settings.mean_intensity(3.4), 1)
    4.3
    """

    magnitude: float = setting(
        3.0, "Magnitude", "The size of earthquake to watch for.", low=-2.0, high=6.0
    )
    intensity: float = setting(
        4.0,
        "Intensity",
        "3 is weak, 4 is widely felt indoors, 5 is strong and 6 does slight damage.",
        low=2.0,
        high=8.0,
    )
    distance_km: float = setting(
        5.0,
        "Distance",
        "From the hypocentres, so it includes their depth.",
        unit="km",
        low=1.0,
        high=100.0,
        log=True,
    )
    light: str = setting(
        "intensity",
        "The light follows",
        "Its chance in the next day sets the light.",
        choices=("intensity", "magnitude"),
    )
    amber_percent: float = setting(
        5.0, "Amber from", "An example. Thresholds are for the authorities to set.", **_PERCENT
    )
    red_percent: float = setting(
        20.0, "Red from", "It comes before amber if it is the lower.", **_PERCENT
    )
    amber_magnitude: float = setting(
        2.0,
        "Amber after magnitude",
        "An earthquake this large sets it, whatever the forecast.",
        low=-2.0,
        high=9.0,
    )
    amber_hours: float = setting(
        24.0, "Amber holds for", "From the latest such earthquake.", **_HOURS
    )
    red_magnitude: float = setting(
        2.5, "Red after magnitude", "An example, like the others.", low=-2.0, high=9.0
    )
    red_hours: float = setting(72.0, "Red holds for", "From the latest such earthquake.", **_HOURS)
    background_magnitude_per_year: float = setting(
        0.0,
        "Natural rate of that magnitude",
        "How often it is reached here without injection.",
        **_PER_YEAR,
    )
    background_intensity_per_year: float = setting(
        0.0,
        "Natural rate of that intensity",
        "How often it is reached here without injection.",
        **_PER_YEAR,
    )
    largest_magnitude: float = setting(7.0, "Largest possible magnitude", "", low=1.0, high=9.0)
    intensity_constant: float = setting(
        1.0152,
        "Intensity: c₀",
        "I = c₀ + c₁ M + c₂ ln R + c₃ R, by default from ECOS-09.",
        low=-10.0,
        high=10.0,
    )
    intensity_per_magnitude: float = setting(1.2945, "Intensity: c₁", "", low=0.1, high=3.0)
    intensity_per_log_km: float = setting(-0.67755, "Intensity: c₂", "", low=-3.0)
    intensity_per_km: float = setting(-0.00174, "Intensity: c₃", "", low=-0.1)
    intensity_scatter: float = setting(
        0.4073, "Intensity: scatter", "One standard deviation.", low=0.01, high=2.0
    )

    def mean_intensity(self, magnitudes: Floats) -> Floats:
        """Predict the mean intensity at `distance_km`.

        Parameters
        ----------
        magnitudes : ndarray or float
            Of the earthquakes. The default equation is for moment magnitudes.

        Returns
        -------
        ndarray or float
            The intensity of each, without scatter.
        """
        distance = self.distance_km
        decay = self.intensity_per_log_km * math.log(distance) + self.intensity_per_km * distance
        return self.intensity_constant + self.intensity_per_magnitude * magnitudes + decay


@dataclass(frozen=True, eq=False, kw_only=True)
class Hazard(Result):
    """Exceedance probabilities and traffic lights, as `injection_hazard` returns them.

    Everything has a row for each issue of the forecast. Chances run from 0 to 1.

    Attributes
    ----------
    expected : ndarray, shape (issues, 2)
        The number of earthquakes in the next window and in the next day.
    magnitude_chance : ndarray, shape (issues, 2)
        Of at least one earthquake of the settings' `magnitude` or more, in those two spans.
    intensity_chance : ndarray, shape (issues, 2)
        The same for their `intensity`.
    lights : tuple of str
        "green", "amber" or "red".
    latches : tuple of Latch or None, default ()
        The observed earthquake that holds the light: its `light`, `magnitude`, `day` and
        `until_day`. None where there is none, or the forecast alone gives a worse light.
    remaining : ndarray, shape (issues, 3)
        For the rest of the plan and the 14 days after it: the count, and the two chances.
    recent_b : ndarray, shape (issues, 3)
        The b-value of the latest 100 earthquakes, and the next day's two chances with it.
    stimulation : Stimulation or None
        The one behind it, for the table and the figure.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    Examples
    --------
    >>> import rainquake as rq
    >>> from dataclasses import replace
    >>> stimulation = replace(rq.data.stimulation_example(), days=2.5)
    >>> forecast = rq.forecast_injection(stimulation)
    >>> hazard = rq.model.injection_hazard(stimulation, forecast)
    >>> len(hazard.lights) == len(forecast.issued)
    True
    >>> window, day = hazard.magnitude_chance[-1]
    >>> bool(window < day < hazard.remaining[-1, 1])
    True
    """

    expected: Floats
    magnitude_chance: Floats
    intensity_chance: Floats
    lights: tuple[str, ...]
    latches: tuple[Latch | None, ...] = ()
    remaining: Floats = field(default_factory=lambda: np.empty((0, 3)))
    recent_b: Floats = field(default_factory=lambda: np.empty((0, 3)))
    stimulation: Stimulation | None = field(default=None, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the light, the counts and the chances, with one row for each issue."""
        source = self.stimulation
        spans = {
            f"{name}_next_{span}": getattr(self, name)[:, at]
            for name in ("expected", "magnitude_chance", "intensity_chance")
            for at, span in enumerate(("window", "day"))
        }
        issued = source.times_at(source.issue_days) if source else None
        columns = {"issued": issued, "light": self.lights, **spans}
        return dataframe(columns, simulated=self.simulated)


def share_above(magnitudes: Floats, b_values: Floats, least: float, largest: float) -> Floats:
    """Of the earthquakes above `least`, by b-value and magnitude: Gutenberg-Richter, truncated."""
    b = b_values[:, None]
    beyond = 10 ** (-b * (largest - least))
    return np.maximum(10 ** (-b * (magnitudes - least)) - beyond, 0) / (1 - beyond)


@checks_arguments
def injection_hazard(
    stimulation: Stimulation,
    forecast: InjectionForecast,
    settings: HazardSettings | None = None,
    plan: str = "planned",
) -> Hazard:
    """Compute the chance of exceeding a magnitude and an intensity, and set the traffic light.

    Truncated Gutenberg-Richter, with the b-value known at each issue, gives the share q of the
    earthquakes that exceed a threshold. Over the ensemble's count N, and with a natural rate λ,

        P(at least one in the time T) = 1 - E[(1 - q)^N] exp(-λ T).

    The light is the worst of its rules: the next day's chance, and the magnitudes already seen.

    Parameters
    ----------
    stimulation : Stimulation
        The one that was forecast.
    forecast : InjectionForecast
        From `forecast_injection`.
    settings : HazardSettings, optional
        The thresholds and the intensity equation. By default `HazardSettings()`.
    plan : {"planned", "halved", "shut_in"}, default "planned"
        The injection from each issue on.

    Returns
    -------
    Hazard
        The chances and the light at every issue.

    Raises
    ------
    InputError
        If the plan is unknown, or the largest possible magnitude does not lie above the
        completeness magnitude.

    References
    ----------
    Bachmann, C. E., Wiemer, S., Goertz-Allmann, B. P., Mena, B. and Catalli, F. (2012). Why
    geothermal energy research needs statistical seismology.

    Examples
    --------
    >>> import rainquake as rq
    >>> from dataclasses import replace
    >>> stimulation = replace(rq.data.stimulation_example(), days=2.5)
    >>> forecast = rq.forecast_injection(stimulation)
    >>> hazard = rq.model.injection_hazard(stimulation, forecast)
    >>> shut_in = rq.model.injection_hazard(stimulation, forecast, plan="shut_in")
    >>> bool(shut_in.intensity_chance[-1, 1] < hazard.intensity_chance[-1, 1])
    True
    """
    settings = settings or HazardSettings()
    least, largest = stimulation.lowest_edge, settings.largest_magnitude
    if plan not in forecast.ahead:
        raise InputError(f"plan must be one of {', '.join(forecast.ahead)}, not {plan!r}.")
    if largest <= stimulation.lowest_magnitude:
        raise InputError(
            "The largest possible magnitude must lie above the completeness magnitude."
        )
    expected = forecast.ahead[plan]
    recent_b = recent_b_values(stimulation)
    mixtures = forecast.counts.get(plan) or [_nearly_poisson(expected[:, at]) for at in (0, 1, 1)]
    edges = np.linspace(least, largest, math.ceil((largest - least) / _MAGNITUDE_STEP) + 1)
    intensities = settings.mean_intensity((edges[1:] + edges[:-1]) / 2)
    felt = special.ndtr((intensities - settings.intensity) / settings.intensity_scatter)
    per_year = settings.background_magnitude_per_year, settings.background_intensity_per_year
    natural = np.array(per_year)[:, None]

    def chances(counts: NegativeBinomialMixture, days: Floats | float, b_values: Floats) -> Floats:
        """Of the magnitude and of the intensity, by issue."""
        large_share = share_above(np.array([settings.magnitude]), b_values, least, largest)[:, 0]
        felt_share = (-np.diff(share_above(edges, b_values, least, largest)) * felt).sum(axis=1)
        induced = np.array([counts.chance_of_any(large_share), counts.chance_of_any(felt_share)])
        return np.asarray(induced - (1 - induced) * np.expm1(-natural * days / DAYS_PER_YEAR))

    window = chances(mixtures[0], stimulation.window_days, forecast.b_values)
    day = chances(mixtures[1], 1.0, forecast.b_values)
    rest = chances(mixtures[2], stimulation.remaining_days, forecast.b_values)
    percent = 100 * (day[1] if settings.light == "intensity" else day[0])
    levels = np.where(percent >= settings.red_percent, 2, percent >= settings.amber_percent)
    amber = "amber", settings.amber_magnitude, settings.amber_hours
    red = "red", settings.red_magnitude, settings.red_hours
    latches = magnitude_latches(stimulation, amber, red)
    lights = [LIGHTS[level] for level in levels]
    for issue, latch in enumerate(latches):
        if latch and LIGHTS.index(latch.light) >= levels[issue]:
            lights[issue] = latch.light
        else:
            latches[issue] = None
    hazard = Hazard(
        expected=expected,
        magnitude_chance=np.column_stack((window[0], day[0])),
        intensity_chance=np.column_stack((window[1], day[1])),
        lights=tuple(lights),
        latches=tuple(latches),
        remaining=np.column_stack((mixtures[2].expected, *rest)),
        recent_b=np.column_stack((recent_b, *chances(mixtures[1], 1.0, recent_b))),
        stimulation=stimulation,
    )
    return with_source_labels(hazard, stimulation)


def _nearly_poisson(expected: Floats) -> NegativeBinomialMixture:
    """For a forecast that a program has put together from means alone."""
    weights = np.tile(np.eye(len(SHAPES))[-1], (len(expected), 1, 1))
    return NegativeBinomialMixture(expected[:, None], SHAPES, weights)
