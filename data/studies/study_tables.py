"""A study that is in memory, written as plain tables."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rainquake.data.atomic_writes import write_atomically
from rainquake.model import Study

from .bundle import Settings

_SERIES_KEYS = ("name", "acts_as", "unit", "interpolation", "max_gap_days")
_ANY_GAP_DAYS = 1e6
"""A study file has no infinity."""


def write_study_tables(study: Study, folder: Path) -> Settings:
    """Write its files into a folder, and return settings that name them."""
    planes = study.site.planes
    mark = "simulated-" if study.simulated else ""

    def table(name: str, simulated: bool, **columns: Any) -> dict[str, Any]:
        frame = pd.DataFrame({key: column for key, column in columns.items() if column is not None})
        frame = frame.assign(data="simulated") if simulated else frame
        write_atomically(folder / name, frame.to_csv(index=False, lineterminator="\n").encode())
        return {"file": name, "simulated": simulated}

    site = {name: getattr(study.site, name) for name in ("latitude", "longitude", "elevation_m")}
    settings: Settings = {
        "name": study.name,
        "site": {key: value for key, value in site.items() if value is not None},
        "periods": vars(study.periods).copy(),
        "parameters": vars(study.parameters).copy(),
    }
    if not planes.assumed:
        angles = {"strike": planes.strike, "dip": planes.dip, "rake": planes.rake}
        settings["site"]["mechanisms"] = table("planes.csv", planes.simulated, **angles)["file"]
    if weather := study.weather:
        days = np.datetime64(weather.start) + np.arange(weather.days)
        entry = table(f"{mark}weather.csv", weather.simulated, date=days, **weather.series)
        settings["weather"] = [entry]
    for number, series in enumerate(study.series, 1):
        name = f"{mark}series-{number}.csv"
        entry = table(name, series.simulated, time=series.times, value=series.values)
        entry |= {key: value for key in _SERIES_KEYS if (value := getattr(series, key))}
        if "max_gap_days" in entry:
            entry["max_gap_days"] = min(entry["max_gap_days"], _ANY_GAP_DAYS)
        settings.setdefault("series", []).append(entry)
    if study.search:
        settings["search"] = vars(study.search).copy()
    if (events := study.catalog) is not None:
        settings["catalog"] = table(
            f"{mark}catalog.csv",
            events.simulated,
            time=events.times,
            latitude=events.latitudes,
            longitude=events.longitudes,
            depth_km=events.depths_km,
            depth_error_km=events.depth_errors_km,
            magnitude=events.magnitudes,
        )
        if (coverage := study.coverage) and not coverage.slack_days:
            settings["catalog"]["coverage"] = coverage.first, coverage.end
            settings["catalog"]["excluded"] = coverage.excluded
        if study.min_magnitude is not None:
            settings["catalog"]["min_magnitude"] = study.min_magnitude
    return settings
