"""What each result of a public function was computed from, so that it can be drawn alone.

It is kept beside the result and not in it, so that a cached or pickled result stays small.
"""

import weakref
from contextlib import suppress
from typing import Any

_SOURCES: dict[int, Any] = {}


def remember(result: object, source: object) -> None:
    with suppress(TypeError):  # a plain number has no use for it
        weakref.finalize(result, _SOURCES.pop, id(result), None)
        _SOURCES[id(result)] = source


def source_of(result: object) -> Any:
    """A study, catalogue, stimulation, survey or reservoir; None if it is not known."""
    return _SOURCES.get(id(result))
