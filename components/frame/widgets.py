"""Pieces that every page is made of: cards, charts, tables and notices."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import orjson
from dash import html

from rainquake.components.figures.style import Figure
from rainquake.model.parameters import SPECS
from rainquake.model.wording import SCORE_ROWS

from .messages import in_page_words

_ENTRIES = {
    **{spec.symbol: name for name, spec in SPECS.items() if spec.symbol},
    **{row.label: row.name for row in SCORE_ROWS[2:]},
    **dict.fromkeys(("ΔLL", "ln L", "Fit ΔLL", "Fit ln L", "Test ln L"), "likelihood"),
    **dict.fromkeys(("K", "c", "α", "p"), "etas"),
    **dict.fromkeys(("AIC", "ΔAIC"), "aic"),
    "C": "correlation",
    **{name: name for name in ("p-value", "q-value")},
}
_HELP = {name: spec.help for name, spec in SPECS.items()} | {
    row.name: row.help for row in SCORE_ROWS
}


def data(**values: object) -> dict[str, Any]:
    """data-* attributes, which the scripts in assets/ act on."""
    return {f"data-{name.replace('_', '-')}": str(value) for name, value in values.items()}


def aria(**values: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in values.items()}


def symbols(text: str) -> list[Any]:
    """Text with symbols such as f_r set with a subscript."""
    pieces = re.split(r"(?<=\b[A-Za-z])_(\w+)", text)
    return [html.Sub(piece) if odd % 2 else piece for odd, piece in enumerate(pieces) if piece]


def page_link(
    label: Any, path: str, changes: Mapping[str, object] | None = None, **attributes: Any
) -> html.A:
    """A link to a page that carries the view along, with some of its keys changed."""
    return html.A(
        label,
        href=f"./{path}",
        **data(keep=f"./{path}", changes=urlencode(changes or {})),
        **attributes,
    )


def term(label: Any, entry: str, **attributes: Any) -> html.A:
    """A symbol or word that links to its entry in the glossary."""
    return html.A(
        label,
        href=f"./glossary#{entry}",
        className="term",
        **data(keep="./glossary", anchor=f"#{entry}"),
        **attributes,
    )


def explained(heading: str) -> Any:
    """A heading, linked to the glossary if it is a score or begins with a symbol."""
    entry = _ENTRIES.get(heading) or _ENTRIES.get(heading.partition(" (")[0])
    return term(symbols(heading), entry, title=_HELP.get(entry)) if entry else symbols(heading)


def live_text(key: str, tag: Any = html.Span, **attributes: Any) -> Any:
    """An element that a live panel's `texts` fill."""
    return tag(**data(text=key), **attributes)


def notice(text: Any, kind: str = "info") -> html.P:
    text = in_page_words(text) if isinstance(text, str) else text
    return html.P(text, className=f"notice {kind}", role="alert" if kind == "error" else None)


def card(title: str, *children: Any, lead: str = "", tools: Any = None, **attributes: Any) -> Any:
    heading = html.Div(
        [html.H2(title), *([html.P(symbols(lead), className="lead")] if lead else [])]
    )
    attributes.setdefault("className", "card")
    return html.Section([html.Header([heading, tools]), *children], **attributes)


def fold(title: str, *children: Any, lead: str = "", opened: bool = False) -> html.Details:
    """A card that shows only its title and lead until it is opened."""
    summary = html.Summary([html.H2(title), html.Span(symbols(lead), className="lead")])
    body = html.Div(list(children), className="stack")
    return html.Details([summary, body], className="card", open=opened)


def _chart(title: str, caption: Any, height: int, tools: Any, source: dict[str, Any]) -> Any:
    downloads = [
        html.Button(kind.upper(), **data(save=kind), **aria(label=f"Download {title} as {kind}"))
        for kind in ("svg", "png")
    ]
    hint = "SVG, one column (85 mm) wide, on white"
    downloads.append(
        html.Button(
            "Paper", title=hint, **data(save="paper"), **aria(label=f"Download {title} for a paper")
        )
    )
    return html.Figure(
        [
            html.Figcaption([html.H3(symbols(title)), html.Div(className="legend"), tools]),
            html.Div(
                className="plot",
                style={"height": height},
                role="img",
                **aria(label=title),
                **source,
            ),
            html.Footer([html.P(caption), html.Div(downloads, className="downloads")]),
        ],
        className="chart",
    )


def live_chart(
    panel: str,
    title: str,
    caption: Any = "",
    *,
    height: int = 220,
    lane: str = "fast",
    tools: Any = None,
) -> Any:
    """A chart that the named panel redraws whenever the view changes."""
    return _chart(title, caption, height, tools, data(panel=panel, lane=lane))


def chart(figure: Figure, title: str, caption: Any = "", *, height: int = 260) -> Any:
    """A chart that is drawn once."""
    return _chart(title, caption, height, None, data(figure=orjson.dumps(figure).decode()))


def grid(*children: Any, narrow: bool = False) -> html.Div:
    """Side by side, where there is room."""
    return html.Div(list(children), className="grid narrow" if narrow else "grid")


def table(
    header: Sequence[Any], rows: Iterable[Any], label: str, *, latex: bool = False
) -> html.Div:
    """Rows are lists of cells, the first of which heads its row, or ready-made `html.Tr`."""
    heads = [
        html.Th(explained(cell) if isinstance(cell, str) else cell, scope="col") for cell in header
    ]
    body = [row if isinstance(row, html.Tr) else table_row(row) for row in rows]
    content: Any = html.Table([html.Thead(html.Tr(heads)), html.Tbody(body)])
    kinds = {"csv": "CSV", **({"tex": "LaTeX"} if latex else {})}
    buttons = [
        html.Button(
            **data(save_table=kind, name=name),
            **aria(label=f"Download the table {label} as {name}"),
        )
        for kind, name in kinds.items()
    ]
    content = [content, html.Div(buttons, className="downloads")]
    return html.Div(content, className="table", tabIndex=0, role="region", **aria(label=label))


def table_row(cells: Sequence[Any], **attributes: Any) -> html.Tr:
    return html.Tr([html.Th(cells[0], scope="row"), *map(html.Td, cells[1:])], **attributes)


def bullet_list(items: Iterable[str]) -> html.Ul:
    return html.Ul([html.Li(symbols(in_page_words(item))) for item in items], className="notes")
