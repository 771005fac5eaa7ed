"""The commands `classes`, `intervals`, `sensitivity` and `depth`: the Fit page's tables."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rainquake.data.exports.results import study_record
from rainquake.data.exports.tables import as_cells, write_table
from rainquake.model import (
    Study,
    Uncertainty,
    compare_classes,
    estimate_uncertainty,
    fit_in_depth,
    sensitivity,
)
from rainquake.model.inference import tables
from rainquake.model.inference.comparison import ClassFits, Variations

from .command import Commands, Options, Result, about, add_command, add_study, chosen_study, columns

_TABLES: dict[str, Callable[[Study, Options], Any]] = {
    "classes": lambda study, _: compare_classes(study),
    "intervals": lambda study, _: estimate_uncertainty(study),
    "sensitivity": lambda study, _: sensitivity(study),
    "depth": lambda study, options: fit_in_depth(study, elevation_m=options.elevation_m),
}


def register(commands: Commands) -> None:
    for name, compute in _TABLES.items():
        parser = add_command(commands, name, partial(_table, compute))
        add_study(parser)
        parser.add_argument("-o", "--output", metavar="FILE", help="write it as .csv or .tex")
    commands["depth"].add_argument("--elevation-m", type=float, help="by default the site's")


def _for_paper(found: Any) -> list[tables.Cells]:
    if isinstance(found, ClassFits):
        return [tables.class_fit_cells(found), tables.class_test_cells(found)]
    if isinstance(found, Variations):
        return [tables.sensitivity_cells(found)]
    best = found.best if isinstance(found, Uncertainty) else found.forecast
    return [tables.interval_cells(found.intervals, best.parameters.model)]


def _table(compute: Callable[[Study, Options], Any], options: Options) -> Result:
    study = chosen_study(options)
    found = compute(study, options)
    table = found.to_frame()
    if options.output:
        write_table(table, _for_paper(found), Path(options.output))
    rows = json.loads(table.to_json(orient="records", double_precision=15))
    cells = as_cells(table)
    if len(cells[0]) > 8 >= len(cells):  # a wide, short table reads better transposed
        cells = [list(row) for row in zip(*cells, strict=True)]
    return Result(study_record(study) | {"rows": rows}, about(study, columns(cells)))
