"""Where Rainquake keeps its files. Each place can be set in the environment."""

import os
from pathlib import Path

from rainquake.model import InputError


def _place(variable: str, xdg_variable: str, under_home: str, name: str) -> Path:
    if chosen := os.environ.get(variable):
        return Path(chosen).absolute()
    try:
        base = os.environ.get(xdg_variable) or os.environ.get("LOCALAPPDATA")
        return Path(base or Path.home() / under_home, "rainquake", name).absolute()
    except RuntimeError:
        raise InputError(f"This user has no home folder. Set {variable} to a folder.") from None


def cache_folder(name: str) -> Path:
    """A folder whose content can be deleted at any time. It holds pickles, so it is private."""
    folder = _place("RAINQUAKE_CACHE", "XDG_CACHE_HOME", ".cache", "cache") / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        foreign = hasattr(os, "getuid") and folder.stat().st_uid != os.getuid()
        if not foreign:
            folder.chmod(0o700)
            return folder
        cause = "it belongs to another user"
    except OSError as error:
        cause = str(error.strerror)
    raise InputError(f"The cache's folder cannot be used: {cause}. Set RAINQUAKE_CACHE to another.")


def studies_folder() -> Path:
    """Where the studies that visitors make are kept. This is their only copy."""
    return _place("RAINQUAKE_STUDIES", "XDG_DATA_HOME", ".local/share", "studies")
