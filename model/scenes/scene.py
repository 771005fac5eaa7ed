"""A stretch of a study under one driver: its weather, the stress at depth, and the faults."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY, M_PER_KM, MM_PER_M, WATER_PA_PER_M
from rainquake.model.forecasts.forecast import scored_forecast
from rainquake.model.records.resampling import by_day_and_hour
from rainquake.model.records.site_records import series_acting_as
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.stress.drivers import DRIVERS
from rainquake.model.stress.drivers.heat import heat_in_rock
from rainquake.model.stress.drivers.load import weather_load_mm
from rainquake.model.stress.drivers.rain import pore_pressure, water_level_m
from rainquake.model.stress.drivers.tide import tidal_term
from rainquake.model.stress.recharge import snowpack_mm
from rainquake.model.stress.rock import depths_km
from rainquake.model.stress.terms import daily_stress, stress_in_layer
from rainquake.model.study import Parameters, Study
from rainquake.model.study.parameters import SPECS
from rainquake.model.study.stresses import class_stresses

from .faults import Faults, at_edges, draw_faults

SCENE_DRIVERS = ("rain", "heat", "tide", "load")
_PRESSURE_DEPTHS = 37


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Arrays run over the steps, or over their edges.

    The surface and the stresses are measured from the first edge, or else from their mean.
    A stress that depends on the plane is that on the study's first; the rate is over all planes.
    """

    driver: str
    step_days: float
    surface: Floats
    """By edge: the water table (m), the rock's heat (K·m), the tide's strain, the load (mm)."""
    depths_km: Floats
    field_pa: Floats
    """By `depths_km` and edge: the pore pressure of rain, or else the Coulomb stress."""
    fault_depths_km: Floats
    shear_pa: Floats
    unclamping_pa: Floats
    """By fault depth and edge. Coulomb stress is the shear plus the friction times this."""
    friction: float
    relative_rate: Floats
    """R / r, by fault depth and step."""
    normal_per_step: float
    """r: the earthquakes in a step without the driver."""
    relaxation_days: float
    dip: float
    precipitation_mm: Floats | None = None
    temperature_c: Floats | None = None
    snow_mm: Floats | None = None
    recorded: Floats | None = None
    """The catalogue's count by step, and NaN where it has a gap."""

    @property
    def steps(self) -> int:
        return len(self.surface) - 1

    @cached_property
    def faults(self) -> Faults:
        return draw_faults(
            self.relative_rate,
            self.fault_depths_km,
            dip=self.dip,
            normal_per_step=self.normal_per_step,
            relaxation_steps=self.relaxation_days / self.step_days,
        )

    def layer(self, depth_km: float) -> int:
        """The fault depth that lies nearest."""
        return int(np.abs(self.fault_depths_km - depth_km).argmin())

    def coulomb_pa(self, layer: int) -> Floats:
        return np.asarray(self.shear_pa[layer] + self.friction * self.unclamping_pa[layer])


def _edges(days: slice) -> slice:
    return slice(days.start, days.stop + 1)


def _coulomb_pa(study: Study, parameters: Parameters, days: slice) -> Floats:
    """On the first plane, by the parameters' depths and by edge."""
    terms = class_stresses(study, parameters)
    stress = daily_stress(terms, 0)
    if stress is None:
        stress = at_edges(stress_in_layer(terms, 0, 0)[days].ravel())[None]
    else:
        stress = stress[:, _edges(days)]
    return np.broadcast_to(stress, (len(depths_km(parameters)), stress.shape[1]))


def _field_pa(study: Study, parameters: Parameters, days: slice) -> tuple[Floats, Floats]:
    """Depths from the ground to a little below the faults, and the field at them."""
    bottom = min(parameters.depth_bottom_km + 0.5, SPECS["depth_bottom_km"].high)
    if parameters.drivers == ("rain",):
        depths = np.linspace(0, bottom, _PRESSURE_DEPTHS)
        pressure = pore_pressure(
            study, DRIVERS["rain"].settings_from(parameters), M_PER_KM * depths
        )
        return depths, pressure[:, _edges(days)]
    from_the_ground = parameters.updated(depth_top_km=0.0, depth_bottom_km=bottom)
    return depths_km(from_the_ground), _coulomb_pa(study, from_the_ground, days)


def _surface(study: Study, parameters: Parameters, days: slice) -> Floats:
    (driver,) = parameters.drivers
    settings = DRIVERS[driver].settings_from(parameters)
    if driver == "tide":
        north, east, _ = tidal_term(study, settings).series
        return at_edges((north + east).T[days].ravel())
    if driver == "rain":
        return water_level_m(study, settings)[study.spin_up_days :][_edges(days)]
    if driver == "heat":
        return heat_in_rock(study, settings)[_edges(days)]
    if loads := series_acting_as(study, "load"):
        pressure_pa = sum(s.pa_per_unit * by_day_and_hour(s, study.periods)[0] for s in loads)
        return np.asarray(pressure_pa / WATER_PA_PER_M * MM_PER_M)[_edges(days)]
    return weather_load_mm(study, settings)[_edges(days)]


def _weather(study: Study, parameters: Parameters, days: slice) -> dict[str, Floats]:
    """What of the weather the driver takes, by the fields of `Scene`."""
    (driver,) = parameters.drivers
    measured_level = driver == "rain" and parameters.uses_measured_level
    measured_load = driver == "load" and series_acting_as(study, "load")
    if driver == "tide" or measured_level or measured_load:
        return {}
    weather = study.needed_weather
    if driver == "heat":
        found = {"temperature_c": weather.temperature_c}
    else:
        found = {"precipitation_mm": weather.rain_mm}
        if parameters.snow != "none":
            found["snow_mm"] = snowpack_mm(weather, DRIVERS[driver].settings_from(parameters))
    first = study.spin_up_days
    return {name: daily[first:][days] for name, daily in found.items() if daily is not None}


def _recorded(study: Study, days: slice, steps_per_day: int) -> Floats | None:
    if study.catalog is None:
        return None
    covered = np.repeat(study.covered[days], steps_per_day)
    steps = (study.event_days[study.events_in(days)] - days.start) * steps_per_day
    return np.where(covered, np.bincount(steps.astype(np.int64), minlength=len(covered)), np.nan)


def study_scene(
    study: Study, parameters: Parameters, days: slice, *, from_mean: bool = False
) -> Scene:
    """For a class of one of `SCENE_DRIVERS`. Tides go by the hour, and the others by the day."""

    def change(values: Floats) -> Floats:
        reference = values.mean(axis=-1, keepdims=True) if from_mean else values[..., :1]
        return np.asarray(values - reference)

    (driver,) = parameters.drivers
    terms = class_stresses(study, parameters)
    response = rate_response(terms, parameters, study.periods.days, study.event_days)
    expected = scored_forecast(response, study, parameters).expected
    normal_per_day = float(expected.sum() / response.daily.mean(axis=0).sum())
    steps_per_day, relative = 1, response.daily[:, days]
    if driver == "tide":
        steps_per_day = HOURS_PER_DAY
        hours = np.arange(days.start * HOURS_PER_DAY, days.stop * HOURS_PER_DAY) + 0.5
        relative = rate_response(terms, parameters, days.stop, hours / HOURS_PER_DAY).at_events
    # The Coulomb stress is linear in the friction, so two values of it give its two parts.
    half, whole = (
        change(_coulomb_pa(study, parameters.updated(friction=friction), days))
        for friction in (0.5, 1.0)
    )
    depths, field_pa = _field_pa(study, parameters, days)
    return Scene(
        driver=driver,
        step_days=1 / steps_per_day,
        surface=change(_surface(study, parameters, days)),
        depths_km=depths,
        field_pa=change(field_pa),
        fault_depths_km=depths_km(parameters),
        shear_pa=2 * half - whole,
        unclamping_pa=2 * (whole - half),
        friction=parameters.friction,
        relative_rate=np.broadcast_to(relative, (len(half), relative.shape[1])),
        normal_per_step=normal_per_day / steps_per_day,
        relaxation_days=parameters.relaxation_time_days,
        dip=float(study.site.planes.dip[0]),
        recorded=_recorded(study, days, steps_per_day),
        **_weather(study, parameters, days),
    )
