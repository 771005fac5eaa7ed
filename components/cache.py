"""Results kept on disk through flask-caching, shared by all of the server's processes.

Stress histories and rate curves have entries of their own, so moving Aσ recomputes no stress.
Keys are hashes of the data, the parameters and the model's source; `memoize` would key on `repr`,
which is the same for different arrays.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import flask
import numpy as np
from flask_caching import Cache

from .. import model
from ..data.folders import cache_folder
from ..model.forecasting import Forecast, forecast_from
from ..model.parameters import Driver, Parameters
from ..model.stress.histories import Stresses, class_stresses, driver_stress, stress_settings
from ..model.study import Study

Value = TypeVar("Value")
_MOST_ENTRIES = 400


@cache
def store() -> Any:
    """The cache's backend. It has an app of its own, since jobs use it outside any request."""
    holder = flask.Flask(__name__)
    config = {
        "CACHE_TYPE": "FileSystemCache",
        "CACHE_DIR": str(cache_folder("results")),
        "CACHE_THRESHOLD": _MOST_ENTRIES,
        "CACHE_DEFAULT_TIMEOUT": 7 * 86_400,
    }
    front = Cache(holder, config=config)
    return holder.extensions["cache"][front]


@cache
def _model_version() -> str:
    sources = sorted(Path(model.__file__).parent.rglob("*.py"))
    content = b"".join(path.read_bytes() for path in sources) + np.__version__.encode()
    return hashlib.sha256(content).hexdigest()


def cached(study: Study, settings: tuple[Any, ...], compute: Callable[[], Value]) -> Value:
    """A result for this study's data. `settings` holds only text, numbers and `Parameters`."""
    key = hashlib.sha256(repr((_model_version(), study.fingerprint, settings)).encode()).hexdigest()
    try:
        value = store().get(key)
    except Exception:  # a damaged pickle can raise anything, and is only a miss
        value = None
    if value is None:
        value = compute()
        store().set(key, value)
    return value


def cached_stress(study: Study, parameters: Parameters, driver: Driver) -> Any:
    settings = ("stress", *stress_settings(parameters, driver))
    return cached(study, settings, lambda: driver_stress(study, parameters, driver))


def cached_stresses(study: Study, parameters: Parameters) -> Stresses:
    return class_stresses(study, parameters, cached_stress)


def cached_forecast(study: Study, parameters: Parameters) -> Forecast:
    def compute() -> Forecast:
        return forecast_from(cached_stresses(study, parameters), study, parameters)

    return cached(study, ("rate", parameters), compute)
