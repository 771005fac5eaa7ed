"""Placing a family's members against its master, directly or through a relocated member."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import M_PER_KM
from rainquake.model.errors import InputError

from .delays import MasterEvent
from .families import Family, Similarity
from .master_event import Delay, Offset, relative_location
from .repicking import rough_delay_s
from .settings import LocateSettings
from .survey import Event, add_seconds
from .travel_times import TravelTimes

_MOST_LINKS = 3
"""The relocated members that are tried in the master's stead."""


@dataclass(frozen=True)
class Placed:
    offset: Offset | None
    note: str = ""
    """Without an offset, what the member lacked."""


def _added(first: Offset, second: Offset) -> Offset:
    return replace(
        second,
        km=first.km + second.km,
        seconds=first.seconds + second.seconds,
        covariance=first.covariance + second.covariance,
    )


def _with_ray_error(
    offset: Offset, delays: Sequence[Delay], times: TravelTimes, place: Floats, covariance: Floats
) -> Offset:
    """A misplaced master turns the rays, and the offset with them, by more the longer it is."""
    paths = [(delay.station, delay.phase) for delay in delays]
    moveout = times.gradients(paths, place) @ offset.km
    variances, directions = np.linalg.eigh(covariance)
    changes = []
    for shift in (directions * np.sqrt(np.maximum(variances, 0))).T:
        for moved in (place + shift, place - shift):
            design = np.column_stack([np.ones(len(paths)), times.gradients(paths, moved)])
            changes.append(np.linalg.lstsq(design, moveout)[0][1:] - offset.km)
    return replace(offset, covariance=offset.covariance + np.transpose(changes) @ changes / 2)


def _objection(offset: Offset, place: Floats, times: TravelTimes, merge_km: float) -> str:
    if offset.error_km >= merge_km:
        return (
            f"its {offset.delays_used} delays place it to {M_PER_KM * offset.error_km:,.0f} m, and "
            f"under {M_PER_KM * merge_km:,.0f} m is needed, so its absolute location stands."
        )
    if (height_km := float(times.ground.at(place) - place[2])) > 0:
        return (
            f"its delays put it {M_PER_KM * height_km:,.0f} m above the ground, so its absolute "
            "location stands."
        )
    return ""


def family_offsets(
    events: Sequence[Event],
    similarity: Similarity,
    family: Family,
    origin: tuple[np.datetime64, Floats | None, Floats | None],
    times: TravelTimes,
    settings: LocateSettings,
) -> dict[int, Placed]:
    """By index among the events. `origin` is the master's time, place and covariance."""
    event_of = {int(row): events[similarity.events[row]] for row in family.rows}
    master = event_of[family.master]
    rows = [row for row in event_of if row != family.master]
    master_time, master_place, master_covariance = origin
    if master_place is None or master_covariance is None:
        unplaced = Placed(None, f"Not relocated, since its master {master.name} is not located.")
        return {int(similarity.events[row]): unplaced for row in rows}
    zero = Offset(km=np.zeros(3), seconds=0.0, covariance=np.zeros((3, 3)), delays_used=0)
    known = {family.master: zero}

    @cache
    def reference(row: int) -> MasterEvent:
        time = add_seconds(master_time, known[row].seconds)
        return MasterEvent(event_of[row], time, master_place + known[row].km, times, settings)

    def place(row: int, link: int) -> Placed:
        rough = rough_delay_s(event_of[link], event_of[row], similarity, (link, row))
        measured = reference(link).measure(event_of[row], rough)
        if measured.lacked:
            return Placed(None, measured.lacked)
        start = master_place + known[link].km
        try:
            step = relative_location(measured.delays, times, start)
        except InputError:
            stations = ", ".join(sorted({delay.station for delay in measured.delays}))
            return Placed(None, f"its delays, at {stations}, come from too few directions.")
        step = _with_ray_error(step, measured.delays, times, start, master_covariance)
        offset = _added(known[link], step)
        objection = _objection(offset, master_place + offset.km, times, settings.merge_km)
        return Placed(None, objection) if objection else Placed(offset)

    direct = {row: place(row, family.master) for row in rows}
    links = {row: placed.offset for row, placed in direct.items() if placed.offset}
    known.update(links)
    stations_of = {row: {r.station for r in event.recordings} for row, event in event_of.items()}

    def place_through_a_link(row: int) -> Placed:
        def promise(link: int) -> tuple[int, float]:
            return len(stations_of[row] & stations_of[link]), similarity.matrix[row, link]

        tried = sorted(links, key=promise, reverse=True)[:_MOST_LINKS]
        for link in tried:
            if offset := place(row, link).offset:
                why = f"Against its master, {direct[row].note.partition('. ')[0].rstrip('.')}."
                return Placed(offset, f"Relocated through {event_of[link].name}. {why}")
        note = f"Not relocated: against its master {master.name}, {direct[row].note}"
        if tried:
            names = ", ".join(event_of[link].name for link in tried)
            note += f" No relocated member could stand in for the master (tried: {names})."
        return Placed(None, note)

    return {
        int(similarity.events[row]): direct[row] if row in links else place_through_a_link(row)
        for row in rows
    }
