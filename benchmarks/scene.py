"""Learn's scene in Chromium: its frames a second, its requests, and its answer to a slider."""

import numpy as np
from playwright.sync_api import Page, Request

from rainquake.components.pages.learn.lessons import LESSONS
from running import chromium, serve

from .reporting import report

_SECONDS = 6
_MOVES = 20
_PHONE_SLOWDOWN = 4
_FRAMES = """async (seconds) => {
    const { player } = document.getElementById("scene");
    const times = [];
    for (let step; !times.length || times.at(-1) - times[0] < 1000 * seconds; ) {
        const now = await new Promise(requestAnimationFrame);
        if (player.step !== step) times.push(now);
        step = player.step;
    }
    return times;
}"""
_MOVE = """async (key) => {
    const { player } = document.getElementById("scene");
    const [before, start] = [player.content, performance.now()];
    const thumb = document.querySelector(".knobs [role=slider]");
    thumb.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    do await new Promise(requestAnimationFrame);
    while (player.content === before);
    return performance.now() - start;
}"""


def _play(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_selector(".clock:not(:empty)")
    page.wait_for_timeout(500)
    page.get_by_role("button", name="Play").click()


def _played(page: Page, address: str) -> tuple[float, float, int]:
    """New frames a second, the 99th percentile of the ms between them, and the requests."""
    _play(page, address)
    requests: list[Request] = []

    def note(request: Request) -> None:
        requests.append(request)

    page.on("request", note)
    gaps = np.diff(page.evaluate(_FRAMES, _SECONDS))
    page.remove_listener("request", note)
    return float(1000 / gaps.mean()), float(np.quantile(gaps, 0.99)), len(requests)


def _report(name: str, page: Page, lessons: list[str]) -> None:
    rates, gaps, requests = zip(*(_played(page, each) for each in lessons), strict=True)
    report(f"{name}: frames a second in the slowest lesson", min(rates), at_least=30)
    report(f"{name}: the longest waits for a frame (p99)", max(gaps), "ms")
    report(f"{name}: requests while playing", sum(requests), at_most=0)


def frame_rate() -> None:
    with serve() as address, chromium() as browser:
        lessons = [f"{address}learn?lesson={lesson.key}" for lesson in LESSONS]
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        _report("1280 x 720", page, lessons)
        _play(page, lessons[0])
        median = float(np.median([page.evaluate(_MOVE, "ArrowLeft") for _ in range(_MOVES)]))
        report("A slider's move to the changed scene, as it plays: median", median, "ms")
        page.close()
        page = browser.new_page(viewport={"width": 390, "height": 850}, device_scale_factor=2)
        slower = page.context.new_cdp_session(page)
        slower.send("Emulation.setCPUThrottlingRate", {"rate": _PHONE_SLOWDOWN})
        _report(f"390 px, slowed {_PHONE_SLOWDOWN} x", page, lessons)
