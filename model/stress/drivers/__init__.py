"""The sources of stress, one module each. A module that is saved here is found."""

import pkgutil
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from rainquake.model.stress.driver import Driver

_FIRST = ("rain", "heat", "tide", "load", "own")
_OTHERS = sorted(found.name for found in pkgutil.iter_modules(__path__) if found.name not in _FIRST)
_FOUND = [import_module(f"{__name__}.{module}").DRIVER for module in (*_FIRST, *_OTHERS)]

DRIVERS: Mapping[str, Driver[Any]] = {driver.name: driver for driver in _FOUND}
"""By name, in the order in which a class names them."""

if not len(_FOUND) == len(DRIVERS) == len({driver.code for driver in _FOUND}):
    raise ValueError("Two drivers have the same name or the same code.")
