"""Which study a request is about."""

from functools import cache

from ..data import hochstaufen_example, load_study
from ..model.study import Study
from .settings import served_study_path


@cache
def served_study() -> Study:
    """The study that the server was started with."""
    path = served_study_path()
    return load_study(path) if path else hochstaufen_example()


def study_for(token: str | None) -> Study:
    return served_study()
