"""What all pages share: the top bar, the way to the server, and accessibility."""

import re
import sys
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from running import CALLBACKS, post, serve, server
from visitor import Visitor

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
# A plot is one labelled image to a screen reader, so its thousands of paths are left out.
_FINDINGS = """async () => (await axe.run(
        { exclude: [".plot > *"] }, { resultTypes: ["violations"] })).violations
    .filter(({ id, impact }) => /serious|critical/.test(impact) || /heading|table/.test(id))
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 150)}`))"""
_AT_REST = """() => {
    for (const fold of document.querySelectorAll("main details, aside details")) fold.open = true;
    const busy = document.querySelector(
        "[data-queued], .job-running:not([hidden]), [data-sight]:not([data-met])");
    busy?.toggleAttribute("data-met", true);
    busy?.scrollIntoView({ block: "center" });
    return !busy;
}"""


def test_a_drag_posts_only_to_dash_and_only_for_the_counts(visit, dashboard):
    visitor, sent = visit(dashboard), []
    page, track = visitor.page, visitor.control("a_sigma_kpa").locator(".dash-slider-root")
    page.on("request", lambda request: sent.append(request))
    track.hover()
    page.mouse.down()
    visitor.settle()
    assert {(request.method, urlsplit(request.url).path) for request in sent} == {
        ("POST", f"/{CALLBACKS}")
    }
    assert {request.post_data_json["outputs"][0]["id"] for request in sent} == {"counts"}
    page.mouse.up()
    visitor.settle()
    expect(page.locator("#stress")).to_have_count(0)


def test_the_curves_catch_up_after_a_lost_request(browser, dashboard):
    """On a page of its own, since the browser logs the loss as an error."""
    with browser.new_page() as page:
        page.goto(dashboard)
        visitor = Visitor(page).settle()
        page.route(f"**/{CALLBACKS}*", lambda route: route.abort())
        visitor.type("a_sigma_kpa", 0.312)
        expect(page.locator("#trouble")).to_contain_text("does not answer")
        page.unroute_all()
        expect(page.locator("#relaxation")).to_have_text("115 days")
        expect(page.locator("#trouble")).to_be_hidden()


def test_the_manuals_own_slider_and_panel_work_with_no_other_edit(visit, launch, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "development.md").read_text(encoding="utf-8")
    (tmp_path / "added.py").write_text(
        re.search(r"(?s)```python\n(.*?)```", manual)[1], encoding="utf-8"
    )
    program = (
        "import added; from rainquake.components.pages.explore import page;"
        "page.SECTIONS.append(added);"
        "from rainquake.cli import main; main(['serve', '--port', '{port}'])"
    )
    address = launch(server(sys.executable, "-c", program, cwd=tmp_path))
    visitor = visit(address)
    drawn = {visitor.drawing("smoothed")}
    visitor.page.locator("#smoothing").get_by_role("slider").press("PageUp")
    drawn.add(visitor.drawing("smoothed"))
    with visitor.page.expect_request(lambda sent: "smoothed" in (sent.post_data or "")) as asked:
        visitor.type("a_sigma_kpa", 3)
    assert len(drawn | {visitor.drawing("smoothed")}) == 3
    body = asked.value.post_data_json
    body["inputs"][0]["value"] = "a week"
    assert post(address + CALLBACKS, body) == (400, "Bad Request")


def test_the_bar_groups_the_pages_and_switches_the_study_on_a_phone(visit, launch, study_file):
    visitor = visit(launch(serve(study_file)) + "learn", 360, 740)
    page, name = visitor.page, visitor.page.locator(".switcher summary span")
    groups = {
        "Understand": "Explore Learn",
        "Test": "Data Fit Catalogue",
        "Tell": "Outlook Present",
    }
    for group, pages in (groups | {"Tools": "Injection Locate Scan"}).items():
        links = page.get_by_role("navigation").get_by_role("group", name=group).get_by_role("link")
        expect(links).to_have_text(pages.split())
        for link in links.all():
            expect(link).to_be_in_viewport(ratio=1)
    expect(name).to_have_text("A test site")
    tool = visit(page.url.replace("learn", "injection?injection_days=1"), 360, 740)
    expect(tool.page.locator(".badge")).to_have_text("This page is simulated")
    assert tool.overflow == 0
    visitor.switch("The simulated example")
    expect(name).to_contain_text("simulated example")
    expect(page.locator(".badge")).to_be_in_viewport(ratio=1)
    assert urlsplit(page.url).path == "/learn"
    assert visitor.overflow == 0

    visitor.switch("New study…")
    visitor.press("Start from A test site")
    page.get_by_label("Name", exact=True).fill("<i>Mine</i>")
    page.get_by_label("Name", exact=True).press("Enter")
    expect(name).to_have_text("<i>Mine</i>")
    visitor.press("Save")
    expect(page.get_by_text("Saved as")).to_be_visible()
    visitor.switch("A test site")
    expect(page.locator("h1")).to_have_text("A test site")
    visitor.switch("<i>Mine</i>")
    expect(page.locator("h1")).to_have_text("<i>Mine</i>")


@pytest.mark.xdist_group("results")
@pytest.mark.parametrize(
    "path",
    [
        *("", "learn", "fit", "catalogue", "outlook", "present", "data", "glossary", "teachers"),
        *("worksheet", "learn?lesson=record", "learn?lesson=is-it-real"),
        *("compare", "scan", "classroom"),
        "injection?injection_days=8&rock_seeds=10000",
        "locate?locate_spacing_km=0.3",
    ],
)
def test_axe_finds_nothing_serious_with_every_section_open_light_or_dark(visit, dashboard, path):
    visitor = visit(dashboard + path)
    page = visitor.page
    if not path:
        visitor.unfold("More settings")
    if path == "data":
        visitor.press("Start from Mt. Hochstaufen (simulated example)")
        page.get_by_text("Quality notes").wait_for()
    for _ in range(2):  # a result may bring further sections
        page.wait_for_function(_AT_REST, polling=250, timeout=240_000)
        visitor.settle()
    page.evaluate("scrollTo(0, 0); document.querySelector('.switcher').open = true")
    page.evaluate(AXE)
    for theme in ("light", "dark"):
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        assert page.evaluate(_FINDINGS) == [], theme
