"""Installs the Locate page's packages beside a running server: `waveforms.py PINS SERVER_PID`.

pip takes wheels only, and unpacks them into a folder apart. They move into the environment once all
are whole, so the server never imports half a package, and an interruption leaves none behind.
"""

import fcntl
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from importlib import metadata
from pathlib import Path

HOME = Path(sys.prefix)
BUSY = HOME / "waveforms.installing"
"""Kept fresh while this works. `data/surveys/installation.py` reads it."""
FAILED = HOME / "waveforms-failed.log"
STAGING = HOME / "waveforms.partial"
RETRY_AFTER_S = 24 * 3600
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", "--no-input"]
ENDINGS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


def version(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def missing(pins: Path) -> list[str]:
    pairs = (pin.split("==") for pin in pins.read_text().split())
    return [f"{name}=={wanted}" for name, wanted in pairs if version(name) != wanted]


def failed_lately(pins: Path) -> bool:
    since = max(pins.stat().st_mtime, time.time() - RETRY_AFTER_S)
    return FAILED.exists() and FAILED.stat().st_mtime > since


def stage(wanted: list[str], server: int) -> bool:
    """Whether pip succeeded. It runs at the lowest priority, and ends with the server."""
    STAGING.mkdir()
    options = ["--only-binary", ":all:", "--no-deps", "--retries", "2"]
    with (STAGING / "log").open("w") as log:
        pip = subprocess.Popen(
            ["nice", "-n", "19", *PIP, "install", *options, "-t", STAGING / "packages", *wanted],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | {"TMPDIR": str(STAGING)},
        )
    try:
        while pip.poll() is None:
            if os.getppid() != server:
                sys.exit()
            BUSY.touch()
            time.sleep(0.2)
    finally:
        pip.kill()
        pip.wait()
    return pip.returncode == 0


def move_in(wanted: list[str]) -> None:
    """obspy comes after what it imports, and the records of what is installed come last."""
    names = (pin.partition("==")[0] for pin in wanted)
    if outdated := [name for name in names if version(name)]:
        subprocess.run([*PIP, "uninstall", "--yes", *outdated], capture_output=True, check=False)
    packages = Path(sysconfig.get_path("platlib"))
    entries = (STAGING / "packages").iterdir()
    for entry in sorted(entries, key=lambda e: (e.suffix == ".dist-info", e.name == "obspy")):
        if entry.name not in ("bin", "share", "__pycache__"):
            shutil.rmtree(packages / entry.name, ignore_errors=True)
            entry.replace(packages / entry.name)


def install(wanted: list[str], server: int) -> None:
    if not version("setuptools"):  # obspy asks for it, and pip leaves it out of the pins
        wanted = [*wanted, "setuptools"]
    try:
        BUSY.touch()
        shutil.rmtree(STAGING, ignore_errors=True)
        print("The Locate page's packages are being installed meanwhile.", flush=True)
        whole = stage(wanted, server)
        signal.pthread_sigmask(signal.SIG_BLOCK, ENDINGS)
        if whole:
            move_in(wanted)
            FAILED.unlink(missing_ok=True)
            print("The Locate page is ready.")
        else:
            (STAGING / "log").replace(FAILED)
            print(
                f"The Locate page's packages could not be installed from wheels; {FAILED} says "
                'why. The other pages work. "make waveforms" tries again, from source if need be.'
            )
    finally:
        signal.pthread_sigmask(signal.SIG_BLOCK, ENDINGS)
        shutil.rmtree(STAGING, ignore_errors=True)
        BUSY.unlink(missing_ok=True)


def main(pins: Path, server: int) -> None:
    for ending in ENDINGS:  # a shell has its background jobs ignore Ctrl-C
        signal.signal(ending, lambda *_: sys.exit())
    with (HOME / "waveforms.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:  # another `make run` is at it
            return
        if (wanted := missing(pins)) and not failed_lately(pins):
            install(wanted, server)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
