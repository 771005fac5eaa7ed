"""A family's picks, carried over from its master by correlation (2006, section 4)."""

import bisect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .families import Family, Similarity
from .settings import LocateSettings
from .survey import CLASS_ERRORS_S, Event, Pick, Survey, later, seconds_between
from .windows import NoWaveformError, recordings_of, window

Moves = Mapping[tuple[str, str, str], float]
"""Seconds by which the user has moved a pick, by event, station and phase."""
PHASE_COMPONENTS = {"P": "Z", "S": "NE"}
_STEPS_PER_CYCLE = 20
_SEARCH_S, _LONGEST_MOVE_S = 0.2, 5.0
_CLASS_CORRELATIONS = (0.8, 0.5, 0.3)
_FILLED_CLASSES = 2
_TRUSTED, _MOST_STRAYS = 0.5, 1 / 3


def lowered_error(error_s: float, classes: int) -> float | None:
    """The error of a pick so many weight classes worse; None where it is of no use.

    >>> [lowered_error(0.04, classes) for classes in (0, 1, 3, 5)]
    [0.04, 0.1, 0.6, None]
    """
    level = bisect.bisect_left(CLASS_ERRORS_S, error_s - 1e-9) + classes
    return None if level >= len(CLASS_ERRORS_S) else CLASS_ERRORS_S[level] if classes else error_s


def best_lag(templates: Floats, longer: Floats) -> tuple[float, float]:
    """Where, to a fraction of a step, some channels best match longer ones; and the correlation."""
    products = sum(np.correlate(a, b, "valid") for a, b in zip(longer, templates, strict=True))
    energy = np.append(0, np.cumsum((longer**2).sum(axis=0)))
    energy = energy[templates.shape[1] :] - energy[: -templates.shape[1]]
    values = products / np.sqrt(np.maximum(energy * (templates**2).sum(), 1e-300))
    peak = int(values.argmax())
    if peak in (0, len(values) - 1):
        return float(peak), 0.0
    before, top, after = values[peak - 1 : peak + 2]
    shift = (before - after) / (2 * (before - 2 * top + after))
    return peak + float(shift), min(float(top - (before - after) * shift / 4), 1.0)


def parse_move(key: str, seconds: str) -> tuple[tuple[str, str, str], float]:
    """
    >>> parse_move("2002:08:STAU:P", "-0.02")
    (('2002:08', 'STAU', 'P'), -0.02)
    """
    with suppress(ValueError):
        event, station, phase = key.rsplit(":", 2)
        if abs(float(seconds)) <= _LONGEST_MOVE_S:
            return (event, station, phase), float(seconds)
    raise InputError(
        f'A move is EVENT:STATION:PHASE=SECONDS, up to {_LONGEST_MOVE_S:g}, not "{key}={seconds}".'
    )


def with_moves(event: Event, moves: Moves) -> Event:
    picks = (
        replace(p, time=later(p.time, moves.get((event.name, p.station, p.phase), 0)))
        for p in event.picks
    )
    return replace(event, picks=tuple(picks))


@dataclass(frozen=True, eq=False)
class Repicked:
    event: Event
    consistent: bool
    """If not, the event keeps its own picks and leaves the family."""
    notes: tuple[str, ...] = ()


def _offset(master: Event, member: Event, similarity: Similarity, rows: tuple[int, int]) -> float:
    """Roughly how many seconds later the member's waves come."""
    pairs = [(pick, member.pick(pick.station, pick.phase)) for pick in master.picks]
    shared = [seconds_between(a.time, b.time) for a, b in pairs if b]
    if (
        shared and similarity.matrix[rows] < 0.6
    ):  # a distant relative, whose lag may be a chance one
        return float(np.median(shared))
    anchors = (similarity.anchors[row] for row in rows)
    return seconds_between(*anchors) + float(similarity.lags[rows]) / similarity.rate_hz


def _strays(delays: Mapping[Pick, float], settings: LocateSettings) -> tuple[set[Pick], float]:
    """The picks that break the paper's two rules, and the usual delay.

    Delays count from their median, not from one station, whose own slip would condemn the rest.
    """
    usual = float(np.median(list(delays.values())))
    off = {pick: delay - usual for pick, delay in delays.items()}
    strays = {pick for pick in off if abs(off[pick]) > settings.consistency_s}
    p_off = {pick.station: off[pick] for pick in off if pick.phase == "P" and pick not in strays}
    ratios = {
        p: off[p] - settings.vp_vs * p_off[p.station]
        for p in off
        if p.phase == "S" and p.station in p_off
    }
    middle = float(np.median(list(ratios.values()))) if ratios else 0.0
    return strays | {p for p in ratios if abs(ratios[p] - middle) > settings.consistency_s}, usual


def repick_family(
    survey: Survey,
    similarity: Similarity,
    family: Family,
    settings: LocateSettings | None = None,
    moves: Moves | None = None,
) -> list[Repicked]:
    """One result for each of the family's rows, the master included."""
    settings = settings or LocateSettings()
    master = with_moves(survey.events[similarity.events[family.master]], moves or {})
    step, band = 1 / (_STEPS_PER_CYCLE * settings.high_hz), (settings.low_hz, settings.high_hz)
    reach = max(round(_SEARCH_S / step), 2)

    def offsets_for(pick: Pick, spare: int) -> Floats:
        length, s_pick = settings.repick_window_s, master.pick(pick.station, "S")
        # A P window ends before S, or it would measure the delay of S.
        room = (
            seconds_between(pick.time, s_pick.time) - 0.05
            if s_pick and pick.phase == "P"
            else length
        )
        last = max(min(0.75 * length, room), length / 4)
        return (
            np.arange(
                -round(length / 4 / step) - spare, round(last / step) + spare + 1, dtype=np.float64
            )
            * step
        )

    def cut(event: Event, pick: Pick, shift_s: float, spare: int) -> tuple[dict[str, Floats], str]:
        channels, fault, offsets = {}, "", offsets_for(pick, spare)
        has_horizontals = any(recordings_of(master, pick.station, letter) for letter in "NE")
        for letter in PHASE_COMPONENTS[pick.phase] if has_horizontals else "Z":
            try:
                channels[letter] = window(
                    recordings_of(event, pick.station, letter),
                    later(pick.time, shift_s),
                    offsets,
                    band,
                )
            except NoWaveformError as error:
                fault = f"{pick.station} {error}."
        return channels, fault

    templates = {pick: cut(master, pick, 0.0, 0)[0] for pick in master.picks}

    def repick(row: int) -> Repicked:
        member = survey.events[similarity.events[row]]
        offset, notes = _offset(master, member, similarity, (family.master, row)), []
        matches: dict[Pick, tuple[float, float]] = {}
        for pick, template in templates.items():
            channels, fault = cut(member, pick, offset, reach) if template else ({}, "")
            if shared := sorted(template.keys() & channels.keys()):
                lag, likeness = best_lag(
                    *(np.array([each[k] for k in shared]) for each in (template, channels))
                )
                matches[pick] = offset + (lag - reach) * step, likeness
                rates = [
                    recordings_of(e, pick.station, shared[0])[0].rate_hz for e in (member, master)
                ]
                notes += [
                    f"{pick.station} is sampled at {rates[0]:g} Hz, and the master at "
                    f"{rates[1]:g} Hz."
                ] * (rates[0] != rates[1])
            elif fault and "no waveform" not in fault:
                notes.append(fault)
        trusted = {pick: delay for pick, (delay, value) in matches.items() if value >= _TRUSTED}
        if not trusted:
            return Repicked(
                member, False, ("No phase matches the master's, so it keeps its own picks.",)
            )
        strays, usual = _strays(trusted, settings)
        if len(strays) > _MOST_STRAYS * len(trusted):
            said = (
                f"{len(strays)} of {len(trusted)} delays stray from the master's, so it keeps its "
                "own picks."
            )
            return Repicked(member, False, (*dict.fromkeys(notes), said))
        picks = {(p.station, p.phase): p for p in member.picks}
        value: float | None
        for pick in master.picks:
            own, (delay, value) = (
                picks.get((pick.station, pick.phase)),
                matches.get(pick, (usual, None)),
            )
            if pick in strays or (
                pick not in trusted and abs(delay - usual) > settings.consistency_s
            ):
                delay, value = usual, None
            classes = (
                _FILLED_CLASSES if value is None else sum(value < c for c in _CLASS_CORRELATIONS)
            )
            error, sure = lowered_error(pick.error(settings), classes), (value or 0) >= _TRUSTED
            if error is not None and (
                own is None or sure or (value is not None and error < own.error(settings))
            ):
                source = "filled" if value is None else "correlated"
                time, polarity = later(pick.time, delay), own.polarity if own else 0
                picks[pick.station, pick.phase] = Pick(
                    pick.station, pick.phase, time, error, polarity, source, value
                )
        if filled := sorted({p.station for p in picks.values() if p.source == "filled"}):
            notes.append(f"Picks at {', '.join(filled)} are filled in from the master.")
        return Repicked(
            replace(member, picks=tuple(picks.values())), True, tuple(dict.fromkeys(notes))
        )

    return [Repicked(master, True) if row == family.master else repick(row) for row in family.rows]
