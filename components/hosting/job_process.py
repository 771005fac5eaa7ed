"""A job's own side. Jobs are forked from a process that has imported this, so they start warm."""

import logging
import os
import threading
import time
from contextlib import suppress

from ...model.errors import InputError
from ..dashboard import PAGES, warm_up
from ..view import parse_view
from ..widgets import notice
from .backend import UnavailableError, backend
from .job_manager import RESULT_S, lease_of
from .leases import LEASE_S, holding

_NICENESS = 15
_REPORT_S, _WATCH_S = 0.15, 0.3
_LONGEST_S = 1200
_JOBS = {job.name: job for page in PAGES for job in page.jobs}
_log = logging.getLogger(__name__)


class _DroppedError(Exception):
    """The job has lost its lease: it was cancelled, or the cache was cleared."""


def run_gently(job: str, key: str, name: str, query: str) -> None:
    """In a process of its own: give way to the sliders, and end at once when cancelled."""
    lease, holder = lease_of(job)

    def watch() -> None:
        while True:
            time.sleep(_WATCH_S)
            with suppress(UnavailableError):
                if backend().holder(lease) != holder:
                    os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    run(job, key, name, query)


def run(job: str, key: str, name: str, query: str) -> None:
    (lease, holder), started = lease_of(job), time.monotonic()
    reported = started

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_S:
            reported = time.monotonic()
            if backend().holder(lease) != holder:
                raise _DroppedError
            if reported - started > _LONGEST_S:
                raise InputError(
                    f"This took over {_LONGEST_S // 60} minutes. Run it on the command line."
                )
            backend().set(f"progress-{key}", [f"{share:.3f}"], RESULT_S)

    with suppress(_DroppedError, UnavailableError), holding(lease, holder):
        if not backend().renew(lease, holder, LEASE_S):
            return
        try:
            result = _JOBS[name].run(parse_view(query), progress)
        except InputError as error:
            result = notice(str(error))
        except _DroppedError:
            raise
        except Exception:
            _log.exception("The job %s failed", name)
            result = notice("This could not be computed. The server's log has the cause.", "error")
        backend().set(f"result-{job}", result, RESULT_S)
        _log.info("The job %s took %.1f s", name, time.monotonic() - started)


warm_up()
