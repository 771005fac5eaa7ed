"""The server's settings. They come from the environment, so that every process agrees on them."""

import os
from pathlib import Path

from ..model.errors import InputError

STUDY_VARIABLE = "RAINQUAKE_STUDY"


def served_study_path() -> str | None:
    return os.environ.get(STUDY_VARIABLE) or None


def cache_folder(name: str) -> Path:
    """A private folder whose content can be deleted at any time."""
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    default = Path(base or Path.home() / ".cache") / "rainquake" / "cache"
    return _private(Path(os.environ.get("RAINQUAKE_CACHE") or default) / name, "RAINQUAKE_CACHE")


def studies_folder() -> Path:
    """Where the studies that visitors make are kept."""
    base = os.environ.get("XDG_DATA_HOME") or os.environ.get("LOCALAPPDATA")
    default = Path(base or Path.home() / ".local" / "share") / "rainquake" / "studies"
    return Path(os.environ.get("RAINQUAKE_STUDIES") or default)


def _private(folder: Path, variable: str) -> Path:
    """The cache holds pickles, so nobody else may be able to write to it."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if hasattr(os, "getuid") and folder.stat().st_uid != os.getuid():
            raise InputError(
                f"{folder} belongs to another user. Set {variable} to a folder of yours."
            )
        folder.chmod(0o700)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be used ({error.strerror}). Set {variable} to another folder."
        ) from None
    return folder
