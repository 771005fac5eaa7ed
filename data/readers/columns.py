"""Column headers that name a quantity (a role), and their units. `roles.py` guesses the rest."""

import itertools
import re
from collections.abc import Sequence
from functools import lru_cache

from .stems import hinted_roles
from .units import OTHER, WORDS, fold_text, words_of

_NAMES = {
    "time": "time datetime timestamp origintime timestring referencetimestamp eventtime otime ot "
    "origindatetime isotime t mjd zeit uhrzeit heure hora ora timeofday decimalyear decyear epoch",
    "date": "date messdatum datum origindate eventdate obsdate observationdate fecha data "
    "yyyymmdd datestring yymmdd",
    "year": "year yr yyyy yy jahr annee anno ano jaar ar rok vuosi год 年",
    "month": "month mo mon mnth kk monat mois mese mes maand manad mnd месяц 月",
    "day": "day dy dd tag jour giorno dia dag pv день 日",
    "day_of_year": "doy dayofyear jday yday julianday",
    "hour": "hour hours hr hh stunde uur час 時 时",
    "minute": "minute minutes minuteofday min mi mn minuto минута 分",
    "second": "second sec seconds secondofday ss sc sekunde seg секунда 秒",
    "zone": "timezone tz tzcd utcoffset zeitzone timezoneoffset",
    "latitude": "latitude lat evla breite latitud latitudine",
    "longitude": "longitude lon long lng evlo lange laenge longitud longitudine longtitude",
    "latitude_minutes": "latmin latitudemin latminutes latitudeminutes latm",
    "longitude_minutes": "lonmin longmin longitudemin lonminutes longitudeminutes lonm",
    "depth": "depth dep evdp z tiefe profondeur profundidad profondita focaldepth",
    "depth_error": "deptherror depthuncertainty deptherr erz ez verticalerror",
    "magnitude": "magnitude mag m mw ml mlh mlv md mj mb ms magnitud magnitudo localmagnitude",
    "magnitude_type": "magtype magnitudetype mtype",
    "event_type": "eventtype type etype evtype et",
    "status": "evaluationstatus eventstatus reviewstatus status",
    "id": "eventid id evid publicid",
    "station": "station stationid stationsid staid stationabbr stationlocation stn",
    "rain": "precipitation precipitationsum rain rainfall precip prcp ppt rsk rs r1 rr rre150d0 "
    "rre150h0 rka150d0 prectotcorr prectot totalprecip totalprecipitation dailyrain dailyrainfall "
    "rainfallamount rainsum niederschlag regen pluie pioggia lluvia precipitacion melt snowmelt tp",
    "temperature": "temperature tmean temp tavg meantemp meantemperature temperaturemean tempmean "
    "temperature2mmean temperature2m t2m tmk tttu tg tlmittel tl tre200d0 tre200h0 airtemperature "
    "airtemp avgtemp tempavg averagetemperature temperatur temperatura tmed",
    "max_temperature": "tmax maxtemp tempmax maxtemperature temperaturemax temperature2mmax t2mmax "
    "txk tx tlmax tre200dx",
    "min_temperature": "tmin mintemp tempmin mintemperature temperaturemin temperature2mmin t2mmin "
    "tnk tn tlmin tre200dn",
    "snow_water": "swe snowwater snowwaterequivalent snowwatercontent wesd wteq",
    "water_level": "waterlevel level head hydraulichead groundwaterlevel reservoirlevel lakelevel "
    "stage wasserstand pegel",
    "water_depth": "depthtowater waterdepth watertabledepth dtw",
    "flow": "",  # told by its unit as well as its name, in records/flow.py
    "value": "",  # of a series, which may be any column: see records/series.py
    "strike": "strike strike1 str str1 stk",
    "dip_direction": "dipdirection dipdir dipazimuth",
    "dip": "dip dip1",
    "rake": "rake rake1 rak slip",
    "strike2": "strike2 str2 stk2",
    "dip2": "dip2",
    "rake2": "rake2 rak2 slip2",
}
"""The headers of each role, best first: precipitation includes snow, so it outranks rain."""
_RANKS = {
    fold_text(name): (role, rank)
    for role, names in _NAMES.items()
    for rank, name in enumerate(names.split())
}
ROLES = tuple(_NAMES)
TIME_ROLES = ROLES[: ROLES.index("latitude")]
WEATHER_ROLES = (
    "rain", "temperature", "max_temperature", "snow_water", "water_level", "water_depth",
)  # fmt: skip
_TIME_UNITS = {
    **dict.fromkeys(("yr", "yrs", "years"), "years"),
    **dict.fromkeys(("d", "day", "days", "tage", "jours", "dias"), "days"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden"), "hours"),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten"), "minutes"),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sekunden"), "seconds"),
    **dict.fromkeys(("ms", "msec"), "milliseconds"),
}


def time_unit_of(header: str) -> str:
    """The one unit of time that a header names, or "".

    >>> time_unit_of("Time, min"), time_unit_of("hours since start"), time_unit_of("time (h:min)")
    ('minutes', 'hours', '')
    """
    units = {_TIME_UNITS[word] for word in words_of(header) if word in _TIME_UNITS}
    return units.pop() if len(units) == 1 else ""


@lru_cache(maxsize=4096)
def _parse_header(header: str) -> tuple[str, int, str] | None:
    """The role, how well the name fits it (0 is best), and the unit."""
    words = list(words_of(header))
    named = len(words_of(re.split(r"[(\[]", header)[0]))
    if len(words) == 2 and words[0] in ("time", "t", "zeit") and words[1] in _TIME_UNITS:
        words = words[:1]
    if words[:1] == ["local"] and "".join(words) not in _RANKS:
        words = [*words[1:], "local"]
    for length in range(len(words), 0, -1):
        name = "".join(words[:length])
        # Words after the name must be units, unless they stand in brackets.
        if name in _RANKS and all(WORDS.get(word, OTHER) != OTHER for word in words[length:named]):
            units = [WORDS[word] for word in words[length:] if WORDS.get(word)]
            return (*_RANKS[name], units[0] if units else "")
    return _parse_two_languages(header)


def _parse_two_languages(header: str) -> tuple[str, int, str] | None:
    """
    >>> [_parse_two_languages(text) for text in ("年/Year", "Rain / Pluie (mm)", "L/min")]
    [('year', 0, ''), ('rain', 2, 'mm'), None]
    """
    name, bracket, unit = header.partition("(")
    halves = re.split(r"\s*[/|]\s*|(?<=[^\x00-\u036f])\s*(?=[A-Za-z]{3})", name.strip())
    if len(halves) != 2:
        return None
    named = [_parse_header(f"{half} {bracket}{unit}") for half in halves]
    found = [parsed for parsed in named if parsed]
    foreign = not re.search("[A-Za-z]", halves[named.index(None)]) if len(found) == 1 else False
    if foreign and set(hinted_roles(header)) <= {found[0][0]} and found[0][0] in TIME_ROLES:
        return found[0]
    return min(found) if len(found) == 2 and found[0][0] == found[1][0] else None


def named_role(header: str) -> tuple[str, int] | None:
    """The role whose name the header is, and that name's rank: 0 is best."""
    return parsed[:2] if (parsed := _parse_header(header)) else None


def suggested_roles(header: str) -> set[str]:
    """The role that a header names, and those that it hints at."""
    return {*hinted_roles(header), *(named_role(header) or ())[:1]}


def roles_named(headers: Sequence[str]) -> set[str]:
    """All that the first headers name or hint at."""
    return {role for header in headers[:60] for role in suggested_roles(header)}


def is_unit(cell: str) -> bool:
    """Whether it holds nothing but a unit, as "min" and "L/s" do."""
    return all(word in WORDS or word in (*_TIME_UNITS, "l", "bbl") for word in words_of(cell))


def unit_of(header: str) -> str:
    """The unit that a header names, or "".

    >>> unit_of("Depth/km"), unit_of("temperature_2m (°F)"), unit_of("rain")
    ('km', 'F', '')
    """
    if parsed := _parse_header(header):
        return parsed[2]
    return next((WORDS[word] for word in words_of(header)[:0:-1] if WORDS.get(word)), "")


def counts_backwards(header: str) -> bool:
    """Whether a coordinate's header says that it counts westwards or southwards."""
    return unit_of(header) == "reversed" or words_of(header)[1:][-1:] == ("s",)


def recognise(headers: Sequence[str]) -> dict[str, str]:
    """The header that best fits each role.

    >>> recognise(["Origin Time", "Mag", "MagType", "rain_station"])
    {'time': 'Origin Time', 'magnitude': 'Mag', 'magnitude_type': 'MagType'}
    """
    best: dict[str, tuple[tuple[bool, bool, int], str]] = {}
    for header in headers:
        if parsed := _parse_header(header):
            role, rank, unit = parsed
            penalties = unit == "local", unit != "UTC", rank
            if role not in best or penalties < best[role][0]:
                best[role] = penalties, header
    roles = {role: header for role, (_, header) in best.items()}
    # "mm" is the month after the year and the minute after the hour.
    for previous, header in itertools.pairwise(headers):
        for earlier, role in (("year", "month"), ("hour", "minute")):
            if words_of(header)[:1] == ("mm",) and roles.get(earlier) == previous:
                roles.setdefault(role, header)
    if "water_depth" in hinted_roles(roles.get("water_level", "")):  # "Water level (mbgl)"
        roles.setdefault("water_depth", roles.pop("water_level"))
    if "day" in roles and not {"year", "month", "date"} & roles.keys():
        roles["date"] = roles.pop("day")
    return roles
