"""One request to a service: time-outs, retries, a size limit, and a local copy of the reply."""

import hashlib
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from time import monotonic, sleep, time

import requests

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.folders import cache_folder
from rainquake.data.readers.limits import check_size
from rainquake.model import InputError

from .registry import Service

TIMEOUTS_S = (10.0, 120.0)
"""To connect, and between two parts of a reply."""
RETRY_WAITS_S = (1.0, 4.0, 15.0)
_LONGEST_WAIT_S = 65.0
_LONGEST_REPLY_S = 600.0
_FRESH_S = 7 * 86_400
_MOST_KEPT_BYTES = 500e6
_BUSY = (429, 500, 502, 503, 504)


class RefusalError(InputError):
    """A service has answered, and the answer is no."""

    def __init__(self, service: Service, status: int, reason: str) -> None:
        self.status = status
        self.reason = reason
        why = _refusal_reason(reason)
        super().__init__(f"{service.title} refused the request ({status}): {why}")


class SlowError(InputError):
    """A time-out, ours or the service's. A smaller request may succeed."""


class BrokenReplyError(InputError):
    """A reply that came with status 200 and is not whole."""


def fetch(
    service: Service,
    path: str,
    query: Mapping[str, object] | None = None,
    *,
    check: Callable[[bytes], object] = len,
    fresh: bool = False,
    divisible: bool = False,
    before_request: Callable[[], None] | None = None,
) -> bytes:
    """The reply's body; empty for "no content". A copy under a week old stands in, unless `fresh`.

    `check` raises for a body that must not be kept. A `divisible` request is not tried again after
    a time-out, since its caller can ask for less. A cached reply skips `before_request`.
    """
    address = service.address + path
    pairs = {k: str(v) for k, v in (query or {}).items()}
    cached = cache_folder("downloads") / hashlib.sha256(repr((address, pairs)).encode()).hexdigest()
    _prune_cache(cached.parent)
    if not fresh:
        with suppress(OSError, InputError):
            if time() - cached.stat().st_mtime <= _FRESH_S:  # other processes can upset the pruning
                check(body := cached.read_bytes())
                return body
    if before_request:
        before_request()
    body = _request_with_retries(service, address, pairs, check, divisible)
    # A proxy's sign-in page also comes with status 200, and must not be remembered.
    if body and (path.endswith("/") or not body.lstrip().startswith(b"<")):
        with suppress(InputError):
            write_atomically(cached, body)
    return body


def _refusal_reason(body: str) -> str:
    """Open-Meteo gives it in JSON, the others as plain text."""
    match = re.search(r'"reason"\s*:\s*"(.*?)(?<!\\)"', body)
    return " ".join((match[1] if match else body).split())[:300]


def _prune_cache(folder: Path) -> None:
    """Keep the newest copies, as far as they are fresh and fit."""
    with suppress(OSError):
        kept = 0
        copies = [(path.stat(), path) for path in folder.iterdir()]
        for status, path in sorted(copies, key=lambda cached: -cached[0].st_mtime):
            kept += status.st_size
            if kept > _MOST_KEPT_BYTES or time() - status.st_mtime > _FRESH_S:
                path.unlink()


def _request_with_retries(
    service: Service,
    address: str,
    query: Mapping[str, str],
    check: Callable[[bytes], object],
    divisible: bool,
) -> bytes:
    slow = SlowError(f"{service.title} did not answer in time. Try again later.")
    for attempt, wait in enumerate((*RETRY_WAITS_S, None)):
        failure: InputError
        try:
            status, body, asked_wait = _request(address, query)
            if status in (200, 204):
                check(body)
                return body
        except BrokenReplyError as broken:
            failure = broken
        except requests.exceptions.ChunkedEncodingError:
            failure = BrokenReplyError(f"{service.title} broke off its reply. Try again later.")
        except requests.ConnectionError as error:
            if "Read timed out" in str(error):
                failure = slow
            else:
                failure = InputError(
                    f"{service.title} cannot be reached, so this computer may be offline. Your own "
                    "files work without the internet: drop them on the Data page, or name them "
                    "in a study file."
                )
                wait = None if attempt else wait
        except requests.Timeout:
            failure = slow
        except requests.RequestException as error:
            raise InputError(f"{service.title} cannot be asked ({type(error).__name__}).") from None
        else:
            text = body[:2000].decode(errors="replace")
            if status not in _BUSY:
                raise RefusalError(service, status, text)
            reason = "" if text.lstrip().startswith("<") else _refusal_reason(text)
            failure = (SlowError if status == 504 else InputError)(
                f"{service.title} is busy or is limiting requests ({status}). "
                f"{reason or 'Try again later.'}"
            )
            if wait is not None and asked_wait is not None:
                wait = asked_wait
            if status == 429 and (quota := re.match(r"(?i)minutely|hourly|daily|monthly", reason)):
                wait = 60.0 if quota[0].lower() == "minutely" and not attempt else None
        if wait is None or wait > _LONGEST_WAIT_S or (divisible and isinstance(failure, SlowError)):
            break
        sleep(wait)
    raise failure


def _request(address: str, query: Mapping[str, str]) -> tuple[int, bytes, float | None]:
    """The status, the body, and the seconds that the service asks us to wait."""
    headers = {"User-Agent": f"Rainquake/{version('rainquake')}"}
    deadline = monotonic() + _LONGEST_REPLY_S
    with requests.get(address, query, headers=headers, timeout=TIMEOUTS_S, stream=True) as reply:
        body = bytearray()
        for chunk in reply.iter_content(1 << 16):
            body += chunk
            check_size(len(body), "The reply is at least")
            if monotonic() > deadline:
                raise requests.Timeout
        asked = reply.headers.get("Retry-After", "")
        return reply.status_code, bytes(body), float(asked) if asked.isdecimal() else None
