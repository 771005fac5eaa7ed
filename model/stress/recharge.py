"""Groundwater recharge by day: rain and snowmelt, less snowfall and runoff."""

from dataclasses import dataclass, fields

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.parallel import compiled
from rainquake.model.records.weather import Weather
from rainquake.model.specs import setting
from rainquake.model.text.language import translatable

MIN_FROZEN_SHARE = 0.05
"""The frozen share from which snow is worth modelling."""
_SPIKE_WINDOW_DAYS = 5
_DEGREE_DAY = ("melt_mm_per_k_day", "snow_threshold_c")


@dataclass(frozen=True, kw_only=True)
class Recharge:
    snow: str = setting(
        "none",
        translatable("Snow"),
        translatable(
            "Hold back what falls as snow until it melts: by temperature, or by a measured "
            "snowpack."
        ),
        choices=(translatable("none"), translatable("degree_day"), translatable("measured")),
    )
    melt_mm_per_k_day: float = setting(
        3.0,
        translatable("Melt factor"),
        translatable("Snow that melts in a day for each degree above the threshold."),
        unit="mm/K/d",
        low=0.5,
        high=15.0,
    )
    snow_threshold_c: float = setting(
        0.0,
        translatable("Snow threshold"),
        translatable(
            "The station's temperature at which it snows on the site. Raise it for a valley "
            "station."
        ),
        unit="°C",
        low=-10.0,
        high=15.0,
    )
    runoff: str = setting(
        "none",
        translatable("Runoff"),
        translatable("Let the water above a daily cap run off in place of soaking in."),
        choices=(translatable("none"), translatable("capped")),
    )
    infiltration_cap_mm_per_day: float = setting(
        50.0,
        translatable("Infiltration cap"),
        translatable("The most water that the ground takes in a day."),
        unit="mm/d",
        low=1.0,
        high=500.0,
        log=True,
    )


RECHARGE_SETTINGS = tuple(row.name for row in fields(Recharge))


def unused_recharge_reason(name: str, settings: Recharge) -> str | None:
    if name in _DEGREE_DAY and settings.snow != "degree_day":
        return "Only the degree-day snowpack uses it."
    if name == "infiltration_cap_mm_per_day" and settings.runoff != "capped":
        return "Runoff is off."
    return None


def weather_for_recharge(settings: Recharge) -> tuple[str, ...]:
    """The fields of `Weather` that it is computed from."""
    by_snow = {"measured": ("snow_water_mm",), "degree_day": ("rain_mm", "temperature_c")}
    return by_snow.get(settings.snow, ("rain_mm",))


@compiled()
def degree_day_release(
    precipitation_mm: Floats, temperature_c: Floats, melt_mm_per_k_day: float, threshold_c: float
) -> Floats:
    """Rain plus melt (mm a day). At or below the threshold, precipitation joins the snowpack.

    Above it the pack melts by the factor times the excess temperature, while it lasts.
    """
    released, pack = np.zeros(len(precipitation_mm)), 0.0
    for day, fallen in enumerate(precipitation_mm):
        if temperature_c[day] <= threshold_c:
            pack += fallen
        else:
            melt = min(pack, melt_mm_per_k_day * (temperature_c[day] - threshold_c))
            pack -= melt
            released[day] = fallen + melt
    return released


def despike_snowpack(snow_water_mm: Floats) -> Floats:
    """A trailing five-day median, which removes a pillow's false spikes without looking ahead."""
    padded = np.pad(np.maximum(snow_water_mm, 0), (_SPIKE_WINDOW_DAYS - 1, 0), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _SPIKE_WINDOW_DAYS)
    return np.asarray(np.median(windows, axis=1))


def measured_release(snow_water_mm: Floats, precipitation_mm: Floats | None) -> Floats:
    """Melt (mm a day) as the fall of a measured snowpack, plus the rain that it did not take up."""
    pack = despike_snowpack(snow_water_mm)
    melt = np.maximum(-np.diff(pack, prepend=pack[0]), 0)
    if precipitation_mm is None:
        return melt
    # The median lags by two days, so the day's own reading says what fell as snow.
    snowfall = np.maximum(np.diff(snow_water_mm, prepend=snow_water_mm[0]), 0)
    return melt + np.maximum(precipitation_mm - snowfall, 0)


def recharge_mm(weather: Weather, settings: Recharge) -> Floats:
    """Water entering the ground on each day of the record."""
    water = weather.rain_mm
    if settings.snow == "measured":
        assert weather.snow_water_mm is not None
        water = measured_release(weather.snow_water_mm, water)
    elif settings.snow == "degree_day":
        assert water is not None
        assert weather.temperature_c is not None
        factor, threshold = settings.melt_mm_per_k_day, settings.snow_threshold_c
        water = degree_day_release(water, weather.temperature_c, factor, threshold)
    assert water is not None
    if settings.runoff == "capped":
        return np.minimum(water, settings.infiltration_cap_mm_per_day)
    return water


def snowpack_mm(weather: Weather, settings: Recharge) -> Floats:
    """The water that lies as snow at the end of each day of the record."""
    if settings.snow == "measured":
        return despike_snowpack(weather.series["snow_water_mm"])
    if settings.snow == "none":
        return np.zeros(weather.days)
    fallen, temperature = weather.series["rain_mm"], weather.series["temperature_c"]
    factor, threshold = settings.melt_mm_per_k_day, settings.snow_threshold_c
    return np.cumsum(fallen - degree_day_release(fallen, temperature, factor, threshold))


def frozen_share(weather: Weather) -> float | None:
    """Of the precipitation, what falls on days below 0 °C. None if the record cannot say."""
    rain, temperature = weather.rain_mm, weather.temperature_c
    if rain is None or temperature is None or not rain.any():
        return None
    return float(rain[temperature < 0].sum() / rain.sum())


def settings_without_rain(weather: Weather) -> dict[str, str]:
    """A record without rain can only be meant for what it does hold."""
    if weather.rain_mm is not None:
        return {}
    if weather.water_level_m is not None:
        return {"groundwater": "measured"}
    return {"model": "TE"} if weather.snow_water_mm is None else {"snow": "measured"}
