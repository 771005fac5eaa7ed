import hashlib
import subprocess
import tomllib

from playwright.sync_api import expect

from rainquake.components.learn.lessons import LESSONS
from running import BIN
from samples import STUDY


def test_each_lesson_answers_its_controls_and_leads_to_explore(visit, dashboard):
    visitor = visit(dashboard)
    page = visitor.page
    page.get_by_role("link", name="six short lessons").click()
    for lesson in LESSONS:
        expect(page.locator("h1")).to_have_text(lesson.question)
        for key in lesson.controls:
            before = [visitor.drawing(panel) for panel in lesson.charts]
            visitor.control(key).get_by_role("slider").press("PageUp")
            assert [visitor.drawing(panel) for panel in lesson.charts] != before, key
        expect(page.get_by_text(lesson.reveal)).to_be_hidden()
        page.get_by_text("Reveal", exact=True).click()
        expect(page.get_by_text(lesson.reveal)).to_be_visible()
        link = page.get_by_role("link", name="See it in Explore").get_attribute("href")
        assert f"{lesson.controls[0]}={visitor.view[lesson.controls[0]]}" in link
        if lesson is not LESSONS[-1]:
            page.get_by_role("link", name="Next:").click()
    page.get_by_role("link", name="5. Heat").click()
    page.get_by_role("link", name="See it in Explore").click()
    expect(visitor.control("model").get_by_role("button", name="RA+TE")).to_have_attribute(
        "aria-pressed", "true"
    )
    expect(visitor.control("soil_width_m").get_by_role("textbox")).to_have_value("4")
    visitor.control("soil_width_m").get_by_role("link").click()
    expect(page.locator(".sought")).to_contain_text("Soil width")
    expect(page.locator(".sought")).to_be_in_viewport()


def test_the_storm_plays_and_the_guide_fits_one_page(visit, dashboard):
    visitor = visit(dashboard + "learn", 390, 800)
    visitor.press("Play")
    visitor.page.wait_for_function("() => Number(rainquake.view.get('storm_day')) > 3")
    visitor.press("Stop")
    assert visitor.overflow == 0
    visitor.page.get_by_role("link", name="Guide for teachers").click()
    expect(visitor.page.get_by_text("Answer:")).to_have_count(7)
    assert b"/Count 1" in visitor.page.pdf(
        format="A4", margin=dict.fromkeys(("top", "bottom"), "12mm")
    )


def test_the_outlook_follows_a_storm_a_file_and_a_replay(visit, dashboard, tmp_path):
    visitor = visit(dashboard + "outlook")
    page = visitor.page

    def month():
        visitor.panel("outlook-numbers")
        return float(visitor.text("outlook-expected-30"))

    usual = month()
    visitor.press("A storm")
    visitor.type("storm_mm", 250)
    stormy = month()
    (tmp_path / "dry.csv").write_text(
        "date,rain_mm\n" + "".join(f"2011-01-{day:02},0\n" for day in range(1, 31))
    )
    page.get_by_label("Add a forecast file").set_input_files(tmp_path / "dry.csv")
    expect(page.locator('[data-text="forecast-file"]')).to_have_text("dry.csv")
    assert month() < usual < stormy
    visitor.press("Like past years")
    visitor.press("Replay the busiest swarm")
    month()
    assert "In the record there were" in visitor.text("outlook")
    assert visitor.drawing("outlook-rate") != visitor.drawing("outlook-count")
    expect(page.locator(".verdict")).to_contain_text("Yes")
    expect(page.get_by_text("not a prediction of a damaging one")).to_be_visible()


def test_arrow_keys_walk_every_screen_and_the_button_gives_a_report(visit, dashboard):
    visitor = visit(dashboard + "present")
    page, messages = visitor.page, []
    for number in range(1, 7):
        screen = page.locator(".screen:visible")
        expect(screen.locator(".topic")).to_contain_text(f"{number}. ")
        expect(screen).to_contain_text("Simulated data")
        expect(screen.locator(".js-plotly-plot, .notes")).to_be_in_viewport(ratio=0.95)
        messages.append(screen.locator("h2").inner_text())
        page.keyboard.press("ArrowRight")
    assert len(set(messages)) == 6
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".screen:visible h2")).to_have_text(messages[4])
    name, content = visitor.download(page.get_by_role("button", name="Download a report"))
    assert "simulated" in name
    assert b"Simulated data, not observations" in content


def test_a_report_opens_offline_keeps_a_name_as_text_and_says_how_to_run_it_again(
    visit, study_file
):
    name = "<script>throw 1</script> & co"
    study_file.write_text(STUDY.replace("A test site", name).replace("2011-01-01", "2006-01-01"))
    report = study_file.with_name("report.html")
    subprocess.run([BIN / "rainquake", "report", study_file, "-o", report], check=True)
    page = visit(report.as_uri(), offline=True).page
    expect(page.locator("h1")).to_have_text(name)
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(
        page.get_by_text(
            hashlib.sha256(study_file.with_name("weather.csv").read_bytes()).hexdigest()
        )
    ).to_be_visible()
    recipe = tomllib.loads(page.locator("pre").inner_text())
    assert (recipe["name"], recipe["weather"]["file"], recipe["parameters"]["a_sigma_kpa"]) == (
        name,
        "weather.csv",
        0.156,
    )
