"""`show`: the dashboard on a study that a program holds in memory."""

import atexit
import json
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.studies.bundle import STUDY_NAME, as_toml
from rainquake.data.studies.study_tables import write_study_tables
from rainquake.model import InputError, Study
from rainquake.model.arguments import check_types


def show(study: Study, *, port: int = 0, browser: bool = True) -> str:
    """Start the dashboard on a study, on this machine, and return its address.

    The study is written to a temporary folder and served on 127.0.0.1 by a process of its own, so
    the notebook stays free. Each call starts another server. All of them stop, and their folders
    are deleted, when the calling program ends.

    Parameters
    ----------
    study : Study
        The study that the dashboard opens with.
    port : int, default 0
        The port to listen on. With 0, any free one is taken.
    browser : bool, default True
        Whether to open the address in the web browser.

    Returns
    -------
    str
        The address, such as "http://127.0.0.1:8050/".

    Raises
    ------
    InputError
        If `study` is not a `Study`, or if the server does not start, as when the port is taken.

    Examples
    --------
    ``rq.show(rq.hochstaufen_example())`` opens the simulated example. It takes a study, not the
    path of its file:

    >>> import rainquake as rq
    >>> try:
    ...     rq.show("study.toml")
    ... except rq.InputError as error:
    ...     print(error)
    study must be a Study, not str. Open one with load_study(path).
    """
    check_types(show, {"study": study})
    folder = Path(tempfile.mkdtemp(prefix="rainquake-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_atomically(folder / STUDY_NAME, as_toml(write_study_tables(study, folder)))
    command = [sys.executable, "-m", "rainquake", "serve", str(folder), "--json"]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            [*command, "--port", str(port), "--workers", "1"],
            stdout=subprocess.PIPE,
            stderr=log,
            cwd=folder,
        )
    atexit.register(server.terminate)
    assert server.stdout is not None
    if not (line := server.stdout.readline()):
        raise InputError(f"The dashboard did not start. {(folder / 'log').read_text()[-500:]}")
    address = str(json.loads(line)["url"])
    _await_answer(urlsplit(address).port or 0)
    if browser:
        webbrowser.open(address)
    return address


def _await_answer(port: int) -> None:
    """The server names its address a moment before it listens."""
    for _ in range(100):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
            return
        time.sleep(0.1)
