import io
import json
import re
import shutil
import subprocess
import tomllib
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

from playwright.sync_api import expect

from running import BIN, fetch, serve
from visitor import Visitor

AWKWARD = Path(__file__).parents[1] / "files" / "awkward"


def idle(page):
    Visitor(page).settle()


def upload(page, label, path):
    Visitor(page).upload(label, path)
    idle(page)


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.get_by_label(label, exact=True).press("Enter")
    idle(page)


def drag(page, title, start, end):
    plot = page.get_by_role("img", name=title, exact=True)
    plot.scroll_into_view_if_needed()
    box, before = plot.bounding_box(), page.evaluate("rainquake.query().toString()")
    for (x, y), act in ((start, page.mouse.down), (end, page.mouse.up)):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)
        act()
    page.wait_for_function("(before) => rainquake.query().toString() !== before", arg=before)
    idle(page)


def selected(page):
    return int(page.get_by_text("events are selected").inner_text().split()[0].replace(",", ""))


def test_from_sions_raw_files_to_a_fit_a_restart_an_export_and_an_import(
    visit, launch, shared, tmp_path
):
    folders = {"RAINQUAKE_STUDIES": tmp_path / "studies", "RAINQUAKE_CACHE": tmp_path / "cache"}
    with serve(**folders) as address:
        visitor = visit(address + "data")
        page = visitor.page
        upload(page, "Catalogue", shared / "sion" / "catalog.csv")
        upload(page, "Weather", shared / "sion" / "weather.csv")
        enter(page, "Least magnitude", "1,3")
        expect(page.get_by_text(re.compile("yearly count falls.*in 2009"))).to_be_visible()
        expect(page.get_by_text("magnitude types are mixed")).to_be_visible()
        enter(page, "Name", "Sion <b>& co</b>")
        page.get_by_role("link", name="Fit and explore").click()
        expect(page.get_by_text("RA is fitted to the fit period")).to_be_visible()
        fitted, sentence = visitor.settle().view["a_sigma_kpa"], visitor.text("headline")
        visitor.go(lambda: visitor.press("Keep in the study"))
        expect(page.get_by_role("button", name="Keep in the study")).to_be_hidden()
        visitor.switch("Edit this study…")
        visitor.press("Save")
        expect(page.get_by_text('Saved as "Sion <b>& co</b>"')).to_be_visible()
        page.goto("about:blank")

    shutil.rmtree(tmp_path / "cache")
    address = launch(serve(**folders))
    page.goto(address + "data")
    page.locator("main").get_by_role("link", name="Sion <b>& co</b>").click()
    name, content = visitor.download(page.get_by_role("link", name="Export as zip"))
    (tmp_path / name).write_bytes(content)
    assert "Sion" not in visit(address + "data").page.locator("main").inner_text()
    record = json.loads(
        subprocess.check_output([BIN / "rainquake", "forecast", tmp_path / name, "--json"])
    )
    assert record["summary"] == sentence
    assert record["parameters"]["a_sigma_kpa"] == float(fitted)

    other = visit(launch(serve(RAINQUAKE_STUDIES=tmp_path / "elsewhere")) + "data")
    upload(other.page, "Import a zip", tmp_path / name)
    assert other.tab("Explore").text("headline") == sentence
    assert "RA's best fit" in other.text("standing")
    assert "sets no Aσ" not in other.text("notes")


def test_keys_that_queue_up_on_a_busy_page_stay_in_their_order(visit, dashboard):
    page = visit(dashboard + "data").page
    page.get_by_role("button", name="Start from").click()
    idle(page)
    field = page.get_by_label("Within (km")
    field.focus()
    page.evaluate("""async () => {
        const type = (key) => document.execCommand("insertText", false, key);
        type("1");
        await Promise.resolve();
        const last = new Promise((resolve) => setTimeout(() => resolve(type("5"))));
        type(".");
        await last;
    }""")
    assert field.input_value() == "1.5"
    field.press("Home")
    field.press_sequentially("20", delay=50)
    assert field.input_value() == "201.5"


def test_selections_and_periods_by_mouse_and_keyboard(visit, dashboard, example):
    visitor = visit(dashboard + "data")
    page = visitor.page
    page.get_by_role("button", name="Start from").click()
    idle(page)
    counts = [selected(page)]
    drag(page, "Epicentres", (0.3, 0.2), (0.6, 0.8))
    counts.append(selected(page))
    drag(page, "Depth section", (0.5, 0.15), (0.5, 0.5))
    counts.append(selected(page))
    page.get_by_label("Least magnitude").fill("0.4")
    page.keyboard.press("Tab")
    page.keyboard.type("1.5")
    idle(page)
    expect(page.get_by_label("Within (km")).to_be_focused()
    page.keyboard.press("Enter")
    idle(page)
    expect(page.get_by_label("Within (km")).to_have_value("1.5")
    counts.append(selected(page))
    assert len(example.catalog) == counts[0] > counts[1] > counts[2] > counts[3] > 0
    enter(page, "Latitude (°N)", "200")
    expect(page.locator(".floating", has_text="between -90 and 90")).to_be_in_viewport()
    enter(page, "Latitude (°N)", "47.755")
    visitor.press("Clear the selection")
    idle(page)
    assert selected(page) == counts[0]
    drag(page, "The whole record", (0.5, 0.5), (0.75, 0.5))
    boundary = page.get_by_label("Fit, up to").input_value()
    assert "2006" < boundary == page.get_by_label("Test, from").input_value() < "2008"
    expect(page.get_by_text("Quality notes (simulated data)")).to_be_visible()
    page.set_viewport_size({"width": 390, "height": 800})
    assert visitor.overflow == 0


def test_a_doubt_is_settled_in_the_page_and_a_bad_file_changes_nothing(visit, dashboard, tmp_path):
    visitor = visit(dashboard + "data")
    page = visitor.page
    (tmp_path / "<i>rain.csv").write_text("date,rain\n2020-01-01,0.12\n2020-01-02,0.03")
    upload(page, "Weather", tmp_path / "<i>rain.csv")
    expect(page.locator(".file")).to_contain_text('Set “Rain unit” to "in"')
    visitor.select("Rain unit", "in")
    idle(page)
    expect(page.locator(".file header")).to_contain_text("rain unit in")
    expect(page.get_by_role("combobox", name="Rain unit")).to_have_text("in")
    before = visitor.view
    (tmp_path / "bad.csv").write_text("time,mag\n2020-01-01,big")
    upload(page, "Catalogue", tmp_path / "bad.csv")
    expect(page.locator("#trouble")).to_contain_text(
        'bad.csv: Line 2, column "mag": "big" is not a number'
    )
    enter(page, "Latitude (°N)", "north")
    expect(page.get_by_text("site.latitude must be a number")).to_be_visible()
    assert visitor.view == before
    page.get_by_role("link", name="Explore", exact=True).click()
    expect(page.get_by_text("Another study is shown in its place")).to_be_visible()


def test_columns_are_given_their_roles_above_the_first_rows(visit, dashboard):
    visitor = visit(dashboard + "data")
    page = visitor.page
    upload(page, "Catalogue", AWKWARD / "decimal-years-no-header.dat")
    expect(page.locator(".file")).to_contain_text('The magnitude may be in "column 2".')
    assert "--" not in page.locator(".file").inner_text()
    for role in ("depth", "magnitude"):
        visitor.select("Role of column 2", role)
        idle(page)
    expect(page.get_by_role("combobox", name="Role of column 2")).to_have_text("magnitude")
    expect(page.get_by_label("Depth unit")).to_have_count(0)
    expect(page.get_by_role("img", name="As read")).to_contain_text("Magnitude")
    assert selected(page) == 14
    upload(page, "Catalogue", AWKWARD / "catalogue-with-some-planes.csv")
    visitor.press("Use its fault planes")
    expect(page.get_by_text("Focal mechanisms: catalogue-with-some-planes.csv")).to_be_visible()


def test_a_table_that_is_not_understood_is_read_by_pointing(visit, dashboard, tmp_path):
    visitor = visit(dashboard + "data")
    page, path = visitor.page, tmp_path / "gauge.txt"
    rows = [f"1503{day:02}  {day % 3}.5  {day}.25" for day in range(1, 13)]
    path.write_text(
        "\n".join(["At <b>Talgrund</b>", "Zq  Xa  Xb", *rows, "150399  9  9", "* guessed"])
    )
    upload(page, "Weather", path)
    expect(page.get_by_role("region", name="Lines of the weather")).to_contain_text("<b>Talgrund")
    for choose in (
        lambda: visitor.select("Role of Zq", "date"),
        lambda: visitor.select("Date format", "YYMMDD"),
        lambda: visitor.select("Role of Xa", "rain"),
        lambda: visitor.select("Rain unit", "cm"),
        lambda: visitor.press("First row: line 4"),
        lambda: visitor.press("Last row: line 14"),
        lambda: visitor.press("Header row: line 2"),
    ):
        choose()
        idle(page)
    expect(page.get_by_role("combobox", name="Role of column 2")).to_have_text("rain")
    expect(page.locator(".file header")).to_contain_text("11 rows")
    expect(page.get_by_role("img", name="As read")).to_contain_text("Rain (mm a day)")
    expect(page.get_by_role("img", name="As read")).to_contain_text("Mar")
    page.set_viewport_size({"width": 390, "height": 800})
    assert visitor.overflow == 0
    visitor.press("Read it afresh")
    expect(page.locator(".file")).to_contain_text("None of its columns (Zq, Xa, Xb)")


def test_a_question_and_a_doubt_are_each_answered_by_a_button(visit, dashboard):
    visitor = visit(dashboard + "data")
    page = visitor.page
    upload(page, "Weather", AWKWARD / "stations-in-unknown-column.csv")
    visitor.press("Only rows with origin “BBB”")
    expect(page.locator(".file header")).to_contain_text("20 rows")
    upload(page, "Catalogue", AWKWARD / "quakeml-depth-in-km.xml")
    expect(page.locator(".file").first).to_contain_text("the depths look like km")
    visitor.press("Depth unit km")
    expect(page.get_by_text("the depths look like km")).to_have_count(0)
    upload(page, "Focal mechanisms", AWKWARD / "mechanisms-no-header.csv")
    page.get_by_role("button", name="“column 5” is the strike").click()
    expect(page.locator(".file").last.get_by_role("img", name="As read")).to_contain_text("Dip")


def test_from_a_name_to_its_answer_and_on_to_todays_outlook(visit, dashboard, services):
    services.carry_on_to_today()
    visitor = visit(dashboard + "data")
    page, where = visitor.page, visitor.page.get_by_label("A place's name")
    where.fill("Nowhere, at all")
    where.press("Enter")
    expect(page.get_by_text('No place called "Nowhere, at all"')).to_be_visible()
    where.fill("Staufen")
    visitor.unfold("Choose the service")
    page.get_by_label("First year").fill(str(date.today().year - 8))
    visitor.press("Get its answer")
    place = page.get_by_role("button", name="Staufen, Bavaria")
    place.wait_for()
    with services.held():
        place.click()
        expect(page.get_by_text("1 of 3: Fetching the earthquakes")).to_be_visible()
    expect(page.locator(".verdict")).to_contain_text("Yes")
    expect(page.get_by_text("Within 15 km")).to_be_visible()
    expect(page.get_by_role("img", name="Epicentres")).to_contain_text("km below sea level")
    visitor.select("Snow", "none")
    idle(page)
    expect(page.get_by_text("Snow lies until it melts")).to_have_count(0)
    expect(page.locator(".verdict")).to_be_hidden()
    visitor.press("Update to today")
    today = datetime.now(UTC)
    expect(page.locator("#outlook")).to_contain_text(f"from {today.day} {today:%B %Y}")
    expect(page.locator("#forecast-file")).to_contain_text("forecast-")


def test_a_real_site_is_one_click_from_explore_and_can_be_cancelled(visit, dashboard, services):
    visitor = visit(dashboard)
    page, starts = visitor.page, []

    def hold_the_start(route):
        if not starts and route.request.post_data_json["output"] == "download-answer.children":
            starts.append(route)
        else:
            route.continue_()

    page.route("**/_dash-update*", hold_the_start)
    with services.held():
        page.locator("main").get_by_role("link", name="Yellowstone").click()
        with page.expect_response(
            lambda reply: "download-cancel" in (reply.request.post_data or "")
        ):
            page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#download-running")).to_have_attribute("data-cancelling", "")
        starts[0].continue_()  # so the server names the job only after the press
        expect(page.get_by_text("Cancelled.")).to_be_visible()
    page.unroute_all(behavior="wait")
    page.get_by_role("button", name="Mt. Hood").click()
    expect(page.get_by_text("Too few to tell: USGS ComCat has no earthquakes")).to_be_visible()


def test_an_edit_that_overtakes_another_keeps_both_and_back_undoes_them(visit, dashboard):
    visitor = visit(dashboard + "data")
    page, held = visitor.page, []
    page.get_by_role("button", name="Start from").click()
    idle(page)
    before = selected(page)
    page.route("**/_dash-update*", lambda route: route.continue_() if held else held.append(route))
    for label, value in (("Least magnitude", "1"), ("Within (km of the site)", "1.5")):
        page.get_by_label(label).fill(value)
        with page.expect_request("**/_dash-update*"):
            page.get_by_label(label).press("Enter")
        page.wait_for_timeout(300)
    assert "min_magnitude" in held[0].request.post_data_json["changedPropIds"][0]
    held[0].continue_()
    page.unroute_all(behavior="wait")
    idle(page)
    study = fetch(f"{dashboard}study.zip?study={visitor.view['study']}")
    limits = tomllib.loads(zipfile.ZipFile(io.BytesIO(study)).read("study.toml").decode())[
        "catalog"
    ]
    assert limits["min_magnitude"] == 1
    assert limits["radius_km"] == 1.5
    page.go_back()
    idle(page)
    assert selected(page) == before


def test_the_warning_about_a_step_has_a_button_that_removes_it(visit, launch, shared):
    visitor = visit(launch(serve(shared / "sion" / "study.toml")))
    expect(visitor.page.locator("#notes")).to_contain_text("magnitude of 2.3 would remove the step")
    visitor.go(lambda: visitor.press("Remove the step: use magnitudes from 2.3"))
    assert "yearly count" not in visitor.text("notes")
    expect(visitor.tab("Data").page.get_by_label("Least magnitude")).to_have_value("2.3")
