"""Dash's background callbacks, run in local processes or on Celery workers.

Dash's own managers keep a database that does not survive the cache's deletion, stay silent when a
job dies, and have no limit. Here a job holds one of a fixed number of leases while it is queued or
runs. That is the limit, the sign of life and, when it is taken away, the cancel.
"""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.folders import cache_folder, studies_folder
from rainquake.model import InputError

from . import settings
from .backend import UnavailableError, backend
from .job_process import RESULT_S, Ended, Outcome, Runner, lease_of, run_gently
from .leases import new_holder

QUEUE_S = 120.0
"""How long a job may wait for its turn."""
_BUSY = "busy"
_UNAVAILABLE = "unavailable"


class JobManager(BaseBackgroundCallbackManager):
    """`show` turns a cause and its kind into what the page displays in place of a result.

    Jobs are forked from a process that has imported the `preload` modules, so they start warm.
    """

    def __init__(
        self, runner: Runner, show: Callable[[str, str], Any], preload: Sequence[str]
    ) -> None:
        super().__init__(None)
        self._runner, self._show = runner, show
        # A plain fork would copy whatever locks the web server's other threads hold just then.
        forking = settings.may_fork()
        self._processes: Any = multiprocessing.get_context("forkserver" if forking else "spawn")
        if forking:
            self._processes.set_forkserver_preload(list(preload))

    def build_cache_key(self, *given: Any, **more: Any) -> str:
        """Never the same, so that two visitors' equal requests keep their progress apart."""
        return new_holder()

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> str:
        return str(fn.__name__)

    def call_job_fn(self, key: str, job_fn: str, args: Any, context: Any) -> str:
        holder = new_holder()
        try:
            free = (
                slot
                for slot in range(settings.most_jobs())
                if backend().claim(f"job-slot-{slot}", holder, QUEUE_S)
            )
            if (slot := next(free, None)) is None:
                return _BUSY
            job = f"{slot}-{holder}"
            self._start(job, key, job_fn, str(args[0]))
        except UnavailableError:
            return _UNAVAILABLE
        return job

    def _start(self, job: str, *details: str) -> None:
        try:
            if settings.redis_url():
                from .broker import send

                send("rainquake.job", job, *details, expires=QUEUE_S)
            else:
                self._processes.Process(
                    target=run_gently, args=(self._runner, job, *details), daemon=True
                ).start()
        except (OSError, EOFError, UnavailableError):
            backend().renew(*lease_of(job), 0)
            raise UnavailableError from None

    def get_result(self, key: str, job: str | None) -> Any:
        result = self._outcome(job)
        if isinstance(result, Outcome):
            result, flask.g.job_properties = result.content, result.properties
        return self._show(result.cause, result.kind) if isinstance(result, Ended) else result

    def _outcome(self, job: str | None) -> Any:
        if job == _BUSY:
            return Ended("The server is running as many jobs as it allows. Try again in a minute.")
        try:
            if job in (None, _UNAVAILABLE):
                raise UnavailableError
            name, holder = lease_of(str(job))
            # In this order, since a job stores its result before it lets go.
            alive = backend().holder(name) == holder
            result = backend().get(f"result-{job}")
        except UnavailableError as error:
            return Ended(str(error))
        if result is not None or alive:
            return self.UNDEFINED if result is None else result
        return Ended("This stopped before it was done, or no worker took it up. Run it again.")

    def job_running(self, job: str) -> bool:
        """Always, as far as Dash is concerned: `get_result` tells how a job has ended."""
        return True

    def terminate_job(self, job: str | None) -> None:
        if job in (None, _BUSY, _UNAVAILABLE):
            return
        with suppress(UnavailableError):
            name, holder = lease_of(str(job))
            if backend().holder(name) == holder and backend().get(f"result-{job}") is None:
                backend().set(f"result-{job}", Ended("Cancelled.", "info"), RESULT_S)
                backend().renew(name, holder, 0)

    def get_progress(self, key: str) -> Any:
        return backend().get(f"progress-{key}")

    def get_updated_props(self, key: str) -> dict[str, Any]:
        """Dash asks for them after the result, within the same request."""
        return dict(flask.g.get("job_properties", {}))

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """Kept with the studies, which every machine shares and nobody clears.

        A classroom runs no job, and leaves that folder alone.
        """
        if not settings.classroom():
            with suppress(OSError, InputError):
                return _shared_secret(studies_folder(), generate)
        return _shared_secret(cache_folder("secret"), generate)


def _shared_secret(folder: Path, generate: Callable[[], bytes]) -> bytes:
    path = folder / "secret"
    draft = folder / f".{new_holder()}"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(draft, generate())
        draft.chmod(0o600)
        with suppress(FileExistsError):
            os.link(draft, path)
        draft.unlink()
    return path.read_bytes()
