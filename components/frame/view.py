"""What a visitor is looking at. The address's query string holds all of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property, partial
from typing import TypeVar
from urllib.parse import parse_qsl, urlencode

import numpy as np

from rainquake.components.hosting.backend import backend
from rainquake.components.hosting.cache import cached_forecast
from rainquake.components.hosting.guards import start_logging
from rainquake.components.hosting.settings import check_settings, most_work
from rainquake.model.errors import InputError
from rainquake.model.forecasting import Forecast, forecast
from rainquake.model.inference.fitting import untuned
from rainquake.model.parameters import SPECS, Parameters, parse_value
from rainquake.model.specs import Settings
from rainquake.model.stress.histories import depths_km
from rainquake.model.study import Study

from .studies import EXAMPLE, study_for

_LONGEST_QUERY = 8000
Table = TypeVar("Table", bound=Settings)


@dataclass(frozen=True, eq=False)
class View:
    """A study, parameters for it, and the rest of the query. Wrong values raise `InputError`."""

    study: Study
    parameters: Parameters
    query: Mapping[str, str]

    @cached_property
    def forecast(self) -> Forecast:
        return cached_forecast(self.study, self.parameters)

    @cached_property
    def untuned(self) -> Parameters:
        """What a fit starts from, so that its result is cached whatever the sliders say."""
        return untuned(self.parameters)

    @cached_property
    def pinned(self) -> Parameters | None:
        if not self.query.get("pin"):
            return None
        return _parameters(self.study, dict(parse_qsl(self.query["pin"])))

    @cached_property
    def window(self) -> slice:
        """The days on show, counted from `periods.start`."""
        periods = self.study.periods
        first = (self.day("from", periods.fit[0]) - periods.start).days
        last = (self.day("to", periods.end) - periods.start).days
        first = min(max(first, 0), periods.days - 2)
        return slice(first, min(max(last, first + 2), periods.days))

    @cached_property
    def layer(self) -> int:
        """The model's depth that lies nearest to the chosen one."""
        return int(np.abs(depths_km(self.parameters) - self.number("depth", 2.0)).argmin())

    @cached_property
    def plane(self) -> int:
        return int(self.number("plane", 1, 1, len(self.study.site.planes))) - 1

    def day(self, key: str, default: date) -> date:
        try:
            return date.fromisoformat(self.query[key]) if self.query.get(key) else default
        except ValueError:
            raise InputError(
                f'{key} must be a date like 2002-08-12, not "{self.query[key]}".'
            ) from None

    def number(self, key: str, default: float, low: float = -1e9, high: float = 1e9) -> float:
        if not self.query.get(key):
            return default
        try:
            value = float(self.query[key])
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            limits = f" from {low:g} to {high:g}" if high < 1e9 else ""
            raise InputError(f'{key} must be a number{limits}, not "{self.query[key]}".')
        return value

    def optional(self, key: str) -> float | None:
        return self.number(key, 0) if self.query.get(key) else None

    def settings(self, table: type[Table], prefix: str) -> Table:
        """A table of settings, from the keys that are its names after a prefix."""
        given = (name for name in table.specs() if self.query.get(prefix + name))
        return table.from_texts({name: self.query[prefix + name] for name in given})

    def link(self, parameters: Parameters | None = None, **extra: object) -> str:
        """A query for the same study, with other parameters."""
        study = {"study": self.query["study"]} if "study" in self.query else {}
        return urlencode(study | query_values(parameters or self.parameters) | extra)


def query_values(parameters: Parameters) -> dict[str, str]:
    """Links spell out every parameter, so that a changed default cannot change what they show."""
    values = asdict(parameters).items()
    return {name: value if isinstance(value, str) else f"{value:.12g}" for name, value in values}


def _parameters(study: Study, query: Mapping[str, str]) -> Parameters:
    changes = {name: parse_value(name, text) for name, text in query.items() if name in SPECS}
    parameters = study.parameters.updated(**changes)
    if reason := study.why_not(parameters):
        raise InputError(reason)
    # Whatever the class, since jobs compare all of them.
    work = (
        len(study.site.planes)
        * len(depths_km(parameters))
        * (study.periods.days + len(study.event_days))
    )
    if work > most_work():
        raise InputError(
            f"This asks for {work / 1e6:,.1f} million states (planes × depths × days and events), "
            f"and this server allows {most_work() / 1e6:,.1f}. Narrow the depth range or the "
            "periods, or use the command line."
        )
    return parameters


def _pairs(query: str) -> dict[str, str]:
    if len(query) > _LONGEST_QUERY:
        raise InputError(f"The link is longer than {_LONGEST_QUERY:,} characters.")
    return dict(parse_qsl(query.lstrip("?")))


def _checked(study: Study, query: Mapping[str, str]) -> View:
    view = View(study, _parameters(study, query), query)
    _ = view.pinned, view.window, view.layer, view.plane
    return view


def parse_view(query: str) -> View:
    pairs = _pairs(query)
    return _checked(study_for(pairs.get("study")), pairs)


def mend_view(query: str) -> tuple[View, list[str]]:
    """The view of a link that may be damaged, and what had to be left out of it."""
    problems: list[str] = []

    def attempt(make: Callable[[], View]) -> View | None:
        try:
            return make()
        except InputError as error:
            problems.append(str(error))
            return None

    if whole := attempt(lambda: parse_view(query)):
        return whole, []
    problems.clear()
    pairs = _pairs(query[:_LONGEST_QUERY])
    token = {"study": pairs.pop("study")} if "study" in pairs else {}
    view = attempt(lambda: parse_view(urlencode(token)))
    if view is None:
        return parse_view(""), [*problems, "Another study is shown in its place."]
    # Twice, since one value may be sound only beside another that follows it.
    for _ in range(2):
        problems.clear()
        for key, value in pairs.items():
            view = attempt(partial(_checked, view.study, {**view.query, key: value})) or view
    return view, problems


def draft_view(query: str) -> tuple[View, list[str]]:
    """A link's query as it stands, for a study that may not be ready to run."""
    study = study_for(None)
    pairs = _pairs(query[:_LONGEST_QUERY])
    if pairs.get("study") == EXAMPLE:
        del pairs["study"]
    return View(study, study.parameters, pairs), []


def warm_up() -> None:
    """Read the study and load the compiled loops, before any process is forked from this one."""
    check_settings()
    start_logging()
    forecast(parse_view("").study)
    backend()
