"""Reading a well's injection rate, from a table in any usual unit."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from rainquake.data.readers.in_memory import Source, as_file
from rainquake.data.readers.kinds import missing_column
from rainquake.data.readers.options import ReadOptions
from rainquake.data.readers.questions import AmbiguousError, ColumnError
from rainquake.data.readers.table import Table
from rainquake.data.readers.times import read_times
from rainquake.model import Flow, InputError
from rainquake.model.arrays import Floats, Times

from .gap_codes import numbers_with_gaps
from .reading import read_file, record_reader
from .repeats import repeated_time, several_places

_GALLON_M3 = 3.785411784e-3
_VOLUMES_M3 = {
    "m3|cbm|cubic ?met(?:er|re)s?|t|tonnes?": 1.0,
    "l|ltr|lit(?:er|re)s?|dm3|kg": 1e-3,
    "ml|cm3|cc": 1e-6,
    "bbls?|barrels?": 42 * _GALLON_M3,
    "(?:us ?)?gal(?:lons?)?": _GALLON_M3,
    "ft3|cu ?ft": 0.3048**3,
}
"""A kilogram counts as a litre of water. Gallons and barrels are those of the US."""
_DURATIONS_S = {"s|sec|second": 1.0, "min|mn|minute": 60.0, "h|hr|hour": 3600.0, "d|day": 86_400.0}
_SHORT_FORMS = {
    "lps": "l s",
    "lpm": "l min",
    "gpm": "gal min",
    "bpm": "bbl min",
    "bpd": "bbl d",
    "bwpd": "bbl d",
    "cms": "m3 s",
}
_FLOW_NAME = re.compile(
    r"flow|inj.*rate|pump.*rate|slurry.*rate|^rate|^q\b|^qinj|debit|fliess|flie.rate|durchfluss|caudal|portata"
)
_INWARD = re.compile(r"inj|\bin\b|inflow")
_NOT_FLOW = re.compile(r"^(t|time)\b|pressure|temp|total|cum|volume|status")
_SCALED = re.compile(
    r"10\s*[\^*⁻³]|1000|\de[-+]?\d|/\s*\d|[µμ]|ML\b|(?i:\b(imp|imperial|uk|thousand)\b)"
)
"""Multiples, megalitres and other gallons: such a unit is not one of ours, however alike."""
_NO_VALUES = (-999, -999.25, -9999)
_LONG_GAP = 20


def _plain_words(header: str) -> str:
    """Lower-case words, with "m³ s⁻¹", "m^3/s" and "m3_per_s" all as "m3 s"."""
    text = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z]+3?", re.sub(r"\^|\*\*", "", text))
    return " ".join(_SHORT_FORMS.get(word, word) for word in words if word != "per")


def unit_m3_per_s(header: str) -> float | None:
    """The m³/s in the unit of flow that a text names.

    >>> [unit_m3_per_s(text) for text in ("flow_l_per_s", "Q (m³/s)", "flow")]
    [0.001, 1.0, None]
    """
    text = "" if _SCALED.search(header) else _plain_words(header)
    for volume, m3 in _VOLUMES_M3.items():
        for duration, seconds in _DURATIONS_S.items():
            if re.search(rf"\b(?:{volume}) ?p?(?:{duration})\b", text):
                return m3 / seconds
    return None


def flow_column(table: Table) -> str | None:
    """The header that names a flow, or failing that a unit of flow."""
    if "flow" in table.roles:
        return table.roles["flow"]
    ranks = {}
    for header in set(table.headers) - {table.roles[role] for role in table.named_roles}:
        text = _plain_words(header)
        named = bool(_FLOW_NAME.search(text))
        has_unit = bool(unit_m3_per_s(header))
        if (named or has_unit) and not _NOT_FLOW.search(text):
            ranks[header] = named and bool(_INWARD.search(text)), named, has_unit
    best = sorted(header for header, rank in ranks.items() if rank == max(ranks.values()))
    if len(best) > 1:
        raise ColumnError("the one flow to use", best, [{"flow": header} for header in best])
    return best[0] if best else None


def read_flow(path: Source, options: ReadOptions | None = None) -> Flow:
    """Read a well's injection rates from a table.

    The header gives the unit, as in `flow_l_per_s` or `Q (m³/h)`; it is never guessed. A kilogram
    counts as a litre, and gallons and barrels are those of the US. Each rate holds until the next
    row, and bleed-off is negative. In a table of stages, with `start` and `end`, the well is shut
    between stages.

    Parameters
    ----------
    path : str, path-like, DataFrame or Series
        A table of times and rates, for one well.
    options : ReadOptions, optional
        Such as `flow_unit` or `time_origin`. By default, all is told from the file.

    Returns
    -------
    Flow
        UTC times and rates in m³/s, with `notes` on gaps and repeated times.

    Raises
    ------
    InputError
        If the file cannot be read, has no column of times or not exactly one of flow, states no
        unit, names several wells, never injects, or lets over twice as much out as in.

    Examples
    --------
    Ten litres a second for one hour make 36 m³.

    >>> import rainquake as rq
    >>> import pandas as pd
    >>> log = pd.DataFrame({"time": ["2006-12-02 18:00", "2006-12-02 19:00"], "Q (L/s)": [10, 0]})
    >>> round(rq.read_flow(log).injected_m3)
    36
    """
    with as_file(path) as file:
        return read_file(file, options, flow_from, "flow")[1]


def _find_header(table: Table, *words: str) -> str | None:
    """The first header that is one of the words, perhaps with "time", "name" or the like."""
    pattern = rf"({'|'.join(words)})( (time|date|utc|name|id))*"
    return next((h for h in table.headers if re.fullmatch(pattern, _plain_words(h))), None)


def _times_and_rates(table: Table) -> tuple[Times, Floats]:
    """Times and rates. In a table of stages, the well is shut wherever no stage follows an end."""
    rates = numbers_with_gaps(table, "flow", _NO_VALUES, reach=2)
    start = _find_header(table, "start", "from", "begin")
    end = _find_header(table, "end", "to", "stop")
    if start is None or table.named_roles & {"time", "date", "year"}:
        return read_times(table), rates
    table.roles = {role: h for role, h in table.roles.items() if role not in table.guessed}
    table.roles["time"] = start
    times = read_times(table)
    if end is None:
        return times, rates
    stops = np.setdiff1d(read_times(replace(table, roles={"time": end})), times)
    return np.append(times, stops), np.append(rates, np.zeros(len(stops)))


@record_reader
def flow_from(table: Table) -> Flow:
    if (header := flow_column(table)) is None:
        raise missing_column(table, "the flow rate", ("flow",))
    table.roles["flow"] = header
    if (unit := unit_m3_per_s(table.options.flow_unit or header)) is None:
        problem = f'The unit of the flow cannot be told from its header, "{header}".'
        if _SCALED.search(header) or re.search("vol|cum|total", header.lower()):
            problem += " If it is a volume or a multiple, first turn it into a plain rate."
        raise AmbiguousError(problem, "flow_unit")
    if (wells := _find_header(table, "well", "borehole")) and table.frame[wells].nunique() > 1:
        raise several_places(table, wells, "several wells")
    table.notes.append(f'The flow is the column "{header}".')
    times, rates = _times_and_rates(table)
    table.values = {"flow": unit * rates[: len(table.frame)]}
    valid = ~np.isnan(rates)
    if not valid.any():
        raise InputError(f'The column "{header}" holds no numbers.')
    if not valid.all():
        table.notes.append(f"Rows with no flow ({(~valid).sum():,}) keep the rate before them.")
    gaps = np.diff(np.sort(times[valid])) / np.timedelta64(1, "h")
    if (gaps == 0).sum() > len(times) / 2 and len(times) == len(table.frame):
        question = repeated_time(table, times, "Most rows repeat the time of another.")
        if question.answers:
            raise question
    if repeats := int((gaps == 0).sum()):
        table.notes.append(f"Rows that repeat a time ({repeats:,}) replace the row before them.")
    if len(gaps) > _LONG_GAP and gaps.max() > max(_LONG_GAP * np.median(gaps), 6):
        table.notes.append(
            f"The flow record has a gap of {gaps.max():,.0f} hours, in which its last rate holds."
        )
    return Flow(times=times[valid], rates_m3_per_s=unit * rates[valid], simulated=table.simulated)
