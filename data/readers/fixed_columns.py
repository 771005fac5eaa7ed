"""Columns that are told by their place in the line, so that a cell may be left blank."""

import bisect
import re
from collections.abc import Sequence

import numpy as np

_WIDEST = 2000


def column_edges(lines: Sequence[str]) -> tuple[float, ...]:
    """The middle of each gutter: a run of places, between two columns, that all lines leave blank.

    >>> column_edges(["2019  3.5  10", "2020       11"])
    (5.0, 10.0)
    """
    used = np.zeros(_WIDEST, dtype=bool)
    for line in lines:
        for word in re.finditer(r"\S+", line[:_WIDEST]):
            used[word.start() : word.end()] = True
    changes = np.flatnonzero(np.diff(used, prepend=False, append=False))
    return tuple(((changes[1:-1:2] + changes[2::2]) / 2).tolist())


def with_tabs(line: str, edges: Sequence[float]) -> str:
    """Each word goes to the column in which its middle lies.

    >>> with_tabs("2020       11", (5, 10)).split("\\t")
    ['2020', '', '11']
    """
    cells: list[list[str]] = [[] for _ in range(len(edges) + 1)]
    for word in re.finditer(r"\S+", line):
        cells[bisect.bisect(edges, (word.start() + word.end()) / 2)].append(word[0])
    return line if line.startswith("#") else "\t".join(map(" ".join, cells))
