"""The commands `download`, `export` and `studies`."""

import sys
import tempfile
from dataclasses import asdict, fields, replace
from datetime import date
from pathlib import Path
from typing import Any

from rainquake.data import hochstaufen_example
from rainquake.data.atomic import write, written
from rainquake.data.bundle import STUDY_NAME, as_toml, write_bundle
from rainquake.data.drafting import written_out
from rainquake.data.exports import study_record
from rainquake.data.folders import studies_folder
from rainquake.data.services.places import DEFAULT_YEARS, PLACES, Place, download
from rainquake.data.services.registry import EVENT_SERVICES
from rainquake.data.store import Store
from rainquake.data.study_file import build_study, load_study, opened
from rainquake.model.errors import InputError

from .command import Commands, Options, Result, about, add_command, add_study


def register(commands: Commands) -> None:
    parser = add_command(commands, "download", _download)
    parser.add_argument("place", nargs="?", choices=list(PLACES), help="a ready-made place")
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER")
    for name in ("latitude", "longitude", "radius-km", "min-magnitude"):
        parser.add_argument(f"--{name}", type=float)
    for name in ("first-year", "last-year", "dwd-station"):
        parser.add_argument(f"--{name}", type=int)
    parser.add_argument("--events", choices=[*EVENT_SERVICES, "none"], help="by default usgs")
    parser.add_argument("--name")

    parser = add_command(commands, "export", _export)
    add_study(parser, settable=False)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.zip")
    add_command(commands, "studies", _studies)


def _show_progress(share: float) -> None:
    if sys.stderr.isatty():
        print(
            f"\rDownloading {share:4.0%}",
            end="\n" if share >= 1 else "",
            file=sys.stderr,
            flush=True,
        )


def _download(options: Options) -> Result:
    given: dict[str, Any] = {
        r.name: v for r in fields(Place) if (v := getattr(options, r.name, None)) is not None
    }
    if given.get("events") == "none":
        given["events"] = None
    if options.place:
        place = replace(PLACES[options.place], **given)
    elif {"latitude", "longitude"} <= given.keys():
        year = date.today().year
        given = {"first_year": year - DEFAULT_YEARS, "last_year": year - 1} | given
        place = Place(**given)
    else:
        raise InputError("Name a ready-made place, or give --latitude and --longitude.")
    path = Path(options.output) / STUDY_NAME
    if path.exists():
        raise InputError(f"{path} exists already. Choose another folder.")
    write(path, as_toml(download(place, path.parent, _show_progress)))
    study = load_study(path)
    return Result(
        study_record(study) | {"path": str(path)}, about(study, [f"Next: rainquake fit {path}"])
    )


def _export(options: Options) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(options.study or f"{folder}/{STUDY_NAME}")
        if options.study is None:
            write(source, as_toml(written_out(hochstaufen_example(), source.parent)))
        with opened(source) as (settings, locate):
            study = build_study(settings, locate)
            with written(Path(options.output)) as stream:
                write_bundle(settings, locate, stream)
    return Result(study_record(study) | {"path": options.output}, f"Wrote {options.output}")


def _studies(options: Options) -> Result:
    saved = Store(studies_folder()).saved(None)
    lines = [f"{entry.saved[:10]}  /?study={entry.token}  {entry.name}" for entry in saved]
    return Result(
        {"studies": [asdict(entry) for entry in saved]}, "\n".join(lines) or "No study is saved."
    )
