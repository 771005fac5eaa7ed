"""Blasts that a catalogue gives no type: named in the place's text, or betrayed by their hours."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rainquake.data.readers.table import Table
from rainquake.data.readers.units import fold_text
from rainquake.model.arrays import Floats, Integers, Times

_PLACE_HEADER = re.compile(
    r"place|locat|locali|region|descr|comment|remar|note|name|title|text|lieu|lugar|bemerk|^ort$"
)
_HINT = re.compile(r"blast|explos|esplos|min(?:e|ing|ier)|burst|spreng|dynamit|tir de|voladura")
_DOUBT = r"(?:suspected|suspect|probable|probably|possible|presumed|likely|known|confirmed)"
_KINDS = {
    "quarry blast": r"quarry[ _-]?(?:blast(?:ing)?|explosion)|tir de carriere|steinbruchsprengung",
    "blast": r"(?:(?:mine|mining|road|construction|industrial|controlled|surface) ){0,2}"
    r"blast(?:ing)?|dynamitage|sprengung|voladura|tir de mine",
    "explosion": r"(?:(?:mine|mining|chemical|industrial|controlled|accidental|experimental"
    r"|nuclear|underwater) )?explosion|esplosione",
    "mining event (blast or rock burst)": r"min(?:e|ing)(?:[ -](?:related|induced))? "
    r"(?:event|activity|collapse)|mining[ -]related|rock ?burst|evenement minier",
}
_OPENS = r"(?:^|[,;:(\[/]| - )\s*"
_CLOSES = r"\s*(?:$|[,;:.?()\[\]/]|- |(?<= )(?:\d|(?:near|at|in|of magnitude|pres|bei) ))"
_PHRASES = {
    kind: re.compile(rf"{_OPENS}(?:{_DOUBT} )?(?:{words})(?: {_DOUBT})?{_CLOSES}")
    for kind, words in _KINDS.items()
}
_VAGUE_TYPES = ("", "not reported", "unknown", "uk", "earthquake", "eq", "ke", "se")
"""A blast in the text overrules these, which some agencies give to everything."""

_SHALLOW_KM = (2, 5, 10)
"""Blasts are at the surface, but a sparse network puts them deeper, or at a default depth."""
_WORKING_HOURS = ((8, 18), (7, 11), (9, 13), (11, 15), (13, 17), (15, 19))
_LEAST_Z = 3.5
_LEAST_RATE_RATIO = 1.15
"""Against the other hours. In a large catalogue, the daily tide may give a sure but slight peak."""


def blast_named_in(text: str) -> str:
    """The type of blast that stands as a phrase of its own in a place's text, or "".

    >>> [blast_named_in(text) for text in ("Blast, 9 km W of Hope", "Blast Beach", "Quarryville")]
    ['blast', '', '']
    """
    plain = fold_text(text).replace("–", "-")
    return next((kind for kind, phrase in _PHRASES.items() if phrase.search(plain)), "")


def with_named_blasts(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The events, typed as the blasts that their text names. `typed_by_text` marks those."""
    types = frame["event_type"]
    typed = np.zeros(len(frame), dtype=bool)
    for header in table.headers:
        cells = table.frame[header]
        if pd.api.types.is_numeric_dtype(cells) or not _PLACE_HEADER.search(fold_text(header)):
            continue
        codes, texts = pd.factorize(cells.astype("str"))
        kinds = [blast_named_in(t) if _HINT.search(t.lower()) else "" for t in texts.tolist()]
        for kind in sorted(set(kinds) - {""}):
            named = np.append(np.equal(kinds, kind), False)[codes]
            named &= types.isin(_VAGUE_TYPES).to_numpy()
            types = types.cat.set_categories(types.cat.categories.union([kind])).mask(named, kind)
            typed |= named
    return frame.assign(event_type=types, typed_by_text=typed)


@dataclass(frozen=True)
class _Excess:
    z: float
    hours: tuple[int, int]
    inside: int
    events: int


def _largest_excess(counts: Integers) -> _Excess | None:
    """The working hours with the surest excess of events, from the counts by day and hour.

    Each day gives the share of its events in those hours, so a cluster counts as one. The test is
    one-sided, so better detection at night cannot set it off.
    """
    counts = counts[counts.any(axis=1)]
    totals = counts.sum(axis=1)
    found = []
    for first, end in _WORKING_HOURS:
        inside = counts[:, first:end].sum(axis=1)
        chance = (end - first) / 24
        surplus = inside / totals - chance
        if surplus.sum() <= 0:
            continue
        z = surplus.sum() / np.sqrt((surplus**2).sum())
        rate, elsewhere = inside.sum() / chance, (totals - inside).sum() / (1 - chance)
        if z >= _LEAST_Z and rate >= _LEAST_RATE_RATIO * elsewhere:
            found.append(_Excess(z, (first, end), int(inside.sum()), int(totals.sum())))
    return max(found, key=lambda excess: excess.z, default=None)


def working_hours_warning(times: Times, longitudes: Floats, depths_km: Floats) -> str | None:
    """A note if the shallow events crowd into working hours. Those with no depth may be shallow."""
    seconds = times.astype("datetime64[s]").astype(np.int64)
    clock = seconds % 86_400
    timed = (clock != 0) & np.isfinite(longitudes)
    # Bare dates stand at noon, or at a local midnight in winter and in summer.
    if np.count_nonzero(np.bincount(clock[timed])) <= 2:
        return None
    solar_seconds = seconds[timed] + (240 * longitudes[timed]).astype(np.int64)
    days, hours = np.divmod(solar_seconds // 3600, 24)
    day, distinct = pd.factorize(days)
    slots, depths_km = 24 * day + hours, depths_km[timed]
    found = {}
    for limit in _SHALLOW_KM:
        counts = np.bincount(slots[~(depths_km > limit)], minlength=24 * len(distinct))
        if excess := _largest_excess(counts.reshape(-1, 24)):
            found[limit] = excess
    if not found:
        return None
    limit = max(found, key=lambda km: found[km].z)
    excess = found[limit]
    first, end = excess.hours
    which, cure = f"events down to {limit} km", "the least depth or magnitude"
    if np.isnan(depths_km).all():
        which, cure = "events", "the least magnitude"
    return (
        f"Quarry blasts may be mixed in: {excess.inside:,} of the {excess.events:,} {which} come "
        f"in working hours, from {first}:00 to {end}:00 local solar time, where chance would put "
        f"{excess.events * (end - first) / 24:,.0f}. They count as earthquakes, and can fake or "
        f"hide a link to the weather. To leave most out, raise {cure}."
    )
