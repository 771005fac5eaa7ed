"""Holding a lease for as long as this process lives and works, and computing a thing only once."""

import os
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from typing import TypeVar

from .backend import UnavailableError, backend

Value = TypeVar("Value")
LEASE_S = 6.0
"""How long others wait for a process that has died."""
_FIRST_POLL_S, _LONGEST_POLL_S = 0.005, 0.2
_TURN_POLL_S = 0.02


def new_holder() -> str:
    return secrets.token_hex(16)


@cache
def _renewed(process_id: int) -> dict[str, str]:
    """The leases that one thread of this process keeps alive. Threads do not survive a fork."""
    held: dict[str, str] = {}

    def renew() -> None:
        while True:
            time.sleep(LEASE_S / 4)
            for holder, name in list(held.items()):
                with suppress(UnavailableError):
                    backend().renew(name, holder, LEASE_S)

    threading.Thread(target=renew, daemon=True, name="rainquake-leases").start()
    return held


@contextmanager
def holding(name: str, holder: str) -> Iterator[None]:
    """Keep a claimed lease until the block ends."""
    held = _renewed(os.getpid())
    held[holder] = name
    try:
        yield
    finally:
        del held[holder]
        with suppress(UnavailableError):
            backend().renew(name, holder, 0)


@contextmanager
def turn(name: str, patience_s: float) -> Iterator[bool]:
    """Whether this block's turn came in time. Of all blocks with this name, one has it at once."""
    holder, end = new_holder(), time.monotonic() + patience_s
    while not (claimed := backend().claim(name, holder, LEASE_S)) and time.monotonic() < end:
        time.sleep(_TURN_POLL_S)
    with holding(name, holder) if claimed else nullcontext():
        yield claimed


def try_once(key: str, compute: Callable[[], Value]) -> Value | None:
    """The cached value, or the computed one; None while another process is computing it."""
    shared = backend()
    if (value := shared.get(key)) is not None:
        return value
    try:
        if not shared.claim(key, holder := new_holder(), LEASE_S):
            return None
    except UnavailableError:
        return compute()
    with holding(key, holder):
        if (value := shared.get(key)) is None:
            shared.set(key, value := compute())
        return value


def once(key: str, compute: Callable[[], Value]) -> Value:
    """However many ask for it together, one computes and the others wait."""
    pause = _FIRST_POLL_S
    while (value := try_once(key, compute)) is None:
        time.sleep(pause)
        pause = min(1.5 * pause, _LONGEST_POLL_S)
    return value
