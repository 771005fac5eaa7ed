"""From a slider's move to the painted figure in Chromium, beside the plainest Dash page."""

from pathlib import Path
from typing import Any

import numpy as np

from running import BIN, chromium, serve, server

from .reporting import report

MOVES = 60
_MOVE = """async ([control, plot, position]) => {
    const host = document.querySelector(plot);
    const track = document.querySelector(`${control} input[type=range]`);
    const drawn = new Promise((resolve) => host.once("plotly_afterplot", resolve));
    const start = performance.now();
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(track, position);
    track.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    // A task queued from within a frame runs once that frame has been painted.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
}"""


def _latencies(
    browser: Any, address: str, control: str, plot: str, first: int, moves: int = MOVES
) -> list[float]:
    """Milliseconds for each of many positions, none of which has been seen before."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(address)
    page.wait_for_selector(f"{plot} .scatterlayer path", state="attached", timeout=120_000)
    page.wait_for_timeout(1000)
    page.wait_for_function(
        "() => !document.querySelector('.job-running:not([hidden])')", timeout=120_000
    )
    page.wait_for_timeout(3000)
    times = []
    for position in range(first, first + moves + 3):
        times.append(page.evaluate(_MOVE, [control, plot, position]))
        page.wait_for_timeout(120)
    page.close()
    return times[3:]


def slider_to_paint() -> None:
    plain = (
        BIN / "gunicorn",
        "benchmarks.plain_page:server",
        "-b",
        "127.0.0.1:{port}",
        "--threads",
        "4",
    )
    with chromium() as browser:
        with server(*plain, cwd=Path(__file__).parents[1], ready="") as address:
            baseline = _latencies(browser, address, "body", ".js-plotly-plot", 20)
        limit = float(np.quantile(baseline, 0.95))
        report("Plain Dash page with one ready-made curve, p95", limit, "ms")
        with serve() as address:
            for model in ("RA", "ALL"):
                for name, symbol, first in (
                    ("a_sigma_kpa", "Aσ", 49),
                    ("diffusivity_m2_per_s", "D", 70),
                ):
                    control = f'[data-control="{name}"]'
                    times = _latencies(
                        browser, f"{address}?model={model}", control, '[data-panel="counts"]', first
                    )
                    p95 = float(np.quantile(times, 0.95))
                    report(f"{model}, moving {symbol}: median", float(np.median(times)), "ms")
                    report(f"{model}, moving {symbol}: p95", p95, "ms")
                    report(
                        f"{model}, moving {symbol}: p95 over the plain page's",
                        p95 / limit,
                        "x",
                        at_most=2.5 if model == "RA" else 3,
                    )


def replay_to_paint() -> None:
    with chromium() as browser, serve() as address:
        control = '[data-control="a_sigma_kpa"]'
        explore = _latencies(browser, address, control, '[data-panel="counts"]', 49)
        control = '[data-control="replay_hours"]'
        replay = _latencies(browser, f"{address}injection", control, '[data-panel="replay"]', 1, 55)
    for name, share in (("median", 0.5), ("p95", 0.95)):
        times = [float(np.quantile(each, share)) for each in (explore, replay)]
        report(f"Explore's slider (RA, Aσ): {name}", times[0], "ms")
        report(f"The replay slider: {name}", times[1], "ms")
        report(f"The replay's {name} over Explore's", times[1] / times[0], "x", at_most=1)


def storm_to_paint() -> None:
    with chromium() as browser, serve() as address:
        control, plot = '[data-control="storm_mm"]', '[data-panel="outlook-count"]'
        times = _latencies(browser, f"{address}outlook?coming=storm", control, plot, 70, 20)
    report(
        "Moving the storm, once the fit is cached: p95",
        float(np.quantile(times, 0.95)),
        "ms",
        at_most=1000,
    )
