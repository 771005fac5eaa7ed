"""Lists and counts, as they stand in a sentence."""

from collections.abc import Iterable


def listed(names: Iterable[str], last: str = "and") -> str:
    """
    >>> listed([]), listed(["rain"]), listed(["rain", "heat", "tides"], "or")
    ('', 'rain', 'rain, heat or tides')
    """
    items = list(names)
    return f" {last} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "cell"), counted(1200, "cell")
    ('1 cell', '1,200 cells')
    """
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
