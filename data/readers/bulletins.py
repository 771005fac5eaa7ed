"""The events of bulletins, by line number. Only an event's own lines are read, without obspy."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from rainquake.model.constants import KM_PER_DEGREE, M_PER_KM

from .moment_tensors import ANGLES, nodal_planes

Rows = Iterator[tuple[int, dict[str, Any]]]
CLOCK = ("year", "month", "day", "hour", "minute", "second")
PLACE = ("latitude", "longitude", "depth (km)")
_SIZE = ("magnitude", "magnitude type")
_HYPOINVERSE = re.compile(r"[12]\d{3}[ \d]{14}[ SN][ \d]{7}[ EW][ \d]{4}[ \d-]{5}")
_NDK = re.compile(r".{4} \d{4}/\d\d/\d\d \d\d:\d\d:")
_HYPO71 = (
    r"(?: *DATE +ORIGIN.*\n+)?[ \d]{6,8} [ \d]{4}[ \d-]{3}\.\d\d"
    r"[ \d]{3}[ NSns-][ \d]{2}\.\d\d[ \d]{4}[ EWew-][ \d]{2}\.\d\d"
)
_FPFIT_PLANE = r"[ \d]{2}\d [ \d]\d[ \d-]{3}\d"
_PYROCKO = r"(([#%-].*|\w+ =.*)?\n)*(--- !pf\.Event\b|time = \d{4}-.*(\n(\w+ =.*)?)*(\n---|$))"
_M_PER_DEGREE = KM_PER_DEGREE * M_PER_KM
_NORDIC_TYPES = {"E": "explosion", "P": "probable explosion", "L": "landslide", "I": "induced"}
_ISF_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d [ \d]\d:")
_ISF_MAGNITUDE = re.compile(r"(.{5})[<> ]( ?-?\d\.\d)")
_ISF_TYPES = {
    **dict.fromkeys(("km", "sm"), "mining explosion"),
    **dict.fromkeys(("kh", "sh"), "chemical explosion"),
    **dict.fromkeys(("kx", "sx"), "experimental explosion"),
    **dict.fromkeys(("kn", "sn"), "nuclear explosion"),
    **dict.fromkeys(("kr", "sr"), "rock burst"),
    **dict.fromkeys(("ki", "si"), "induced or triggered event"),
    **dict.fromkeys(("ke", "se", "fe", "de"), "earthquake"),
    "ls": "landslide",
}


def _cut(line: str, names: tuple[str, ...], *edges: int) -> dict[str, Any]:
    """The fields between neighbouring edges."""
    return {name: line[a:b] for name, (a, b) in zip(names, pairwise(edges), strict=True)}


def number(text: str, decimals: int = 0) -> float:
    """NaN if it is none. As in Fortran, the decimals count where there is no point."""
    try:
        return float(text) / (1 if "." in text else 10**decimals)
    except ValueError:
        return math.nan


def _degrees(field: str, width: int, negative: bool) -> float:
    """Of whole degrees in `width` columns, a column for the hemisphere, and minutes."""
    degrees = number(field[:width]) + number(field[width + 1 :], 2) / 60
    return round(-degrees if negative else degrees, 6)


def _moment_magnitude(dyne_cm: float, exponent: float = 0) -> dict[str, Any]:
    mw = (math.log10(dyne_cm) + exponent - 16.1) / 1.5 if dyne_cm > 0 else math.nan
    return {"magnitude": round(mw, 2), "magnitude type": "Mw"}


def _blocks(lines: list[str], start: str) -> Iterator[tuple[int, list[str]]]:
    """The lines from each one that matches `start` to the next."""
    starts = [index for index, found in enumerate(map(re.compile(start).match, lines)) if found]
    return ((a, lines[a:b]) for a, b in pairwise([*starts, len(lines)]))


def _nordic(lines: list[str]) -> Rows:
    """An event's first line of type 1 is its prime origin."""
    for index, line in enumerate(lines):
        if line.strip() and (index == 0 or not lines[index - 1].strip()):
            row = _cut(line[:10] + line[11:], CLOCK, 1, 5, 8, 10, 12, 14, 19)
            first = next((a for a in (55, 63, 71) if line[a : a + 4].strip()), 55)
            row |= _cut(line, PLACE, 23, 30, 38, 43) | _cut(line[first:], _SIZE, 0, 4, 5)
            yield index, row | {"event type": _NORDIC_TYPES.get(line[22:23], "")}


def _hypoinverse(lines: list[str]) -> Rows:
    """The year-2000 summary line. West is the default; the magnitude is the preferred one."""
    for index, line in enumerate(lines):
        if _HYPOINVERSE.match(line):
            row = _cut(line, CLOCK[:5], 0, 4, 6, 8, 10, 12) | {"second": number(line[12:16], 2)}
            row["latitude"] = _degrees(line[16:23], 2, line[18] == "S")
            row["longitude"] = _degrees(line[23:31], 3, line[26] != "E")
            row["depth (km)"] = number(line[31:36], 2)
            others = (m for a in (70, 36) if abs(m := number(line[a : a + 3], 2)) > 0)  # 0 is none
            preferred = line[146:147].strip()
            row["magnitude"] = number(line[147:150], 2) if preferred else next(others, math.nan)
            yield index, row | {"magnitude type": preferred, "id": line[136:146].strip() or None}


def _hypo71(lines: list[str]) -> Rows:
    """The summary line, and FPFIT's plane after it. North and west unless it or its header says."""
    south = "S -" if "LAT S" in lines[0] else "S"
    east = "E -" if "LONG E" in lines[0] else "E"
    for index, text in enumerate(lines):
        if clock := re.match(r"[ \d]{6,8} [ \d]{4}[ \d-]{3}\.", text):
            line = (" " * (17 - clock.end()) + text).ljust(141).upper()  # room for the century
            row = _cut(line[:13].replace(" ", "0") + line[13:], CLOCK, 0, 4, 6, 8, 11, 13, 19)
            row["latitude"] = _degrees(line[19:28], 3, line[22] in south)
            row["longitude"] = _degrees(line[28:38], 4, line[32] not in east)
            row |= {"depth (km)": line[38:45], "magnitude": line[47:52]}
            if re.match(_FPFIT_PLANE, line[83:]):
                row["strike"] = (number(line[83:86]) - 90) % 360  # from the dip direction
                row |= _cut(line, ("dip", "rake"), 87, 89, 93)
                row["id"] = line[131:141].strip() or text[:36]  # an event may have several planes
            yield index, row


def _ndk(lines: list[str]) -> Rows:
    """The reference hypocentre, with the moment magnitude and both planes of the centroid."""
    for index, line in enumerate(lines[:-4]):
        if _NDK.match(line):
            moment, *angles = lines[index + 4][49:].split() or [""]
            row = _cut(line, ("time", *PLACE), 5, 26, 33, 41, 47)
            row |= _moment_magnitude(number(moment), number(lines[index + 3][:2]))
            yield index, dict(zip(ANGLES, angles, strict=False)) | row


def _cmtsolution(lines: list[str]) -> Rows:
    """As for NDK. The hypocentre's line comes before the event's name."""
    for index, block in _blocks(lines[1:], r"\s*event name"):
        row = dict(zip((*CLOCK, *PLACE), re.findall(r"-?[\d.]+", lines[index]), strict=False))
        pairs = re.findall(r"(m[rtp]{2}) *:(.*)", "\n".join(block).lower())
        tensor = {name: number(value.replace("d", "e")) for name, value in pairs}
        moment = math.hypot(*(m / 2**0.5 if k[1] == k[2] else m for k, m in tensor.items()))
        yield (
            index,
            row | _moment_magnitude(moment if len(tensor) == 6 else 0) | nodal_planes(tensor),
        )


def _hypodd_phases(lines: list[str]) -> Rows:
    names = (*CLOCK, *PLACE, "magnitude", "horizontal error", "depth error (km)", "rms", "id")
    for index, block in _blocks(lines, "#"):
        yield index, dict(zip(names, block[0][1:].split(), strict=False))


def _pyrocko(lines: list[str]) -> Rows:
    """Blocks of "key = value", or YAML. A latitude, longitude or shift of zero is left out."""
    for index, block in _blocks(["---", *lines], "---"):
        own = "\n".join(block).split("\nextras:")[0]
        # Reversed, as the event's own magnitude comes before its tensor's.
        keys = dict(re.findall(r"(?m)^ *([a-z_]+2?)1?(?: =|:) +'?([^'\n]*)", own)[::-1])
        values = {key: number(text) for key, text in keys.items()}
        row = {key: keys[key] for key in ("time", "magnitude", "magnitude_type") if key in keys}
        if keys.keys() & {"lat", "lon", "latitude", "longitude"}:
            lat, lon = (values.get(name, values.get(name[:3], 0)) for name in PLACE[:2])
            north, east = (values.get(f"{to}_shift", 0) / _M_PER_DEGREE for to in ("north", "east"))
            east /= math.cos(math.radians(lat % 360))
            row |= {"latitude": lat + north, "longitude": lon + east}
        planes = {key: keys[key] for key in ANGLES if key in keys} or nodal_planes(values)
        if keys:
            yield max(index - 1, 0), row | planes | {"depth (m)": keys.get("depth")}


def _gse2(lines: list[str]) -> Rows:
    """Each event's last origin, with its first magnitude. Its errors and type are a line below."""
    events = any(line[:6].lower() == "event " for line in lines)
    for index, block in _blocks(lines, "(?i)event " if events else _ISF_ORIGIN.pattern):
        for _, (line, *below) in [*_blocks(block, _ISF_ORIGIN.pattern)][-1:]:
            more = next((text for text in below[:2] if text[:100].strip()), "")
            first = next((a for a in (71, 82, 93) if line[a + 2 : a + 6].strip()), 71)
            row = {"time": line[:21], "depth (km)": line[47:52]} | _cut(line, PLACE[:2], 24, 33, 43)
            row["depth error (km)"] = more[49:54] if "+-" in more[45:49] else ""
            row["event type"] = _ISF_TYPES.get(more[100:].rstrip()[-2:], "")
            yield index, row | _cut(line[first:], _SIZE[::-1], 0, 2, 6)


def _isf(lines: list[str]) -> Rows:
    """Each event's prime origin, or else its last, and the magnitude that goes with it."""
    for index, block in _blocks(lines, "(?i)event "):
        prime = next((i for i, line in enumerate(block) if "(#PRIME)" in line), None)
        for line in [*filter(_ISF_ORIGIN.match, block[:prime])][-1:]:
            row = {"id": "".join(block[0].split()[1:2]), "time": line[:22]}
            row |= _cut(line, PLACE[:2], 36, 44, 54) | {"depth (km)": line[71:76]}
            row |= {
                "depth error (km)": line[78:82],
                "event type": _ISF_TYPES.get(line[115:117], ""),
            }
            parts = (part for _, part in _blocks(block, r"Magnitude|Sta |\s*$"))
            sizes = [text for part in parts if part[0][:9] == "Magnitude" for text in part]
            sizes.sort(key=lambda text: text[30:].strip() != line[128:].strip())
            if size := next(filter(None, map(_ISF_MAGNITUDE.match, sizes)), None):
                row["magnitude"], row["magnitude type"] = size.group(2, 1)
            yield index, row


BULLETINS = (
    ("GSE2.0 bulletin", r"(?ims).*^(DATA_TYPE +[BEO]\w+ +GSE2\.0| +Date +Time [a-z ]+Mag1)", _gse2),
    ("ISC bulletin", r"(?ims).*^(DATA_TYPE +(EVENT|BULLETIN)| +Date +Time +Err +RMS +Lat)", _isf),
    ("Nordic", r" [12]\d{3} [ \d]\d[ \d]\d.[ \d]\d[ \d]\d[ \d.]{5}.[LRD]", _nordic),
    ("Hypoinverse", _HYPOINVERSE.pattern, _hypoinverse),
    ("FPFIT", _HYPO71 + ".{45}" + _FPFIT_PLANE, _hypo71),
    ("HYPO71", _HYPO71, _hypo71),
    ("NDK", _NDK.pattern + r"(.*\n)+CENTROID:", _ndk),
    ("CMTSOLUTION", r".*\d{4} .*\n *event name", _cmtsolution),
    ("hypoDD phases", r"# *\d{4}( +\d{1,2}){4}( +-?[\d.]+){5}", _hypodd_phases),
    ("Pyrocko events", _PYROCKO, _pyrocko),
)
"""Each format's name, how its text begins, and its reader."""
