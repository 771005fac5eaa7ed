"""How soon, and in how much memory, a file past a limit is refused."""

import gzip
import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from .reporting import report

_MEASURED = """
import sys
from rainquake.cli.commands import main
try:
    main(sys.argv[1:])
finally:
    print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def _workbook_to_the_last_column() -> bytes:
    import openpyxl

    book, content = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.append(["date", "rain_mm"])
    for row in range(2, 2000):
        sheet.append(["2020-01-01", 1])
        sheet.cell(row, 16_384, 1)
    book.save(content)
    return content.getvalue()


def _wide(separator: bytes) -> bytes:
    header = separator.join([b"time", b"mag", *(b"c%d" % n for n in range(20_000))])
    return header + (b"\n2020-01-01" + (separator + b"1") * 20_001) * 200


OVERSIZED: dict[str, Callable[[], bytes]] = {
    "one-line.csv": lambda: b"1," * 50_000_000,
    "late-line.csv": lambda: b"time,mag\n" + b"2020-01-01,1\n" * 100_000 + b"1," * 50_000_000,
    "one-line.csv.gz": lambda: gzip.compress(b"1," * 50_000_000, 1),
    "wide.csv": lambda: _wide(b","),
    "wide.txt": lambda: _wide(b" "),
    "wide.xlsx": _workbook_to_the_last_column,
    "nested.xml": lambda: b"<quakeml>" + b"<a>" * 1_000_000,
    "brackets.toml": lambda: b"a = " + b"[" * 100_000,
    "dotted.toml": lambda: b"a." * 100_000 + b"a = 1",
    "long.toml": lambda: b"# a\n" * 25_000_000,
}


def refusals() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in OVERSIZED.items():
            (path := Path(folder) / name).write_bytes(content())
            command, start = (
                "forecast" if name.endswith(".toml") else "inspect",
                time.perf_counter(),
            )
            run = subprocess.run(
                [sys.executable, "-c", _MEASURED, command, path], capture_output=True, check=False
            )
            report(f"{name}: the whole command", time.perf_counter() - start, "s", at_most=2)
            report(f"{name}: its memory", int(run.stdout.split()[-1]) / 1e3, "MB", at_most=300)
