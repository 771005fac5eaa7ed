import io
import time

import pandas as pd
import pytest
from playwright.sync_api import expect

from rainquake.components.pages.explore.panels import PANELS
from rainquake.model import Parameters, fit, forecast
from rainquake.model.parameters import SPECS
from rainquake.model.presets import PRESETS
from rainquake.model.wording import headline
from running import serve
from samples import STUDY

TIMELINES = ["weather", "counts", "cumulative", "stress", "stress-by-depth"]


def test_every_control_changes_the_figures(visit, dashboard):
    visitor = visit(dashboard + "?model=ALL&snow=degree_day&runoff=capped")
    visitor.page.get_by_text("More", exact=True).click()
    sliders = [
        name for name, spec in SPECS.items() if not spec.choices and "background" not in name
    ]
    for name in sliders:
        before = visitor.drawing("counts")
        visitor.control(name).get_by_role("slider").press("PageUp")
        assert visitor.drawing("counts") != before, name
    for name, spec in reversed([(name, spec) for name, spec in SPECS.items() if spec.choices]):
        for value in spec.choices:
            if value not in (visitor.view[name], "measured"):
                before, earlier = visitor.drawing("counts"), visitor.view[name]
                visitor.control(name).get_by_role(
                    "button", name=value.replace("_", " "), exact=True
                ).click()
                assert visitor.drawing("counts") != before, (name, value)
                visitor.control(name).get_by_role(
                    "button", name=earlier.replace("_", " "), exact=True
                ).click()
    before = visitor.drawing("stress")
    visitor.type("depth", 6)
    at_depth = visitor.drawing("stress")
    visitor.page.get_by_label("Plane shown").select_option("7")
    assert len({before, at_depth, visitor.drawing("stress")}) == 3


def test_every_panel_follows_the_parameters(visit, dashboard):
    visitor = visit(dashboard)
    panels = [name for name in PANELS if name not in ("summary", "weather")]
    before = {name: visitor.drawing(name) for name in panels}
    visitor.type("diffusivity_m2_per_s", "0,3")
    assert [name for name in panels if visitor.drawing(name) == before[name]] == []


def test_curves_follow_a_drag_keep_the_zoom_and_end_on_the_last_value(visit, dashboard, example):
    visitor = visit(dashboard)
    page, box = visitor.page, visitor.panel("counts").bounding_box()
    page.mouse.move(box["x"] + 80, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 100, steps=4)
    page.mouse.up()
    zoom = visitor.window("counts")
    assert zoom[1] < "2006"

    track = visitor.control("a_sigma_kpa").get_by_role("slider").bounding_box()
    page.mouse.move(track["x"] + 70, track["y"] + 10)
    page.mouse.down()
    drawn = set()
    for x in (90, 120, 150):
        page.mouse.move(track["x"] + x, track["y"] + 10, steps=8)
        drawn.add(visitor.drawing("counts"))
    page.mouse.up()
    assert len(drawn) == 3
    assert [visitor.window(name) for name in TIMELINES] == [zoom] * 5
    last = Parameters(a_sigma_kpa=float(visitor.view["a_sigma_kpa"]))
    assert visitor.text("headline") == headline(forecast(example, last))
    visitor.panel("counts").dblclick(delay=30)
    page.wait_for_function("() => !rainquake.view.get('from')")
    assert visitor.window("weather") == ["2002-01-01", "2011-01-01"]


def test_a_slow_answer_never_follows_a_newer_one(visit, dashboard, example):
    visitor = visit(dashboard)
    held = []

    def hold_the_first(route):
        if "a_sigma_kpa=5&" in route.request.post_data and not held:
            held.append(route)
        else:
            route.continue_()

    visitor.page.route("**/_dash-update-component*", hold_the_first)
    visitor.type("a_sigma_kpa", 5)
    while not held:
        visitor.page.wait_for_timeout(20)
    visitor.type("a_sigma_kpa", 0.3)
    visitor.page.wait_for_timeout(300)
    held[0].continue_()
    newest = headline(forecast(example, Parameters(a_sigma_kpa=0.3)))
    assert visitor.settle().text("headline") == newest
    time.sleep(0.5)
    assert visitor.text("headline") == newest


def test_presets_fit_pin_and_reset(visit, dashboard, example):
    visitor = visit(dashboard)
    opening = visitor.drawing("counts")
    for chip, parameters in zip(
        visitor.page.locator(".chips button").all(), PRESETS.values(), strict=True
    ):
        chip.click()
        assert visitor.settle().text("headline") == headline(forecast(example, parameters))
        expect(chip).to_have_attribute("aria-pressed", "true")
    visitor.press("Pin this curve")
    visitor.type("a_sigma_kpa", 100)
    expect(visitor.page.locator(".legend").nth(1)).to_contain_text("Pinned: ALL, Aσ 15.6 kPa")
    visitor.press("Reset")
    assert visitor.drawing("counts") == opening
    assert visitor.text("relaxation") == "57.7 days"

    visitor.type("a_sigma_kpa", 100)
    visitor.press("Fit to the data")
    expect(visitor.page.get_by_text("RA is fitted to the fit period")).to_be_visible()
    assert float(visitor.view["a_sigma_kpa"]) == pytest.approx(
        fit(example).parameters.a_sigma_kpa, rel=0.02
    )
    expect(visitor.control("a_sigma_kpa").get_by_role("textbox")).to_have_value(
        visitor.view["a_sigma_kpa"]
    )


def test_buttons_move_the_window_and_a_link_reopens_the_view(visit, dashboard, example):
    visitor = visit(dashboard)
    visitor.press("Fit period")
    assert visitor.window("weather") == ["2002-01-01", "2003-01-01"]
    visitor.press("Zoom in")
    visitor.press("Earlier")
    assert visitor.window("weather") == ["2002-01-01", "2002-07-03"]
    visitor.press("Test period")
    assert visitor.window("counts") == ["2003-01-01", "2011-01-01"]
    visitor.press("Busiest swarm")
    first, last = visitor.window("counts")
    counts = pd.Series(example.daily_counts, example.periods.dates)
    assert first < str(counts.rolling(10).sum().idxmax()) < last
    assert len(counts[first:last]) < 100
    visitor.press("Pin this curve")
    visitor.press("RA+TE")
    visitor.type("soil_width_m", 1.25)
    visitor.page.wait_for_url("**soil_width_m=1.25**")
    other = visit(visitor.page.url)
    assert other.view == visitor.view
    assert other.drawing("counts") == visitor.drawing("counts")
    expect(other.control("soil_width_m").get_by_role("textbox")).to_have_value("1.25")


def test_bad_values_are_named_and_nothing_is_lost(visit, dashboard):
    visitor = visit(dashboard + "?friction=<b>9</b>&a_sigma_kpa=2")
    expect(visitor.page.get_by_text("friction must be a number, not '<b>9</b>'")).to_be_visible()
    visitor.type("a_sigma_kpa", "-4")
    expect(visitor.control("a_sigma_kpa")).to_contain_text("not a number from 0.01 to 1000")
    assert visitor.view["a_sigma_kpa"] == "2"
    visitor.page.get_by_text("More", exact=True).click()
    visitor.type("depth_top_km", 9)
    expect(visitor.page.locator("#trouble")).to_contain_text("lies below its bottom")
    visitor.type("depth_bottom_km", 12)
    expect(visitor.settle().page.locator("#trouble")).to_be_hidden()


def test_downloads_say_that_they_are_simulated(visit, dashboard, example):
    visitor = visit(dashboard + "?a_sigma_kpa=0.3")
    name, content = visitor.download(visitor.page.get_by_role("link", name="CSV"))
    curves = pd.read_csv(io.BytesIO(content))
    assert "simulated" in name
    assert set(curves["data"]) == {"simulated"}
    assert curves.expected.to_numpy() == pytest.approx(
        forecast(example, Parameters(a_sigma_kpa=0.3)).expected, rel=1e-6
    )
    name, content = visitor.download(visitor.page.get_by_label("Download Earthquakes a day as svg"))
    assert "simulated" in name
    assert b"SIMULATED" in content
    assert b"Poisson range" in content
    assert visitor.download(visitor.page.get_by_label("Download Weather as png"))[1].startswith(
        b"\x89PNG"
    )


def test_dark_and_narrow(visit, dashboard):
    visitor = visit(dashboard, 390, 800, color_scheme="dark")

    def paper():
        return visitor.panel("counts").evaluate("(plot) => plot.layout.paper_bgcolor")

    assert paper() == "rgb(24, 31, 41)"
    visitor.press("Light or dark")
    assert paper() == "rgb(255, 255, 255)"
    expect(visitor.control("a_sigma_kpa").get_by_role("slider")).to_be_in_viewport()
    assert visitor.overflow == 0
    assert visitor.panel("counts").bounding_box()["width"] > 340


def test_a_study_without_temperature_or_catalogue_greys_what_it_cannot_do(
    visit, launch, study_file
):
    text = STUDY.replace('[catalog]\nfile = "catalog.csv"', 'columns = { temperature = "" }')
    study_file.write_text(text.replace("A test site", "<script>alert(1)</script> <b>x</b>"))
    address = launch(serve(study_file))
    visitor = visit(address)
    expect(visitor.page.locator("h1")).to_have_text("<script>alert(1)</script> <b>x</b>")
    expect(visitor.control("model").get_by_role("button", name="TE", exact=True)).to_be_disabled()
    expect(visitor.control("model")).to_contain_text("temperature")
    expect(visitor.control("soil_width_m").get_by_role("slider")).to_be_disabled()
    expect(visitor.control("soil_width_m")).to_contain_text("RA has no heat stress")
    expect(visitor.page.get_by_role("button", name="Fit to the data")).to_be_disabled()
    before = visitor.drawing("counts")
    visitor.page.get_by_text("More", exact=True).click()
    visitor.type("background_rate_per_year", "1,000")
    assert visitor.drawing("counts") != before
    svg = visitor.download(visitor.page.get_by_label("Download Earthquakes a day as svg"))[1]
    assert b"&lt;b&gt;x" in svg or b"&#60;b&#62;x" in svg
    assert b"SIMULATED" not in svg


@pytest.mark.parametrize("name", ["hochstaufen", "long_valley", "sion"])
def test_serve_shows_the_real_studies(visit, launch, shared, name, request):
    study = request.getfixturevalue(name)
    address = launch(serve(shared / name / "study.toml"))
    visitor = visit(address)
    assert visitor.text("headline") == headline(forecast(study))
    assert all(visitor.drawing(panel) for panel in TIMELINES)
    expect(visitor.page.locator(".badge")).to_have_count(0)


def test_a_fit_that_ends_late_does_not_undo_a_newer_choice(visit, dashboard):
    visitor = visit(dashboard + "?model=ALL&friction=0.41")
    visitor.press("Fit to the data")
    expect(visitor.page.get_by_role("button", name="Cancel")).to_be_visible()
    visitor.type("a_sigma_kpa", 7)
    expect(visitor.page.locator(".outdated")).to_be_attached()
    assert visitor.view["a_sigma_kpa"] == "7"


def test_the_curves_stand_on_the_same_days_in_every_time_zone(visit, dashboard):
    placed = "(plot) => plot.calcdata.map((points) => points.map((point) => point.x))"
    zones = "UTC", "America/Los_Angeles", "Pacific/Auckland"
    utc, west, east = (
        visit(dashboard, timezone_id=zone).panel("counts").evaluate(placed) for zone in zones
    )
    assert utc[0][0] == pd.Timestamp("2002-01-01").timestamp() * 1000
    assert west == utc == east
