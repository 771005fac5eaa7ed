"""Compiling loops, and spreading their work over the processor's cores."""

import logging
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar, cast

from numba import njit

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
Item = TypeVar("Item")
Output = TypeVar("Output")

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]
"""A `map` that keeps the order. The work must be picklable, since it may go to another machine."""

_THREAD_NAME = "rainquake-core"


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """numba's `njit`, free of the GIL, and kept on disk if there is a folder to write in."""

    def decorate(function: Kernel) -> Kernel:
        try:
            return cast(Kernel, njit(cache=True, nogil=True, **options)(function))
        except RuntimeError:
            _note_no_cache()
            return cast(Kernel, njit(nogil=True, **options)(function))

    return decorate


@cache
def _note_no_cache() -> None:
    logging.getLogger(__name__).warning(
        "There is no writable folder for the model's compiled loops, so each process compiles "
        "them anew. Set NUMBA_CACHE_DIR to one for a faster start."
    )


def core_count() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One pool a process, since threads do not survive a fork."""
    return ThreadPoolExecutor(core_count(), thread_name_prefix=_THREAD_NAME)


def on_all_cores(work: Callable[[Item], Output], items: Sequence[Item]) -> Iterator[Output]:
    """`map`, on threads. Results come in order, so that sums do not depend on the core count.

    numba's own thread pools are each unsafe either under a web server's threads or after a fork.
    """
    if len(items) < 2 or threading.current_thread().name.startswith(_THREAD_NAME):
        return map(work, items)
    context = copy_context()  # which holds the language
    return _pool(os.getpid()).map(lambda item: context.copy().run(work, item), items)
