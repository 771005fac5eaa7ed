"""The sections that compare fits: the model classes, and one class under changed assumptions."""

from typing import Any

from dash import html

from rainquake.components.figures import fitted
from rainquake.components.frame.jobs import Job
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import chart, data, grid, symbols, table, table_row
from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.sweeps import sweep_mapper
from rainquake.model.forecasting import Forecast
from rainquake.model.formats import format_correlation, format_period, format_value
from rainquake.model.inference.comparison import ClassFit, compare_classes, sensitivity
from rainquake.model.inference.fitting import FITTED, at_bound
from rainquake.model.inference.search import BACKGROUND_RATE, FRICTION_LAW
from rainquake.model.parameters import why_unused
from rainquake.model.progress import Progress
from rainquake.model.wording import SCORE_ROWS, axis_title

_TEST_ROWS = [row for row in SCORE_ROWS if row.name != "events"]


def _linked_row(
    view: View, name: str, result: Forecast, cells: list[str], best: bool = False
) -> html.Tr:
    link = html.A(symbols(name), href=f"./?{view.link(result.parameters)}", title="Open in Explore")
    return table_row([link, *cells], className="best" if best else "", **data(linked=""))


def _value(row: ClassFit, name: str) -> str:
    parameters = row.forecast.parameters
    if why_unused(name, parameters):
        return "–"
    mark = (
        " (held)"
        if name in FITTED and name not in row.free
        else " †"
        if at_bound(name, getattr(parameters, name))
        else ""
    )
    return format_value(getattr(parameters, name)) + mark


def _classes(view: View, progress: Progress) -> list[Any]:
    study, names = view.study, (*FITTED, BACKGROUND_RATE)
    rows = cached(
        study,
        ("classes", view.untuned),
        lambda: compare_classes(study, view.untuned, progress=progress, mapper=sweep_mapper()),
    )
    fits, tests = [], []
    for row in rows:
        quality = [
            f"{row.delta_log_likelihood:z,.1f}",
            f"{row.aic:,.1f}",
            f"{row.delta_aic:,.1f}",
            format_correlation(row.forecast.fit.correlation),
        ]
        cells = [*(_value(row, name) for name in names), *quality]
        fits.append(_linked_row(view, row.name, row.forecast, cells, row.delta_aic == 0))
        tests.append(
            _linked_row(
                view, row.name, row.forecast, [s.show(row.forecast.test) for s in _TEST_ROWS]
            )
        )
    return [
        html.H3(f"Fitted to {format_period(study.periods.fit)}, as in the paper's Table 2"),
        table(
            ["Class", *map(axis_title, names), "ΔLL", "AIC", "ΔAIC", "C"],
            fits,
            "Fitted classes",
            latex=True,
        ),
        html.P(
            symbols(
                "† At the end of its range. The lowest AIC is marked; aftershocks exaggerate such "
                "differences, so let the test period confirm them. In RA, f_r cannot be told from "
                "Aσ: multiplying f_r, Aσ and Ṡ by one factor changes nothing."
            ),
            className="lead",
        ),
        html.H3(
            f"Tested on {format_period(study.periods.test)} ({rows[0].forecast.test.events or 0:,} "
            "earthquakes), as in Table 3"
        ),
        table(
            ["Class", *(s.label for s in _TEST_ROWS)],
            tests,
            "Tested classes",
            latex=True,
        ),
    ]


def _sensitivity(view: View, progress: Progress) -> list[Any]:
    """The paper varies RA+TE, since rain alone feels neither the soil nor the planes."""
    study, periods, start = view.study, view.study.periods, view.untuned
    if start.model == "RA" and not study.why_not(start.updated(model="RA+TE")):
        start = start.updated(model="RA+TE")
    cases = cached(
        study, ("sensitivity", start), lambda: sensitivity(study, start, progress=progress)
    )
    reference, rows = cases["Reference"].fit.log_likelihood or 0.0, []
    for name, result in cases.items():
        values = [format_value(getattr(result.parameters, key)) for key in FRICTION_LAW]
        change = f"{(result.fit.log_likelihood or 0.0) - reference:z,.1f}"
        scores = [s.show(result.test) for s in _TEST_ROWS if s.name != "correlation_significance"]
        rows.append(
            table_row(
                [symbols(name), *values, change, *scores],
                className="best" if name == "Reference" else "",
            )
        )
    heads = [s.label for s in _TEST_ROWS if s.name != "correlation_significance"]
    planes = (
        " Rain stress is the same on every plane, so the planes are not varied."
        if start.model == "RA"
        else ""
    )
    return [
        html.P(
            f"The reference is the fitted {start.model}. Thin lines are the variations.{planes}",
            className="lead",
        ),
        grid(
            chart(
                fitted.variations(study, cases, periods.span(periods.fit)),
                "Variations in the fit period",
            ),
            chart(
                fitted.variations(study, cases, periods.span(periods.test)),
                "Variations in the test period",
            ),
        ),
        table(
            [
                "Change",
                *map(axis_title, FRICTION_LAW),
                "Fit ΔLL",
                f"Test: {heads[0].lower()}",
                *heads[1:],
            ],
            rows,
            "Sensitivity",
            latex=True,
        ),
    ]


CLASSES, SENSITIVITY = Job("classes", _classes), Job("sensitivity", _sensitivity)
