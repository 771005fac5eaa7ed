import os
import re
import sys
import time

import pytest
from playwright.sync_api import expect

from network_files import some_events, write_network
from running import server


@pytest.mark.xdist_group("results")
def test_the_example_from_families_into_the_study(visit, dashboard):
    visitor = visit(dashboard + "locate?locate_spacing_km=0.3")
    page = visitor.page
    page.get_by_text("68 of 68 earthquakes are located").wait_for(timeout=180_000)
    expect(page.locator(".badge")).to_have_text("Simulated data")
    first = visitor.drawing("aligned")
    assert "9 families" in visitor.text("families")
    visitor.type("locate_family", 2)
    assert visitor.drawing("aligned") != first

    plot = visitor.panel("repicking")
    before, box = visitor.drawing("repicking"), plot.bounding_box()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 100)
    page.wait_for_timeout(300)
    page.mouse.click(box["x"] + 0.5 * box["width"], box["y"] + 100)
    expect(page.locator("#moved")).to_contain_text("so far: 1")
    (key,) = (key for key in visitor.view if key.startswith("move:CL007-1:"))
    clicked = float(visitor.view[key])
    visitor.press("Move the pick later")
    assert abs(float(visitor.view[key]) - clicked - 0.005) < 1e-6
    assert visitor.drawing("repicking") != before
    expect(page.get_by_text("has changed since this ran")).to_be_visible()
    visitor.press("Reset the pick")
    expect(page.get_by_text("has changed since this ran")).to_have_count(0)
    visitor.type("locate_threshold", 1)
    expect(visitor.panel("aligned")).to_contain_text("no family")

    assert visitor.drawing("before") != visitor.drawing("after")
    for label, panel, option in (
        ("Show", "after", "Family 1"),
        ("Earthquake", "density-1", "EV0339"),
        ("Mechanism", "ball", "EV0339"),
    ):
        before = visitor.drawing(panel)
        visitor.select(label, option)
        assert visitor.drawing(panel) != before
    page.get_by_text("Earthquakes in no family").click()
    expect(page.get_by_role("row", name="EV0339").first).to_contain_text("and needs 0.8.")
    for title, panel, words in (
        ("How large are the errors?", "errors-depth_km", "Against the master"),
        ("Which faults slip where?", "mechanism-map", "East (km)"),
    ):
        page.get_by_text(title).click()
        expect(visitor.panel(panel)).to_contain_text(words)
    name, content = visitor.download(page.get_by_role("button", name="CSV", exact=True))
    assert "simulated" in name
    assert content.count(b",relative,") > 30  # of the run on show, not of the slider's threshold
    assert (
        b"SIMULATED" in visitor.download(page.get_by_role("button", name="QuakeML", exact=True))[1]
    )

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth === innerWidth")
    visitor.press("Use in the study")
    planes = 2 * int(
        re.search(r"those of (\d+) mechanisms", page.get_by_text("has the results").inner_text())[1]
    )
    visitor.go(page.get_by_role("link", name="Explore it").click)
    page.get_by_role("combobox", name="Fault plane").click()
    expect(page.get_by_role("option")).to_have_count(planes)
    assert "study" in visitor.view


def test_own_files_start_a_study_of_their_own(visit, dashboard, tmp_path, swarm):
    picks, stations, waveforms = write_network(tmp_path, swarm, some_events(swarm, "CL141"))
    picks.write_text(picks.read_text().replace("CL141-2", "<b>two</b>"))
    visitor = visit(dashboard + "locate?locate_spacing_km=0.5")
    page = visitor.page
    visitor.upload("Waveforms", picks)
    expect(page.locator("#trouble")).to_contain_text("neither miniSEED nor SAC")
    visitor.upload("Waveforms", sorted(waveforms.iterdir()))
    expect(page.get_by_text("Now add the picks and the stations.")).to_be_visible()
    visitor.upload("Picks", picks)
    expect(page.get_by_text("Now add the stations.")).to_be_visible()
    visitor.upload("Stations", stations)
    page.get_by_text("3 of 3 earthquakes are located").wait_for(timeout=120_000)
    expect(page.locator(".badge")).to_have_count(0)
    assert "<b>two</b>" in visitor.drawing("aligned")
    visitor.press("Use in the study")
    page.get_by_role("link", name="Add its weather").click()
    expect(page.get_by_text("relocated.csv").first).to_be_visible()


def test_without_the_extra_the_page_gives_the_command(visit, launch):
    program = (
        "import sys; sys.modules.update(obspy=None, eikonalfm=None); "
        "from rainquake.cli import main; main(['serve', '--port', '{port}'])"
    )
    visitor = visit(launch(server(sys.executable, "-c", program)) + "locate")
    expect(visitor.page.locator("pre")).to_have_text("pip install obspy eikonalfm")


def test_the_page_waits_for_its_packages_and_then_opens_by_itself(visit, launch, tmp_path):
    busy = tmp_path / "installing"
    program = (
        "import pathlib; from rainquake.data.surveys import installation; "
        f"installation._BUSY = pathlib.Path({str(busy)!r}); "
        "from rainquake.cli import main; main(['serve', '--port', '{port}'])"
    )
    address = launch(server(sys.executable, "-c", program))
    busy.touch()
    os.utime(busy, (0, time.time() + 3600))  # fresh however slow the test is
    page = visit(address + "locate?locate_spacing_km=0.5").page
    expect(page.get_by_text("are being installed")).to_be_visible()
    busy.unlink()
    page.get_by_text("68 earthquakes at 10 stations").wait_for(timeout=60_000)
    assert "locate_spacing_km=0.5" in page.url
