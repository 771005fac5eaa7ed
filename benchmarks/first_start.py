"""What installing the Locate page's packages adds to the first `make run`. It needs a network."""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from running import chromium, server

from .reporting import report, seconds
from .sizing import start_to_paint
from .slider import ROOT

_COMMANDS = (".venv/bin/rainquake", "serve", "--port", "{port}"), ("make", "run", "PORT={port}")


def _seconds_to_explore(browser: Any, set_up: Path, clone: Path, command: tuple[str, ...]) -> float:
    """In a copy of a clone that is set up, but has never run."""
    shutil.rmtree(clone, ignore_errors=True)
    shutil.copytree(set_up, clone, symlinks=True)
    serving = server(*command, cwd=clone, RAINQUAKE_CACHE=clone / ".scratch")
    return sum(start_to_paint(browser, serving, 4))


def installer_delay() -> None:
    run = partial(subprocess.run, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        clone = Path(folder, "rainquake")
        run(["git", "clone", ROOT, clone])
        setting_up = seconds(lambda: run(["make", ".venv/installed"], cwd=clone))
        timed = partial(_seconds_to_explore, browser, clone.rename(Path(folder, "set-up")), clone)
        alone, beside = np.median([[timed(each) for each in _COMMANDS] for _ in range(5)], axis=0)
    report("Setting up a fresh clone", setting_up, "s")
    report("Then to four painted plots, without the installer", alone, "s")
    report("The same beside the installer", beside, "s")
    report("One over the other", beside / alone, "x")
    whole = (setting_up + beside) / (setting_up + alone)
    report("The same with the set-up, which is the whole first start", whole, "x", at_most=1.2)
