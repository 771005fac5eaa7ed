"""Sixty visitors on loopback: a lecture hall that moves sliders, and a class that begins."""

import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import numpy as np
import psutil
from playwright.sync_api import Page

from rainquake.data import hochstaufen_example
from rainquake.model import Forecast, Parameters, forecast
from rainquake.model.forecasts.wording import describe_forecast
from rainquake.model.text.number_formats import format_count
from running import chromium, explore, headline_for, serve, server

from .replaying import Request, record, replay
from .reporting import report

VISITORS, PAUSE_S, MOVES = 60, 2.0, 60
_WINDOW = {"from": "2002-07-07", "to": "2002-11-04"}
_CLASSROOM = ("serve", "--classroom", "--host", "127.0.0.1", "--port", "{port}")
_AS_ON_MACOS = """
import resource, sys
from rainquake.cli import main
from rainquake.components.hosting import serving
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
serving.may_fork = lambda: False
sys.exit(main())
"""
_SERVERS = {"gunicorn": ("-m", "rainquake"), "Flask's server": ("-c", _AS_ON_MACOS)}
Move = tuple[Parameters, float, str]
"""What was asked, the seconds that it took, and the answer: the expected count and the headline."""


def _visit(address: str, visitor: int, pause_s: float, moves: int) -> list[Move]:
    """Every third visitor has ALL, and every fourth move is of D, which recomputes the stress."""
    random = np.random.default_rng(visitor)
    values = {
        "model": "ALL" if visitor % 3 == 0 else "RA",
        "a_sigma_kpa": 0.156,
        "diffusivity_m2_per_s": 10.0,
    }
    done: list[Move] = []
    due = time.perf_counter() + random.uniform(0, pause_s)
    for move in range(moves):
        values["diffusivity_m2_per_s" if move % 4 == 3 else "a_sigma_kpa"] = float(
            random.uniform(0.1, 3)
        )
        time.sleep(max(due + move * pause_s - time.perf_counter(), 0))
        start = time.perf_counter()
        dragged = explore(address, urlencode(values | _WINDOW))
        elapsed = time.perf_counter() - start
        count = dragged if isinstance(dragged, str) else dragged["expected"]["children"]
        answer = f"{count} {headline_for(address, urlencode(values | _WINDOW))}"  # and lets go
        done.append((Parameters().updated(**values), elapsed, answer))
    return done


def _answer(result: Forecast) -> str:
    return f"{format_count(result.test.expected)} {describe_forecast(result)}"


def _p95(moves: list[Move]) -> float:
    return 1e3 * float(np.quantile([move[1] for move in moves], 0.95))


def lecture_hall() -> None:
    """Each visitor moves a slider every 2 s for 2 minutes, while one fits."""
    with serve() as address, chromium() as browser, ThreadPoolExecutor(VISITORS) as pool:
        workers = psutil.Process(address.process.pid).children()
        list(pool.map(lambda visitor: _visit(address, 200 + visitor, 0.2, 4), range(VISITORS)))
        before = sum(sum(worker.cpu_times()[:2]) for worker in workers)
        alone = [move for visitor in (102, 103, 104) for move in _visit(address, visitor, 0.3, 30)]
        cost = (sum(sum(worker.cpu_times()[:2]) for worker in workers) - before) / len(alone)
        page = browser.new_page()
        page.goto(address + "fit")
        page.wait_for_selector(".job-running:not([hidden])")
        visits = [
            pool.submit(_visit, address, visitor, PAUSE_S, MOVES) for visitor in range(VISITORS)
        ]
        memory = []
        for _ in range(4):
            page.wait_for_timeout(1e3 * PAUSE_S * MOVES / 4)
            memory.append(sum(worker.memory_info().rss for worker in workers) / len(workers))
        moves = [move for visit in visits for move in visit.result()]
        fitted = page.locator(".job-result:not(:empty)").count()
    study = hochstaufen_example()
    wrong = sum(text != _answer(forecast(study, parameters)) for parameters, _, text in moves)
    report(f"Errors or wrong answers in {len(moves):,} moves", wrong, at_most=0)
    report("Processor time for one move", 1e3 * cost, "ms")
    report("A lone visitor's p95", _p95(alone), "ms")
    report(f"The p95 of {VISITORS}", _p95(moves), "ms")
    report("The second over the first", _p95(moves) / _p95(alone), "x", at_most=5)
    report("Sections of the Fit page finished meanwhile", fitted)
    report("A worker's memory after 30 s", memory[0] / 1e6, "MB")
    report("After 2 minutes, over that", memory[-1] / memory[0], "x", at_most=1.1)


def _first_lesson() -> tuple[list[Request], int]:
    """What Chromium asks for, and how much of that it takes to open the lesson."""

    def open_the_lesson(page: Page) -> None:
        page.goto(address + "learn")
        page.wait_for_selector(".control [role=slider]")

    def move_a_slider(page: Page) -> None:
        page.locator(".control [role=slider]").first.press("ArrowRight")

    with serve(*_CLASSROOM[1:4]) as address, chromium() as browser:
        opening, moving = record(browser.new_page(), open_the_lesson, move_a_slider)
    return opening + moving, len(opening)


def _begin(
    program: tuple[str, ...], students: int, requests: list[Request], opening: int
) -> tuple[list[float], list[float], list[str]]:
    """On a new server: the seconds to each student's lesson and last answer, and the errors."""
    with (
        tempfile.TemporaryDirectory() as cache,
        server(sys.executable, *program, *_CLASSROOM, RAINQUAKE_CACHE=cache) as address,
        ThreadPoolExecutor(students) as pool,
    ):
        start = time.perf_counter() + 0.5
        visits = list(pool.map(lambda _: replay(address, requests, start), range(students)))
    return (
        [max(reply.seconds for reply in visit[:opening]) for visit in visits],
        [max(reply.seconds for reply in visit) for visit in visits],
        [reply.error for visit in visits for reply in visit if reply.error],
    )


def classroom() -> None:
    """All students open the first lesson at the same moment, and move its first slider."""
    requests, opening = _first_lesson()
    report("Requests to open the lesson", opening)
    report("Requests to move its slider", len(requests) - opening)
    for name, program in _SERVERS.items():
        alone, _, lone_errors = _begin(program, 1, requests, opening)
        opened, moved, errors = _begin(program, VISITORS, requests, opening)
        for error in sorted({*lone_errors, *errors}):
            print(f"  {error}")
        report(f"{name}: errors of {VISITORS} students", len(errors + lone_errors), at_most=0)
        report(f"{name}: a lone student's time to the lesson", alone[0], "s")
        report(f"{name}: the median of {VISITORS}", statistics.median(opened), "s")
        report(f"{name}: the slowest", max(opened), "s")
        report(f"{name}: the last answer to the slider", max(moved), "s")
