"""FDSN, Open-Meteo and DWD on loopback, with their documented replies and simulated data."""

import io
import json
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from rainquake.data import hochstaufen_example
from samples import catalog_frame, weather_frame

HEADER = "#EventID|Time|Latitude|Longitude|Depth/km|Author|MagType|Magnitude|EventLocationName"


class MockServices:
    def __init__(self):
        example = hochstaufen_example()
        self.all_events = catalog_frame(example)
        self.weather = weather_frame(example).set_index("date")
        self.reset()

    def reset(self):
        """`script` holds replies (status, body, headers) to give before the usual ones."""
        self.requests, self.script, self.events = [], [], self.all_events
        self.limit, self.too_many, self.takes_event_type, self.delay = 20_000, 400, True, 0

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
        time.sleep(self.delay)
        if self.script:
            return self.script.pop(0)
        if path == "/fdsnws/event/1/query":
            return self.fdsn(query)
        return self.open_meteo(query) if path == "/v1/archive" else self.dwd(path)

    def fdsn(self, query):
        if "eventtype" in query and not self.takes_event_type:
            return 400, "Error 400: Bad Request\n\nUnknown parameter"
        found = self.events[self.events.time.between(query["starttime"], query["endtime"])]
        if len(found) > self.limit:
            return self.too_many, f"Error: {len(found)} matching events exceeds search limit"
        rows = [
            f"id{e.Index}|{e.time.isoformat()}|{e.latitude}|{e.longitude}|{e.depth_km}|mock|ml|{e.mag}|Simulated"
            for e in found[::-1].itertuples()
        ]
        return (200, "\n".join([HEADER, *rows])) if rows else (204, "")

    def open_meteo(self, query):
        days = self.weather.reindex(pd.date_range(query["start_date"], query["end_date"]))
        values = days.astype(object).where(days.notna(), None)
        daily = {
            "time": list(days.index.strftime("%F")),
            "precipitation_sum": list(values.rain_mm),
            "temperature_2m_mean": list(values.tmean_c),
        }
        units = {"time": "iso8601", "precipitation_sum": "mm", "temperature_2m_mean": "°C"}
        return 200, json.dumps(
            {"elevation": 1000.0, "utc_offset_seconds": 0, "daily_units": units, "daily": daily}
        )

    def dwd(self, path):
        name, days = "tageswerte_KL_00042_19950101_20091231_hist.zip", self.weather[:"2009"]
        if "/recent/" in path:
            name, days = "tageswerte_KL_00042_akt.zip", self.weather["2009":]
        if path.endswith("/"):
            return (
                200,
                f'<html><a href="{name}">{name}</a></html>' if "/kl/" in path else "<html></html>",
            )
        rows = [
            f"   42;{d.Index:%Y%m%d};{d.rain_mm:6};{d.tmean_c:6};eor" for d in days.itertuples()
        ]
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("Metadaten_Geographie_00042.txt", "Höhe".encode("latin-1"))
            archive.writestr(
                "produkt_klima_tag_00042.txt",
                "\r\n".join(["STATIONS_ID;MESS_DATUM; RSK; TMK;eor", *rows]),
            )
        return (200, content.getvalue()) if path.endswith(name) else (404, "Not Found")
