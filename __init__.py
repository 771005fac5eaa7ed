"""Do rain, heat and tides trigger earthquakes here?

The everyday names load on first use. `rainquake.data` and `rainquake.model` have the rest.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rainquake.components.figures.plotting import plot
    from rainquake.components.hosting.showing import show
    from rainquake.data import (
        ReadOptions,
        hochstaufen_example,
        inspect_file,
        load_study,
        read_catalog,
        read_flow,
        read_mechanisms,
        read_series,
        read_weather,
        scan,
        snow_load_example,
    )
    from rainquake.model import (
        Catalog,
        Coverage,
        DriverSeries,
        InputError,
        Parameters,
        Periods,
        Planes,
        Site,
        Stimulation,
        Storm,
        Study,
        Weather,
        WeatherStation,
        compare_classes,
        decluster,
        estimate_uncertainty,
        fit,
        fit_etas,
        fit_in_depth,
        forecast,
        forecast_injection,
        lagged_correlation,
        magnitude_statistics,
        outlook,
        period_spectrum,
        periodicity,
        periodicity_by_size,
        sensitivity,
        separate_aftershocks,
        stack_aftershocks,
        tidal_periodicity,
        verdict,
    )

__version__ = "0.1.0"
__all__ = [
    "Catalog",
    "Coverage",
    "DriverSeries",
    "InputError",
    "Parameters",
    "Periods",
    "Planes",
    "ReadOptions",
    "Site",
    "Stimulation",
    "Storm",
    "Study",
    "Weather",
    "WeatherStation",
    "compare_classes",
    "decluster",
    "estimate_uncertainty",
    "fit",
    "fit_etas",
    "fit_in_depth",
    "forecast",
    "forecast_injection",
    "hochstaufen_example",
    "inspect_file",
    "lagged_correlation",
    "load_study",
    "magnitude_statistics",
    "outlook",
    "period_spectrum",
    "periodicity",
    "periodicity_by_size",
    "plot",
    "read_catalog",
    "read_flow",
    "read_mechanisms",
    "read_series",
    "read_weather",
    "scan",
    "sensitivity",
    "separate_aftershocks",
    "show",
    "snow_load_example",
    "stack_aftershocks",
    "tidal_periodicity",
    "verdict",
]
_HOMES = {"plot": "components.figures.plotting", "show": "components.hosting.showing"}

if not TYPE_CHECKING:  # or a checker would let any misspelt name pass

    def __getattr__(name: str) -> object:
        if name in ("data", "model"):
            return import_module(f"rainquake.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'rainquake' has no attribute {name!r}")
        homes = (import_module(f"rainquake.{home}") for home in (_HOMES.get(name, "model"), "data"))
        return next(getattr(home, name) for home in homes if name in vars(home))


def __dir__() -> list[str]:
    return [*__all__, "__version__", "data", "model"]
