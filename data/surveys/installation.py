"""Whether `make run` is still installing obspy and eikonalfm beside the server."""

import sys
import time
from pathlib import Path

from rainquake.model.location.optional_packages import has_extra

_BUSY = Path(sys.prefix, "waveforms.installing")
"""The installer keeps this file fresh. A stale one is from a run that was killed."""
_STALE_S = 30


def is_installing() -> bool:
    try:
        return time.time() - _BUSY.stat().st_mtime < _STALE_S
    except OSError:
        return False


def is_ready() -> bool:
    return not is_installing() and has_extra()
