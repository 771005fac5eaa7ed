"""Stops before pip would start a compiler, where the pinned packages have no wheels."""

import platform
import sys

if not (3, 11) <= sys.version_info[:2] <= (3, 14):
    sys.exit(
        "The pinned packages need Python 3.11 to 3.14. Name one, as in: make run PYTHON=python3.13"
    )
if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
    sys.exit(
        "The pinned packages have no wheels for Intel Macs. Use the Dockerfile, or let pip choose "
        "older ones: pip install --only-binary :all: ."
    )
