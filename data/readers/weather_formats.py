"""Weather formats (DWD, GHCN, NOAA, KNMI, ...) and their unstated units, zones and gap codes."""

import calendar
import re

import numpy as np
import pandas as pd

from rainquake.model import InputError

from .columns import recognise
from .questions import AmbiguousError
from .table import Table

GHCN_LINE = re.compile(rb"[A-Z]{2}[0-9A-Z_-]{9}\d{6}[A-Z]{2}[A-Z0-9*]{2}[ \d-]{5}")
_GHCN_ELEMENTS = ("PRCP", "TAVG", "TMAX", "TMIN", "WESD")
_METEOSTAT = {
    11: "date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun",
    13: "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco",
}
_DWD_RAIN_DAY_STARTS_UTC = 5 + 50 / 60


def read_ghcn(text: bytes) -> Table:
    """GHCN-Daily .dly: a row for each month and element, in tenths. Flagged values are gaps."""
    days: dict[str, dict[str, float]] = {}
    failed = 0
    for number, line in enumerate(text.decode().split("\n"), 1):
        if line[17:21] not in _GHCN_ELEMENTS:
            continue
        try:
            year, month = int(line[11:15]), int(line[15:17])
            for day in range(calendar.monthrange(year, month)[1]):
                cell = line[21 + 8 * day : 29 + 8 * day].ljust(8)
                row = days.setdefault(f"{year:04}-{month:02}-{day + 1:02}", {})
                failed += cell[6] != " "
                if int(cell[:5]) != -9999 and cell[6] == " ":
                    row[line[17:21]] = int(cell[:5]) / 10
        except ValueError:
            raise InputError(f"Line {number} is not a row of a GHCN-Daily file.") from None
    frame = pd.DataFrame([{"date": day} | values for day, values in sorted(days.items())])
    table = Table("GHCN-Daily", frame.set_axis(frame.index + 1), row_word="Day")
    if failed:
        table.notes.append(f"{failed:,} values failed NOAA's quality checks and count as gaps.")
    return table


def name_meteostat_columns(table: Table) -> None:
    """Its bulk files have no header. They are told by their width and their air pressure."""
    names = _METEOSTAT.get(len(table.headers))
    if names and table.headless and re.match(r"\d{4}-\d\d-\d\d$", str(table.frame.iloc[0, 0])):
        frame = table.frame.set_axis(names.split(), axis=1)
        pressure = pd.to_numeric(frame["pres"], errors="coerce").dropna()
        if len(pressure) and pressure.between(850, 1100).all():
            table.frame = frame
            table.roles = recognise(names.split())
            table.notes.append("It has no header, and is read as a bulk file from Meteostat.")


def apply_provider(table: Table) -> None:
    """Recognise a provider by its headers, and fill in the settings that its files leave unsaid."""
    headers = {header.lower() for header in table.headers}
    metric = {"rain_unit": "mm", "temperature_unit": "C"}
    if "mess_datum" in headers:
        table.format = "DWD"
        table.rain_precedes_stamp = "r1" in headers
        table.settle(**metric, time_zone="UTC")
        if headers & {"rs", "rsk"}:
            table.settle(rain_day_starts_utc=_DWD_RAIN_DAY_STARTS_UTC)
    elif "souid" in headers and any(header.startswith("q_") for header in headers):
        table.format = "ECA&D"
        table.settle(rain_unit="0.1mm", temperature_unit="0.1C", negative_rain="trace")
    elif headers & {"rre150d0", "tre200d0", "rre150h0", "tre200h0"}:
        table.format = "MeteoSwiss"
        table.rain_precedes_stamp = True
        table.settle(**metric, time_zone="UTC")
    elif {"frshtt", "prcp_attributes"} <= headers:
        table.format = "NOAA GSOD"
        table.settle(rain_unit="in", temperature_unit="F", missing_value=99.99)
    elif {"ta_f", "p_f"} <= headers:  # F is for "filled"
        table.format = "FLUXNET"
        _name_rain(table, "p_f")
        table.settle(rain_unit="mm", temperature_unit="C")
    elif {"stn", "yyyymmdd"} <= headers and headers & {"rh", "rd", "tg"}:
        table.format = "KNMI"
        table.rain_precedes_stamp = True
        for header in sorted({"rh", "rd"} & headers):  # RH is no humidity here
            _name_rain(table, header)
        table.settle(rain_unit="0.1mm", temperature_unit="0.1C", negative_rain="trace")
    elif table.format == "GHCN-Daily, long form":
        table.settle(rain_unit="0.1mm", temperature_unit="0.1C")
        table.roles.pop("snow_water", None)
    elif any(header.endswith("start of day values") for header in headers):
        table.format = "SNOTEL"
        if "start of day" in table.roles.get("rain", "").lower():
            table.settle(rain_totals="running", stamps="end")
    elif {"station", "time"} <= headers and headers & {"rr", "tl_mittel", "tl", "nied"}:
        table.format = "GeoSphere"
        table.settle(**metric, negative_rain="trace")
    elif "utc_offset_seconds" in table.preamble:
        _open_meteo(table)
    elif "-END HEADER-" in table.preamble:
        table.format = "NASA POWER"
        table.settle(**metric)
    elif {"station", "date"} <= headers and headers & {"prcp", "tmax", "tavg"}:
        _noaa(table)
    elif table.format == "GHCN-Daily":
        table.settle(**metric, snow_unit="mm")
    elif {"prcp", "wspd"} <= headers:
        table.format = "Meteostat"
        table.settle(**metric)


def _name_rain(table: Table, header: str) -> None:
    if "rain" not in table.options.columns:
        table.assign({"rain": header})


def _open_meteo(table: Table) -> None:
    table.format = "Open-Meteo"
    table.rain_precedes_stamp = True
    names, *below = (re.split("[,;\t]", line) for line in table.preamble.strip().split("\n"))
    try:
        seconds = int(below[0][[name.strip('" ') for name in names].index("utc_offset_seconds")])
    except (ValueError, IndexError):
        raise InputError("Open-Meteo's utc_offset_seconds cannot be read.") from None
    # Its stamps keep one offset all year, even in a zone with summer time.
    hours, minutes = divmod(abs(seconds) // 60, 60)
    table.settle(time_zone=f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}")


def _noaa(table: Table) -> None:
    """Climate Data Online names no units, but each of its three systems rounds in its own way."""
    table.format = "NOAA CDO"

    def decimals(*roles: str) -> int | None:
        columns = [table.numbers(role) for role in roles if role in table.roles]
        values = np.concatenate([[], *columns])
        values = values[np.isfinite(values) & (values != 0)]
        exact = (places for places in (0, 1) if np.allclose(values, values.round(places)))
        return next(exact, 2) if len(values) else None

    rain = decimals("rain")
    heat = decimals("temperature", "max_temperature", "min_temperature")
    stated = table.options.rain_unit
    if stated == "in" or (stated is None and rain == 2):
        table.settle(rain_unit="in", temperature_unit="F", snow_unit="in")
        if stated is None:
            table.notes.append("The file names no units. Its rounding shows inches and °F.")
    elif stated == "mm" or (stated is None and (heat or (rain == 1 and heat is None))):
        table.settle(rain_unit="mm", temperature_unit="C", snow_unit="mm")
    elif stated == "0.1mm" or (stated is None and rain == 0 and "LATITUDE" in table.headers):
        table.settle(rain_unit="0.1mm", temperature_unit="0.1C")
        table.roles.pop("snow_water", None)
    elif stated is None and rain is not None:
        problem = "The file does not say if its rain is in inches or mm."
        raise AmbiguousError(problem, "rain_unit", ("in", "mm", "0.1mm"))
