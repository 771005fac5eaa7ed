"""A stimulation from two files or from the geomechanical model, and its results as JSON and CSV."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model.constants import M_PER_KM, SECONDS_PER_DAY
from rainquake.model.injection.experiment import InjectionForecast
from rainquake.model.injection.flow import Flow
from rainquake.model.injection.geomechanics import Reservoir, simulate_reservoir
from rainquake.model.injection.hazard import Hazard, HazardSettings, injection_hazard
from rainquake.model.injection.largest_event import largest_event
from rainquake.model.injection.stimulation import Stimulation
from rainquake.model.injection.wording import hazard_reading
from rainquake.model.local_frame import LocalFrame
from rainquake.model.records import Catalog

from .catalog import Selection, read_selection
from .flow import read_flow
from .readers.options import ReadOptions

_WELL = (47.586, 7.594, 4.5)
_START = np.datetime64("2000-01-01", "s")
_M3_PER_S_PER_MPA = 1.9e-3
"""So that the last flow is Basel's highest, 57 litres a second."""
_FLOW_STEP_DAYS = 1 / 96
_CHANCES = ("magnitude_chance", "intensity_chance")


@cache
def stimulation_example(seed: int = 0) -> Stimulation:
    """A simulated stimulation like that of Basel in 2006, from the geomechanical model."""
    rock = Reservoir()
    events = simulate_reservoir(rock, seed)
    latitudes, longitudes = LocalFrame(*_WELL[:2]).to_degrees(events.places_m / M_PER_KM)
    days = np.arange(0, rock.days + 1.5, _FLOW_STEP_DAYS)
    ends = rock.first_pressure_mpa, rock.last_pressure_mpa
    pressure = np.interp(days + _FLOW_STEP_DAYS / 2, (0, rock.injection_days), ends, right=0)
    return Stimulation(
        name="A Basel-like stimulation (simulated)",
        catalog=Catalog(
            times=_START + (events.days * SECONDS_PER_DAY * 1e3).astype("timedelta64[ms]"),
            magnitudes=events.magnitudes,
            latitudes=latitudes,
            longitudes=longitudes,
            depths_km=_WELL[2] + events.places_m[:, 2] / M_PER_KM,
            simulated=True,
        ),
        flow=Flow(
            times=_START + np.rint(days * SECONDS_PER_DAY).astype("timedelta64[s]"),
            rates_m3_per_s=_M3_PER_S_PER_MPA * pressure,
            simulated=True,
        ),
        mc=0.9,
        days=rock.days,
        well=_WELL,
        notes=("The flow and the earthquakes are simulated, by the geomechanical model.",),
    )


def load_stimulation(
    catalog: Path, flow: Path, reading: tuple[ReadOptions, ReadOptions], **settings: Any
) -> Stimulation:
    """`reading` is for the catalogue and for the flow; `settings` are those of `Stimulation`."""
    events, notes = read_selection(catalog, reading[0], Selection())
    return Stimulation(
        catalog=events,
        flow=read_flow(flow, reading[1]),
        name=f"{catalog.name} and {flow.name}",
        notes=tuple(notes),
        **settings,
    )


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
        record[plan] = {"light": hazard.lights[issue]} | {
            horizon: {
                name: float(getattr(hazard, name)[issue, column])
                for name in ("expected", *_CHANCES)
            }
            for column, horizon in enumerate(("next_window", "next_day"))
        }
        latch, rest = hazard.latches[issue], hazard.remaining[issue].tolist()
        record[plan] |= {
            "rule": "magnitude"
            if latch
            else None
            if hazard.lights[issue] == "green"
            else "forecast",
            "latch": latch and asdict(latch),
            "whole_plan": dict(
                zip(
                    ("days", "expected", *_CHANCES),
                    [float(stimulation.remaining_days[issue]), *rest],
                    strict=True,
                )
            ),
            "recent_b": dict(
                zip(("b_value", *_CHANCES), hazard.recent_b[issue].tolist(), strict=True)
            ),
        }
    planned = hazards["planned"]
    record["summary"] = hazard_reading(stimulation, planned, settings, issue)
    record["largest"] = asdict(
        largest_event(stimulation, issue, float(planned.remaining[issue, 0]))
    )
    return record


def windows_csv(
    stimulation: Stimulation, forecast: InjectionForecast, settings: HazardSettings
) -> str:
    """One row a scored window."""
    hazard, scored = injection_hazard(stimulation, forecast, settings), len(forecast.observed)
    columns: dict[str, Any] = {
        "start": np.datetime_as_string(forecast.issued[:scored], "s", "UTC"),
        "observed": forecast.observed,
        "b_value": forecast.b_values[:scored],
        "magnitude_chance_next_day": hazard.magnitude_chance[:scored, 1],
        "intensity_chance_next_day": hazard.intensity_chance[:scored, 1],
        "light": hazard.lights[:scored],
        "held_by_magnitude": [latch and latch.magnitude for latch in hazard.latches[:scored]],
    }
    for name, model in forecast.models.items():
        for part in ("expected", "log_likelihoods", "n_test", "l_test"):
            columns[f"{name}_{part.removesuffix('s')}"] = getattr(model, part)
    columns |= {f"{name}_weight": weights[:scored] for name, weights in forecast.weights.items()}
    columns["data"] = "simulated" if stimulation.simulated else "measured"
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.7g", lineterminator="\n")
