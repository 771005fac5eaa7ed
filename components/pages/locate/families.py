"""The first two steps, which follow the controls: families, and repicking against the master."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from rainquake.components.figures import waveforms
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import choice, menu, settings_controls, slider
from rainquake.components.frame.jobs import Job
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import aria, card, data, grid, live_chart, live_text, notice
from rainquake.components.hosting.cache import cached
from rainquake.model.location.families import Family, Similarity, compare_waveforms, find_families
from rainquake.model.location.repicking import Repicked, repick_family
from rainquake.model.location.settings import LocateSettings
from rainquake.model.location.survey import Event, Survey
from rainquake.model.location.wording import families_reading
from rainquake.model.progress import Progress, silent
from rainquake.model.specs import Spec

from .inputs import MOVE, PREFIX, moves_of, settings_of, survey_of

_PHASE = Spec("Phase", "", choices=("P", "S"))
_COMPARING = ("low_hz", "high_hz", "window_from", "window_start_s", "window_s", "longest_lag_s")
_MOST_SHOWN = 16
_NO_FAMILY = {"message": "There is no family at this threshold."}


def similarity_of(view: View, progress: Progress = silent) -> Similarity:
    return _similarity(survey_of(view), _comparing(view), progress)


def _comparing(view: View) -> LocateSettings:
    settings = settings_of(view)
    return LocateSettings(**{name: getattr(settings, name) for name in _COMPARING})


@lru_cache(maxsize=2)
def _similarity(survey: Survey, settings: LocateSettings, progress: Progress) -> Similarity:
    return cached(
        survey, ("similarity", settings), lambda: compare_waveforms(survey, settings, progress)
    )


def _families(view: View) -> tuple[Similarity, list[Family], int]:
    """With the place of the family on show."""
    similarity = similarity_of(view)
    families = find_families(similarity, settings_of(view).threshold)
    return (
        similarity,
        families,
        min(max(int(view.number(PREFIX + "family", 1)), 1), len(families)) - 1,
    )


def _shown(similarity: Similarity, family: Family) -> Family:
    """The master first, then an even sample of the members, from the most to the least alike."""
    rows = family.rows[
        np.argsort(-similarity.matrix[family.master, family.rows] - (family.rows == family.master))
    ]
    return replace(
        family, rows=rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_SHOWN).round().astype(int))]
    )


def _matrix(view: View) -> Figure:
    similarity, families, chosen = _families(view)
    said = families_reading(similarity, families, settings_of(view).threshold)
    return waveforms.similarity_matrix(similarity, families, chosen) | {"texts": {"families": said}}


def _aligned(view: View) -> Figure:
    similarity, families, chosen = _families(view)
    if not families:
        return _NO_FAMILY
    family, events = _shown(similarity, families[chosen]), survey_of(view).events
    names = [events[similarity.events[row]].name for row in family.rows]
    count = len(families[chosen].rows)
    said = f"Family {chosen + 1} of {len(families)} has {count} members" + (
        f", of which {len(names)} are shown" if count > len(names) else ""
    )
    return waveforms.aligned(similarity, family, names, settings_of(view)) | {
        "texts": {"family": f"{said}. The master is on top."}
    }


@lru_cache(maxsize=8)
def _repicked(
    survey: Survey,
    similarity: Similarity,
    rows: tuple[int, ...],
    settings: LocateSettings,
    moves: tuple[Any, ...],
) -> list[Repicked]:
    return repick_family(survey, similarity, Family(rows[0], np.array(rows)), settings, dict(moves))


def _repicking(view: View) -> Figure:
    similarity, families, chosen = _families(view)
    if not families:
        return _NO_FAMILY | {"texts": {"moved": ""}}
    survey, settings, moves = survey_of(view), settings_of(view), moves_of(view)
    rows = _shown(similarity, families[chosen]).rows
    given: list[Event] = [survey.events[similarity.events[row]] for row in rows]
    station = view.query.get(PREFIX + "station") or similarity.station
    phase = str(_PHASE.check("phase", view.query.get(PREFIX + "phase", "P")))
    move = given[0].name, station, phase
    said = {
        "moved": f"Picks moved so far: {len(moves)}. Run the next step again to use them."
        if moves
        else ""
    }
    if given[0].pick(station, phase) is None:
        return {"message": f"The master has no {phase} pick at {station}.", "texts": said}
    done = _repicked(survey, similarity, tuple(rows.tolist()), settings, tuple(moves.items()))
    figure = waveforms.repicked(given, done, (station, phase), settings, moves.get(move, 0.0))
    if "layout" in figure:
        figure["layout"]["meta"] = {"move": MOVE + ":".join(move)}
    return figure | {"texts": said}


PANELS: dict[str, Panel] = {"matrix": _matrix, "aligned": _aligned, "repicking": _repicking}


def _cards(view: View, progress: Progress) -> list[Any]:
    survey, similarity = survey_of(view), similarity_of(view, progress)
    if len(similarity.events) < 2:
        return [
            card(
                "1. Families",
                notice("Families and repicking need vertical waveforms of two events or more."),
            )
        ]
    most = max(2, *(len(find_families(similarity, level)) for level in np.arange(0.5, 1, 0.02)))
    which = Spec("Family on show", "Largest first.", low=1, high=most, whole=True)
    controls = [
        *settings_controls(LocateSettings, PREFIX, ["threshold"]),
        slider(PREFIX + "family", which, 1, steps=most - 1),
    ]
    nudges = [
        html.Button(label, **data(nudge=seconds), **aria(label=name))
        for label, seconds, name in (
            ("‹ 5 ms", -0.005, "Move the pick earlier"),
            ("Reset", 0, "Reset the pick"),
            ("5 ms ›", 0.005, "Move the pick later"),
        )
    ]
    stations = {name: name for name in sorted({similarity.station, *survey.picked_stations})}
    return [
        card(
            "1. Families",
            html.Div(controls, className="choices top"),
            live_text("families", html.P, className="reading"),
            grid(
                live_chart(
                    "matrix",
                    "Similarity",
                    "Earthquakes in time order. Marks along the top show the family on show.",
                    height=380,
                ),
                live_chart(
                    "aligned",
                    f"Aligned waveforms at {similarity.station}",
                    live_text("family"),
                    height=380,
                ),
            ),
            lead="Earthquakes with the same waveform lie close together and slip alike.",
        ),
        card(
            "2. Repicking",
            html.Div(
                [
                    menu(PREFIX + "station", "Station", stations, similarity.station),
                    choice(PREFIX + "phase", _PHASE, default="P"),
                    live_text("moved", className="lead"),
                ],
                className="choices",
            ),
            live_chart(
                "repicking",
                "Aligned on the new picks",
                "Click where the onset is to move the master's pick; the family follows. Each "
                "label has the correlation and the pick's error.",
                height=360,
                lane="slow",
                tools=html.Div(nudges, className="segments"),
            ),
            lead="Each member takes its master's picks, carried over by correlation.",
        ),
    ]


FAMILIES = Job("families", _cards)
