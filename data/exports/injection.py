"""An injection forecast and its hazard, as JSON and CSV."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model import Hazard, HazardSettings, InjectionForecast, Stimulation, injection_hazard
from rainquake.model.injection.futures import SPANS
from rainquake.model.injection.hazard import FIGURES, QUANTILES, largest_as_planned
from rainquake.model.injection.hazard_wording import (
    PLAN_LABELS,
    describe_light,
    describe_plan,
    describe_warnings,
)

from .results import as_csv


def models_record(forecast: InjectionForecast) -> dict[str, Any]:
    return {
        name: {
            "label": model.label,
            "refitted": model.refitted,
            "log_likelihood": model.log_likelihood,
            "n_test_rejection_ratio": model.n_test_rejection_ratio,
            "l_test_rejection_ratio": model.l_test_rejection_ratio,
            "parameters": dict(model.parameters),
            "expected": model.expected.tolist(),
            "n_test": model.n_test.tolist(),
            "l_test": model.l_test.tolist(),
            "weight": forecast.weights[name].tolist() if name in forecast.weights else None,
        }
        for name, model in forecast.models.items()
    }


def hazard_record(
    stimulation: Stimulation,
    forecast: InjectionForecast,
    hazards: Mapping[str, Hazard],
    settings: HazardSettings,
    issue: int,
) -> dict[str, Any]:
    record: dict[str, Any] = {
        "issued": f"{forecast.issued[issue].astype('M8[s]')}Z",
        "settings": asdict(settings),
    }
    for plan, hazard in hazards.items():
        sentence = f"{PLAN_LABELS[plan]}: {describe_plan(stimulation, hazard, settings, issue)}"
        record[plan] = {"summary": sentence, **_plan_record(stimulation, hazard, issue)}
    planned = hazards["planned"]
    light = describe_light(stimulation, planned, issue)
    record["summary"] = f"{light} {record['planned']['summary']}"
    largest = largest_as_planned(stimulation, forecast, planned, settings, issue)
    record["warnings"] = describe_warnings(stimulation, planned, largest, settings, issue)
    record["largest"] = asdict(largest) | asdict(largest.tests)
    del record["largest"]["tests"]
    return record


def _plan_record(stimulation: Stimulation, hazard: Hazard, issue: int) -> dict[str, Any]:
    record: dict[str, Any] = {"light": hazard.lights[issue]}
    near = np.column_stack([getattr(hazard, name)[issue] for name in FIGURES])
    figures = np.vstack((near, hazard.remaining[issue]))
    for at, span in enumerate(SPANS):
        values = np.append(figures[at], hazard.ranges[issue, at]).tolist()
        record[span] = dict(zip((*FIGURES, *QUANTILES), values, strict=True))
        record[span]["forecastable"] = bool(hazard.forecastable[issue, at])
        record[span]["reason"] = hazard.refusals[issue][at] or None
    record["whole_plan"]["days"] = float(stimulation.remaining_days[issue])
    if latch := hazard.latches[issue]:
        record |= {"rule": "magnitude", "latch": asdict(latch)}
    else:
        record |= {"rule": None if hazard.lights[issue] == "green" else "forecast", "latch": None}
    recent_b = hazard.recent_b[issue].tolist()
    record["recent_b"] = dict(zip(("b_value", *FIGURES[1:]), recent_b, strict=True))
    return record


def replays_record(forecast: InjectionForecast) -> dict[str, Any]:
    return {
        span: {
            "starts": len(replay.held),
            "held": int(replay.held.sum()),
            "within_factor_two": int(replay.within_factor_two.sum()),
        }
        for span, replay in forecast.replays.items()
    }


def windows_csv(
    stimulation: Stimulation, forecast: InjectionForecast, settings: HazardSettings
) -> str:
    """One row a scored window."""
    hazard = injection_hazard(stimulation, forecast, settings)
    scored = len(forecast.observed)
    latches = hazard.latches[:scored]
    columns: dict[str, Any] = {
        "start": np.datetime_as_string(forecast.issued[:scored], "s", "UTC"),
        "observed": forecast.observed,
        "b_value": forecast.b_values[:scored],
        "magnitude_chance_next_day": hazard.magnitude_chance[:scored, 1],
        "intensity_chance_next_day": hazard.intensity_chance[:scored, 1],
        "light": hazard.lights[:scored],
        "held_by_magnitude": [latch.magnitude if latch else None for latch in latches],
    }
    for name, model in forecast.models.items():
        for part in ("expected", "log_likelihoods", "n_test", "l_test"):
            columns[f"{name}_{part.removesuffix('s')}"] = getattr(model, part)
    columns |= {f"{name}_weight": weights[:scored] for name, weights in forecast.weights.items()}
    spans = hazard.to_frame().filter(regex=f"_({'|'.join(SPANS)})$")[:scored]
    columns |= {str(name): spans[name] for name in spans if name not in columns}
    columns["data"] = "simulated" if stimulation.simulated else "measured"
    return as_csv(pd.DataFrame(columns))
