"""Periodicity by size, in words and as a table."""

from rainquake.model.constants import HOURS_PER_DAY, SIGNIFICANCE_LEVEL
from rainquake.model.errors import InputError
from rainquake.model.text.number_formats import format_bare_p

from .periodicity import format_peak
from .size_classes import PeriodicityBySize, SizeClass

SIZE_HEADER = ("Size", "Events", "Amplitude (%)", "Peak", "After the filter", "Schuster p", "χ² p")
_OPENINGS = {
    "no cycle": "No class of size shows this cycle clearly.",
    "small only": "The cycle fades with size, which points to detection or blasts, not to physics.",
    "all sizes": "Large earthquakes have the cycle too, so missed small ones do not explain it.",
    "differs": "The cycle differs with size, so a cause that acts on all sizes is not enough.",
    "cannot tell": "Cannot tell detection from physics: the large earthquakes are too few.",
}


def parse_edges(text: str) -> list[float] | None:
    """None for no text.

    >>> parse_edges("1.5, 2.5 4"), parse_edges(" ")
    ([1.5, 2.5, 4.0], None)
    """
    try:
        return [float(word) for word in text.replace(", ", " ").split()] or None
    except ValueError:
        raise InputError(f'The classes must be numbers like "1.5 2.5", not "{text}".') from None


def _format_range(group: SizeClass) -> str:
    return f"{100 * group.amplitude_low:.0f}–{100 * group.amplitude_high:.0f}"


def _describe_class(group: SizeClass, period_hours: float | None) -> str:
    if not group.has_cycle:
        return f"at most {100 * group.amplitude_high:.0f} % at sizes {group.label}"
    return (
        f"{100 * group.amplitude:.0f} % ({_format_range(group)}) at sizes {group.label}, with its "
        f"peak at {format_peak(group.peak_phase, period_hours)}"
    )


def _only_schuster_sees_it(group: SizeClass) -> bool:
    tests = group.tests
    return tests is not None and tests.schuster_p <= SIGNIFICANCE_LEVEL and not group.has_cycle


def describe_sizes(result: PeriodicityBySize) -> list[str]:
    """The answer, the amplitudes behind it, and then what to mind."""
    larger = result.compared[1]
    small, large = (_describe_class(g, result.period_hours) for g in result.compared)
    lines = [
        _OPENINGS[result.answer],
        f"The rate swings about its mean by {small}, and by {large}.",
    ]
    ranges = [(each.amplitude_low, each.amplitude_high) for each in result.compared]
    lows, highs = zip(*ranges, strict=True)
    if result.answer in ("small only", "differs") and max(lows) < min(highs):
        lines.append("These ranges overlap, but the classes differ once their phases count too.")
    if result.answer == "small only":
        lines.append("A trigger that favoured small earthquakes would look the same.")
    if larger.has_cycle and result.may_be_intensities and result.period_hours == HOURS_PER_DAY:
        lines.append("If these are intensities, mind that people rate a shock higher at night.")
    elif result.classes[-1].has_cycle:
        lines.append("The largest class may itself be incomplete, or hold blasts.")
    if any(_only_schuster_sees_it(group) for group in result.classes):
        lines.append("Schuster's p allows neither for clusters nor for testing several classes.")
    if result.untimed_events:
        lines.append(
            f"{result.untimed_events:,} earthquakes share one time of day, which is taken for "
            "unknown. They are left out."
        )
    return lines


def size_rows(result: PeriodicityBySize) -> list[list[str]]:
    """Under `SIZE_HEADER`. A class without a cycle has no peak."""
    rows = []
    for group in result.classes:
        peak = format_peak(group.peak_phase, result.period_hours) if group.has_cycle else "–"
        tested = ["too few", "–", "–"]
        if tests := group.tests:
            p_values = tests.schuster_p, tests.chi_square_p
            tested = [f"{tests.events:,}", *map(format_bare_p, p_values)]
        amplitude = f"{100 * group.amplitude:.0f} ({_format_range(group)})"
        rows.append([group.label, f"{group.events:,}", amplitude, peak, *tested])
    return rows
