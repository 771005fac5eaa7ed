"""The `rainquake` command."""

from .commands import main

__all__ = ["main"]
