"""What kind of record a table is, and if that is not clear, every role that its columns fit."""

import re

import numpy as np

from rainquake.model.arrays import Floats

from .columns import TIME_ROLES, WEATHER_ROLES, suggested_roles
from .moment_tensors import COMPONENTS
from .questions import ColumnError, format_list
from .roles import Column, score_values
from .stems import hinted_roles
from .table import Table
from .times import dating_role, time_offers
from .units import OTHER

MAX_PLANES = 2000
_MOST_OFFERS = 12
ANGLE_RANGES = {"strike": (-360, 360), "dip": (0, 90), "rake": (-360, 360)}
GAUGE_ROLES = ("rain", "temperature", "water_level", "water_depth", "snow_water")
_FITTING_UNITS = {"C": ("temperature",), "F": ("temperature",), OTHER: ("flow", "value")}


def tensor_headers(table: Table) -> dict[str, str]:
    """The header of each component of a moment tensor; none unless the table has all six."""
    headers = {re.sub(r"\W.*|_", "", header.lower()): header for header in table.headers}
    names = next((names for names in COMPONENTS if headers.keys() >= set(names)), ())
    return {name: headers[name] for name in names}


def kind_of(table: Table) -> str:
    """What a table holds: "mechanisms", "catalog" or "weather"."""
    roles = table.roles.keys()
    if ANGLE_RANGES.keys() <= roles:
        # A catalogue has planes for some of its events or for very many, or is in its own format.
        strikes = table.frame[table.roles["strike"]]
        many = len(strikes) * (2 if "strike2" in roles else 1) > MAX_PLANES
        events = "magnitude" in roles and (many or strikes.isna().any())
        own_format = table.layout is None and table.row_word != "Record"
        if not dating_role(table) or not (events or own_format or "major_km" in table.frame):
            return "mechanisms"
    elif (tensor_headers(table) or "dip_direction" in roles) and not (
        "magnitude" in roles and dating_role(table)
    ):
        return "mechanisms"
    if "magnitude" not in roles and roles & set(WEATHER_ROLES):
        return "weather"
    others = set(table.headers) - {table.roles[role] for role in roles & {*TIME_ROLES, "id"}}
    times_alone = roles & set(TIME_ROLES) and not (
        table.candidates
        or "station" in roles
        or table.unused_numbers()
        or any(map(hinted_roles, others))
    )
    placed = roles & {"latitude", "depth"} and not (table.steady and table.unused_numbers())
    if "magnitude" in roles or placed or len(table.headers) == 1 or times_alone:
        return "catalog"
    gauges: tuple[str, ...] = (*GAUGE_ROLES, "flow", "value")
    if table.steady:
        raise missing_column(table, "rain, temperature or another gauge's values", gauges)
    if dating_role(table) and len(table.frame) > 10 and len(table.unused_numbers()) > 3:
        gauges = ("value",)  # a wide table at uneven times is hardly a gauge's
    wanted = "magnitudes, weather, flow or mechanisms"
    raise missing_column(table, wanted, ("strike", "magnitude", *gauges))


def _fits(role: str, values: Floats) -> bool:
    values = np.clip(values, -1e30, 1e30)
    if role in ("magnitude", "temperature"):
        return score_values(role, values) > 0
    if role == "rain":
        codes = len(np.unique(values[values < 0]))
        return codes < 2 and (score_values(role, values) > 0 or len(values) < 20)
    if role in ("dip", "rake"):
        return bool(ANGLE_RANGES[role][0] <= values.min() <= values.max() <= ANGLE_RANGES[role][1])
    if role in ("water_level", "water_depth", "snow_water"):
        smooth = len(values) < 20 or np.abs(np.diff(values)).mean() < 0.7 * values.std()
        return bool(smooth and (role != "snow_water" or np.median(values) >= 0))
    return role == "value" or (role == "flow" and bool(values.mean() > 0))


def _plane_offers(columns: list[Column]) -> list[dict[str, str]]:
    """Three neighbouring columns with the ranges of strike, dip and rake."""
    offers = []
    for three in zip(columns, columns[1:], columns[2:], strict=False):
        strike, dip, rake = (column.numbers for column in three)
        inside = strike.min() >= 0 and max(strike.max(), np.abs(rake).max()) <= 360
        wide = len(dip) < 3 or max(np.ptp(strike), np.ptp(rake)) > 45
        if inside and wide and 0 <= dip.min() <= dip.max() <= 90:
            offers.append(
                {role: column.header for role, column in zip(ANGLE_RANGES, three, strict=True)}
            )
    return offers


def missing_column(table: Table, wanted: str, roles: tuple[str, ...]) -> ColumnError:
    """The question for a table with no column for any of these roles. It offers all that fit."""
    times = next(iter(time_offers(table)), {}) if dating_role(table) is None else {}
    free = [Column(table, header) for header in table.free_headers()]
    free = [column for column in free if len(column.numbers)]
    offers = _plane_offers(free) if "strike" in roles else []
    free = [column for column in free if column.header not in times.values()]
    # Neither a constant nor the row's number is a measurement.
    varying = [c for c in free if set(np.diff(c.numbers)) not in ({0}, {1})] or free
    hinted = [(r, c.header) for c in free for r in roles if r in suggested_roles(c.header)]
    unnamed = [column for column in varying if not suggested_roles(column.header) - {"depth"}]
    fitting: list[tuple[str, str]] = []
    for role in roles:
        able = (c for c in unnamed if role in _FITTING_UNITS.get(c.unit, roles))
        headers = [column.header for column in able if _fits(role, column.values(role))]
        if role != "flow" or times or len(roles) == 1 or table.headless:
            fitting += [(role, header) for header in headers[: max(2, _MOST_OFFERS // len(roles))]]
    pairs = hinted or ([] if offers and not dating_role(table) else fitting)
    if not pairs and not offers and (table.headless or "magnitude" not in roles[:1]):
        pairs = [(role, column.header) for role in roles[:2] for column in varying]
    sentences = []
    if "column for each" in table.format:
        sentences.append(f"It is a {table.format}.")
    elif table.steady:
        sentences.append("Its rows come at regular steps, as a gauge's do.")
    role = pairs[0][0] if pairs else ""
    if role and (hinted or role == "magnitude" or len(roles) == 1):
        likely = format_list([header for each, header in pairs if each == role], "or", 6)
        sentences.append(f"The {role.replace('_', ' ')} may be in {likely}.")
    offers += [times | {role: header} for role, header in pairs]
    return ColumnError(wanted, table.headers, offers, " ".join(sentences))
