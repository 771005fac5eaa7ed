import re

import pytest
from playwright.sync_api import expect

from running import serve
from samples import catalog_frame


@pytest.mark.xdist_group("results")
def test_every_check_reads_and_a_click_applies_the_completeness(visit, dashboard):
    visitor = visit(dashboard + "catalogue")
    page = visitor.page
    expect(page.get_by_text("The magnitudes are not binned")).to_be_visible()
    expect(visitor.section("separation")).to_contain_text("The background changes with time")
    expect(visitor.section("contest")).to_contain_text("clearly better than plain ETAS")

    drawn = {visitor.drawing("phase-histogram")}
    for cycle in ("Year", "Tide on the planes", "Tide along σ3"):
        visitor.choose(cycle)
        drawn.add(visitor.drawing("phase-histogram"))
    visitor.type("azimuth", 120)
    drawn.add(visitor.drawing("phase-histogram"))
    visitor.choose("Any period")
    visitor.type("period_hours", 8000)
    drawn.add(visitor.drawing("phase-histogram"))
    assert len(drawn) == 6
    panels = ("hodograph", "hodograph-by-magnitude", "p-by-filter", "spectrum")
    before = [visitor.drawing(name) for name in panels]
    visitor.type("filter_hours", 0)
    assert all(
        visitor.drawing(name) != earlier for name, earlier in zip(panels, before, strict=True)
    )
    assert "fakes significance" in visitor.text("cycle-doubts")
    page.set_viewport_size({"width": 390, "height": 800})
    assert visitor.overflow == 0

    page.get_by_role("button", name="maximum curvature").click()
    page.wait_for_url(re.compile("study="))
    expect(page.get_by_text(re.compile(r"The study takes magnitudes from 0\.[45]"))).to_be_visible()
    expect(page.locator(".badge")).to_have_text("Simulated data")


def test_too_few_events_give_sentences(visit, launch, study_file, example):
    catalog_frame(example)[:8].to_csv(study_file.with_name("catalog.csv"), index=False)
    visitor = visit(launch(serve(study_file)) + "catalogue")
    expect(visitor.page.get_by_text("need at least 25 earthquakes with magnitudes")).to_be_visible()
    for job in ("separation", "contest"):
        expect(visitor.section(job)).to_contain_text("ETAS needs at least 30 earthquakes")
    expect(visitor.panel("hodograph")).to_contain_text("at least 10")
    visitor.unfold("Stacked aftershocks")
    expect(visitor.section("stack")).to_contain_text("ETAS needs at least 30 earthquakes")
    visitor.unfold("Periodicity by size")
    expect(visitor.page.locator("#by-size")).to_contain_text("Two classes need at least 10")


@pytest.mark.xdist_group("results")
def test_the_stack_and_the_classes_follow_their_fields(visit, dashboard):
    visitor = visit(dashboard + "catalogue")
    page = visitor.page
    visitor.unfold("Stacked aftershocks")
    stack = visitor.section("stack")
    expect(stack).to_contain_text("mainshocks of magnitude 1.5 or more")
    expect(stack.locator(".legend")).to_contain_text("100 kPa assumed; starting guess")
    page.get_by_label("Mainshocks from magnitude").fill("1.2")
    page.get_by_label("Assumed stress step (kPa)").fill("2")
    visitor.press("Stack")
    expect(stack).to_contain_text("mainshocks of magnitude 1.2 or more")
    expect(stack).to_contain_text("an assumed step of 2 kPa")

    visitor.choose("Tide along σ3")
    visitor.unfold("Periodicity by size")
    sizes, edges = page.locator("#by-size"), page.get_by_label("New classes begin at")
    expect(sizes).to_contain_text("Amplitude by size: Tide along σ3")
    for text, shown in (("large", "must be numbers"), ("0.6, 1", "0.6 to under 1")):
        edges.fill(text)
        edges.press("Enter")
        expect(sizes).to_contain_text(shown)
    page.set_viewport_size({"width": 390, "height": 800})
    assert visitor.overflow == 0
