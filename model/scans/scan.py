"""The regional scan: each cell's p-value and q-value, and the region-wide test."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from rainquake.model.arguments import check_types
from rainquake.model.errors import InputError
from rainquake.model.parallel import Mapper, on_all_cores
from rainquake.model.progress import Progress, ignore_progress
from rainquake.model.results import with_source_labels
from rainquake.model.study import Coverage
from rainquake.model.study.study import ScanSelection, Study
from rainquake.model.text import dataframe, summary_repr

from . import wording
from .cell_study import cell_study
from .cell_tests import Cell, evaluate_cells
from .multiple_testing import RegionalTest, q_values, regional_test
from .plan import plan_scan, select_events
from .region import Region, ScanSettings

_NON_NUMERIC = ("peak_month", "detection_changes", "first_day", "end_day")
"""Columns that may be empty throughout, and are no numbers."""


@summary_repr
@dataclass(frozen=True, eq=False, kw_only=True)
class Scan:
    """Where in a region the weather triggers earthquakes, as `scan` returns it.

    Each cell has a permutation test, and Benjamini-Hochberg q-values allow for their number.

    Attributes
    ----------
    cells : tuple of Cell
        From the least p-value up, and then those that could not be tested.
    regional : RegionalTest or None
        The test of the region as a whole. None if no cell could be tested.
    orders : int
        The most permutations that a cell can get. The least p-value is 1 / (orders + 1).
    coverage : Coverage
        The days that were scanned.
    settings : ScanSettings
        The cell size, the limits on magnitude, depth and distance, and the seed.
    remarks : tuple of str
        Cautions, and notes on what was left out.
    region : Region
        The catalogue and the weather stations.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and
    powerful approach to multiple testing. J. R. Stat. Soc. B 57, 289-300.
    doi:10.1111/j.2517-6161.1995.tb02031.x.

    Examples
    --------
    >>> import rainquake as rq
    >>> study = rq.hochstaufen_example()
    >>> gauge = rq.WeatherStation(name="A", latitude=47.7, longitude=12.9, weather=study.weather)
    >>> result = rq.scan(study.catalog, [gauge], cell_km=50)
    >>> len(result.tested), len(result.found)
    (1, 1)
    >>> result.study(result.found[0]).min_magnitude
    0.2
    """

    cells: tuple[Cell, ...]
    regional: RegionalTest | None
    orders: int
    coverage: Coverage
    settings: ScanSettings
    remarks: tuple[str, ...]
    region: Region = field(repr=False)

    @property
    def name(self) -> str:
        """The region's name."""
        return self.region.name

    @property
    def simulated(self) -> bool:
        """Whether the catalogue or any of the weather is simulated."""
        return self.region.simulated

    @property
    def tested(self) -> list[Cell]:
        """The cells that have a p-value, from the least up."""
        return [cell for cell in self.cells if cell.p_value is not None]

    @property
    def found(self) -> list[Cell]:
        """The cells that say yes, at a false discovery rate of 10 %."""
        return [cell for cell in self.cells if cell.answer == "yes"]

    @property
    def sentence(self) -> str:
        """The result for the region, in plain words."""
        if self.regional is None:
            return wording.describe_untested(self.cells)
        return wording.describe_region(self.regional, self.tested)

    def study(self, cell: Cell) -> Study:
        """Make a study of a tested cell, whose verdict allows for the search that chose it.

        Parameters
        ----------
        cell : Cell
            One of `tested`.

        Returns
        -------
        Study
            With the cell's earthquakes, weather, least magnitude and q-value.

        Raises
        ------
        InputError
            If the cell was not tested.
        """
        check_types(Scan.study, {"cell": cell})
        weather = self.region.stations[cell.station_number].weather
        if cell.q_value is None or weather is None:
            raise InputError(f"This cell was not tested: {cell.reason}.")
        events = select_events(self.region.catalog, self.settings)
        assert events.latitudes is not None
        assert events.longitudes is not None
        events = events.select(cell.box.holds(events.latitudes, events.longitudes))
        study = cell_study(cell.box, events, weather, self.coverage, self.settings.min_magnitude)
        return replace(
            study,
            name=f"{study.name} ({self.name})",
            search=ScanSelection(cells=len(self.tested), q_value=cell.q_value),
            notes=(wording.describe_weather_source(cell),),
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each cell."""
        table = pd.DataFrame([_row(cell) for cell in self.cells])
        numbers = [name for name in table if table[name].isna().all() and name not in _NON_NUMERIC]
        table = table.astype(dict.fromkeys(numbers, float))
        for name in ("first_day", "end_day"):
            table[name] = pd.to_datetime(table[name])
        return dataframe(dict(table), simulated=self.simulated)

    def _summary(self) -> dict[str, object]:
        size = f"{self.settings.cell_km:g} km"
        strongest = enumerate(self.tested[:5], 1)
        return {
            "name": self.name,
            "sentence": self.sentence,
            "cells": f"{len(self.cells):,} of {size}, {len(self.tested):,} tested",
            **{f"{rank}.": wording.describe_cell(cell) for rank, cell in strongest},
            "notes": f"{len(self.remarks)}, in .remarks",
        }


def _row(cell: Cell) -> dict[str, object]:
    effect, seasons = cell.effect, cell.seasons
    first_day, end_day = cell.period or (None, None)
    leading = ("latitude", "longitude", "events", "p_value", "q_value", "answer")
    return {
        **{name: getattr(cell, name) for name in leading},
        "effect": effect.ratio if effect else None,
        "effect_low": effect.low if effect else None,
        "effect_high": effect.high if effect else None,
        "detectable": effect.detectable if effect else None,
        "delay_days": effect.delay_days if effect else None,
        "seasonal": wording.seasonal_answer(cell),
        "seasonal_p_value": seasons.p_value if seasons else None,
        "peak_month": seasons.peak_month if seasons else None,
        "detection_changes": seasons.detection_changes if seasons else None,
        "min_magnitude": cell.min_magnitude,
        "first_day": first_day,
        "end_day": end_day,
        **{name: getattr(cell, name) for name in ("driver", "station", "station_km", "reason")},
        **vars(cell.box),
        "summary": cell.sentence,
    }


def scan_region(
    region: Region,
    settings: ScanSettings,
    progress: Progress = ignore_progress,
    mapper: Mapper = on_all_cores,
) -> Scan:
    plan = plan_scan(region, settings)
    cells = list(plan.untested)
    reached = np.zeros((1, 1), dtype=np.int64)
    for done, (batch_cells, counts) in enumerate(mapper(evaluate_cells, plan.batches), 1):
        cells += batch_cells
        reached = reached + counts
        progress(done / len(plan.batches))
    tested = [cell for cell in cells if cell.p_value is not None]
    p_values = np.array([cell.p_value for cell in tested])
    q = q_values(p_values).tolist()
    tested = [replace(cell, q_value=value) for cell, value in zip(tested, q, strict=True)]
    untested = [cell for cell in cells if cell.p_value is None]
    tested.sort(key=lambda cell: (cell.p_value, -cell.events))
    untested.sort(key=lambda cell: -cell.events)
    return Scan(
        cells=with_source_labels((*tested, *untested), region),
        regional=with_source_labels(regional_test(reached, p_values), region) if tested else None,
        orders=plan.permutations.count,
        coverage=plan.coverage,
        settings=settings,
        remarks=(
            *wording.describe_cautions(tested),
            *wording.describe_too_few_years(plan.permutations, len(tested)),
            *plan.notes,
            *region.notes,
        ),
        region=region,
    )
