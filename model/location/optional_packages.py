"""The optional packages that reading waveforms and locating earthquakes need."""

import sys
import time
from importlib.util import find_spec
from pathlib import Path

from rainquake.model.errors import InputError

INSTALL_COMMAND = "pip install obspy eikonalfm"
_BUSY = Path(sys.prefix, "waveforms.installing")
"""The installer of `make run` keeps this file fresh. A stale one is from a run that was killed."""
_STALE_S = 30


def is_installing() -> bool:
    try:
        return time.time() - _BUSY.stat().st_mtime < _STALE_S
    except OSError:
        return False


def has_extra() -> bool:
    return not is_installing() and all(find_spec(name) for name in ("obspy", "eikonalfm"))


def require_extra() -> None:
    if is_installing():
        raise InputError("This needs two packages that are being installed. Try again in a minute.")
    if not has_extra():
        raise InputError(
            f'This needs two more packages. Run "{INSTALL_COMMAND}" where Rainquake is installed, '
            'or "make waveforms" in a checkout.'
        )
