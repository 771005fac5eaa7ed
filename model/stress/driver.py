"""What a source of stress declares about itself. Each module of `drivers/` has one `DRIVER`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from rainquake.model.records.series import DriverSeries
from rainquake.model.records.site_records import SiteRecords
from rainquake.model.specs import Spec, specs_of

from .terms import Term

Own = TypeVar("Own")
Stress = Callable[[SiteRecords, Own], Sequence[Term]]


def _nothing(*given: Any) -> None:
    return None


@dataclass(frozen=True, kw_only=True)
class Driver(Generic[Own]):
    """Classes, parameters, sliders, cache keys, fits, figures and exports all follow from these."""

    name: str
    """One word, for exported columns and for sentences."""
    code: str
    """Its part in the name of a class, in capitals."""
    label: str
    explanation: str
    """One line on how it stresses a fault."""
    colour: str
    """As #rrggbb. Choose one that colour-blind readers can tell from the others."""
    settings: type[Own]
    """A frozen dataclass of `setting` rows, which become fields of `Parameters`. `stress` is
    given these and no others, so a cached stress cannot go stale."""
    stress: Stress[Own]
    sliders: tuple[str, ...] = ()
    """The settings on Explore's first screen, besides those that are fitted."""
    missing: Callable[[SiteRecords, Own], str | None] = _nothing
    """The data that it needs and the records lack, in a word or two."""
    unused_reason: Callable[[str, Own, SiteRecords | None], str | None] = _nothing
    """Why one of its settings has no effect. The records are not always at hand."""
    describe: Callable[[SiteRecords, Own], str | None] = _nothing
    """What it does at this site, in a few sentences."""
    stress_beside: Mapping[str, Stress[Own]] = field(default_factory=dict)
    """By the name of a driver that has a part of this one's stress: the stress without it."""
    derived: Callable[[SiteRecords, Own], DriverSeries | None] = _nothing
    """A series that it makes from the weather on the way to its stress, to be drawn."""
    series_roles: tuple[str, ...] = ()
    """What the series that it takes act as."""
    oriented: bool = True
    """Whether its stress depends on how the planes lie."""

    @cached_property
    def specs(self) -> dict[str, Spec]:
        return specs_of(self.settings)

    def settings_from(self, parameters: object) -> Own:
        return self.settings(**{name: getattr(parameters, name) for name in self.specs})
