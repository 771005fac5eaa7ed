"""What the library's functions do for a caller: check arguments, and note a result's source."""

import inspect
from collections.abc import Callable, Iterator, Mapping, ValuesView
from dataclasses import is_dataclass
from datetime import date
from functools import cache, wraps
from types import NoneType, UnionType
from typing import Any, get_args, get_type_hints

from .errors import InputError
from .sources import remember

_HINTS = {
    "Study": " Open one with load_study(path).",
    "Catalog": " Use read_catalog(path or frame), or a study's .catalog.",
    "Weather": " Use read_weather(path or frame).",
    "Parameters": " Use study.parameters.updated(name=value).",
}


class ArgumentError(InputError, TypeError):
    def __init__(self, name: str, kinds: tuple[type, ...], value: object) -> None:
        names = [kind.__name__ for kind in kinds if kind is not NoneType]
        super().__init__(
            f"{name} must be a {' or '.join(names)}, not "
            f"{type(value).__name__}.{_HINTS.get(names[0], '')}"
        )


@cache
def _wanted(owner: Any) -> dict[str, tuple[type, ...]]:
    """The arguments that must be one of the library's own classes, or a date."""
    found = {}
    for name, hint in get_type_hints(owner).items():
        kinds = get_args(hint) if isinstance(hint, UnionType) else (hint,)
        if all(is_dataclass(kind) or kind in (NoneType, date) for kind in kinds):
            found[name] = kinds
    return found


def check_types(owner: Any, given: dict[str, Any]) -> None:
    for name, kinds in _wanted(owner).items():
        if name in given and not isinstance(given[name], kinds):
            raise ArgumentError(name, kinds, given[name])


def _results_within(result: Any, levels: int = 3) -> Iterator[Any]:
    """Such as a class's forecast, or an event's mechanism."""
    parts = vars(result) if is_dataclass(result) else result
    parts = parts.values() if isinstance(parts, Mapping) else parts
    for part in parts if levels and isinstance(parts, ValuesView | tuple | list) else ():
        if hasattr(part, "_repr_html_"):
            yield part
        yield from _results_within(part, levels - 1)


def public(function: Callable[..., Any]) -> Callable[..., Any]:
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*arguments: Any, **named: Any) -> Any:
        given = signature.bind(*arguments, **named).arguments
        check_types(function, given)
        result = function(*arguments, **named)
        if given and is_dataclass(source := next(iter(given.values()))):
            for part in (result, *_results_within(result)):
                remember(part, source)
        return result

    checked.__module__ = "rainquake.model"  # where pickle must find it
    return checked
