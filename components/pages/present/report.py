"""The report: one HTML file that opens offline and prints to A4."""

import base64
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from dash import html

from rainquake.components.frame.markup import ASSETS, PLOTLY_JS, as_html
from rainquake.components.frame.outlook import horizon_cells, horizon_labels
from rainquake.components.frame.verdict import answers, checklist
from rainquake.components.frame.widgets import bullet_list, chart, data, symbols, table
from rainquake.data.bundle import as_toml
from rainquake.data.exports import file_stem, summary_csv
from rainquake.model.formats import format_period
from rainquake.model.outlooks.replays import HORIZONS
from rainquake.model.parameters import SPECS, why_unused
from rainquake.model.wording import SCORE_ROWS, headline

from .methods import methods
from .story import Findings, story

_STYLES = (
    "figures/colours.css",
    "frame/frame.css",
    "figures/charts.css",
    "frame/results.css",
    "pages/report.css",
)
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyerfa")
_DRAW = (
    "for (const plot of document.querySelectorAll('[data-figure]'))"
    " rainquake.plots.draw(plot, JSON.parse(plot.dataset.figure));"
)


def _section(title: str, *children: Any) -> html.Section:
    return html.Section([html.H2(title), *children])


def _summary(found: Findings) -> list[Any]:
    periods, result = found.study.periods, found.forecast
    rows = [[row.label, row.show(result.fit), row.show(result.test)] for row in SCORE_ROWS]
    scores = table(
        ["Score", f"Fit {format_period(periods.fit)}", f"Test {format_period(periods.test)}"],
        rows,
        "Scores",
    )
    sections = [_section("Summary", html.P(headline(result)), scores)]
    if found.verdict:
        sections[:0] = [
            _section("Does the weather explain these earthquakes?", *answers(found.verdict)),
            _section("How far that carries", checklist(found.verdict)),
        ]
    return sections


def _story(found: Findings) -> list[Any]:
    sections = []
    for screen in story(found):
        parts = [html.P([html.B(screen.message.rstrip(".") + "."), " ", screen.detail])]
        body: Any = (
            chart(screen.figure, screen.topic, height=340 if screen.topic == "The place" else 250)
            if screen.figure
            else bullet_list(screen.points)
        )
        numbers = None
        if screen.topic == "The outlook" and not isinstance(found.outlook, str):
            labels, cells = (
                horizon_labels(f"{found.outlook.magnitude or 0:g}"),
                horizon_cells(found.outlook),
            )
            rows = [[labels[row], *values] for row, values in cells.items() if set(values) != {"–"}]
            numbers = table(
                ["Outlook", *(f"Next {days} days" for days in HORIZONS)], rows, "Outlook"
            )
        sections.append(_section(screen.topic, *parts, body, numbers))
    return sections


def _record(found: Findings) -> list[Any]:
    study, parameters = found.study, found.forecast.parameters
    values = [
        [
            symbols(", ".join(filter(None, (spec.label, spec.symbol)))),
            f"{value if spec.choices else format(value, '.4g')} {spec.unit}",
        ]
        for name, spec in SPECS.items()
        for value in [getattr(parameters, name)]
        if not why_unused(name, parameters)
    ]
    files = [
        html.P([name, html.Br(), html.Code(f"SHA-256 {digest}")])
        for name, digest in study.checksums
    ]
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    if study.settings:
        again = (
            "Save this as study.toml beside the files above, and run: rainquake report study.toml "
            "-o report.html"
        )
        recipe = as_toml({**study.settings, "parameters": asdict(parameters)}).decode()
    else:
        again = (
            "The data come from the built-in generator or from a program. For the built-in "
            "example, run:"
        )
        own, given = asdict(study.parameters), asdict(parameters)
        if found.forecast.fit.events:
            del given["background_rate_per_year"]  # it follows from the fit period
        changed = [f"--set {name}={value}" for name, value in given.items() if value != own[name]]
        recipe = " ".join(["rainquake report -o report.html", *changed])
    scores = base64.b64encode(summary_csv(study, found.forecast).encode("utf-8-sig")).decode()
    link = html.A(
        "Scores and parameters as CSV",
        href=f"data:text/csv;base64,{scores}",
        download=f"{file_stem(study)}-summary.csv",
    )
    paragraph, references = methods(found)
    return [
        _section("Methods", html.P(symbols(paragraph)), bullet_list(references)),
        _section("Parameters", table(["Parameter", "Value"], values, "Parameters")),
        _section(
            "The data",
            bullet_list(study.remarks),
            *files,
            html.P(["All data as used: ", html.Code(study.fingerprint)]),
        ),
        _section(
            "Running it again",
            html.P(
                f"Rainquake {version('rainquake')}, with {libraries}. Outlines by Natural "
                f"Earth. {again}"
            ),
            html.Pre(recipe),
            link,
        ),
    ]


def report_html(found: Findings) -> str:
    study = found.study
    mark = (
        html.P("Simulated data, not observations", className="badge") if study.simulated else None
    )
    head = html.Header(
        [
            html.H1(study.name),
            html.P(f"Rainquake report, {datetime.now(UTC):%Y-%m-%d}", className="lead"),
            mark,
        ]
    )
    body = html.Article(
        [head, *_summary(found), *_story(found), *_record(found)],
        className="report",
        **data(simulated=study.simulated),
    )
    styles = "\n".join((ASSETS / name).read_text(encoding="utf-8") for name in _STYLES)
    scripts = [
        PLOTLY_JS.read_text(encoding="utf-8"),
        (ASSETS / "figures" / "plots.js").read_text(encoding="utf-8"),
        _DRAW,
    ]
    return (
        '<!DOCTYPE html>\n<html lang="en" data-theme="light"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,">'
        f"{as_html(html.Title(study.name))}<style>{styles}</style></head><body>{as_html(body)}"
        + "".join(f"<script>{script}</script>" for script in scripts)
        + "</body></html>"
    )
