"""What `serve --classroom` prints: a notice for the teacher, and a QR code for the class."""

import json
import sys
import textwrap
from itertools import zip_longest
from typing import TextIO

import segno

from rainquake.components.hosting.invitation import Invitation, invitation
from rainquake.components.hosting.serving import Listener

_WIDTH = 79
_BORDER = 3
_HALVES = {(0, 0): "█", (0, 1): "▀", (1, 0): "▄", (1, 1): " "}
"""For two modules, one above the other, of which 1 is dark. The ink is the light part."""
_WHITE_ON_BLACK, _WHITE, _BLACK, _PLAIN = "\x1b[97;40m", "\x1b[107m", "\x1b[40m", "\x1b[0m"


def _drawn(code: segno.QRCode, stream: TextIO) -> list[str]:
    """Black on white in any theme. Without block characters, it is made of coloured spaces."""
    rows = [list(row) for row in code.matrix_iter(border=_BORDER)]
    try:
        "".join(_HALVES.values()).encode(stream.encoding or "utf-8")
    except UnicodeEncodeError:
        return ["".join(f"{_BLACK if dark else _WHITE}  " for dark in row) + _PLAIN for row in rows]
    pairs = zip_longest(rows[::2], rows[1::2], fillvalue=[0] * len(rows))
    lines = ["".join(_HALVES[halves] for halves in zip(*pair, strict=True)) for pair in pairs]
    # Windows' older console would print the colours' codes, and it is dark anyway.
    coloured = stream.isatty() and sys.platform != "win32"
    return [f"{_WHITE_ON_BLACK}{line}{_PLAIN}" for line in lines] if coloured else lines


def _notice(invited: Invitation, study_name: str, stream: TextIO) -> list[str]:
    """The code comes last, so that a small window shows it whole."""

    def wrapped(text: str) -> str:
        return textwrap.fill(text, _WIDTH, initial_indent="- ", subsequent_indent="  ")

    lines = [f"Rainquake's classroom is at {invited.url}", ""]
    lines += map(wrapped, invited.statement(study_name))
    if invited.others:
        lines += ["", "This computer's other addresses reach it too. --host chooses one alone."]
        lines += [f"  {url} ({interface})" for url, interface in invited.others]
    return [
        *lines,
        "",
        *_drawn(invited.code, stream),
        *(textwrap.fill(f"Warning: {warning}", _WIDTH) for warning in invited.warnings),
        f"Students scan the code, or open {invited.students_url}",
        f"For the projector, the code is at {invited.url}classroom",
        "Press Ctrl+C here to stop.",
    ]


def announce(listener: Listener, study_name: str, *, as_json: bool) -> None:
    invited = invitation(listener)
    if as_json:
        record = {
            "url": invited.url,
            "students_url": invited.students_url,
            "other_urls": [url for url, _ in invited.others],
            "reach": invited.reach,
        }
        print(json.dumps(record), flush=True)
    stream = sys.stderr if as_json else sys.stdout
    print("\n".join(_notice(invited, study_name, stream)), file=stream, flush=True)
