"""The words for a pressure front."""

import math

from rainquake.model.constants import M_PER_KM
from rainquake.model.text.number_formats import format_value, to_significant

MISLEADING = (
    ("Cracks that need a high pressure to fail", "5 to 14 times too low", "At a well only"),
    ("A source far stronger than the cracks", "2.5 times too high", "No"),
    ("A flow that rises", "1.8 times too low", "Yes"),
    ("Large location errors", "1.7 times too high", "If they are stated"),
    ("A misplaced well, or unrelated earthquakes", "1.5 times too high", "Yes"),
    ("An onset that is early, or late", "1.5 times too low, or 1.7 too high", "Half the time"),
    ("Faults that begin at depth, or end", "1.3 times too high, or 1.7 too low", "Mostly"),
    ("Rock that leaks best along one direction", "Between its slowest and fastest", "Yes"),
    ("A growing fracture, and no diffusion", "As if there were one", "Not always"),
)
"""Each case, its effect on D, and whether a caution names it: from benchmarks/fronts.py."""


def format_diffusivity(value: float) -> str:
    """
    >>> format_diffusivity(0.04567)
    '0.046'
    """
    return format_value(to_significant(value, 2))


def format_range(low: float, high: float) -> str:
    """
    >>> format_range(0.123, 0.456), format_range(0.123, math.inf)
    ('0.12 to 0.46', '0.12 or more')
    """
    end = "or more" if math.isinf(high) else f"to {format_diffusivity(high)}"
    return f"{format_diffusivity(low)} {end}"


def format_distance(metres: float) -> str:
    """
    >>> format_distance(123.4), format_distance(1234)
    ('120 m', '1.2 km')
    """
    metres = to_significant(max(metres, 0), 2)
    return f"{metres:g} m" if metres < M_PER_KM else f"{metres / M_PER_KM:g} km"
