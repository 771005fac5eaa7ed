"""A survey from its files."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...model.errors import InputError
from ...model.local_frame import LocalFrame
from ...model.location.ground import Gridded, VelocityGrid
from ...model.location.survey import Stations, Survey
from ..catalog import read_catalog
from ..readers.opening import naming
from .ground import read_topography, read_velocity
from .picks import merged, read_picks, with_catalog
from .stations import read_stations
from .waveforms import with_waveforms

File = str | os.PathLike[str]
_LONGEST_WINDOW_S = 12.0


def _files(given: File | Iterable[File]) -> Iterator[Path]:
    for path in map(Path, [given] if isinstance(given, str | os.PathLike) else given):
        if not path.exists():
            raise InputError(f"{path.name}: There is no such file.")
        yield from (
            sorted(p for p in path.rglob("[!.]*") if p.is_file()) if path.is_dir() else [path]
        )


def _cover(grid: Gridded, stations: Stations, path: File) -> list[str]:
    (west, east), (south, north) = (axis[[0, -1]] for axis in grid.axes[:2])
    outside = [
        name
        for name, (x, y, _) in stations.items()
        if not (west <= x <= east and south <= y <= north)
    ]
    if len(outside) == len(stations):
        with naming(Path(path)):
            raise InputError("It covers none of the stations. Give both in the same coordinates.")
    return [
        f"{Path(path).name} does not reach {', '.join(outside[:8])}: its edge's values go on."
    ] * bool(outside)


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
    window_end_s: float = _LONGEST_WINDOW_S,
) -> Survey:
    """Picks and waveforms may each be several files or folders.

    `catalog` adds magnitudes and origin times. `origin` is the latitude and longitude from which
    kilometres count. Waveforms are kept to `window_end_s` after each event's last pick.
    """
    if origin and not (abs(origin[0]) <= 90 and abs(origin[1]) <= 360):
        raise InputError("The origin must be a latitude and a longitude, in degrees.")
    network = read_stations(Path(stations), LocalFrame(*origin) if origin else None)
    files = list(_files(picks))
    if not files:
        raise InputError("No file of picks was found.")
    read = [read_picks(path) for path in files]
    events, simulated = (
        merged([event for each in read for event in each[0]]),
        any(each[2] for each in read),
    )
    notes = [*network.notes, *[note for each in read for note in each[1]][:8]]
    if catalog:
        listed = read_catalog(catalog)
        events, simulated = with_catalog(events, listed), simulated or listed.simulated
    if paths := list(_files(waveforms)):
        events, faults = with_waveforms(events, paths, network.reversed_channels, window_end_s)
        notes += faults
    else:
        notes.append("There are no waveforms, so there are no families and nothing is relocated.")
    rock = read_velocity(Path(velocity), network.frame) if velocity else None
    ground = read_topography(Path(topography), network.frame) if topography else None
    if velocity and isinstance(rock, VelocityGrid):
        notes += _cover(rock.vp, network.places, velocity)
    if topography and ground:
        notes += _cover(ground, network.places, topography)
    return Survey(
        stations=network.places,
        events=tuple(events),
        frame=network.frame,
        velocity=rock,
        topography=ground,
        reference=reference and reference.strip().upper(),
        simulated=simulated,
        name=files[0].name if len(files) == 1 else f"{len(files):,} files of picks",
        notes=tuple(notes),
    )
