"""What each live panel of the Explore page shows for a view."""

from collections.abc import Callable
from functools import partial, wraps

from rainquake.components.figures import counts, forcing, skill, style
from rainquake.components.figures.style import Figure
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.view import View
from rainquake.components.hosting.cache import (
    cached,
    cached_forecast,
    cached_stress,
    cached_stresses,
)
from rainquake.model.forecasting import Forecast
from rainquake.model.formats import format_duration
from rainquake.model.inference.fitting import FITTED, fit
from rainquake.model.inference.likelihood import why_no_fit
from rainquake.model.inference.search import FRICTION_LAW
from rainquake.model.parameters import DRIVERS, MODEL_CLASSES, SPECS, why_unused
from rainquake.model.presets import PRESETS
from rainquake.model.stress.histories import Stresses, depths_km
from rainquake.model.wording import SCORE_ROWS, describe, headline


def summary(view: View) -> Figure:
    study, parameters, result = view.study, view.parameters, view.forecast
    texts = {
        "headline": headline(result),
        "relaxation": format_duration(parameters.relaxation_time_days),
        "depth": f"{depths_km(parameters)[view.layer]:.3g} km",
    }
    for period, scores in (("fit", result.fit), ("test", result.test)):
        texts |= {f"{period}-{row.name}": row.show(scores) for row in SCORE_ROWS}
    unused = {name: reason for name in SPECS if (reason := why_unused(name, parameters))}
    if result.fit.events:
        rate = result.parameters.background_rate_per_year
        unused["background_rate_per_year"] = f"It follows from the fit period: {rate:,.4g} a year."
    unavailable = {
        f"{name}={value}": reason
        for name, spec in SPECS.items()
        for value in spec.choices
        if (reason := study.why_not(parameters.updated(**{name: value})))
    }
    return {"texts": texts, "unused": unused, "unavailable": unavailable}


def available_stresses(view: View) -> Stresses:
    """Every driver that the data allow, in the model class or not."""
    study, parameters = view.study, view.parameters
    drivers = [driver for driver in DRIVERS if not study.lacks(parameters, driver)]
    return Stresses(**{driver: cached_stress(study, parameters, driver) for driver in drivers})


def _pinned(view: View) -> dict[str, Forecast]:
    if view.pinned is None:
        return {}
    return {f"Pinned: {describe(view.pinned)}": cached_forecast(view.study, view.pinned)}


def _cumulative(view: View) -> Figure:
    pins = _pinned(view).items()
    curves = [(style.line(name, style.PINNED, dash="dot"), pin.expected) for name, pin in pins]
    curves.append((style.line("Forecast", style.FORECAST, width=2.2), view.forecast.expected))
    return counts.cumulative_counts(view.study, curves, view.window)


def _classes(view: View) -> Figure:
    """Aσ and Ṡ suit one class only, so each is refitted in those two before they are compared."""
    study, forecasts = view.study, {"Sliders": view.forecast}
    if reason := why_no_fit(study):
        return {"message": reason}
    neutral = view.parameters.updated(**{n: getattr(PRESETS["RA"], n) for n in FRICTION_LAW})
    held = [name for name in FITTED if name not in FRICTION_LAW]
    for model in MODEL_CLASSES:
        start = neutral.updated(model=model).without_unused()
        if not study.why_not(start):
            forecasts[model] = cached(study, ("law", start), partial(fit, study, start, hold=held))
    return skill.class_gains(forecasts)


def _scored(draw: Callable[[View], Figure]) -> Panel:
    @wraps(draw)
    def panel(view: View) -> Figure:
        if view.study.catalog is None:
            return {"message": "This needs a catalogue to compare the forecast with."}
        return draw(view)

    return panel


PANELS: dict[str, Panel] = {
    "summary": summary,
    "weather": lambda v: forcing.weather(v.study, v.parameters, v.window),
    "counts": lambda v: counts.daily_counts(v.study, v.forecast, _pinned(v), v.window),
    "cumulative": _cumulative,
    "stress": lambda v: forcing.driver_stresses(
        v.study, v.parameters, available_stresses(v), v.layer, v.plane, v.window
    ),
    "stress-by-depth": lambda v: forcing.stress_by_depth(
        v.study, v.parameters, cached_stresses(v.study, v.parameters), v.plane, v.window
    ),
    "scatter": _scored(lambda v: skill.daily_scatter(v.study, v.forecast)),
    "lag": _scored(
        lambda v: skill.lag_correlation(v.study, v.forecast.expected, v.study.periods.scored)
    ),
    "gains": _scored(lambda v: skill.three_gains(v.forecast)),
    "gain-through-time": _scored(lambda v: skill.gain_through_time(v.study, v.forecast)),
    "classes": _scored(_classes),
}
