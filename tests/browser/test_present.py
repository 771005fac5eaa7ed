import hashlib
import subprocess
import tomllib

import pytest
from playwright.sync_api import expect

from running import BIN
from samples import STUDY


@pytest.mark.xdist_group("results")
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
    expect(page.locator(".js-plotly-plot")).to_have_count(14)
    expect(
        page.get_by_text(
            hashlib.sha256(study_file.with_name("weather.csv").read_bytes()).hexdigest()
        )
    ).to_be_visible()
    recipe = tomllib.loads(page.locator("pre").inner_text())
    assert recipe["name"] == name
    assert recipe["weather"]["file"] == "weather.csv"
    assert recipe["parameters"]["a_sigma_kpa"] == 0.156
