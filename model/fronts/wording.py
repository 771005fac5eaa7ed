"""The words for a pressure front."""

import math

from rainquake.model.constants import M_PER_KM
from rainquake.model.text.number_formats import format_value, to_significant

MISLEADING = (
    "Cracks that fail only at a high pressure made D 5 to 14 times too low, and a very strong "
    "source 2.5 times too high. Neither need show in the data.",
    "A rising flow, an onset set too early or faults that end at depth made it 1.5 to 1.8 times "
    "too low.",
    "Large location errors, a misplaced well, an onset set too late, unrelated earthquakes or "
    "faults that begin at depth made it 1.3 to 1.8 times too high.",
    "A growing fracture drew the same curve, with no diffusion at all.",
)
"""What benchmarks/fronts.py finds."""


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
