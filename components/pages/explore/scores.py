"""The scores: a sentence and four tiles, the pinned curve's beside them, and all in full."""

from functools import partial
from typing import Any

from dash import html

from rainquake.components.figures import skill, style
from rainquake.components.figures.style import Figure
from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.settings import classroom
from rainquake.components.page_parts.controls import button
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import chart, grid, symbols, table
from rainquake.model import fit
from rainquake.model.forecasts.lagged_correlation import correlate_counts
from rainquake.model.forecasts.wording import SCORE_ROWS, SCORE_TILES, score_cells
from rainquake.model.inference.likelihood import unfittable_reason
from rainquake.model.study.parameters import FITTED, FRICTION_LAW, SPECS, unused_reason
from rainquake.model.study.presets import PRESETS
from rainquake.model.study.stresses import available_classes
from rainquake.model.study.wording import describe_magnitude_threshold, format_parameter


def tile_values(view: View) -> list[str]:
    return [row.show(view.forecast.test) for row in SCORE_TILES]


def tile_asides(view: View) -> list[str]:
    """The pinned curve's scores, or else the fit period's."""
    pinned = view.pinned_forecast
    whose, other = ("pinned", pinned.test) if pinned else ("fit period", view.forecast.fit)
    return [f"{whose}: {row.show(other)}" for row in SCORE_TILES]


def tiles(view: View) -> list[html.Div]:
    events = view.forecast.test.events
    if events is None:
        counted = "No catalogue checks it."
    elif threshold := describe_magnitude_threshold(view.study):
        counted = f"Against {events:,} counted,{threshold}."
    else:
        counted = f"Against {events:,} counted."
    return [
        html.Div(
            [
                html.B(value, id=row.name),
                html.Small(aside, id=f"{row.name}-aside"),
                row.label,
                html.P(row.help or counted),
            ],
            className="tile",
        )
        for row, value, aside in zip(SCORE_TILES, tile_values(view), tile_asides(view), strict=True)
    ]


def against_the_pin(view: View) -> Any:
    """The parameters that differ, and the test period's scores."""
    if not (view.pinned and (pinned := view.pinned_forecast)):
        return None
    both = view.pinned, view.parameters
    rows: list[list[Any]] = []
    for name, spec in SPECS.items():
        old, new = (getattr(each, name) for each in both)
        if old != new and not all(unused_reason(name, each, view.study) for each in both):
            step = ""
            if not spec.choices:
                step = f"× {new / old:.3g}" if spec.log else f"{new - old:+.3g}"
            values = [format_parameter(name, each) for each in both]
            rows.append([symbols(spec.symbol or spec.label), *values, step])
    for row in SCORE_ROWS:
        if row.name in ("expected", "correlation", "gain_over_best_constant"):
            old, new = (getattr(each.test, row.name) for each in (pinned, view.forecast))
            digits = 0 if row.name == "expected" else 2
            step = "" if None in (old, new) else f"{new - old:+z,.{digits}f}"
            rows.append([row.label, row.show(pinned.test), row.show(view.forecast.test), step])
    listed = table(["Value", "Pinned", "Now", "Change"], rows, "Pinned against present")
    return [listed, button("Unpin", {"set": {"pin": ""}})]


def _classes(view: View) -> Figure:
    """Aσ and Ṡ suit one class only, so each is refitted in those two before they are compared."""
    study = view.study
    forecasts = {"Sliders": view.forecast}
    if reason := unfittable_reason(study):
        return style.blank(reason)
    neutral = view.parameters.updated(**{n: getattr(PRESETS["RA"], n) for n in FRICTION_LAW})
    held = [name for name in FITTED if name not in FRICTION_LAW]
    for model in available_classes(study, view.parameters):
        start = neutral.updated(model=model).without_unused()
        forecasts[model] = cached(study, ("law", start), partial(fit, study, start, hold=held))
    return skill.class_gains(forecasts)


def lead() -> str:
    """What `in_full` holds."""
    if classroom():
        return "Two other gains, and the correlation with a delay."
    return "Two other gains, the correlation with a delay, and the classes side by side."


def in_full(view: View) -> list[Any]:
    study = view.study
    result = view.forecast
    periods = study.periods
    header, *cells = score_cells(result, periods)
    header.append("What it means")
    rows = [[*values, row.help] for values, row in zip(cells, SCORE_ROWS, strict=True)]
    why = (
        "The three gains differ in the steady rate that the forecast must beat, and in whether a "
        "wrong total counts against it."
    )
    listed = [html.P(why), html.Div(table(header, rows, "Scores"), className="meanings")]
    if study.catalog is None:
        return listed
    lag = skill.correlation_by_lag(correlate_counts(study, result.expected, periods.scored))
    refitted = "Test period. Each class has its own Aσ and Ṡ, and the other sliders as they stand."
    peaks = "A good forecast peaks at zero delay" + (
        "; the rain peaks later." if study.weather else "."
    )
    delays = chart(lag, "Correlation with a delay", peaks, id="lag")
    if classroom():  # the classes take a fit each, whenever a slider moves
        return [*listed, delays]
    classes = chart(_classes(view), "The classes side by side", refitted, id="classes")
    return [*listed, grid(delays, classes)]
