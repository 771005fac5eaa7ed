"""The map of the likelihood, as the Explore and Fit pages share it."""

from typing import Any

from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.callback_guard import well_formed
from rainquake.model import Study
from rainquake.model.inference.likelihood_surface import (
    LikelihoodSurface,
    Pair,
    likelihood_surface,
    surface_settings,
)
from rainquake.model.progress import Progress
from rainquake.model.study.parameters import Parameters, from_scale


def surface_key(parameters: Parameters, names: Pair) -> tuple[Any, ...]:
    return "surface", surface_settings(parameters, names), names


def cached_surface(
    study: Study, parameters: Parameters, names: Pair, progress: Progress
) -> LikelihoodSurface:
    others = surface_settings(parameters, names)
    key = surface_key(others, names)
    return cached(study, key, lambda: likelihood_surface(study, others, names, progress))


def clicked(click: dict[str, Any], names: Pair, model: str) -> dict[str, str]:
    """The keys of the view for a graph's `clickData`. A click on a mark takes the mark's place."""
    with well_formed():
        points = click["points"]
        at = [points[0][axis] if points else click[f"{axis}vals"][0] for axis in "xy"]
        pairs = zip(names, at, strict=True)
        return {name: f"{from_scale(name, x, model):.4g}" for name, x in pairs}
