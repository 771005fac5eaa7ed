"""The commands `export`, `studies` and `prune`."""

import tempfile
from dataclasses import asdict
from pathlib import Path

from rainquake.data import hochstaufen_example
from rainquake.data.atomic_writes import atomic_stream, write_atomically
from rainquake.data.exports.results import study_record
from rainquake.data.folders import studies_folder
from rainquake.data.studies.bundle import STUDY_NAME, as_toml, write_bundle
from rainquake.data.studies.pruning import unused_files
from rainquake.data.studies.store import Store
from rainquake.data.studies.study_file import build_study, open_study
from rainquake.data.studies.study_tables import write_study_tables
from rainquake.model import InputError

from .command import Commands, Options, Result, add_command, add_study


def register(commands: Commands) -> None:
    parser = add_command(commands, "export", _export)
    add_study(parser, settable=False)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.zip")
    add_command(commands, "studies", _studies)
    parser = add_command(commands, "prune", _prune)
    parser.add_argument("--older-than", type=float, default=7, metavar="DAYS", help="by default 7")
    parser.add_argument(
        "--delete", action="store_true", help="delete them; without it, only list them"
    )


def _export(options: Options) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(options.study or f"{folder}/{STUDY_NAME}")
        if options.study is None:
            write_atomically(
                source, as_toml(write_study_tables(hochstaufen_example(), source.parent))
            )
        with open_study(source) as (settings, locate):
            study = build_study(settings, locate)
            with atomic_stream(Path(options.output)) as stream:
                write_bundle(settings, locate, stream)
    return Result(study_record(study) | {"path": options.output}, f"Wrote {options.output}")


def _studies(options: Options) -> Result:
    saved = Store(studies_folder()).saved(None)
    lines = [f"{entry.saved[:10]}  /?study={entry.token}  {entry.name}" for entry in saved]
    record = {"studies": [asdict(entry) for entry in saved]}
    return Result(record, "\n".join(lines) or "No study is saved.")


def _prune(options: Options) -> Result:
    if not options.older_than >= 0:
        raise InputError("--older-than must be 0 days or more.")
    unused = unused_files(Store(studies_folder()), options.older_than)
    lines = [f"{file.size / 1e6:8.1f} MB  {file.path}" for file in unused]
    total = f"{len(unused):,} files ({sum(file.size for file in unused) / 1e6:,.1f} MB)"
    if not unused:
        lines.append(f"No file older than {options.older_than:g} days is unused.")
    elif options.delete:
        for file in unused:
            try:
                file.path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"{file.path} cannot be deleted: {error.strerror}.") from None
        lines.append(f"Deleted {total}.")
    else:
        lines.append(
            f"No saved study uses these {total}. Nothing was deleted: --delete does that. Links to "
            "unsaved studies, and to Injection and Locate uploads, would then lose them."
        )
    files = [{"path": str(file.path), "bytes": file.size} for file in unused]
    return Result({"files": files, "deleted": options.delete}, "\n".join(lines))
