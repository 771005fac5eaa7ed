import re

import numpy as np
import pytest
from playwright.sync_api import expect

from job_hold import running_jobs
from rainquake.model import fit


@pytest.mark.xdist_group("results")
def test_every_section_fills_and_leads_back_to_explore(visit, dashboard, example):
    visitor = visit(dashboard)
    page = visitor.page
    page.get_by_role("link", name="Fit", exact=True).click()
    expect(page.locator(".verdict")).to_contain_text("Yes", timeout=120_000)
    lines = page.locator(".answers:visible li")
    expect(lines).to_have_count(5)
    expect(lines.first).to_contain_text("Yes. Simulated earthquakes were 15 times as frequent")
    assert not re.search("p [=<≤]", page.locator("#verdict-answer").inner_text())
    expect(page.locator(".verdict")).to_contain_text("7 of 7 retests", timeout=120_000)
    expect(page.get_by_label("Robustness", exact=True).locator("tbody tr")).to_have_count(7)
    page.get_by_text("The statistics behind each answer").click()
    expect(page.get_by_text("95 % range: ").first).to_be_visible()
    expect(page.locator("#in-depth-answer")).to_be_empty()
    for job in ("classes", "uncertainty", "sensitivity", "in-depth"):
        visitor.section(job)
    expect(page.get_by_text("Earthquake rate by depth")).to_be_visible(timeout=180_000)
    expect(page.get_by_text("no upper limit")).to_be_visible()
    expect(page.get_by_role("rowheader", name="Planes ± 20°")).to_be_visible()
    expect(page.locator(".chart:not(:has(.js-plotly-plot))")).to_have_count(0)
    page.set_viewport_size({"width": 390, "height": 800})
    assert visitor.overflow == 0
    page.set_viewport_size({"width": 1440, "height": 900})

    page.get_by_label("Ground above sea level").fill("9000")
    page.locator('[data-run="in-depth"]').click()
    expect(page.get_by_text("Check the ground's elevation")).to_be_visible()

    best = fit(example).parameters
    place = np.log10([1.5 * best.a_sigma_kpa, best.stressing_rate_kpa_per_year]).tolist()
    page.mouse.move(*visitor.pixel("surface", *place))
    page.wait_for_timeout(200)
    visitor.go(lambda: (page.mouse.down(), page.mouse.up()))
    assert float(visitor.settle().view["a_sigma_kpa"]) == pytest.approx(
        1.5 * best.a_sigma_kpa, rel=0.05
    )

    page.go_back()
    visitor.section("classes")
    page.get_by_label("Fitted classes").locator("tbody tr").nth(3).locator("td").first.click()
    page.wait_for_url(re.compile(r"\d/\?"))
    assert visitor.settle().view["model"] == "RA+TE"


def test_a_job_shows_progress_leaves_the_sliders_free_and_can_be_cancelled(
    visit, holding_server, jobs
):
    explorer = visit(holding_server)
    with jobs.held():
        page = visit(holding_server + "fit").page
        expect(page.locator("#verdict-progress")).to_have_attribute("value", re.compile(r"0\.\d+"))
        expect(page.locator('.job:has([data-run="classes"])')).to_have_attribute("data-queued", "")
        expect(page.locator('[data-run="classes"]')).to_be_hidden()
        before = explorer.drawing("counts")
        explorer.type("a_sigma_kpa", 0.4321)
        assert explorer.drawing("counts") != before
        (job,) = running_jobs(holding_server)
        page.get_by_role("button", name="Cancel").first.click()
        expect(page.locator('[data-run="verdict"]')).to_be_visible()
        expect(page.get_by_text("Cancelled.")).to_be_visible()
        job.wait(5)
    assert job not in running_jobs(holding_server)
    page.locator('[data-run="verdict"]').hover()
    page.mouse.down(click_count=2)  # the second half of a double click on Cancel
    page.mouse.up(click_count=2)
    page.wait_for_timeout(500)
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    assert running_jobs(holding_server) == []
    expect(page.locator(".verdict")).to_have_count(0)
    expect(page.locator(".job-running:visible")).to_have_count(0)
