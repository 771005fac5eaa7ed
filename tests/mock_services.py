"""FDSN, Open-Meteo and DWD on loopback, with their documented replies and simulated data."""

import io
import json
import threading
import time
import zipfile
from contextlib import contextmanager
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from rainquake.data import hochstaufen_example
from rainquake.model.records.coordinates import distance_km
from samples import catalog_frame, weather_frame

HEADER = "#EventID|Time|Latitude|Longitude|Depth/km|Author|MagType|Magnitude|EventLocationName"
COUNTRIES = {
    "DE": ("Germany",),
    "CH": ("Switzerland",),
    "TR": ("Republic of Türkiye", "Turkey"),
    "NL": ("The Netherlands", "Netherlands"),
    "GB": ("United Kingdom", "UK"),
    "US": ("United States", "USA"),
    "FR": ("France",),
}
"""The name in a reply, then the others that the geocoder knows."""
OTHER_NAMES = {"Nevada": "NV", "Oregon": "OR", "Texas": "TX", "Munich": "München"}
PLACES = [
    {
        "name": name,
        "latitude": latitude,
        "longitude": longitude,
        "elevation": 470.0,
        "feature_code": feature,
        "country": COUNTRIES[code][0],
        "country_code": code,
    }
    | ({"admin1": region} if region else {})
    | ({"population": people} if people else {})
    for name, latitude, longitude, region, code, feature, people in (
        ("Bad Reichenhall", 47.755, 12.85, "Bavaria", "DE", "PPLA3", 17_000),
        ("Bad Reichenhall", 47.73, 12.88, "Bavaria", "DE", "ADM4", 0),
        ("Staufen", 47.755, 12.85, "Bavaria", "DE", "PPL", 0),
        ("Staufen", 47.38, 8.17, None, "CH", "PPL", 2500),
        ("Staufenberg", 50.66, 8.73, "Hesse", "DE", "PPL", 8000),
        ("Hochstaufen", 47.755, 12.85, "Bavaria", "DE", "MT", 0),
        ("Munich", 48.14, 11.58, "Bavaria", "DE", "PPLA", 1_260_000),
        ("München", 51.6, 13.3, "Brandenburg", "DE", "PPL", 20),
        ("Istanbul", 41.01, 28.95, "Istanbul", "TR", "PPLA", 15_700_000),
        ("Istanbul Airport", 41.26, 28.74, "Istanbul", "TR", "AIRP", 0),
        ("Groningen", 53.22, 6.57, "Groningen", "NL", "PPLA", 230_000),
        ("Reno", 39.53, -119.81, "Nevada", "US", "PPLA2", 264_000),
        ("Reno", 33.66, -95.46, "Texas", "US", "PPL", 3300),
        ("Comrie", 56.37, -3.99, "Scotland", "GB", "PPL", 1900),
        ("Mount Hood Village", 45.36, -121.98, "Oregon", "US", "PPL", 4900),
        ("Mount Hood", 45.54, -121.57, "Oregon", "US", "PPL", 290),
        ("Mount Hood", 45.37, -121.7, "Oregon", "US", "MT", 0),
        ("Mount Saint Helens", 46.2, -122.19, "Washington", "US", "MT", 0),
        ("Mont Blanc", 45.83, 6.87, "Auvergne-Rhône-Alpes", "FR", "MT", 0),
        ("Rainier", 46.89, -122.69, "Washington", "US", "PPL", 2400),
        ("Mount Rainier", 46.85, -121.76, "Washington", "US", "MT", 0),
        *(("Yellowstone", 30.0 + n, -90.0, f"State {n}", "US", "PPL", 0) for n in range(12)),
        ("Yellowstone National Park", 44.6, -110.5, "Wyoming", "US", "PRK", 0),
        ("Lassen", 40.67, -120.59, "California", "US", "ADM2", 32_000),
        ("Lassen Volcanic National Park", 40.49, -121.41, "California", "US", "PRK", 0),
        ("Vesuvius", 37.91, -79.2, "Virginia", "US", "PPL", 0),
    )
]
CELL_HEIGHT_M = 1000.0
"""The mean height of the archive's grid cell, for which the mock's weather holds."""


class MockServices:
    """`like` names the FDSN service whose habits to show.

    They are usgs, geonet, ingv, ncedc, scedc, nrcan and emsc. Nothing is listed from `listed_until`
    on but every twentieth event, as at the ISC. `point_height_m` is the ground at the very point.
    """

    def __init__(self):
        example = hochstaufen_example()
        self.all_events = catalog_frame(example)
        self.all_weather = weather_frame(example).set_index("date")
        self._answering = threading.Event()
        self._answering.set()
        self.reset()

    @contextmanager
    def held(self):
        """No request is answered until the block ends."""
        self._answering.clear()
        try:
            yield
        finally:
            self._answering.set()

    def reset(self):
        """`script` holds replies (status, body, headers) to give before the usual ones."""
        self.requests, self.script, self.delay = [], [], 0
        self.events, self.weather = self.all_events, self.all_weather
        self.limit, self.too_many, self.cut_at, self.slow_days = 20_000, 400, None, None
        self.like, self.rain_network = None, False
        self.listed_until, self.point_height_m = None, CELL_HEIGHT_M

    def __enter__(self):
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                status, body, *headers = mock.answer(self.path)
                body = body if isinstance(body, bytes) else body.encode()
                self.send_response(status)
                for header in [("Content-Length", str(len(body))), *headers]:
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.handle_error = lambda *arguments: None
        self.address = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.server.shutdown()
        self.server.server_close()

    def answer(self, address):
        path, query = urlsplit(address).path, dict(parse_qsl(urlsplit(address).query))
        self.requests.append((path, query))
        self._answering.wait()
        time.sleep(self.delay)
        if self.script:
            return self.script.pop(0)
        if path == "/fdsnws/event/1/query":
            return self.fdsn(query)
        if path == "/v1/search":
            return self.geocoder(query)
        if path == "/v1/forecast":
            today, past, ahead = (
                pd.Timestamp.now("UTC").date(),
                *(int(query[f"{k}_days"]) for k in ("past", "forecast")),
            )
            if past > 92 or ahead > 16:
                return 400, '{"error": true, "reason": "Days are out of range"}'
            query = query | {
                "start_date": today - timedelta(past),
                "end_date": today + timedelta(ahead - 1),
            }
        return self.open_meteo(query) if path.startswith("/v1/") else self.dwd(path)

    def geocoder(self, query):
        """Names match by their start. What follows a comma must be one region or country."""
        name, _, area = (part.strip().lower() for part in query["name"].partition(","))

        def fits(place):
            names = place["name"], OTHER_NAMES.get(place["name"], "")
            region, code = place.get("admin1", ""), place["country_code"]
            areas = "", region, OTHER_NAMES.get(region, ""), code, *COUNTRIES[code]
            named = any(each.lower().startswith(name) for each in names)
            return named and area in map(str.lower, areas)

        found = list(filter(fits, PLACES))[: int(query.get("count", 10))]
        return 200, json.dumps({"results": found} if found else {"generationtime_ms": 0.3})

    def fdsn(self, query):
        start, end = (pd.Timestamp(query[key]) for key in ("starttime", "endtime"))
        if (self.like == "geonet" and "limit" in query) or (
            self.like == "ncedc" and ("minradius" in query) != ("maxradius" in query)
        ):
            return 400, "Error 400: Bad Request"
        if self.slow_days and (end - start).days > self.slow_days:
            return 504, "<html>Gateway Time-out</html>"
        found = self.events[self.events.time.between(start, end)]
        found = found.assign(type=found.get("type", "earthquake"))
        if self.listed_until:
            found = found[(found.time < pd.Timestamp(self.listed_until)) | (found.index % 20 == 0)]
        least, flat = float(query.get("minmagnitude", -9)), self.like == "geonet"
        found = found[found.mag > least if flat else found.mag >= least]
        if "maxradius" in query:
            centre = float(query["latitude"]), float(query["longitude"])
            degrees = (
                np.hypot(found.latitude - centre[0], found.longitude - centre[1])
                if flat
                else distance_km(found.latitude, found.longitude, centre) / 111.195
            )
            found = found[degrees <= float(query["maxradius"])]
        else:
            for name in ("latitude", "longitude"):
                found = found[
                    found[name].between(*(float(query[end + name]) for end in ("min", "max")))
                ]
        found = found[found.type == query["eventtype"]] if "eventtype" in query else found
        if len(found) > self.limit:
            return self.too_many, f"Error: {len(found)} matching events exceeds search limit"
        most = int(query.get("limit", 100)) if self.like == "ingv" else self.cut_at
        header, spelling = f"{HEADER}|EventType", "%Y-%m-%dT%H:%M:%S.%f"
        typed = self.like not in ("usgs", "nrcan")
        found = found.assign(place="5 km N of Quarryville")
        if self.like == "nrcan":
            named = found.type.str.capitalize() + ", " + found.place
            found = found.assign(place=named.where(found.type != "earthquake", found.place))
        if self.like == "emsc":
            found = found.assign(type="")
        if self.like == "scedc":
            header, spelling = (
                f"{HEADER}|ET".replace("Longitude", "Longtitude").replace("|", " | "),
                "%Y/%m/%d %H:%M:%S.%f",
            )
        rows = [
            f"id{e.Index}|{e.time:{spelling}}|{e.latitude}|{e.longitude}|{e.depth_km}|"
            f"mock|ml|{e.mag}|{e.place}{f'|{e.type}' * typed}"
            for e in found[::-1][:most].itertuples()
        ]
        end = [f"# of events : {len(rows)}"] * (self.like == "scedc")
        return (200, "\n".join([header if typed else HEADER, *rows, *end])) if rows else (204, "")

    def carry_on_to_today(self):
        """The same years again, so that they end about now. The weather runs on for a month."""
        shift = pd.Timestamp.now("UTC").tz_localize(None).normalize() - self.weather.index[-31]
        self.weather = self.weather.set_axis(self.weather.index + shift)
        events = self.events.assign(time=self.events.time + shift)
        self.events = events[events.time < self.weather.index[-31]]

    def open_meteo(self, query):
        days = self.weather.reindex(pd.date_range(query["start_date"], query["end_date"]))
        # The forecast's grid is finer, so its cell is nearly as high as the point.
        cell = self.point_height_m if "past_days" in query else CELL_HEIGHT_M
        asked = query.get("elevation", self.point_height_m)
        height = cell if asked == "nan" else float(asked)
        days = days.assign(tmean_c=days.tmean_c - 0.0065 * (height - CELL_HEIGHT_M))
        values = days.astype(object).where(days.notna(), None)
        daily = {
            "time": list(days.index.strftime("%F")),
            "precipitation_sum": list(values.rain_mm),
            "temperature_2m_mean": list(values.tmean_c),
        }
        units = {"time": "iso8601", "precipitation_sum": "mm", "temperature_2m_mean": "°C"}
        return 200, json.dumps(
            {
                "latitude": 47.75,
                "longitude": 12.875,
                "elevation": height,
                "utc_offset_seconds": 0,
                "daily_units": units,
                "daily": daily,
            }
        )

    def dwd(self, path):
        """With `rain_network`, the climate station closes in 2000 and the rain gauge goes on."""
        climate, recent = "/kl/" in path, "/recent/" in path
        code, header = ("KL", "RSK; TMK") if climate else ("RR", "RS;SH_TAG")
        name = f"tageswerte_{code}_00042_{'akt' if recent else '19950101_20091231_hist'}.zip"
        days = self.weather["2009":] if recent else self.weather[:"2009"]
        days = days[:"2000"] if climate and self.rain_network else days
        if path.endswith("/"):
            listed = len(days) and (climate or self.rain_network)
            return 200, f'<html><a href="{name}">{name}</a></html>' if listed else "<html></html>"
        rows = [
            f"   42;{d.Index:%Y%m%d};{d.rain_mm:6};{d.tmean_c * climate:6};eor"
            for d in days.itertuples()
        ]
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("Metadaten_Geographie_00042.txt", "Höhe".encode("latin-1"))
            archive.writestr(
                "produkt_tag_00042.txt",
                "\r\n".join([f"STATIONS_ID;MESS_DATUM; {header};eor", *rows]),
            )
        return (200, content.getvalue()) if path.endswith(name) else (404, "Not Found")
