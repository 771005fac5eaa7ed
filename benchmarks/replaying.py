"""Recording a browser's requests, and sending them again as that browser would."""

import gzip
import json
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from queue import LifoQueue
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Page

from rainquake.components.page_parts.ids import TROUBLE

_CONNECTIONS = 6
_QUIET_S = 2.0
_TIMEOUT_S = 120
_HEADERS = {"Accept-Encoding": "gzip, deflate", "Content-Type": "application/json"}
"""Without HTTPS, browsers offer no better compression to another machine."""


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: bytes | None
    after: tuple[int, ...]
    """The earlier requests that had been answered when the browser made this one."""


@dataclass(frozen=True)
class Reply:
    seconds: float
    """From the start of the visit."""
    error: str | None


def record(page: Page, *steps: Callable[[Page], None]) -> list[list[Request]]:
    """The requests of each step. It lasts until the page has asked for nothing for a while."""
    made: dict[Any, Request] = {}
    answered: list[int] = []

    def note(request: Any) -> None:
        address = urlsplit(request.url)
        if address.scheme == "http":
            path = f"{address.path}?{address.query}".removesuffix("?")
            made[request] = Request(request.method, path, request.post_data_buffer, (*answered,))

    def note_the_answer(request: Any) -> None:
        if request in made:
            answered.append(list(made).index(request))

    page.on("request", note)
    page.on("requestfinished", note_the_answer)
    page.on("requestfailed", note_the_answer)
    recorded = []
    for step in steps:
        first = len(made)
        step(page)
        seen = -1
        while not seen == len(answered) == len(made):
            seen = len(answered)
            page.wait_for_timeout(1e3 * _QUIET_S)
        recorded.append(list(made.values())[first:])
    return recorded


def _error(connection: HTTPConnection, request: Request) -> str | None:
    connection.request(request.method, request.path, request.body, _HEADERS)
    reply = connection.getresponse()
    content = reply.read()
    if reply.status >= 400:
        return f"status {reply.status}"
    if request.method != "POST" or not content:
        return None
    answer = json.loads(
        gzip.decompress(content) if reply.getheader("Content-Encoding") else content
    )
    trouble = answer.get("sideUpdate", {}).get(TROUBLE, {}).get("children")
    return str(trouble) if trouble else None


def _send(connection: HTTPConnection, request: Request) -> str | None:
    """A browser asks again, unseen, if the server has closed a connection that lay idle."""
    try:
        if connection.sock:
            with suppress(ConnectionError):
                return _error(connection, request)
            connection.close()
        return _error(connection, request)
    except (OSError, HTTPException) as error:
        connection.close()
        return repr(error)


def replay(address: str, requests: Sequence[Request], start: float) -> list[Reply]:
    """One visit with an empty browser cache. It begins when `time.perf_counter` is at `start`."""
    idle: LifoQueue[HTTPConnection] = LifoQueue()
    for _ in range(_CONNECTIONS):
        idle.put(HTTPConnection(urlsplit(address).netloc, timeout=_TIMEOUT_S))

    def ask(request: Request) -> Reply:
        connection = idle.get()
        try:
            error = _send(connection, request)
        finally:
            idle.put(connection)
        return Reply(time.perf_counter() - start, error and f"{request.path}: {error}")

    replies: list[Future[Reply]] = []
    time.sleep(max(start - time.perf_counter(), 0))
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        for request in requests:
            wait([replies[earlier] for earlier in request.after])
            replies.append(pool.submit(ask, request))
    for connection in idle.queue:
        connection.close()
    return [reply.result() for reply in replies]
