import re

import pytest
from playwright.sync_api import expect

from samples import write_stimulation


@pytest.mark.xdist_group("results")
def test_the_example_replays_with_its_light(visit, dashboard):
    visitor = visit(dashboard + "injection?injection_days=8&rock_seeds=10000")
    page = visitor.page
    page.locator(".lamps").wait_for(timeout=120_000)
    expect(page.locator(".lamps")).to_be_in_viewport()
    expect(page.locator(".badge")).to_have_text("Simulated data")
    before = visitor.drawing("replay")
    visitor.type("replay_hours", 12)
    expect(page.locator("#signal")).to_contain_text("2000-01-01 12:00")
    assert visitor.drawing("replay") != before
    assert visitor.panel("replay").evaluate("(plot) => plot.layout.shapes[0].x0") == 0.5
    expect(visitor.panel("replay")).to_contain_text("Flow (L/s)")
    expect(page.locator("#planned-hazard")).to_contain_text("cannot be forecast")
    expect(page.locator("#shut_in-hazard")).to_contain_text("cannot be forecast")
    visitor.unfold("Each plan in figures")
    whole_plan = page.get_by_role("row", name="As planned, whole plan")
    expect(whole_plan).to_contain_text("cannot be forecast")
    expect(whole_plan).not_to_contain_text("%")
    visitor.type("replay_hours", 192)
    expect(page.locator("#planned-hazard")).to_contain_text("over the whole plan (14 days)")
    expect(page.locator("#shut_in-hazard")).to_contain_text("no injection is left to cut")
    visitor.type("replay_hours", 12)

    visitor.unfold("The light's thresholds")
    visitor.type("hazard_red_percent", 0.01)
    expect(page.locator(".lamps.red")).to_have_text("red")
    visitor.type("hazard_red_percent", 100)
    visitor.type("hazard_amber_percent", 99)
    visitor.type("hazard_red_magnitude", 1)
    expect(page.locator("#signal")).to_contain_text("Red at 2000-01-01 12:00 UTC, set by the M")
    visitor.type("hazard_red_magnitude", 9)
    visitor.type("hazard_amber_magnitude", 9)
    expect(page.locator(".lamps")).to_have_text("green")

    visitor.unfold("Where and when")
    section = visitor.drawing("b-before")
    visitor.choose("Map")
    assert visitor.drawing("b-before") != section
    expect(visitor.panel("b-space").locator("canvas").first).to_be_attached()
    visitor.unfold("Why b changes")
    expect(visitor.section("reservoir")).to_contain_text("100 simulated runs have")
    visitor.unfold("Did the forecasts come true?")
    expect(page.get_by_text("For the whole plan, the 90 % range held at")).to_be_visible()
    visitor.unfold("Which model forecasts best?")
    expect(page.get_by_text("From the past alone,")).to_be_visible()
    name, content = visitor.download(page.get_by_role("button", name="Every window as CSV"))
    assert "simulated" in name
    assert content.splitlines()[1].endswith(b",simulated")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth === innerWidth")


def test_own_files_with_a_unit_to_settle(visit, dashboard, tmp_path):
    events, flow = write_stimulation(tmp_path, 1.5, "flow")
    visitor = visit(dashboard + "injection?injection_days=1&rock_seeds=1000")
    page = visitor.page
    visitor.unfold("Your own stimulation")
    (tmp_path / "empty.csv").write_text("")
    visitor.upload("Catalogue", tmp_path / "empty.csv")
    expect(page.locator("#trouble")).to_contain_text("The file is empty. Nothing was changed.")
    visitor.upload("Catalogue", events)
    expect(page.get_by_text("Now add the flow.")).to_be_visible()
    visitor.upload("Flow rate", flow)
    expect(page.get_by_text("The unit of the flow cannot be told")).to_be_visible()
    visitor.select("Flow unit", "L/s")
    page.get_by_label("Completeness magnitude").fill("0,9")
    visitor.press("Apply")
    expect(page.locator("#hazard-notes")).to_contain_text("from M 0.9")
    expect(page.locator(".badge")).to_have_count(0)
    expect(page).to_have_title(re.compile("events.csv and flow.csv"))
    visitor.unfold("Completeness, the well, and how to read the files")
    visitor.unfold("Flow's rows and time format")
    rows_with = page.get_by_role("group", name="Flow's rows", exact=True).get_by_label("Rows with")
    rows_with.fill("well=A")
    visitor.press("Apply")
    expect(page.get_by_text('flow.csv: rows_with names "well", which is no column')).to_be_visible()
    rows_with.fill("")
    visitor.press("Apply")
    expect(page.locator("#hazard-notes")).to_contain_text("from M 0.9")

    flow.write_text(flow.read_text().replace("2000-", "2001-"))
    visitor.upload("Flow rate", flow)
    expect(page.get_by_text("does not overlap the earthquakes")).to_be_visible()
