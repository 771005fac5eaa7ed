"""Which study a request is about, and whose list of saved studies it may see."""

from functools import cache, lru_cache
from pathlib import Path

import flask

from ..data import hochstaufen_example, load_study
from ..data.bundle import Settings
from ..data.drafting import written_out
from ..data.folders import studies_folder
from ..data.proposals import propose_periods
from ..data.store import Store, is_token, new_token
from ..data.study_file import build_study, opened, study_catalog, study_weather
from ..model.errors import InputError
from ..model.study import Study
from .hosting.settings import read_only, served_path, storage_bytes

_OWNER_COOKIE = "rainquake-owner"
_COOKIE_LIFE_S = 400 * 86_400
"""The longest that browsers allow. Each visit to the Data page renews it."""


def study_store() -> Store:
    return Store(studies_folder(), storage_bytes(), read_only())


@cache
def served_study() -> Study:
    """The study that the server was started with."""
    path = served_path()
    return load_study(path) if path else hochstaufen_example()


def copy_of_served() -> Settings:
    """Settings for the served study, with its files in the store, so that it can be edited."""
    store = study_store()
    if path := served_path():
        with opened(Path(path)) as (settings, locate):
            return store.adopt(settings, locate)
    with store.scratch() as folder:
        return store.adopt(written_out(served_study(), Path(folder)), Path(folder).joinpath)


def study_for(token: str | None) -> Study:
    return _stored_study(token) if token else served_study()


@lru_cache(maxsize=8)
def _stored_study(token: str) -> Study:
    store = study_store()
    return finished_study(store.read(token), store)


def finished_study(settings: Settings, store: Store) -> Study:
    """Raises `InputError` with the next thing that a draft needs."""
    if "weather" not in settings:
        raise InputError("The study needs a weather file. Add one on the Data page.")
    if "periods" not in settings:  # none could be proposed, and this says why
        catalog = study_catalog(settings, store.locate)[0] if "catalog" in settings else None
        settings = settings | {
            "periods": vars(propose_periods(study_weather(settings, store.locate), catalog))
        }
    if not {"latitude", "longitude"} <= settings.get("site", {}).keys():
        raise InputError(
            "The study needs its site's latitude and longitude. Give them on the Data page."
        )
    return build_study(settings, store.locate)


def owner() -> str:
    """The visitor's secret, from a cookie that scripts cannot read. It is set if there is none."""
    known = flask.request.cookies.get(_OWNER_COOKIE)
    secret = str(flask.g.setdefault("owner", known if is_token(known) else new_token()))

    @flask.after_this_request
    def remember(response: flask.Response) -> flask.Response:
        secure = flask.request.is_secure
        response.set_cookie(
            _OWNER_COOKIE, secret, _COOKIE_LIFE_S, httponly=True, samesite="Lax", secure=secure
        )
        return response

    return secret
