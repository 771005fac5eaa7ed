"""What installing the Locate page's packages adds to the first `make run`. It needs a network."""

import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from running import chromium, server

from .reporting import report, seconds
from .sizing import PAINTED

_CHECKOUT = Path(__file__).resolve().parents[1]
_COMMANDS = (".venv/bin/rainquake", "serve", "--port", "{port}"), ("make", "run", "PORT={port}")


def _seconds_to_explore(browser: Any, set_up: Path, clone: Path, command: tuple[str, ...]) -> float:
    """In a copy of a clone that is set up, but has never run."""
    shutil.rmtree(clone, ignore_errors=True)
    shutil.copytree(set_up, clone, symlinks=True)
    start = time.perf_counter()
    with (
        server(*command, cwd=clone, RAINQUAKE_CACHE=clone / ".scratch") as address,
        browser.new_page(viewport={"width": 1440, "height": 900}) as page,
    ):
        page.goto(address, wait_until="commit")
        page.wait_for_function(PAINTED, arg=4, timeout=120_000)
        return time.perf_counter() - start


def installer_delay() -> None:
    run = partial(subprocess.run, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        clone = Path(folder, "rainquake")
        run(["git", "clone", _CHECKOUT, clone])
        setting_up = seconds(lambda: run(["make", ".venv/installed"], cwd=clone))
        timed = partial(_seconds_to_explore, browser, clone.rename(Path(folder, "set-up")), clone)
        alone, beside = np.median([[timed(each) for each in _COMMANDS] for _ in range(5)], axis=0)
    report("Setting up a fresh clone", setting_up, "s")
    report("Then to four painted plots, without the installer", alone, "s")
    report("The same beside the installer", beside, "s")
    report("One over the other", beside / alone, "x")
    whole = (setting_up + beside) / (setting_up + alone)
    report("The same with the set-up, which is the whole first start", whole, "x", at_most=1.2)
