"""What the Data page's buttons, inputs and uploads do to the stored study."""

import tempfile
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import flask

from ...data import read_weather
from ...data.bundle import Settings, write_bundle
from ...data.drafting import KINDS, from_bundle, with_file, with_values
from ...data.exports import file_stem
from ...data.readers.limits import MAX_FILE_BYTES, check_size
from ...model.errors import InputError
from ..routes import requested_view, with_plain_errors
from ..studies import copy_of_served, owner, study_store
from ..view import View, parse_view

_CHUNK_BYTES = 1 << 20
_LONGEST_NAME = 120


def with_sliders(settings: Settings, view: View) -> Settings:
    """The settings with the view's parameters, if the visitor has moved any."""
    if view.parameters == view.study.parameters:
        return settings
    return settings | {"parameters": asdict(view.parameters)}


def _with_following_test(settings: Settings, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """When the fit period moves, its neighbours make room."""
    periods = settings.get("periods")
    if not periods or not values.get("periods.fit"):
        return values
    try:
        first, last = map(date.fromisoformat, values["periods.fit"])
    except (ValueError, TypeError):
        return values  # the study's own check names the fault
    follows = periods["test"][0] == periods["fit"][1] or periods["test"][0] < last
    test = (last, periods["test"][1]) if follows else periods["test"]
    return {
        "periods.test": test,
        "periods.start": min(periods.get("start", first), first),
        **values,
    }


def apply(request: Mapping[str, Any], token: str | None) -> tuple[str | None, str]:
    """Carry out a request. Returns the token to show next, and a word on what was done."""
    store = study_store()
    settings = store.read(token)
    if "set" in request:
        return store.add(
            with_values(store, settings, _with_following_test(settings, request["set"]))
        ), ""
    if "copy" in request:
        return store.add(copy_of_served()), ""
    if "forget" in request:
        store.forget(owner(), str(request["forget"]))
    if "save" in request:
        name = str(settings.get("name", "")).strip()
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"Give the study a name first, of up to {_LONGEST_NAME} characters.")
        token = store.add(with_sliders(settings, parse_view(request["query"])))
        store.save(owner(), name, token)
        return token, f'Saved as "{name}".'
    return token, ""


def upload() -> dict[str, str]:
    """The page shows an upload's fault itself; a browser would log a status of 400 or more."""
    try:
        return _upload()
    except InputError as error:
        return {"error": str(error)}


def _upload() -> dict[str, str]:
    """The body is the file itself, so that it streams to disk and is never held as base64."""
    request, store = flask.request, study_store()
    kind = request.args.get("kind", "")
    # Another site's page cannot send this type without the server's leave.
    if request.mimetype != "application/octet-stream" or kind not in (*KINDS, "bundle", "forecast"):
        flask.abort(400)
    check_size(request.content_length or 0)
    request.max_content_length = MAX_FILE_BYTES + _CHUNK_BYTES
    settings = {} if kind == "bundle" else store.read(request.args.get("study"))
    with store.scratch() as folder:
        chunks = iter(lambda: request.stream.read(_CHUNK_BYTES), b"")
        path = store.receive(folder, request.args.get("name", ""), chunks)
        if path.stat().st_size != (request.content_length or path.stat().st_size):
            raise InputError(f"{path.name} did not arrive whole. Try again.")
        if kind == "forecast":
            read_weather(path)
            return {"coming": "file", "forecast": store.keep(path)}
        changed = (
            from_bundle(store, path) if kind == "bundle" else with_file(store, settings, kind, path)
        )
    return {"study": store.add(changed)}


@with_plain_errors
def export() -> flask.Response:
    view, store = requested_view(), study_store()
    if "study" not in view.query:
        raise InputError("Open a study on the Data page to export it.")
    stream = tempfile.TemporaryFile()  # noqa: SIM115  (Flask closes it once it is sent)
    write_bundle(with_sliders(store.read(view.query["study"]), view), store.locate, stream)
    stream.seek(0)
    return flask.send_file(stream, "application/zip", True, f"{file_stem(view.study)}.zip")
