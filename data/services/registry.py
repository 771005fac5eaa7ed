"""The services to call. A visitor picks a name; only the server's owner sets addresses."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from rainquake.model import InputError

ADDRESSES_VARIABLE = "RAINQUAKE_SERVICES"
"""Pairs such as "usgs=https://mirror.example.org", apart by spaces; "*" names every service."""


@dataclass(frozen=True)
class Service:
    title: str
    address: str
    terms: str = ""
    regions: tuple[tuple[float, float, float, float], ...] = ()
    """South, north, west and east edges, within which its own stations see small earthquakes."""
    lag_years: int = 0
    """How late it may list an earthquake."""

    @property
    def credit(self) -> str:
        return f"{self.title} ({self.terms})." if self.terms else f"{self.title}."

    def complete_until(self, asked_on: date) -> date:
        """The day from which its list may still lack earthquakes."""
        if not self.lag_years:
            return asked_on
        return date(asked_on.year - self.lag_years, asked_on.month, 1)


EVENT_SERVICES: Mapping[str, Service] = {
    "usgs": Service(
        "USGS ComCat",
        "https://earthquake.usgs.gov",
        regions=(
            (24, 49, -126, -66),
            (51, 72, -180, -130),
            (18, 23, -161, -154),
            (17, 19.5, -68, -64),
        ),
    ),
    "isc": Service("International Seismological Centre", "https://www.isc.ac.uk", lag_years=2),
    "emsc": Service("EMSC", "https://www.seismicportal.eu", regions=((27, 72, -32, 45),)),
    "geofon": Service("GEOFON, GFZ", "https://geofon.gfz.de"),
    "sed": Service(
        "Swiss Seismological Service", "https://eida.ethz.ch", regions=((45.8, 47.9, 5.9, 10.5),)
    ),
    "ingv": Service(
        "INGV, Italy",
        "https://webservices.ingv.it",
        regions=((43.7, 47, 7, 13.8), (36, 43.7, 8, 18.6)),
    ),
    "ncedc": Service(
        "NCEDC, Northern California",
        "https://service.ncedc.org",
        regions=((35.7, 42, -125, -118.3),),
    ),
    "scedc": Service(
        "SCEDC, Southern California",
        "https://service.scedc.caltech.edu",
        regions=((32, 35.7, -121.5, -114), (35.7, 37, -118.3, -116)),
    ),
    "geonet": Service(
        "GeoNet, New Zealand", "https://service.geonet.org.nz", regions=((-48, -34, 165, 180),)
    ),
    "lmu": Service(
        "LMU, Bavarian Seismological Service",
        "https://erde.geophysik.uni-muenchen.de",
        regions=((47.3, 50.5, 10, 13.8),),
    ),
    "franceseisme": Service(
        "BCSF-Rénass, France", "https://api.franceseisme.fr", regions=((42, 51.1, -5, 8.2),)
    ),
    "ipgp": Service(
        "IPGP's volcano observatories",
        "https://ws.ipgp.fr",
        regions=((14, 16.7, -62, -60.5), (-21.5, -20.7, 55, 56), (-13.2, -12.4, 44.9, 45.8)),
    ),
    "nrcan": Service(
        "Earthquakes Canada",
        "https://earthquakescanada.nrcan.gc.ca",
        regions=((48.3, 80, -141, -52), (43, 48.3, -80, -59)),
    ),
    "knmi": Service("KNMI, Netherlands", "https://rdsa.knmi.nl", regions=((50.7, 53.7, 3.3, 7.2),)),
    "noa": Service(
        "National Observatory of Athens",
        "https://eida.gein.noa.gr",
        regions=((34, 39.9, 19.3, 26.7), (39.9, 41.6, 20.8, 26.7), (35.3, 36.95, 26.7, 28.3)),
    ),
    "ign": Service(
        "IGN, Spain",
        "https://fdsnws.sismologia.ign.es",
        regions=(
            (35.2, 43.9, -9.5, -1.8),
            (36.7, 42.9, -1.8, 0),
            (37.5, 42.5, 0, 4.4),
            (27.4, 29.5, -18.3, -13.3),
        ),
    ),
    "icgc": Service("ICGC, Catalonia", "https://ws.icgc.cat", regions=((40.5, 42.9, 0.15, 3.35),)),
    "koeri": Service(
        "Kandilli Observatory, Türkiye",
        "https://eida.koeri.boun.edu.tr",
        regions=((35.8, 42.2, 26, 44.8),),
    ),
    "niep": Service(
        "NIEP, Romania", "https://eida-sc3.infp.ro", regions=((43.6, 48.3, 20.6, 29.8),)
    ),
    "auspass": Service(
        "AusPass, Australia", "https://auspass.edu.au", regions=((-44, -10.5, 112, 154),)
    ),
    "usp": Service(
        "University of São Paulo, Brazil",
        "https://sismo.iag.usp.br",
        regions=((-34, 4.5, -57.5, -34.7), (-16.3, 4.5, -62, -57.5), (-11, 2.3, -73, -62)),
    ),
    "texnet": Service(
        "TexNet, Texas",
        "http://rtserve.beg.utexas.edu",
        regions=((25.8, 32, -106.7, -93.5), (32, 33.9, -103.1, -94), (33.9, 36.5, -103.1, -100)),
    ),
}
GAZETTEER: Mapping[str, Service] = {
    "geocoding": Service("Open-Meteo's list of places", "https://geocoding-api.open-meteo.com")
}
WEATHER_SERVICES: Mapping[str, Service] = {
    "open-meteo": Service(
        "Open-Meteo",
        "https://archive-api.open-meteo.com",
        "ERA5; CC BY 4.0; free for non-commercial use",
    ),
    "forecast": Service(
        "Open-Meteo's forecast",
        "https://api.open-meteo.com",
        "CC BY 4.0; free for non-commercial use",
    ),
    "dwd": Service("Deutscher Wetterdienst", "https://opendata.dwd.de", "open data"),
}


def event_services_at(latitude: float, longitude: float) -> list[str]:
    """The event services to try: up to two local ones, then worldwide ones, three at most.

    >>> event_services_at(47.755, 12.85), event_services_at(-33.4, -70.6)
    (['lmu', 'emsc', 'isc'], ['isc', 'usgs'])
    """
    areas = [
        ((north - south) * (east - west), name)
        for name, each in EVENT_SERVICES.items()
        for south, north, west, east in each.regions
        if south <= latitude <= north and west <= longitude <= east
    ]
    local = list(dict.fromkeys(name for _, name in sorted(areas)))[:2]
    return list(dict.fromkeys([*local, "isc", "usgs"]))[:3]


def service(name: str, services: Mapping[str, Service]) -> Service:
    if name not in services:
        raise InputError(f"The service must be one of {', '.join(services)}.")
    pairs = (pair.partition("=") for pair in os.environ.get(ADDRESSES_VARIABLE, "").split())
    overrides = {key: address.rstrip("/") for key, _, address in pairs}
    return replace(
        services[name], address=overrides.get(name) or overrides.get("*") or services[name].address
    )
