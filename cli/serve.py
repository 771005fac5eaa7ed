"""The command `serve`."""

import gc
import os
from pathlib import Path

from rainquake.components.hosting.serving import DEFAULT_HOST, DEFAULT_PORT, DEFAULT_WORKERS, serve
from rainquake.components.hosting.settings import STUDY_VARIABLE

from .command import Commands, Options, add_command, add_study


def register(commands: Commands) -> None:
    parser = add_command(commands, "serve", _serve)
    add_study(parser, settable=False)
    parser.add_argument("--port", type=int, default=DEFAULT_PORT, help="by default %(default)s")
    parser.add_argument(
        "--host", default=DEFAULT_HOST, help="by default %(default)s, which is this machine alone"
    )
    parser.add_argument("--workers", type=int, default=DEFAULT_WORKERS, help="web processes")


def _serve(options: Options) -> None:
    if options.study is not None:
        os.environ[STUDY_VARIABLE] = str(Path(options.study).absolute())
    gc.disable()
    try:
        from rainquake.app import server  # built on import, from the environment
    finally:
        gc.enable()
    gc.freeze()  # what is loaded now stays, so the workers need never search it for garbage

    serve(server, options.host, options.port, options.workers, as_json=options.json)
