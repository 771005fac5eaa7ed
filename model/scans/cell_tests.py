"""The permutation test of each cell, before multiple testing is allowed for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import FALSE_DISCOVERY_RATE, SIGNIFICANCE_LEVEL
from rainquake.model.errors import InputError
from rainquake.model.results import Result
from rainquake.model.study import Catalog, Coverage, Study, Weather
from rainquake.model.verdicts.answers import answer_for, rules_out_link
from rainquake.model.verdicts.declustered_counts import study_declustered_counts
from rainquake.model.verdicts.effect_size import Effect, weather_effects
from rainquake.model.verdicts.permutation_test import too_short_reason
from rainquake.model.verdicts.permutations import MIN_PERMUTATIONS
from rainquake.model.verdicts.ranking import Draws
from rainquake.model.verdicts.seasons import SeasonalTest, seasonal_test
from rainquake.model.verdicts.wetness import forcing_named, forcing_of
from rainquake.model.verdicts.wording import counted_noun, describe_link, describe_untested

from .cell_statistic import CellStatistic, cell_statistic
from .cell_study import cell_study, parameters_for
from .cells import Box
from .multiple_testing import LEVELS, REGIONAL_PERMUTATIONS, levels_reached
from .shared_permutations import SharedPermutations

_MIN_EXCEEDANCES = 50
"""While fewer permutations score as high as the real order, a cell gets more of them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Cell(Result):
    """One cell of a regional scan, and its evidence of triggering by weather.

    A cell that could not be tested has a `reason`, and no p-value, q-value, effect or seasons.

    Attributes
    ----------
    latitude, longitude : float
        Its centre, in degrees north and east.
    events : int
        The number of its earthquakes; in a tested cell, of those that the test used.
    p_value : float or None
        Of its permutation test, as if no other cell had been tried.
    q_value : float or None
        The least false discovery rate at which the scan would report it.
    effect : Effect or None
        The effect size. It runs high in cells that were picked for it.
    seasons : SeasonalTest or None
        The test for a yearly cycle. Also None under three whole years.
    min_magnitude : float or None
        The scan's least magnitude, or else the cell's own Mc. None if there is neither.
    period : tuple of date or None
        The first day of its record, and the day after the last. None if no record was chosen.
    driver : str
        What was tested, such as "rain" or "temperature". Empty where `period` is None.
    station : str
        The name of the station whose weather it got.
    station_km : float
        The distance from its centre to that station, in km.
    reason : str
        Why it was not tested. Empty if it was.
    box : Box
        Its edges `south`, `north`, `west` and `east`, in degrees.
    station_number : int
        The station's index in the region's list.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    Examples
    --------
    >>> import rainquake as rq
    >>> study = rq.hochstaufen_example()
    >>> gauge = rq.WeatherStation(name="A", latitude=47.7, longitude=12.9, weather=study.weather)
    >>> cell = rq.scan(study.catalog, [gauge], cell_km=50).cells[0]
    >>> cell.answer, cell.events, cell.min_magnitude
    ('yes', 878, 0.2)
    """

    latitude: float
    longitude: float
    events: int
    p_value: float | None = None
    q_value: float | None = None
    effect: Effect | None = None
    seasons: SeasonalTest | None = None
    min_magnitude: float | None = None
    period: tuple[date, date] | None = None
    driver: str = ""
    station: str
    station_km: float
    reason: str = ""
    box: Box
    station_number: int

    @property
    def by_heat(self) -> bool:
        """Whether temperature was tested, for want of rain."""
        return self.driver == "temperature"

    @property
    def answer(self) -> str:
        """One of "yes" (q ≤ 0.1 and p ≤ 0.05), "no" (as in a verdict) and "cannot tell"."""
        return "cannot tell" if self.plain_answer == "possibly" else self.plain_answer

    @property
    def plain_answer(self) -> str:
        """The same, but "possibly" where only the search keeps it from a yes."""
        if self.p_value is None or self.q_value is None or self.effect is None:
            return "cannot tell"
        stands = self.q_value <= FALSE_DISCOVERY_RATE
        answer = answer_for(self.p_value, ruled_out=rules_out_link(self.effect), stands=stands)
        faint = answer == "possibly" and self.p_value > SIGNIFICANCE_LEVEL
        return "cannot tell" if faint else answer

    @property
    def sentence(self) -> str:
        """The answer on wet spells and how much, in the words of a verdict."""
        if self.p_value is None or self.effect is None:
            return describe_untested(self.reason.removesuffix("."), "This cell")
        noun = counted_noun(simulated=self.simulated)
        forcing = forcing_named(self.driver).towards(self.effect.direction)
        return describe_link(self.plain_answer, self.p_value, [self.effect], forcing, noun)


@dataclass(frozen=True, eq=False)
class Batch:
    """Cells that share a weather series. It is all that another machine needs."""

    weather: Weather
    cells: Sequence[tuple[Cell, Catalog]]
    coverage: Coverage
    permutations: SharedPermutations
    min_magnitude: float | None


def evaluate_cells(batch: Batch) -> tuple[list[Cell], Integers]:
    """The cells with their evidence, and the sum of their `levels_reached`."""
    statistic = cell_statistic(batch.weather, parameters_for(batch.weather))
    cells = []
    reached = np.zeros((len(LEVELS), REGIONAL_PERMUTATIONS), dtype=np.int64)
    for cell, events in batch.cells:
        try:
            study = cell_study(cell.box, events, batch.weather, batch.coverage, batch.min_magnitude)
            cell = replace(
                cell,
                events=int(study.daily_counts[study.periods.scored].sum()),
                min_magnitude=study.min_magnitude,
                period=(study.periods.fit[0], min(study.periods.end, study.known_coverage.end)),
                driver=forcing_of(study.needed_weather, study.parameters).name,
            )
            cell, p_values = _test_cell(cell, study, statistic, batch.permutations)
            reached += levels_reached(p_values)
        except InputError as error:
            cell = replace(cell, reason=str(error))
        cells.append(cell)
    return cells, reached


def _test_cell(
    cell: Cell, study: Study, statistic: CellStatistic, shared: SharedPermutations
) -> tuple[Cell, Floats]:
    """Also its p-value under each of the first permutations."""
    if reason := too_short_reason(study, study.parameters):
        raise InputError(reason)
    years = shared.for_study(study, REGIONAL_PERMUTATIONS - 1)
    if math.perm(len(years.days), int(years.scored.sum())) < MIN_PERMUTATIONS:
        raise InputError(f"its weather has only {len(years.days)} of the catalogue's whole years")
    counts = study_declustered_counts(study)
    p_values = statistic.p_values(counts, years)
    p_value = float(p_values[0])
    count = len(p_values) - 1
    while p_value * count < _MIN_EXCEEDANCES and count < shared.count:
        count = min(5 * count + 4, shared.count)
        p_value = float(statistic.p_values(counts, shared.for_study(study, count))[0])
    effect, _ = weather_effects(counts, statistic.indices, years, study.parameters.model)
    seasons = seasonal_test(study, counts, Draws(REGIONAL_PERMUTATIONS - 1))
    return replace(cell, p_value=p_value, effect=effect, seasons=seasons), p_values
