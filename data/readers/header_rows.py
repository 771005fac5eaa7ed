"""Which of the lines above a plain table's data is its header, and the names that it gives."""

import re
from collections.abc import Collection

from .columns import TIME_ROLES, is_unit, named_role, recognise, roles_named
from .data_rows import MOST_JUDGED, Body, Row, cell_kind, is_comment

_MOST_UNIT_ROWS = 2
_SCALED_UNIT = re.compile(r"0[.,]0?1 ?\D|1/10")


class Header:
    """One of the rows above the data, taken as their header. Spaces part the cells if `spaced`."""

    def __init__(self, above: list[Row], at: int, body: Body, *, spaced: bool) -> None:
        self.line, self.cells = above[at]
        self.body, self.spaced = body, spaced
        self.is_last = at == len(above) - 1
        self.neighbours = [
            cells for _, cells in (*above[max(at - 1, 0) : at], *above[at + 1 : at + 2])
        ]
        self.names = self._own_names()
        self.roles = roles_named(self.names)
        self.points = len(self.roles) + len(recognise(self.names[:MOST_JUDGED]))
        self.between = [row for row in above[at + 1 :] if not is_comment(row[1])]
        """The rows down to the data that are neither units nor comments."""
        for _ in range(_MOST_UNIT_ROWS):
            if self.between and self._are_units(units := self.between[0][1]):
                self.names = [
                    f"{a} ({b})" if b else a for a, b in zip(self.names, units, strict=True)
                ]
                del self.between[0]

    def _own_names(self) -> list[str]:
        # A lone "#" marks a comment, or else heads a column of row numbers.
        numbers = len(self.cells) == self.body.width and (self.body.key or not self.spaced)
        marked = self.cells[0] in ("#", "%") and not numbers
        names = [cell.lstrip("#% ") for cell in self.cells[marked:]]
        if self.spaced and len(names) > self.body.width:  # as "Depth (km)" and "Event ID" do
            joined = re.sub(r"(?i) (?=[(\[]|id\b)", "\t", " ".join(names))
            names = [name.replace("\t", " ") for name in joined.split(" ")]
        if self.spaced and self.body.clock_apart and len(names) == self.body.width - 1:
            after = self.body.key + 1
            if not roles_named(names[after : after + 1]) & {*TIME_ROLES}:
                names[after - 1 : after] = "date", "time"
        return names

    def _are_units(self, cells: list[str]) -> bool:
        labels = (cell_kind(cell) in ("word", "") or _SCALED_UNIT.match(cell) for cell in cells)
        return len(cells) == len(self.names) and all(labels)

    @property
    def fits(self) -> bool:
        """Prose splits on spaces into anything, though remarks may follow a row's values."""
        count, body = len(self.names), self.body
        if count > body.width and (self.spaced or body.width == 1):
            return False
        return count > body.value_columns[-1]

    def _is_metadata(self) -> bool:
        """Such as "start,2015-01-01", "height,500", or one of several lines on "station"."""
        kinds = set(map(cell_kind, self.cells[:MOST_JUDGED]))
        figure = "number" in kinds and sum(map(bool, self.cells)) <= 2
        keyed = self.cells[0].strip("#%") and any(
            row[0] == self.cells[0] for row in self.neighbours
        )
        return bool(
            "date" in kinds
            or (figure and not self.roles & {*TIME_ROLES})
            or (keyed and self.points <= 2)
        )

    def _is_prose(self) -> bool:
        """A title or a comment, that may happen to split like the data."""
        body, names = self.body, self.names
        over_dates = named_role(names[body.key]) if body.dated and len(names) > body.key else None
        title = sum(map(bool, names)) == 1 and (len(body.value_columns) > 2 or not self.points)
        title |= not self.is_last and sum(map(bool, self.cells)) < 0.7 * len(body.value_columns)
        uneven = self.spaced and len(names) != body.width
        remark = not self.points and (uneven or (is_comment(self.cells) and not self.is_last))
        return bool(title or remark or (over_dates and over_dates[0] not in (*TIME_ROLES, "id")))

    def _is_far_above(self) -> bool:
        others = any(len(roles_named(row)) > 1 or self.body.holds(row) for _, row in self.between)
        return others or len(self.between) > (_MOST_UNIT_ROWS if self.points > 2 else 0)

    def evidence(self, wanted: Collection[str]) -> tuple[int, ...] | None:
        """To compare with other rows'; None if it is no header. The user named those `wanted`."""
        asked = sum(name.casefold() in wanted for name in self.names)
        # FOCMEC's later names have several words, and some rows have a cell too many.
        begins_well = len(recognise(self.names[:2])) == 2 or asked
        usable = self.fits or (
            begins_well and (len(self.names) > self.body.width or not self.spaced)
        )
        if not usable or (
            not asked and (self._is_metadata() or self._is_prose() or self._is_far_above())
        ):
            return None
        units = all(map(is_unit, self.cells))
        return (
            self.fits,
            asked,
            not units,
            self.points,
            -len(self.between),
            bool(self.cells[0]),
            self.line,
        )


def find_header(
    above: list[Row], body: Body, wanted: Collection[str], *, spaced: bool
) -> Header | None:
    headers = (Header(above, at, body, spaced=spaced) for at in range(len(above)))
    scored = [(evidence, header) for header in headers if (evidence := header.evidence(wanted))]
    return max(scored, key=lambda pair: pair[0])[1] if scored else None
