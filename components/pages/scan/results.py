"""The scan's answer: a sentence, the map, the ranked cells, and the way to a cell's study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, State, html, set_props

from rainquake.components.figures import scans
from rainquake.components.hosting.callback_guard import well_formed
from rainquake.components.hosting.settings import read_only
from rainquake.components.page_parts import ids
from rainquake.components.page_parts.controls import button
from rainquake.components.page_parts.downloads import File, download_button, offer
from rainquake.components.page_parts.forms import attached_all
from rainquake.components.page_parts.jobs import Job, changing, job_progress, job_result
from rainquake.components.page_parts.notes import data_notes
from rainquake.components.page_parts.studies import study_store
from rainquake.components.page_parts.tiles import with_tiles
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    aria,
    card,
    chart,
    marked,
    notice,
    table,
    table_row,
)
from rainquake.data.exports.results import file_stem
from rainquake.data.readers import ReadOptions
from rainquake.data.regions.handover import cell_settings
from rainquake.data.regions.loading import options_for
from rainquake.data.regions.results import scan_csv, scan_geojson
from rainquake.data.regions.stations import locator_in_uploads
from rainquake.data.studies.bundle import Settings
from rainquake.data.studies.study_tables import write_study_tables
from rainquake.model import Cell, Scan
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.progress import Progress, partial_progress
from rainquake.model.scans import wording

from .inputs import PREFIX, STEPS, Files, files_of, listed_in, own_keys, scan_of

_RANK = PREFIX + "cell"
_MOST_ROWS = 200


def _entry(path: Path, options: ReadOptions, credit: str) -> dict[str, Any]:
    given = {**vars(options), "credit": credit}
    return {"file": f"{path.parent.name}/{path.name}", **{k: v for k, v in given.items() if v}}


def _on_own_files(files: Files, found: Scan, cell: Cell) -> Settings:
    listed = listed_in(files.stations)
    row = listed[cell.station_number]
    weather = map(locator_in_uploads(listed, attached_all(files.weather)), row.files)
    return cell_settings(
        found,
        cell,
        _entry(files.catalog, options_for("catalog", files.options), files.credit),
        [_entry(path, options_for("weather", files.options), row.credit) for path in weather],
        study_store().locate,
    )


def _open(view: View, progress: Progress) -> Any:
    store = study_store()
    files = files_of(view)
    found = scan_of(view, partial_progress(progress, 0, 0.5))
    cell = found.cells[int(view.number(_RANK, 1, 1, len(found.cells))) - 1]
    if files:
        settings = _on_own_files(files, found, cell)
    else:
        with store.scratch() as scratch:
            folder = Path(scratch)
            settings = store.adopt(write_study_tables(found.study(cell), folder), folder.joinpath)
    return changing(open=f"./fit?study={store.add(settings)}")


OPEN = Job("open-cell", _open, {"Making the study": 0.0})


def opening() -> html.Div:
    """The progress and the faults of opening a cell."""
    return html.Div([job_progress(OPEN), job_result(OPEN)], className="opening")


def _ranked(found: Scan, keys: Mapping[str, str]) -> Any:
    def row(rank: int, cell: Cell) -> html.Tr:
        place, answer, *cells = wording.cell_row(cell)
        action = {"job": OPEN.name, "query": urlencode({**keys, _RANK: rank})}
        link = button(place, action, className="link", title="Open as a study")
        kind = cell.plain_answer.replace(" ", "-")
        mark = html.Span(answer, className=f"evidence {kind}", title=cell.sentence)
        return table_row([place if read_only() else link, mark, *cells])

    rows = [row(rank, cell) for rank, cell in enumerate(found.tested[:_MOST_ROWS], 1)]
    return html.Div(table(wording.HEADER, rows, "Cells by evidence"), className="ranked")


def _answer_card(view: View, found: Scan) -> html.Section:
    """The sentence and the map. The style sheet gives the map the height that its shape needs."""
    excess = found.regional is not None and found.regional.p_value <= SIGNIFICANCE_LEVEL
    how = (
        "Cells sit on the clusters, so some overlap. Lines are coasts and borders, and towns are "
        "from GeoNames. Drag to zoom, and double-click to go back."
    )
    how += "" if read_only() else " Click a cell to open it as a study."
    figure = scans.evidence_map(found)
    evidence = chart(with_tiles(figure), "Evidence", how, id="evidence")
    unread = any(station.weather is None for station in found.region.stations)
    doubts = not found.tested or unread or bool(wording.describe_cautions(found.tested))
    simulated = notice("These files are marked as simulated.", "warning")
    parts = [
        simulated if found.simulated and files_of(view) else None,
        html.H2(found.sentence, className=f"verdict {'yes' if excess else 'cannot-tell'}"),
        evidence,
        html.P(wording.describe_strongest(found.tested[0])) if found.tested else None,
        data_notes(found.remarks, opened=doubts),
    ]
    shape = {"--shape": f"{scans.height_over_width(figure):.3f}"}
    return html.Section(parts, className="card scan", style=shape)


def _cells_card(view: View, found: Scan) -> Any:
    links = [
        download_button(label, f"scan.{label.lower()}", **aria(label=f"Every cell as {label}"))
        for label in ("CSV", "GeoJSON")
    ]
    first = f"The first {_MOST_ROWS}. " if len(found.tested) > _MOST_ROWS else ""
    legend = html.P(first + wording.TABLE_LEGEND, className="lead")
    return card(
        "The cells",
        *([_ranked(found, own_keys(view)), legend] if found.tested else []),
        lead=wording.describe_answer_counts(found.cells, found.settings.cell_km),
        tools=html.Div(links, className="actions"),
    )


def _results(view: View, progress: Progress) -> Any:
    found = scan_of(view, progress)
    caption = (
        "All cells get the same reorderings of the years, so the band allows for the weather and "
        "the swarms that neighbours share. Links lift the curve above it."
    )
    p_values = chart(scans.small_p_values(found.regional), "Small p-values", caption)
    region = None
    if found.regional:
        counted = wording.describe_regional_test(found.regional, len(found.tested))
        region = card("The region as a whole", p_values, lead=counted)
    cards = [_answer_card(view, found), _cells_card(view, found), region]
    return html.Div(cards, className="editor", style=marked(simulated=found.simulated))


SCAN = Job("scan", _results, STEPS)


def _csv(view: View) -> File:
    found = scan_of(view)
    return "\ufeff" + scan_csv(found), f"{file_stem(found)}-scan.csv", "text/csv"


def _geojson(view: View) -> File:
    found = scan_of(view)
    return scan_geojson(found), f"{file_stem(found)}-scan.geojson", "application/geo+json"


def register(app: Dash) -> None:
    offer(app, "scan.csv", _csv)
    offer(app, "scan.geojson", _geojson)

    @app.callback(
        Input("evidence", "clickData"), State(ids.LINK, "data"), prevent_initial_call=True
    )
    def open_the_cell(click: Any, link: str) -> None:
        with well_formed():
            rank = click and click["points"][0].get("customdata")
        if rank and not read_only():
            set_props(OPEN.id("request"), {"data": f"{link}&{urlencode({_RANK: rank})}"})
