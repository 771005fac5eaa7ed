"""The simulated example, with other earthquakes, or written out as a user's files."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rainquake.data import stimulation_example
from rainquake.model import Catalog

STUDY = """format = 1
name = "A test site"

[site]
latitude = 47.755
longitude = 12.85

[weather]
file = "weather.csv"

[catalog]
file = "catalog.csv"

[periods]
start = 1999-01-01
fit = [2002-01-01, 2003-01-01]
test = [2003-01-01, 2011-01-01]

[parameters]
model = "RA"
a_sigma_kpa = 0.156
"""


def with_events(study, rate_per_day, seed=0):
    """Poisson events on the weather's days."""
    random = np.random.default_rng(seed)
    days = np.repeat(np.arange(len(rate_per_day)), random.poisson(rate_per_day))
    moments = ((days + random.random(len(days))) * 86_400).astype("timedelta64[s]")
    sizes = random.exponential(0.43, len(days))
    catalog = Catalog(times=np.datetime64(study.weather.start) + moments, magnitudes=sizes)
    return replace(study, catalog=catalog)


def weather_frame(study):
    dates = np.datetime64(study.weather.start) + np.arange(study.weather.days)
    columns = {"rain_mm": study.weather.rain_mm, "tmean_c": study.weather.temperature_c}
    return pd.DataFrame({"date": pd.to_datetime(dates), **columns})


def catalog_frame(study):
    events = study.catalog
    return pd.DataFrame(
        {
            "time": pd.to_datetime(events.times).floor("s"),
            "latitude": events.latitudes.round(4),
            "longitude": events.longitudes.round(4),
            "depth_km": events.depths_km.round(2),
            "mag": events.magnitudes.round(2),
        }
    )


def write_study(folder, study, text=STUDY):
    weather_frame(study).to_csv(folder / "weather.csv", index=False)
    catalog_frame(study).to_csv(folder / "catalog.csv", index=False)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def write_series_study(folder, study, header="storage_mm"):
    """With monthly water storage in place of the weather."""
    months = pd.date_range("1998-01-01", "2010-12-01", freq="MS") + pd.Timedelta(days=14)
    storage = (100 * np.cos(2 * np.pi * (months.month - 2) / 12)).round(1)
    pd.DataFrame({"date": months, header: storage}).to_csv(folder / "storage.csv", index=False)
    series = '[[series]]\nfile = "storage.csv"\nacts_as = "load"'
    text = STUDY.replace('[weather]\nfile = "weather.csv"', series).partition("[parameters]")[0]
    return write_study(folder, study, text)


def write_stimulation(folder, days=2.0, flow_header="flow (L/s)"):
    """The start of the simulated stimulation as two plain files, without the simulated mark."""
    example = stimulation_example()
    events, flow = example.catalog, example.flow
    pd.DataFrame(
        {
            "time": events.times,
            "lat": events.latitudes,
            "lon": events.longitudes,
            "depth_km": events.depths_km,
            "mag": events.magnitudes.round(2),
        }
    )[example.days_at(events.times) < days].to_csv(folder / "events.csv", index=False)
    rates = {"time": flow.times, flow_header: 1e3 * flow.rates_m3_per_s}
    pd.DataFrame(rates).to_csv(folder / "flow.csv", index=False)
    return folder / "events.csv", folder / "flow.csv"


def write_region(folder, region):
    """As a catalogue, a station list and a folder of weather. Returns the first two."""
    (folder / "weather").mkdir()
    region.catalog.to_frame().to_csv(folder / "catalog.csv", index=False)
    rows = []
    for number, station in enumerate(region.stations, 1):
        rows.append([station.name, station.latitude, station.longitude, f"weather/{number}.csv"])
        station.weather.to_frame().to_csv(folder / rows[-1][-1], index=False)
    listed = pd.DataFrame(rows, columns=["name", "latitude", "longitude", "file"])
    listed.to_csv(folder / "stations.csv", index=False)
    return folder / "catalog.csv", folder / "stations.csv"
