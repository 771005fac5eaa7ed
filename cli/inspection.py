"""The command `inspect`, and the flags that say how to read a data file."""

import argparse
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import tomli_w

from rainquake.data import Inspection, ReadOptions, inspect_file
from rainquake.data.readers.options import CHOICES, POINTING
from rainquake.data.readers.questions import as_flags
from rainquake.data.studies.schema import MECHANISM_SETTINGS
from rainquake.data.studies.study_file import from_settings

from .command import Commands, Options, Result, add_command, pairs


def register(commands: Commands) -> None:
    parser = add_command(commands, "inspect", _inspect)
    parser.add_argument("file", metavar="FILE")
    add_read_flags(parser)


def add_read_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("how to read the file, where it does not say")
    add_pointing_flags(flags)
    for name, choices in CHOICES.items():
        if name not in POINTING:
            flags.add_argument("--" + name.replace("_", "-"), metavar="|".join(choices))
    flags.add_argument("--time-zone", metavar="ZONE", help='such as "Europe/Zurich" or "+09:00"')
    flags.add_argument("--time-origin", metavar="TIME", help="day zero of times given as days")
    flags.add_argument("--rain-day-starts-utc", type=float, metavar="HOUR")
    flags.add_argument("--missing-value", type=float, metavar="X", help="a code for a gap")
    flags.add_argument("--encoding", metavar="NAME", help="such as cp1250 or shift_jis")
    hint = "name a column, as in --column rain=RR24 or --column rain=3"
    flags.add_argument("--column", action="append", default=[], metavar="ROLE=HEADER", help=hint)


def add_pointing_flags(flags: Any, prefix: str = "") -> None:
    def add(name: str, metavar: str, hint: str, **more: Any) -> None:
        flags.add_argument(f"--{prefix}{name}", metavar=metavar, help=hint, **more)

    add("separator", "NAME", ", ".join(CHOICES["separator"]))
    add("header-row", "LINE", "counted from 1, or 0 for none", type=int)
    add("first-row", "LINE", "the first line of data", type=int)
    add("last-row", "LINE", "the last line of data", type=int)
    add("date-format", "FORMAT", 'such as DD.MM.YYYY or "decimal years"')
    add("time-format", "FORMAT", "such as hhmm or minutes")
    add("rows-with", "HEADER=TEXT", "keep only these rows", action="append", default=[])


def pointing(options: Options, prefix: str = "") -> dict[str, Any]:
    given = {name: getattr(options, prefix + name) for name in POINTING}
    return given | {"rows_with": pairs(given["rows_with"], "--rows-with")}


def read_options(options: Options) -> ReadOptions:
    columns = {"columns": pairs(options.column, "--column")}
    return from_settings(ReadOptions, vars(options) | pointing(options) | columns)


def _inspect(options: Options) -> Result:
    found = inspect_file(options.file, read_options(options))
    record = asdict(found)
    record |= record.pop("figures")
    lines = [f"{found.kind.capitalize()} ({found.format}), {found.rows:,} rows"]
    lines += [f"From {found.start} to {found.end}"] if found.start else []
    lines += [f"{name}: {value:,.6g}" for name, value in found.figures.items() if value is not None]
    roles = ", ".join(f'{role} "{name}"' for role, name in found.columns.items())
    lines.append(f"Columns: {roles}")
    if settings := {**found.layout, **found.settings}:
        lines.append(f"Read with: {as_flags(settings)}")
    lines += [f"Note: {note}" for note in found.notes]
    if found.kind != "flow":  # which no study holds
        record["study_entry"] = _study_entry(options, found)
        lines += ["", "To read it so in a study file:", "", record["study_entry"]]
    return Result(record, "\n".join(lines))


def _study_entry(options: Options, found: Inspection) -> str:
    """The file's table in TOML, with all that was given or found."""
    given = read_options(options)
    settings = {**found.layout, **found.settings}
    named = {
        role: header for role, header in found.columns.items() if header[:1] + header[-1:] != "()"
    }
    if columns := {
        **(named if found.layout and found.format == "plain table" else {}),
        **given.columns,
    }:
        settings["columns"] = columns
    if found.kind == "mechanisms":
        own = {
            f"mechanism_{name}": settings[name] for name in MECHANISM_SETTINGS if name in settings
        }
        title, settings = "[site]", {"mechanisms": options.file, **own}
    else:
        title = "[catalog]" if found.kind == "catalog" else f"[[{found.kind}]]"
        settings = {"file": options.file, **settings}
    lines = [title, *(f"{name} = {_toml_value(value)}" for name, value in settings.items())]
    if found.kind == "series":
        lines.append('acts_as = "index"  # or "load", "coulomb_stress" or "pore_pressure"')
    return "\n".join(lines)


def _toml_value(value: Any) -> str:
    """
    >>> print(_toml_value({"rain": "RR (mm)", "site name": "Sion"}))
    { rain = "RR (mm)", "site name" = "Sion" }
    """
    if isinstance(value, Mapping):
        return "{ " + ", ".join(tomli_w.dumps(dict(value)).splitlines()) + " }"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").strip()
