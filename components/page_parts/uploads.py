"""Drop zones, and the route that streams their files. `dcc.Upload` would hold them in memory."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from pathlib import Path

import flask
from dash import Dash, html

from rainquake.data.readers.limits import MAX_FILE_BYTES, check_size
from rainquake.data.readers.questions import SettingError
from rainquake.data.studies.store import Store
from rainquake.model import InputError

from .messages import in_page_words
from .studies import study_store
from .widgets import aria, data

Receiver = Callable[[Store, Path, str | None], dict[str, str]]
"""Takes a file and the current study's token, and returns the keys of the view to change."""
LIST_SUFFIX = ".list"
_CHUNK_BYTES = 1 << 20


def drop_zone(kind: str, label: str, hint: str = "", *, several: bool = False) -> html.Button:
    """`kind` names a `Receiver`. assets/page_parts/uploads.js does the sending."""
    attributes = data(upload=kind, several=several, most_bytes=MAX_FILE_BYTES) | aria(label=label)
    return html.Button([html.B(label), html.Small(hint)], className="drop", **attributes)


def attachment_to(
    key: str, read: Callable[[Path], object], *, settable: bool = False, **more: str
) -> Receiver:
    """Keeps a file that reads, or with `settable` one that a setting would make read."""

    def receive(store: Store, path: Path, token: str | None) -> dict[str, str]:
        with suppress(SettingError) if settable else nullcontext():
            read(path)
        return {key: store.keep(path), **more}

    return receive


def list_to(key: str) -> Receiver:
    """Keeps the stored names of several files, one a line, which the browser sends last."""
    return attachment_to(key, lambda path: None)


def register(app: Dash, receivers: Mapping[str, Receiver]) -> None:
    def upload() -> dict[str, str]:
        """The page shows a fault itself; a browser would log a status of 400 or more."""
        try:
            return _upload(receivers)
        except InputError as error:
            return {"error": in_page_words(str(error))}

    app.server.add_url_rule("/_upload", "upload", upload, methods=["POST"])


def _upload(receivers: Mapping[str, Receiver]) -> dict[str, str]:
    """The body is the file itself, so that it streams to disk and is never held as base64."""
    request = flask.request
    store = study_store()
    kind = request.args.get("kind", "")
    # Another site's page cannot send this type without the server's leave.
    if request.mimetype != "application/octet-stream" or kind not in receivers:
        flask.abort(400)
    check_size(request.content_length or 0)
    request.max_content_length = MAX_FILE_BYTES + _CHUNK_BYTES
    with store.scratch() as folder:
        chunks = iter(lambda: request.stream.read(_CHUNK_BYTES), b"")
        path = store.receive(folder, request.args.get("name", ""), chunks)
        if path.stat().st_size != (request.content_length or path.stat().st_size):
            raise InputError(f"{path.name} did not arrive whole. Try again.")
        return receivers[kind](store, path, request.args.get("study"))
