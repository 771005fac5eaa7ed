"""Loading a survey from files of picks, stations, waveforms, velocities and topography."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from rainquake.data.readers import ReadOptions, errors_prefixed_with
from rainquake.data.records.catalog import read_catalog
from rainquake.model import Gridded, InputError, LocalFrame, VelocityGrid
from rainquake.model.location.survey import Event, Stations, Survey

from .association import merge_duplicates, with_catalog
from .picks import read_picks
from .sensors import without_faint_sensors
from .stations import read_stations
from .velocity_models import read_topography, read_velocity
from .waveforms import with_waveforms

File = str | os.PathLike[str]
_REMOTE_FACTOR, _MIN_REMOTE_KM, _MAX_LOCAL_KM = 15, 60.0, 500.0


def _list_files(given: File | Iterable[File]) -> Iterator[Path]:
    for path in map(Path, [given] if isinstance(given, str | os.PathLike) else given):
        if not path.exists():
            raise InputError(f"{path.name}: There is no such file.")
        if path.is_dir():
            yield from sorted(p for p in path.rglob("[!.]*") if p.is_file())
        else:
            yield path


def _coverage_notes(grid: Gridded, stations: Stations, path: File) -> list[str]:
    """A note on the stations that lie outside a file's grid, if some do."""
    (west, east), (south, north) = (axis[[0, -1]] for axis in grid.axes[:2])
    outside = [
        name
        for name, (x, y, _) in stations.items()
        if not (west <= x <= east and south <= y <= north)
    ]
    if len(outside) == len(stations):
        with errors_prefixed_with(Path(path)):
            raise InputError("It covers none of the stations. Give both in the same coordinates.")
    note = f"{Path(path).name} does not reach {', '.join(outside[:8])}: its edge's values go on."
    return [note] if outside else []


def _drop_remote_stations(
    stations: Stations, events: Sequence[Event], notes: list[str]
) -> Stations:
    """A picked station far from the rest has mistyped coordinates, or is not local."""
    picked = sorted({pick.station for event in events for pick in event.picks} & stations.keys())
    if len(picked) < 3:
        return stations
    places = np.array([stations[name][:2] for name in picked])
    distances = np.linalg.norm(places - np.median(places, axis=0), axis=1)
    limit = min(max(_REMOTE_FACTOR * np.median(distances), _MIN_REMOTE_KM), _MAX_LOCAL_KM)
    remote = {name: km for name, km in zip(picked, distances, strict=True) if km > limit}
    notes += [
        f"{name} is left out: it lies {km:,.0f} km from the other stations."
        for name, km in remote.items()
    ]
    return {name: place for name, place in stations.items() if name not in remote}


def load_survey(
    picks: File | Iterable[File],
    stations: File,
    *,
    waveforms: File | Iterable[File] = (),
    velocity: File | None = None,
    topography: File | None = None,
    catalog: File | None = None,
    origin: tuple[float, float] | None = None,
    reference: str | None = None,
    options: ReadOptions | None = None,
    window_end_s: float = 12.0,
) -> Survey:
    """Read a local network's picks, stations and waveforms from files.

    Two readings of one earthquake become one event. A picked station far from the rest is left out.
    What was assumed or left out is in the survey's `notes`. All formats but tables and SEISAN's
    stations need obspy and eikonalfm.

    Parameters
    ----------
    picks : path or iterable of paths
        Files or folders of QuakeML, Nordic files, or tables with the columns `event`, `station`,
        `phase` and `time`.
    stations : path
        StationXML, SEISAN's STATION0.HYP, or a table of `station`, `latitude`, `longitude` and
        `elevation_m`. A table may have `east_km` and `north_km` in place of degrees.
    waveforms : path or iterable of paths, default ()
        Files, folders or zips of miniSEED or SAC. They are matched to the events by time.
    velocity : path, optional
        A table of layers (`top_km`, `vp`, and optionally `vs` or `vp/vs`), or of a 3-D grid with
        one row a node. With None, the `LocateSettings` give the velocities.
    topography : path, optional
        A table of places with `elevation_m`, or an ESRI ASCII grid. With None, the ground is drawn
        through the stations.
    catalog : path, optional
        A catalogue that adds origin times and magnitudes. With None, the picks' files alone give
        them.
    origin : (float, float), optional
        The latitude and longitude from which kilometres count, in degrees. By default it lies
        amid the stations, if they are in degrees.
    reference : str, optional
        The station whose waveforms sort the events into families. By default it is chosen later.
    options : ReadOptions, optional
        How to read tables of picks, and the catalogue. By default that is detected.
    window_end_s : float, default 12
        Waveforms are kept to this many seconds after each event's last pick, and to 10 at least.

    Returns
    -------
    Survey
        Ready for `relocate`.

    Raises
    ------
    InputError
        If a file is missing or cannot be read, `origin` is no latitude and longitude, no pick is at
        a known station, no waveform covers any event, or a grid covers no station. A waveform file
        that cannot be read only gets a note.

    Examples
    --------
    >>> import rainquake as rq
    >>> from pathlib import Path
    >>> _ = Path("picks.csv").write_text("event,station,phase,time\\n1,A,P,2002-08-12T10:00:01.25")
    >>> _ = Path("stations.csv").write_text("station,east_km,north_km,elevation_m\\nA,2,3,1500")
    >>> survey = rq.data.load_survey("picks.csv", "stations.csv")
    >>> survey.stations, str(survey.events[0].time)
    ({'A': (2.0, 3.0, -1.5)}, '2002-08-12T10:00:01.250000')
    """
    if origin and not (abs(origin[0]) <= 90 and abs(origin[1]) <= 360):
        raise InputError("The origin must be a latitude and a longitude, in degrees.")
    network = read_stations(Path(stations), LocalFrame(*origin) if origin else None)
    files = list(_list_files(picks))
    if not files:
        raise InputError("No file of picks was found.")
    by_file, file_notes, marks = zip(*(read_picks(path, options) for path in files), strict=True)
    events = merge_duplicates(list(chain(*by_file)))
    simulated = any(marks)
    notes = [*network.notes, *list(chain(*file_notes))[:8]]
    if catalog:
        origins = read_catalog(catalog, options)
        simulated = simulated or origins.simulated
        matched = with_catalog(events, origins)
        if missed := sum(new is old for new, old in zip(matched, events, strict=True)):
            notes.append(f"{Path(catalog).name} lacks {missed:,} of the {len(events):,} events.")
        events = matched
    places = _drop_remote_stations(network.places, events, notes)
    if paths := list(_list_files(waveforms)):
        events, waveform_notes = with_waveforms(
            events, paths, network.reversed_channels, window_end_s
        )
        events, sensor_notes = without_faint_sensors(events)
        notes += waveform_notes + sensor_notes
    else:
        notes.append("There are no waveforms, so there are no families and nothing is relocated.")
    velocity_model = None
    if velocity:
        velocity_model, assumptions = read_velocity(Path(velocity), network.frame)
        notes += [f"{Path(velocity).name}: {note}" for note in assumptions]
    ground = read_topography(Path(topography), network.frame) if topography else None
    if velocity and isinstance(velocity_model, VelocityGrid):
        notes += _coverage_notes(velocity_model.vp, places, velocity)
    if topography and ground:
        notes += _coverage_notes(ground, places, topography)
    return Survey(
        stations=places,
        events=tuple(events),
        frame=network.frame,
        velocity=velocity_model,
        topography=ground,
        reference=None if reference is None else reference.strip().upper(),
        simulated=simulated,
        name=files[0].name if len(files) == 1 else f"{len(files):,} files of picks",
        notes=tuple(notes),
        networks={p.station: p.network for e in events for p in e.picks if p.network}
        | network.networks,
    )
