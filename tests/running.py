"""A real server and a real browser, for the tests and the benchmarks."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import sync_playwright

BIN = Path(sys.executable).parent
CALLBACKS = "_dash-update-component"
_RELEASED_PORTS = []
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(url):
    with _DIRECT.open(url, timeout=60) as reply:
        return reply.read()


def post(url, body, content_type="application/json"):
    """The status and text of the reply."""
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    try:
        with _DIRECT.open(
            urllib.request.Request(url, body, {"Content-Type": content_type}), timeout=60
        ) as reply:
            return reply.status, reply.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


def callback_body(output, *inputs, state=()):
    """What Dash's renderer posts. Inputs and states are ("id.property", value)."""

    def named(name, **more):
        return dict(zip(("id", "property"), name.split("."), strict=True), **more)

    several = not isinstance(output, str)
    return {
        "output": f"..{'...'.join(output)}.." if several else output,
        "outputs": [*map(named, output)] if several else named(output),
        "inputs": [named(name, value=value) for name, value in inputs],
        "state": [named(name, value=value) for name, value in state],
        "changedPropIds": [name for name, _ in inputs],
    }


def explore_body(query, graph="counts", more=()):
    """What the browser posts for one of Explore's callbacks, with all of the view in its link."""
    tiles = "expected", "correlation", "gain_over_best_constant", "busiest_share"
    link, controls = ("link.data", query), [[]] * 4
    if graph == "counts":
        outputs = ["counts.figure", *(f"{id}.children" for id in ("relaxation", *tiles))]
        body = callback_body(outputs, ("pace.data", 1), state=[link])
        return body | {"state": body["state"] + controls}
    texts = "legend", "headline", "other-drivers", *(f"{id}-aside" for id in tiles)
    outputs = [
        *(f"{id}.figure" for id in ("cumulative", "scatter", "gain")),
        *(f"{id}.children" for id in texts),
    ]
    body = callback_body("scores-section.children" if more else outputs, *more, link)
    return body | {"inputs": body["inputs"] + controls[:2], "state": controls[2:]}


def explore(address, query, graph="counts", more=()):
    """The outputs by their ids, or the cause of a refusal."""
    status, text = post(address + CALLBACKS, explore_body(query, graph, more))
    if status != 200:
        return f"{status} {text}"
    reply = json.loads(text)
    return (
        reply["sideUpdate"]["trouble"]["children"] if "sideUpdate" in reply else reply["response"]
    )


def headline_for(address, query):
    reply = explore(address, query, "cumulative")
    return reply if isinstance(reply, str) else reply["headline"]["children"]


def free_port():
    """One that this process has used before if possible, since the browser's cache goes by port."""
    for port in (*_RELEASED_PORTS[-1:], 0):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)) as probe:
            del _RELEASED_PORTS[-1:]
            return probe.getsockname()[1]
    raise OSError("No port is free.")


class Server(str):
    """A server's address, with its process and its log."""


@contextmanager
def server(*command, port=None, cwd=None, ready="health", **environment):
    """Run a command in which {port} stands for a free port, until it answers."""
    port = port or free_port()
    with tempfile.NamedTemporaryFile("a+") as log:
        process = subprocess.Popen(
            [str(word).format(port=port) for word in command],
            cwd=cwd or tempfile.gettempdir(),
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        address = Server(f"http://127.0.0.1:{port}/")
        address.process, address.log = process, lambda: Path(log.name).read_text()
        try:
            for _ in range(2400):
                with suppress(OSError):
                    if ready(address) if callable(ready) else fetch(address + ready):
                        break
                if process.poll() is not None:
                    raise RuntimeError(f"The server stopped:\n{address.log()}")
                time.sleep(0.05)
            yield address
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            _RELEASED_PORTS.append(port)
            log.seek(0)
            print(log.read(), end="", file=sys.stderr)


def serve(*arguments, **options):
    """`rainquake serve`, which is gunicorn with two workers."""
    return server(BIN / "rainquake", "serve", *arguments, "--port", "{port}", **options)


def _chromium_path(*preferred):
    names = (
        os.environ.get("CHROMIUM", ""),
        *preferred,
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise RuntimeError("Chromium is needed. Install it, or set CHROMIUM to its path.")
    return path


@contextmanager
def chromium():
    """The browser as a visitor has it, for the benchmarks."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=_chromium_path())
        yield browser
        browser.close()


@contextmanager
def chromium_profile():
    """For the tests: a profile that keeps compiled scripts, in the windowless build if it is there.

    Each of the two halves the time that a page takes to open.
    """
    path = _chromium_path("chromium-headless-shell")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        profile = playwright.chromium.launch_persistent_context(folder, executable_path=path)
        yield profile
        profile.close()
