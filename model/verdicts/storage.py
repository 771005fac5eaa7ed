"""Do earthquakes follow the amount of water and snow in store, in either direction?"""

from dataclasses import replace

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.stress.drivers.load import stored_mm, weight_direction
from rainquake.model.study import Parameters, Study

from .declustered_counts import DeclusteredCounts, detrended
from .detection import weather_loss
from .link_test import Level, LinkTest, two_sided_test
from .permutations import YearPermutations
from .wetness import DELAYS_DAYS, Forcing, daily_input, wetness_indices

STORAGE = Forcing(
    "stored water",
    "Do earthquakes follow the amount of water and snow in store?",
    subject="stored water",
    either="when stored water was high, or low, for the season",
)
_DRAINAGE_DAYS = (30.0, 100.0)
_SOIL_INDEX = DELAYS_DAYS.index(33)
"""The wetness index that stands for the soil's moisture."""


def _level(values: Floats, high: str, low: str, ends: tuple[str, str]) -> Level:
    most, least = ends
    return Level(
        detrended(values),
        high=replace(STORAGE, most=most, least=least, when=f"when {high}"),
        low=replace(STORAGE, most=least, least=most, when=f"when {low}"),
        skewed=True,
    )


def _levels(study: Study, water: Parameters) -> list[Level]:
    """A measured level; or the soil's moisture, and all that is stored at two drainage times."""
    weather = study.needed_weather
    if water.uses_measured_level:
        words = "the water level was highest", "the water level was lowest", ("highest", "lowest")
        return [_level(weather.series["water_level_m"], *words)]
    moisture = wetness_indices(daily_input(weather, water))[_SOIL_INDEX]
    what = "water" if water.snow == "none" else "water and snow"
    held = f"the ground held the most {what}", f"the ground held the least {what}"
    stores = (stored_mm(study, water.updated(drainage_days=days))[1:] for days in _DRAINAGE_DAYS)
    return [
        _level(moisture, "the ground was wettest", "the ground was driest", ("wettest", "driest")),
        *(_level(store, *held, ("fullest", "emptiest")) for store in stores),
    ]


def storage_test(
    study: Study, water: Parameters, counts: DeclusteredCounts, years: YearPermutations
) -> LinkTest:
    """Rain and snow can only hide earthquakes, which would mimic a rise under dry ground."""
    loss = weather_loss(counts, study.needed_weather, water)
    test = two_sided_test(counts, _levels(study, water), (np.zeros(1), loss), years)
    return replace(test, predicted_direction=weight_direction(study, water))
