"""A table as a file for a spreadsheet or a paper."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from .atomic import write
from .exports import as_text

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_SYMBOLS = {
    "σ": r"\sigma",
    "Ṡ": r"\dot S",
    "μ": r"\mu",
    "ν": r"\nu",
    "Δ": r"\Delta",
    "²": "^2",
    "×": r"\times",
    "†": r"\dagger",
    "±": r"\pm",
    "≥": r"\geq",
    "≤": r"\leq",
    "°": r"^\circ",
    "<": "<",
    ">": ">",
}


def latex_text(text: str) -> str:
    r"""
    >>> print(latex_text("Aσ & f_r 5 %"))
    A$\sigma$ \& f\_r 5 \%
    """

    def spelled(found: re.Match[str]) -> str:
        mark = found[0]
        return f"${_SYMBOLS[mark]}$" if mark in _SYMBOLS else _LATEX.get(mark, f"\\{mark}")

    return (
        re.sub(f"[{re.escape('&%$#_{}' + ''.join([*_LATEX, *_SYMBOLS]))}]", spelled, text)
        .replace("–", "--")
        .replace("$$", "")
    )


def as_latex(rows: list[list[str]]) -> str:
    """The first row is the header. It needs no package."""
    head, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in rows)
    columns = "l" + "r" * (len(rows[0]) - 1)
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{columns}}}",
            r"\hline",
            head,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}",
            "",
        ]
    )


def as_cells(table: pd.DataFrame) -> list[list[str]]:
    def cell(value: Any) -> str:
        return "–" if pd.isna(value) else f"{value:.5g}" if isinstance(value, float) else str(value)

    return [list(table.columns), *([cell(value) for value in row] for row in table.to_numpy())]


def write_table(table: pd.DataFrame, path: Path) -> None:
    """As LaTeX for a name that ends in .tex, and else as CSV."""
    latex = path.suffix.lower() == ".tex"
    text = (
        as_latex(as_cells(table))
        if latex
        else table.map(as_text).to_csv(index=False, lineterminator="\n")
    )
    write(path, text.encode("utf-8" if latex else "utf-8-sig"))
