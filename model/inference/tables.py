"""Tables of fits, intervals and sensitivity, as text. The first row of each is its header."""

from collections.abc import Mapping, Sequence

from rainquake.model.forecasts.forecast import Forecast
from rainquake.model.forecasts.wording import CLEAR_GAIN, SCORE_ROWS
from rainquake.model.study.model_classes import spelled_out
from rainquake.model.study.parameters import ESTIMATED, FITTED, FRICTION_LAW, unused_reason
from rainquake.model.study.wording import axis_title
from rainquake.model.text.number_formats import format_correlation, format_gain, format_value

from .comparison import ClassFit
from .fitting import NO_SIGNAL_GAIN, at_bound
from .profiles import Interval
from .uncertainty import describe_constraint

Cells = list[list[str]]
AT_BOUND_FOOTNOTE = "† At the end of its range."
_CLOSE_AIC = 2.0
_CLEAR_AIC = 10.0
_TEST_ROWS = [row for row in SCORE_ROWS if row.name != "events"]


def _parameter_cell(row: ClassFit, name: str) -> str:
    value = getattr(row.forecast.parameters, name)
    if unused_reason(name, row.forecast.parameters):
        return "–"
    if name in FITTED and name not in row.free:
        return f"{format_value(value)} (held)"
    return format_value(value) + (
        " †" if at_bound(name, value, row.forecast.parameters.model) else ""
    )


def class_fit_cells(rows: Sequence[ClassFit]) -> Cells:
    fits = [row.forecast.parameters for row in rows]
    used = [name for name in ESTIMATED if not all(unused_reason(name, each) for each in fits)]
    cells = [["Class", *map(axis_title, used), "ΔLL", "AIC", "ΔAIC", "C"]]
    for row in rows:
        values = [_parameter_cell(row, name) for name in used]
        ranking = [f"{row.delta_log_likelihood:z,.1f}", f"{row.aic:,.1f}", f"{row.delta_aic:,.1f}"]
        correlation = format_correlation(row.forecast.fit.correlation)
        cells.append([row.name, *values, *ranking, correlation])
    return cells


def describe_ranking(rows: Sequence[ClassFit]) -> str:
    """The simplest of the classes that fit best, and whether the test period bears it out."""
    close = [row for row in rows if row.delta_aic <= _CLOSE_AIC]
    best = min(close, key=lambda row: (len(row.forecast.parameters.drivers), row.delta_aic))
    if (best.forecast.fit.timing_gain or 0) < NO_SIGNAL_GAIN:
        return "No class fits the earthquakes' timing clearly better than a steady rate does."
    drivers = set(best.forecast.parameters.drivers)
    said = f"{best.name} ({spelled_out(best.forecast.parameters.model)}) fits best"
    said += ", or as well as any." if len(close) > 1 else "."
    gain = best.forecast.test.timing_gain
    if gain is not None and round(gain, 2) < CLEAR_GAIN:
        said += " But in the test period it picks busy days no better than a steady rate."
    elif gain is not None:
        said += f" In the test period its timing gains {format_gain(gain)} over a steady rate."
    rain = next((row for row in rows if row.name == "RA"), None)
    if rain and "rain" not in drivers and rain.delta_aic > _CLEAR_AIC:
        said += f" Rain (RA) is far behind, by {rain.delta_aic - best.delta_aic:,.0f} in AIC."
    return said


def class_test_cells(rows: Sequence[ClassFit]) -> Cells:
    return [
        ["Class", *(score.label for score in _TEST_ROWS)],
        *([row.name, *(score.show(row.forecast.test) for score in _TEST_ROWS)] for row in rows),
    ]


def sensitivity_cells(cases: Mapping[str, Forecast]) -> Cells:
    reference = cases["Reference"]
    scores = [score for score in _TEST_ROWS if score.name != "correlation_significance"]
    header = [f"Change to {reference.parameters.model}", *map(axis_title, FRICTION_LAW), "Fit ΔLL"]
    cells = [[*header, f"Test: {scores[0].label.lower()}", *(score.label for score in scores[1:])]]
    for name, result in cases.items():
        values = [format_value(getattr(result.parameters, key)) for key in FRICTION_LAW]
        change = (result.fit.log_likelihood or 0.0) - (reference.fit.log_likelihood or 0.0)
        cells.append([name, *values, f"{change:z,.1f}", *(s.show(result.test) for s in scores)])
    return cells


def interval_cells(intervals: Mapping[str, Interval], model: str) -> Cells:
    cells = [["Parameter", "Best", "95 % profile interval", "Remark"]]
    for name, interval in intervals.items():
        ends = ["open" if e is None else format_value(e) for e in (interval.low, interval.high)]
        span = "any" if ends == ["open", "open"] else " – ".join(ends)
        remark = describe_constraint(name, interval, model)
        cells.append([axis_title(name), format_value(interval.best), span, remark])
    return cells
