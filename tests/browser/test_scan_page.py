"""The Scan page: the example, a visitor's own files, and a region drawn on the map."""

import csv
import io
import json
import math
import re

import pytest
from playwright.sync_api import expect

from running import fetch
from samples import write_region


def test_a_click_on_the_map_opens_a_study_that_owns_up_to_the_search(visit, dashboard):
    visitor = visit(dashboard + "scan")
    page = visitor.page
    expect(page.locator(".verdict")).to_contain_text("4 say yes")
    expect(page.locator(".badge")).to_be_visible()
    expect(page.locator(".scan .legend")).to_contain_text(re.compile("Yes.*No.*Cannot tell"))
    name, content = visitor.download(page.get_by_label("Every cell as CSV"))
    cells = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert "simulated" in name
    assert {cell["data"] for cell in cells} == {"simulated"}
    shapes = json.loads(visitor.download(page.get_by_label("Every cell as GeoJSON"))[1])
    assert len(shapes["features"]) == len(cells)

    drawn = visitor.panel("evidence").evaluate(
        "({ _fullLayout: { xaxis, yaxis } }) => [xaxis._length, yaxis._length, yaxis._m / xaxis._m]"
    )
    assert drawn[0] > 0.7 * page.viewport_size["width"]
    assert drawn[1] > 0.6 * page.viewport_size["height"]
    assert -drawn[2] == pytest.approx(1 / math.cos(math.radians(46)), rel=0.01)

    place = [float(cells[1][name]) for name in ("longitude", "latitude")]
    page.mouse.move(*visitor.pixel("evidence", *place))
    expect(page.locator(".hovertext")).to_contain_text("Yes. Simulated earthquakes")
    page.mouse.down()
    page.mouse.up()
    said = (
        "chose this place, and its evidence stands once that is allowed for (q = "
        f"{float(cells[1]['q_value']):.2g})"
    )
    expect(page.locator(".verdict")).to_contain_text("chose this place, and that is allowed for")
    expect(page.locator(".statistics").first).to_contain_text(said)
    expect(page.locator(".switcher summary")).to_contain_text(f"{place[1]:.2f}, {place[0]:.2f}")
    expect(page.locator(".badge")).to_be_visible()
    report = fetch(f"{dashboard}report.html?study={visitor.view['study']}").decode()
    assert said in report
    assert "Benjamini and Hochberg" in report


def test_a_visitors_own_files_on_a_phone(visit, dashboard, region, tmp_path):
    catalog, stations = write_region(tmp_path, region)
    weather = sorted((tmp_path / "weather").iterdir())
    good = stations.read_text().replace("weather/1.csv", str(weather[0]))
    good = good.replace("Simulated gauge 1", "<b>One</b>")
    visitor = visit(dashboard + "scan", 390, 800)
    page = visitor.page
    visitor.unfold("Your own region")
    visitor.upload("Catalogue", catalog)
    expect(page.get_by_text("Now add the station list and the weather files.")).to_be_visible()
    stations.write_text(good + "Seven,46,east,7.csv\n")
    visitor.upload("Station list", stations)
    expect(page.locator("#trouble")).to_contain_text("stations.csv: Line 8")
    stations.write_text(good)
    visitor.upload("Station list", stations)
    expect(page.get_by_text("Now add the weather files.")).to_be_visible()
    visitor.upload("Weather files", weather[1:])

    lost = page.get_by_text("The weather of <b>One</b> cannot be read")
    expect(lost).to_contain_text("1.csv was not uploaded with the list")
    expect(page.get_by_text("These files are marked as simulated.")).to_be_visible()
    assert visitor.overflow == 0
    row = page.locator(".ranked tbody tr").first
    events = row.locator("td").nth(1).inner_text()
    row.get_by_role("button").click()
    expect(page.locator(".verdict")).to_contain_text("A search of")
    page.goto(f"{dashboard}?study={visitor.view['study']}")
    visitor.settle().unfold("More scores")
    counted = page.get_by_role("row", name="Counted in the period").locator("td")
    expect(counted).to_have_count(3)
    assert sum(map(int, counted.all_inner_texts()[:2])) == int(events)


def test_a_drawn_region_is_costed_downloaded_and_scanned(visit, dashboard, services):
    visitor = visit(
        dashboard
        + (
            "scan?region_south=46&region_north=49&region_west=11&region_east=15&region_first_year=2002&region_last_year=2010"
        )
    )
    page = visitor.page
    expect(page.locator(".verdict")).to_be_visible()
    expect(page.locator("#cost")).to_contain_text("those of 63 grid points")
    first, last = visitor.pixel("Draw it", 12.4, 48.1), visitor.pixel("Draw it", 13.1, 47.4)
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=5)
    page.mouse.up()
    expect(page.locator("#cost")).to_contain_text("at most 8 to Open-Meteo")
    assert services.requests == []
    assert round(float(visitor.view["region_west"]), 1) == 12.4

    services.script = [(403, "No entry")]
    visitor.press("Download and scan")
    expect(page.get_by_text("No entry")).to_be_visible()
    visitor.press("Download and scan")
    expect(page.locator(".headline")).to_contain_text("events-lmu.txt")
    expect(page.locator(".ranked tbody tr").first).to_contain_text("yes")
    expect(page.locator(".about")).to_contain_text("Earthquakes: LMU")
    expect(page.locator(".badge")).to_have_count(0)
