"""Geocoding: from a place's name, or typed coordinates, to a latitude and longitude."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from rainquake.model import InputError
from rainquake.model.records.coordinates import distance_km

from .fetching import fetch
from .place_names import name_key, names_area, spellings
from .registry import GAZETTEER, service

NOT_LISTED = (
    "Volcanoes and lakes are seldom listed, so name a town nearby, or give coordinates such as "
    '"47.76, 12.85".'
)
_ANGLE = r"([-+−]?\d{1,3}(?:[.,]\d+)?) ?°? ?([%s])?"
_COORDINATES = re.compile(rf"(?i){_ANGLE % 'ns'}(?: ?[,;/] ?| ){_ANGLE % 'ew'}")
_SAME_PLACE_KM = 25
_SAME_SPOT_KM = 8
_MOST_ROWS = 100
_MOST_MATCHES = 8
_LONGEST_NAME = 100
_SMALLEST_TOWN = 5000
_SEXAGESIMAL = re.compile(
    r"(\d{1,3})° ?(\d\d?(?:[.,]\d+)?)['′’](?: ?(\d\d?(?:[.,]\d+)?)(?:\"|″|''))?"
)
_KINDS = {
    "town": r"PPL(?:C|G|A[23]?)",
    "village": r"PPL\w*",
    "region": r"ADM\w*|RGN",
    "country": r"PCL\w*",
    "mountain": r"MTS?|PKS?|HLLS?|VLC",
    "park": r"PRK|RES[NFW]?",
    "island": r"ISLS?",
    "lake": r"LKS?|RSV",
    "glacier": r"GLCR",
    "dam": r"DAM",
    "airfield": r"AIR\w",
}
"""By GeoNames' feature codes. A seat of government is a town, whatever its size."""
_LANDMARKS = ("mountain", "park", "island", "lake", "glacier", "dam")
_NAMESAKES = ("village", "region", "airfield")
"""These are often named after something better known."""


@dataclass(frozen=True)
class PlaceMatch:
    name: str
    latitude: float
    longitude: float
    kind: str = ""
    """Such as "a village of 210 people"; empty for typed coordinates."""
    certain: bool = False
    """Whether it may be taken without asking."""

    @property
    def about(self) -> str:
        where = format_coordinates(round(self.latitude, 2), round(self.longitude, 2))
        return f"{self.kind} at {where}" if self.kind else where


@dataclass(frozen=True, kw_only=True)
class _Entry:
    """A row of the gazetteer."""

    title: str
    key: str
    point: tuple[float, float]
    kind: str
    population: int
    district: str
    areas: tuple[str, ...]
    country_code: str

    @property
    def description(self) -> str:
        article = "an" if self.kind[0] in "aeiou" else "a"
        people = f" of {self.population:,} people" if self.population else ""
        district = f" in {self.district}" if self.district not in self.title else ""
        return f"{article} {self.kind}{people}{district}"


def format_coordinates(latitude: float, longitude: float) -> str:
    north_south = "S" if latitude < 0 else "N"
    east_west = "W" if longitude < 0 else "E"
    return f"{abs(latitude):g}° {north_south}, {abs(longitude):g}° {east_west}"


def coordinates_in(text: str) -> tuple[float, float] | None:
    """
    >>> [coordinates_in(text) for text in ("47,755 12,85", "33.4°S, 70.6°W", "Sion")]
    [(47.755, 12.85), (-33.4, -70.6), None]
    >>> coordinates_in("47°45′N 12°51′36″E")
    (47.75, 12.86)
    """

    def decimal(angle: re.Match[str]) -> str:
        minutes, seconds = (float((part or "0").replace(",", ".")) for part in angle.group(2, 3))
        return f"{int(angle[1]) + minutes / 60 + seconds / 3600:.5f}"

    text = _SEXAGESIMAL.sub(decimal, " ".join(text.split()))
    if not (match := _COORDINATES.fullmatch(text)):
        return None

    def degrees(number: str, side: str | None) -> float:
        value = float(number.replace(",", ".").replace("−", "-"))
        return -abs(value) if (side or "").lower() in ("s", "w") else value

    return degrees(match[1], match[2]), degrees(match[3], match[4])


def _parse_places(body: bytes) -> list[_Entry]:
    entries = []
    try:
        for row in json.loads(body).get("results", []):
            areas = [row.get(key) for key in ("admin4", "admin3", "admin2", "admin1", "country")]
            title = dict.fromkeys(filter(None, (row["name"], *areas[-2:])))
            code = str(row.get("feature_code") or "")
            entry = _Entry(
                title=", ".join(title),
                key=name_key(row["name"]),
                point=(float(row["latitude"]), float(row["longitude"])),
                kind=next((k for k, codes in _KINDS.items() if re.fullmatch(codes, code)), "place"),
                population=int(row.get("population") or 0),
                district=str(row.get("admin2") or ""),
                areas=tuple(map(str, filter(None, areas))),
                country_code=str(row.get("country_code") or ""),
            )
            if entry.kind == "village" and entry.population >= _SMALLEST_TOWN:
                entry = replace(entry, kind="town")
            entries.append(entry)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError("The list of places sent something other than places.") from None
    return entries


def _ask(*parts: str) -> list[_Entry]:
    query = {"name": ", ".join(parts), "count": _MOST_ROWS}
    source = service("geocoding", GAZETTEER)
    return _parse_places(fetch(source, "/v1/search", query, check=_parse_places))


def _within(name: str, qualifiers: Sequence[str]) -> list[_Entry]:
    """The service reads one qualifier, such as "NV". Those that it cannot are matched here."""

    def inside(entries: list[_Entry], area: str) -> list[_Entry]:
        return [e for e in entries if names_area(area, e.areas, e.country_code)]

    found = _ask(name, *qualifiers)
    for sent in range(min(len(qualifiers), 2))[::-1]:
        if not found:
            found = reduce(inside, qualifiers[sent:], _ask(name, *qualifiers[:sent]))
    for area in qualifiers:
        found = inside(found, area) or found
    return found


def _search(name: str, qualifiers: Sequence[str]) -> list[_Entry]:
    """Under other spellings too, until more than a namesake has the very name."""
    key = name_key(name)
    # A mountain may be listed with its "Mount" or without.
    summit = name.split(maxsplit=1)[-1] if key.startswith("mt ") else f"Mount {name}"
    found: list[_Entry] = []
    for spelling in spellings(name):
        found += _within(spelling, qualifiers)
        if any(entry.key == key and entry.kind not in _NAMESAKES for entry in found):
            return found
    peaks = [entry for entry in _within(summit, qualifiers) if entry.kind == "mountain"]
    return found + [entry for entry in peaks if entry.key == name_key(summit)]


def _is_landmark_of(entry: _Entry, key: str) -> bool:
    """Such as "Mount Rainier" of "Rainier", or "Lassen Volcanic National Park" of "Lassen"."""
    return entry.key == f"mt {key}" or (
        entry.key.startswith(f"{key} ") and entry.key.endswith(" np")
    )


def _candidates(entries: list[_Entry], key: str) -> list[_Entry]:
    """Those that may be meant, the likeliest first. A village does not hide a park or a city."""
    exact = [entry for entry in entries if entry.key == key]
    known = [entry for entry in exact if entry.kind not in _NAMESAKES]
    famous = [entry for entry in entries if _is_landmark_of(entry, key)]
    if known:
        return known + famous + exact
    # "Staufenberg" only begins like "Staufen". "Munich" is found by another of its names.
    others = [e for e in entries if not e.key.startswith(key) or e.key.startswith(f"{key} ")]
    larger = [entry for entry in others if entry.kind in ("town", *_LANDMARKS)]
    return famous + larger[: _MOST_MATCHES // 2] + exact or entries


def _is_same_place(first: _Entry, later: _Entry) -> bool:
    """A town and its mountain are two places, unless the town is only named after it."""
    latitude, longitude = np.array([later.point]).T
    apart_km = distance_km(latitude, longitude, first.point)[0]
    alike = (first.kind in _LANDMARKS) == (later.kind in _LANDMARKS)
    named_after = first.key.startswith("mt ") and later.key == first.key and later.kind == "village"
    return bool(apart_km <= (_SAME_PLACE_KM if alike or named_after else _SAME_SPOT_KM))


def _readings(name: str, qualifiers: list[str]) -> list[tuple[str, list[str]]]:
    """With no comma, the last words may still be a region, as in "Reno NV"."""
    words = [] if qualifiers else name.split()
    cuts = [cut for cut in (len(words) - 1, len(words) - 2) if cut > 0]
    splits = [(" ".join(words[:cut]), [" ".join(words[cut:])]) for cut in cuts]
    return [(name, qualifiers), *(split for split in splits if len(name_key(split[0])) > 2)]


def _not_found(name: str, qualifiers: Sequence[str]) -> InputError:
    namesakes = _candidates(_ask(name), name_key(name)) if qualifiers else []
    titles = list(dict.fromkeys(entry.title for entry in namesakes))[:3]
    advice = f"Did you mean {'; or '.join(titles)}? {NOT_LISTED}" if titles else NOT_LISTED
    text = ", ".join([name, *qualifiers])[:_LONGEST_NAME]
    return InputError(f'No place called "{text}" was found. {advice}')


def find_places(text: str) -> list[PlaceMatch]:
    """At least one place, best first. After a comma may come a region or a country.

    Unless the first is `certain`, the user has to choose.

    >>> find_places("-119.81, 39.53")
    Traceback (most recent call last):
    rainquake.model.errors.InputError: The latitude comes first. Did you mean "39.53, -119.81"?
    """
    if point := coordinates_in(text):
        if abs(point[1]) <= 90 < abs(point[0]) <= 180:
            raise InputError(
                f'The latitude comes first. Did you mean "{point[1]:g}, {point[0]:g}"?'
            )
        return [PlaceMatch(format_coordinates(*point), *point, certain=True)]
    typed, *rest = (" ".join(part.split()) for part in text.split(","))
    areas = [part for part in rest if name_key(part)]
    if len(typed) < 2 or not name_key(typed) or len(", ".join([typed, *areas])) > _LONGEST_NAME:
        raise InputError('Give a place\'s name, or coordinates such as "47.76, 12.85".')
    for name, qualifiers in _readings(typed, areas):
        if entries := _search(name, qualifiers):
            break
    else:
        raise _not_found(typed, areas)
    key = name_key(name)
    kept: list[_Entry] = []
    for entry in _candidates(entries, key):
        if len(kept) < _MOST_MATCHES and not any(_is_same_place(other, entry) for other in kept):
            kept.append(entry)
    best = kept[0]
    # The volcano or lake that was meant is not listed, but a village named after it may be.
    if best.kind == "village":
        plain = best.key == key and bool(qualifiers)
    else:
        by_another_name = best.kind == "town" and not best.key.startswith(key)
        by_its_name = best.key in (key, key.removeprefix("mt ")) or _is_landmark_of(best, key)
        plain = by_its_name or by_another_name
    certain = plain and len(kept) == 1
    return [PlaceMatch(e.title, *e.point, e.description, certain=certain) for e in kept]


def describe_match(text: str, match: PlaceMatch) -> str:
    """What a name was taken for. Coordinates need no word."""
    if not match.kind:
        return ""
    return f'"{" ".join(text.split())}" is taken to be {match.name}: {match.about}.'
