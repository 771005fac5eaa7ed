"""The services to call. A visitor picks a name; only the server's owner sets addresses."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from rainquake.model.errors import InputError

ADDRESSES_VARIABLE = "RAINQUAKE_SERVICES"
"""Pairs such as "usgs=https://mirror.example.org", apart by spaces; "*" names every service."""


@dataclass(frozen=True)
class Service:
    title: str
    address: str
    terms: str = ""

    @property
    def credit(self) -> str:
        return f"{self.title}{f' ({self.terms})' if self.terms else ''}."


EVENT_SERVICES: Mapping[str, Service] = {
    "usgs": Service("USGS ComCat", "https://earthquake.usgs.gov"),
    "isc": Service("International Seismological Centre", "https://www.isc.ac.uk"),
    "emsc": Service("EMSC", "https://www.seismicportal.eu"),
    "geofon": Service("GEOFON, GFZ", "https://geofon.gfz.de"),
    "sed": Service("Swiss Seismological Service", "https://eida.ethz.ch"),
    "ingv": Service("INGV, Italy", "https://webservices.ingv.it"),
    "ncedc": Service("NCEDC, Northern California", "https://service.ncedc.org"),
    "scedc": Service("SCEDC, Southern California", "https://service.scedc.caltech.edu"),
    "geonet": Service("GeoNet, New Zealand", "https://service.geonet.org.nz"),
}
WEATHER_SERVICES: Mapping[str, Service] = {
    "open-meteo": Service(
        "Open-Meteo",
        "https://archive-api.open-meteo.com",
        "ERA5; CC BY 4.0; free for non-commercial use",
    ),
    "dwd": Service("Deutscher Wetterdienst", "https://opendata.dwd.de", "open data"),
}


def service(name: str, among: Mapping[str, Service]) -> Service:
    if name not in among:
        raise InputError(f"The service must be one of {', '.join(among)}.")
    pairs = (pair.partition("=") for pair in os.environ.get(ADDRESSES_VARIABLE, "").split())
    moved = {key: address.rstrip("/") for key, _, address in pairs}
    return replace(among[name], address=moved.get(name) or moved.get("*") or among[name].address)
