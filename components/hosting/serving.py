"""Running the web server: gunicorn, or Flask's own on Windows and macOS, where it cannot fork."""

import json
import logging
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from werkzeug.serving import make_server

from rainquake.model import InputError

from .settings import may_fork, prefix

DEFAULT_HOST = "127.0.0.1"
CLASSROOM_HOST = "0.0.0.0"
DEFAULT_PORT = 8050
DEFAULT_WORKERS = 2
LISTENER = "RAINQUAKE_LISTENER"
"""The key of the `Listener` in the Flask app's config."""
_THREADS = 8
_OPEN_FILES = 4096


@dataclass(frozen=True)
class Listener:
    host: str
    ip: str
    """What the host's name stands for."""
    port: int

    def address(self, host: str) -> str:
        return f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"

    def url(self, host: str) -> str:
        return f"http://{self.address(host)}{prefix()}"


def print_address(listener: Listener, *, as_json: bool = False) -> None:
    url = listener.url(listener.host)
    print(json.dumps({"url": url}) if as_json else f"Rainquake is at {url}", flush=True)


def _allow_more_open_files() -> None:
    """macOS starts with 256, and each visitor's browser opens six connections."""
    if sys.platform != "win32":
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= now < _OPEN_FILES:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (_OPEN_FILES, most))


def _serve_in_threads(server: Any, listener: Listener) -> None:
    """`server.run` would print a banner and each request, which scroll the address away."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    _allow_more_open_files()
    make_server(listener.host, listener.port, server, threaded=True).serve_forever()


def serve(
    server: Any,
    host: str = DEFAULT_HOST,
    port: int = DEFAULT_PORT,
    workers: int = DEFAULT_WORKERS,
    *,
    announce: Callable[[Listener], None] = print_address,
) -> None:
    """Serve until interrupted. Port 0 takes any free one."""
    if workers < 1:
        raise InputError("--workers must be at least 1.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            listener = Listener(host, *probe.getsockname()[:2])
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Try another port."
        ) from None
    server.config[LISTENER] = listener
    announce(listener)
    if not may_fork():
        _serve_in_threads(server, listener)
        return

    from gunicorn.app.base import BaseApplication

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            settings = {
                "bind": listener.address(host),
                "workers": workers,
                "threads": _THREADS,
                "timeout": 120,
                "graceful_timeout": 3,
                "loglevel": "warning",
                "control_socket_disable": True,
            }
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            return server

    Gunicorn().run()
