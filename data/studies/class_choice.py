"""A study's chosen model class, kept in step with its files as they come and go."""

from collections.abc import Mapping
from typing import Any

from rainquake.model.study.model_classes import class_name, drivers_in, drivers_taking

from .bundle import Settings


def _series_drivers(settings: Mapping[str, Any]) -> set[str]:
    return {*drivers_taking(*(entry.get("acts_as", "") for entry in settings.get("series", ())))}


def with_class_following(before: Mapping[str, Any], after: Settings) -> Settings:
    """A new series joins the class, and a driver leaves it with its data.

    A class that has nothing left, or tides that stood in for other data, gives way to the default.
    """
    given = dict(after.get("parameters", {}))
    if "model" not in given or given["model"] != before.get("parameters", {}).get("model"):
        return after
    old, new = _series_drivers(before), _series_drivers(after)
    drivers = {*drivers_in(given["model"])} - (old - new)
    if "weather" in before and "weather" not in after:
        drivers &= {"tide", *new}
    had_no_other = "weather" not in before and not old
    if not drivers or (had_no_other and drivers == {"tide"} and ("weather" in after or new)):
        del given["model"]
    else:
        given["model"] = class_name(drivers | (new - old))
    return after | {"parameters": given}
