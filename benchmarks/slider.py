"""From a slider's move to the painted figure in Chromium, beside the plainest Dash page."""

import io
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from running import BIN, chromium, explore, serve, server

from .reporting import report, seconds

MOVES, DRAG_S = 60, 4.0
ROOT = Path(__file__).parents[1]
COUNTS = "#counts .js-plotly-plot"
_EARLIER_RELEASE = "bee9c7b"
_WATCH = """(plot) => {
    window.paints = [];
    addEventListener("pointermove", ({ timeStamp }) => (window.movedAt = timeStamp), true);
    // A task queued from within a frame runs once that frame has been painted.
    const note = () => { paints.push(performance.now() - movedAt); window.painted?.(); };
    plot.on("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(note)));
}"""
_PAINT = """async (count) => {
    while (paints.length <= count) await new Promise((resolve) => (window.painted = resolve));
    return paints[count];
}"""


def plain_page() -> Any:
    command = ("benchmarks.plain_page:server", "-b", "127.0.0.1:{port}", "--threads", "4")
    return server(BIN / "gunicorn", *command, cwd=ROOT, ready="")


def _track(key: str) -> str:
    return f'[data-control="{key}"] :is(.dash-slider-root, input[type=range])'


@contextmanager
def _held(browser: Any, address: str, track: str, plot: str) -> Iterator[tuple[Any, float, float]]:
    """A page with the mouse down on a slider, and where that is."""
    with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        page.goto(address)
        page.wait_for_selector(f"{plot} .scatterlayer path", state="attached", timeout=120_000)
        page.wait_for_timeout(3000)
        page.locator(track).scroll_into_view_if_needed()
        box = page.locator(track).bounding_box()
        x, y = box["x"] + 0.15 * box["width"], box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.wait_for_timeout(1500)
        page.locator(plot).evaluate(_WATCH)
        yield page, x, y


def _latencies(
    browser: Any, address: str, track: str, plot: str, pixels: float = 2, moves: int = MOVES
) -> list[float]:
    """Milliseconds for each move of a drag, to values that the server has not seen."""
    times = []
    with _held(browser, address, track, plot) as (page, x, y):
        for move in range(1, moves + 4):
            count = page.evaluate("paints.length")
            page.mouse.move(x + move * pixels, y)
            times.append(page.evaluate(_PAINT, count))
            page.wait_for_timeout(120)
    return times[3:]


def _p95(times: list[float]) -> float:
    return float(np.quantile(times, 0.95))


def slider_to_paint() -> None:
    with chromium() as browser, plain_page() as plain, serve() as address:
        for model, most in (("RA", 1.5), ("ALL", 2.2)):
            for key, symbol in (("a_sigma_kpa", "Aσ"), ("diffusivity_m2_per_s", "D")):
                # The machine's speed drifts, so each case has a yardstick of its own.
                usual = _latencies(browser, plain, ".dash-slider-root", ".js-plotly-plot")
                times = _latencies(browser, f"{address}?model={model}", _track(key), COUNTS)
                case = f"{model}, moving {symbol}"
                report("The plain page: median", float(np.median(usual)), "ms")
                report("The plain page: p95", _p95(usual), "ms")
                report(f"{case}: median", float(np.median(times)), "ms")
                report(f"{case}: p95", _p95(times), "ms")
                report(
                    f"{case}: p95 over the plain page's",
                    _p95(times) / _p95(usual),
                    "x",
                    at_most=most,
                )


def load_against_heat() -> None:
    """In turns, each with a friction of its own, so that nothing is cached."""
    with chromium() as browser, serve() as address:
        for key, symbol in (("a_sigma_kpa", "Aσ"), ("diffusivity_m2_per_s", "D")):
            times: dict[str, list[float]] = {"RA+TE": [], "RA+LD": []}
            for turn in range(6):
                for model in sorted(times, reverse=turn % 2 == 1):
                    page = f"{address}?model={model}&friction=0.4{turn}"
                    times[model] += _latencies(browser, page, _track(key), COUNTS, moves=20)
            heat, load = (float(np.median(each)) for each in times.values())
            report(f"RA+TE, moving {symbol}: median", heat, "ms")
            report(f"RA+LD, moving {symbol}: median", load, "ms")
            report("The second over the first", load / heat, "x", at_most=1)
        ratios = []
        for move in range(400):  # the server's share alone is far less noisy
            order = ("RA%2BTE", "RA%2BLD")[:: 1 if move % 2 else -1]
            queries = {m: f"model={m}&diffusivity_m2_per_s={1 + move / 100}" for m in order}
            took = {m: seconds(partial(explore, address, query)) for m, query in queries.items()}
            ratios.append(took["RA%2BLD"] / took["RA%2BTE"])
        report("The same for the server's answer alone", float(np.median(ratios)), "x", at_most=1)


def _drag(browser: Any, address: str, plot: str) -> tuple[float, bool]:
    """Curves a second, and whether the last is that of a fresh page at the last value."""
    with _held(browser, address, _track("a_sigma_kpa"), plot) as (page, x, y):
        start = time.perf_counter()
        while (elapsed := time.perf_counter() - start) < DRAG_S:
            page.mouse.move(x + 200 * elapsed / DRAG_S, y)
        rate = page.evaluate("paints.length") / DRAG_S
        page.mouse.up()
        page.wait_for_timeout(2000)
        forecast = "(plot) => plot.data.find(({ name }) => name === 'Forecast').y.bdata"
        last, moved = (
            page.locator(plot).evaluate(forecast),
            dict(parse_qsl(urlsplit(page.url).query)),
        )
        page.reload()
        page.wait_for_selector(f"{plot} .scatterlayer path", state="attached")
        return rate, float(moved["a_sigma_kpa"]) > 10 and last == page.locator(plot).evaluate(
            forecast
        )


def steady_drag() -> None:
    """Against the release before the sliders were Dash's own, taken from the git history."""
    archive = subprocess.check_output(["git", "archive", _EARLIER_RELEASE], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(f"{folder}/rainquake", filter="data")
        command = (sys.executable, "-m", "rainquake", "serve", "--port", "{port}")
        with server(*command, cwd=folder) as earlier, serve() as address, chromium() as browser:
            for model in ("RA", "ALL"):
                # In turns, and each turn with a friction of its own, so that nothing is cached.
                queries = [f"?model={model}&friction=0.4{turn}" for turn in range(5)]
                runs = np.array(
                    [
                        (
                            _drag(browser, earlier + query, '[data-panel="counts"]'),
                            _drag(browser, address + query, COUNTS),
                        )
                        for query in queries
                    ]
                )
                before, now = runs[:, :, 0].T
                report(f"{model}: curves a second at {_EARLIER_RELEASE}", float(np.median(before)))
                report(f"{model}: curves a second", float(np.median(now)))
                report(
                    f"{model}: the second over the first",
                    float(np.median(now / before)),
                    "x",
                    at_least=1,
                )
                report(
                    f"{model}: drags that end on another value", 5 - runs[:, 1, 1].sum(), at_most=0
                )


def replay_to_paint() -> None:
    """In turns, since the machine's speed drifts. Explore has a new friction each time."""
    explore: list[float] = []
    replay: list[float] = []
    plot = "#replay .js-plotly-plot"
    with chromium() as browser, serve() as address:
        for turn in range(4):
            page = f"{address}?friction=0.4{turn}"
            explore += _latencies(browser, page, _track("a_sigma_kpa"), COUNTS, moves=35)
            page = f"{address}injection"
            replay += _latencies(browser, page, _track("replay_hours"), plot, 22, 35)
    for name, share in (("median", 0.5), ("p95", 0.95)):
        times = [float(np.quantile(each, share)) for each in (explore, replay)]
        report(f"Explore's slider (RA, Aσ): {name}", times[0], "ms")
        report(f"The replay slider: {name}", times[1], "ms")
        report(f"The replay's {name} over Explore's", times[1] / times[0], "x", at_most=1)


def storm_to_paint() -> None:
    with chromium() as browser, serve() as address:
        plot = "#outlook-count .js-plotly-plot"
        times = _latencies(
            browser, f"{address}outlook?coming=storm", _track("storm_mm"), plot, 2, 20
        )
    report("Moving the storm, once the fit is cached: p95", _p95(times), "ms", at_most=1000)
