"""A file's own lines as a grid, in which the header and the first and last rows are marked."""

import re
from collections.abc import Mapping
from typing import Any

from dash import html

from rainquake.components.page_parts.widgets import aria, table
from rainquake.data.readers.layout import Layout, split_line

from .columns import MOST_COLUMNS, StudyFile, column_head, first_rows, setting_picker
from .fields import action, entry

_MARKS = {"header_row": "Header", "first_row": "First", "last_row": "Last"}
_LABELS = {"header_row": "Header row", "first_row": "First row", "last_row": "Last row"}
_LONGEST_LINE = 160
_MOST_REMARKS = 20
_MOST_BESIDE_THE_PLOT = 4


def _shown_lines(layout: Layout, last: int, problem: str) -> list[int]:
    """The lines round each mark, the remarks above the data, and any that a refusal names."""
    first, header = layout.first_row, layout.header_row
    spans = [(1, 2), (header, header), (first - _MOST_REMARKS, first + 3), (last - 1, last + 4)]
    spans += [(int(line) - 1, int(line)) for line in re.findall(r"Line (\d+)", problem)]
    wanted = {number for low, high in spans for number in range(low, high + 1)}
    return sorted(number for number in wanted if layout.lines.get(number, "").strip())


def _marked(file: StudyFile, layout: Layout, name: str, line: int) -> dict[str, Any]:
    """The settings that put a mark on a line. The other marks make way for it."""
    header, first, last = layout.header_row, file.given.first_row, file.given.last_row
    if name == "header_row":
        header = 0 if line == header else line
    elif name == "first_row":
        first, header = line, header if header < line else 0
    else:
        last = None if line == last else line
    rows = {"header_row": header, "first_row": first if first and first > header else None}
    rows["last_row"] = last if last and last >= (rows["first_row"] or header + 1) else None
    settings: dict[str, Any] = {"separator": layout.as_settings()["separator"], **rows}
    if header != layout.header_row:  # the columns will have other names, and keep their roles
        numbers = {name: f"column {n}" for n, name in enumerate(file.parsed.table.headers, 1)}
        settings["columns"] = {r: numbers.get(h, h) for r, h in file.given.columns.items()}
    return {file.prefix + key: value for key, value in settings.items()}


def _row(
    file: StudyFile, layout: Layout, line: int, marked: Mapping[str, int], width: int
) -> html.Tr:
    buttons = [
        action(
            word,
            aria(label=f"{_LABELS[name]}: line {line}", pressed=str(marked[name] == line).lower())
            | {"disabled": name == "last_row" and line < layout.first_row},
            set=_marked(file, layout, name, line),
            line=line,
            mark=name,
        )
        for name, word in _MARKS.items()
    ]
    text = layout.lines[line]
    used = layout.first_row <= line <= marked["last_row"] and not text.startswith("#")
    if used or line == layout.header_row:
        cells = [
            html.Td(cell[:60])
            for cell in split_line(layout.with_separators(text), layout.separator)[:width]
        ]
        cells += [html.Td()] * (width - len(cells))
    else:
        cells = [html.Td(text[:_LONGEST_LINE], colSpan=width)]
    head = html.Th(html.Div([html.Span(line), *buttons], className="marks"), scope="row")
    part = "data" if used else "header" if line == layout.header_row else "passed"
    return html.Tr([head, *cells], className=part)


def lines_grid(file: StudyFile, layout: Layout, label: str) -> html.Div:
    """A table that was turned into another shape has its roles in a second one."""
    read = file.parsed.table
    width = min(len(layout.names), MOST_COLUMNS)
    last = layout.last_row or max(n for n, text in layout.lines.items() if text.strip())
    found = {"header_row": layout.header_row, "first_row": layout.first_row, "last_row": last}
    rows: list[html.Tr] = []
    previous = 0
    for line in _shown_lines(layout, last, file.parsed.problem or ""):
        if any(layout.lines.get(n, "?").strip() for n in range(previous + 1, line)):
            rows.append(html.Tr([html.Th("⋮"), html.Td(colSpan=width)], className="passed"))
        rows.append(_row(file, layout, line, found, width))
        previous = line
    own_shape = read.headers == layout.names
    heads = [column_head(file, name) if own_shape else None for name in layout.names[:width]]
    fields = [setting_picker(file, "separator", str(layout.as_settings()["separator"]))]
    fields += [
        entry(words, file.prefix + name, getattr(file.given, name), hint=str(found[name] or "none"))
        for name, words in _LABELS.items()
    ]
    how = "Mark the header and the first and last rows of data. Then say what each column holds."
    parts = [html.P(how, className="lead"), table(["Line", *heads], rows, f"Lines of the {label}")]
    parts.append(html.Div(fields, className="entries"))
    if not (own_shape or read.frame.empty):
        parts.append(first_rows(file, f"First rows of the {label}"))
    return html.Div(
        parts, className="pointing" + (" broad" if width > _MOST_BESIDE_THE_PLOT else "")
    )
