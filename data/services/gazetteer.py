"""Geocoding: from a place's name, or typed coordinates, to a latitude and longitude."""

import json
import re
from dataclasses import dataclass

import numpy as np

from rainquake.data.readers.units import fold_text
from rainquake.model import InputError
from rainquake.model.records.coordinates import distance_km

from .fetching import fetch
from .registry import GAZETTEER, service

_ANGLE = r"([-+−]?\d{1,3}(?:[.,]\d+)?) ?°? ?([%s])?"
_COORDINATES = re.compile(rf"(?i){_ANGLE % 'ns'}(?: ?[,;/] ?| ){_ANGLE % 'ew'}")
_SAME_PLACE_KM = 25
_MOST_MATCHES = 8
_LONGEST_NAME = 100


@dataclass(frozen=True)
class PlaceMatch:
    name: str
    latitude: float
    longitude: float


def format_coordinates(latitude: float, longitude: float) -> str:
    north_south = "S" if latitude < 0 else "N"
    east_west = "W" if longitude < 0 else "E"
    return f"{abs(latitude):g}° {north_south}, {abs(longitude):g}° {east_west}"


def coordinates_in(text: str) -> tuple[float, float] | None:
    """
    >>> [coordinates_in(text) for text in ("47,755 12,85", "33.4°S, 70.6°W", "Sion")]
    [(47.755, 12.85), (-33.4, -70.6), None]
    """
    if not (match := _COORDINATES.fullmatch(" ".join(text.split()))):
        return None

    def degrees(number: str, side: str | None) -> float:
        value = float(number.replace(",", ".").replace("−", "-"))
        return -abs(value) if (side or "").lower() in ("s", "w") else value

    return degrees(match[1], match[2]), degrees(match[3], match[4])


def _parse_places(body: bytes) -> list[tuple[PlaceMatch, list[str]]]:
    """Each place, with its name and those of its region and country."""
    places = []
    try:
        for row in json.loads(body).get("results", []):
            names = [str(row.get(k) or "") for k in ("name", "admin1", "country", "country_code")]
            title = ", ".join(dict.fromkeys(filter(None, names[:3])))
            match = PlaceMatch(title, float(row["latitude"]), float(row["longitude"]))
            places.append((match, [fold_text(name) for name in names]))
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError("The list of places sent something other than places.") from None
    return places


def find_places(text: str) -> list[PlaceMatch]:
    """At least one place, best first. After a comma may come a region or a country."""
    if point := coordinates_in(text):
        return [PlaceMatch(format_coordinates(*point), *point)]
    name, *within = (part.strip() for part in text.split(","))
    if not 2 <= len(name) <= _LONGEST_NAME:
        raise InputError('Give a place\'s name, or coordinates such as "47.76, 12.85".')
    query = {"name": name, "count": 50 if within else 10}
    body = fetch(service("geocoding", GAZETTEER), "/v1/search", query, check=_parse_places)
    places = _parse_places(body)
    for part in map(fold_text, within):
        places = [(m, names) for m, names in places if any(n.startswith(part) for n in names[1:])]
    exact = [match for match, names in places if names[0] == fold_text(name)]
    kept: list[PlaceMatch] = []
    for match in exact or [match for match, _ in places]:
        others = np.array([(m.latitude, m.longitude) for m in kept]).reshape(-1, 2)
        apart_km = distance_km(others[:, 0], others[:, 1], (match.latitude, match.longitude))
        if (apart_km > _SAME_PLACE_KM).all():
            kept.append(match)
    if not kept:
        raise InputError(
            f'No place called "{text[:_LONGEST_NAME]}" was found. Try a town nearby, or '
            'coordinates such as "47.76, 12.85".'
        )
    return kept[:_MOST_MATCHES]
