"""The command line's shell: it picks a command, prints its result and reports bad input."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from ..model.errors import InputError
from . import (
    briefing,
    catalogue,
    files,
    forecasting,
    injection,
    judging,
    locating,
    serving,
    studies,
    sweeping,
)

BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message}. See {self.prog} --help.\n")


def build_parser() -> argparse.ArgumentParser:
    # Abbreviated flags are off, so that a new flag can never break a script.
    parser = _Parser(
        prog="rainquake",
        description="Do rain, heat and tides trigger earthquakes here?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("rainquake"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (
        serving,
        forecasting,
        judging,
        briefing,
        files,
        catalogue,
        injection,
        locating,
        studies,
        sweeping,
    ):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 0, or 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may have no σ
    options = build_parser().parse_args(arguments)
    try:
        if result := options.run(options):
            print(json.dumps(result.record, allow_nan=False) if options.json else result.text)
            sys.stdout.flush()
    except InputError as error:
        print(f"rainquake: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
