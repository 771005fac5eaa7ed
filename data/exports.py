"""Results as JSON and CSV. Each says whether its data are simulated."""

import re
from dataclasses import asdict
from typing import Any, Protocol

import numpy as np
import pandas as pd

from rainquake.model.constants import PA_PER_KPA
from rainquake.model.forecasting import Forecast
from rainquake.model.statistics.scores import poisson_band
from rainquake.model.stress.histories import Stresses
from rainquake.model.study import Study
from rainquake.model.wording import headline


class Named(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def simulated(self) -> bool: ...


def file_stem(study: Named) -> str:
    """A file name for a study's exports, safe on any system."""
    stem = re.sub(r"[^a-z0-9]+", "-", study.name.lower())[:60].strip("-") or "study"
    return f"{stem}-simulated" if study.simulated and "simulated" not in stem else stem


def study_record(study: Study) -> dict[str, Any]:
    """The keys that every result about a study begins with."""
    return {"study": study.name, "simulated": study.simulated, "notes": list(study.remarks)}


def forecast_record(study: Study, forecast: Forecast) -> dict[str, Any]:
    periods = study.periods
    return study_record(study) | {
        "summary": headline(forecast),
        "parameters": asdict(forecast.parameters),
        "relaxation_time_days": forecast.parameters.relaxation_time_days,
        "fit": {"period": [str(day) for day in periods.fit], **asdict(forecast.fit)},
        "test": {"period": [str(day) for day in periods.test], **asdict(forecast.test)},
        "daily": {
            "date": forecast.dates.astype(str).tolist(),
            "expected": forecast.expected.tolist(),
            "observed": None if forecast.observed is None else forecast.observed.tolist(),
        },
    }


def curves_csv(study: Study, forecast: Forecast, stresses: Stresses, layer: int, plane: int) -> str:
    """One row a day. Stress is at the day's end, in one depth layer and on one plane."""
    periods, first = study.periods, study.spin_up_days
    period = np.full(periods.days, "neither", dtype=object)
    period[periods.span(periods.fit)], period[periods.span(periods.test)] = "fit", "test"
    columns: dict[str, Any] = {"date": forecast.dates.astype(str), "period": period}
    columns |= {
        name: rows[first : first + periods.days] for name, rows in study.weather.series.items()
    }
    if stresses.rain is not None:
        columns["rain_stress_kpa"] = stresses.rain[layer, 1:] / PA_PER_KPA
    if heat := stresses.heat:
        columns["heat_stress_kpa"] = heat.on_plane(plane)[layer, 1:] / PA_PER_KPA
    if stresses.tide:
        tide = stresses.tide.on_plane(plane) / PA_PER_KPA
        columns |= {
            "tide_stress_min_kpa": tide.min(axis=1),
            "tide_stress_max_kpa": tide.max(axis=1),
        }
    columns["expected"] = forecast.expected
    columns["poisson_low"], columns["poisson_high"] = poisson_band(forecast.expected)
    columns["observed"] = forecast.observed
    columns["data"] = "simulated" if study.simulated else "measured"
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.7g", lineterminator="\n")


def as_text(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell) else cell


def summary_csv(study: Study, forecast: Forecast) -> str:
    """Names and values."""
    rows: dict[str, Any] = {
        "study": study.name,
        "simulated": study.simulated,
        **asdict(forecast.parameters),
    }
    for period, scores in (("fit", forecast.fit), ("test", forecast.test)):
        rows |= {f"{period}_{name}": value for name, value in asdict(scores).items()}
    cells = [as_text(value) for value in rows.values()]
    return pd.DataFrame({"name": list(rows), "value": cells}).to_csv(
        index=False, lineterminator="\n"
    )
