import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("results")


def test_the_wells_front_follows_its_own_slider_and_no_other(visit, dashboard):
    visitor = visit(dashboard + "injection?injection_days=8&rock_seeds=10000", height=3000)
    page = visitor.page
    page.locator(".lamps").wait_for(timeout=120_000)
    expect(page.locator("#well-front-answer")).to_be_empty()
    visitor.unfold("How fast does the pressure spread?")
    expect(page.locator("#well-front-answer")).to_contain_text("D = 0.038 m²/s")
    expect(page.locator("#well-front-cautions")).to_contain_text("makes D too low")
    visitor.settle()

    asked = []
    page.on("request", lambda request: asked.append(request.post_data_json["output"]))
    page.get_by_role("slider", name="Diffusivity to try").press("Home")
    expect(page.locator("#well-front")).to_contain_text("Given, 0.001 m²/s")
    assert {"well-front" in output for output in asked} == {True}

    visitor.settle()
    asked.clear()
    visitor.type("replay_hours", 12)
    expect(page.locator("#signal")).to_contain_text("2000-01-01 12:00")
    expect(page.locator("#well-front")).to_be_in_viewport()
    assert {"well-front" in output for output in asked} == {False}


def test_a_storm_is_found_or_chosen_by_its_date(visit, dashboard):
    visitor = visit(dashboard + "fit", width=390)
    page = visitor.page
    expect(page.locator(".verdict")).to_contain_text("7 of 7 retests", timeout=120_000)
    visitor.unfold("Do earthquakes go deeper after a storm?")
    answer = page.locator("#storm-front-answer")
    expect(answer).to_contain_text("No front can be seen in the 30 days after the storm of 2002-08")
    day = page.get_by_label("Storm's first day")
    for text, said in (("2002-03-19", "the storm of 2002-03-19"), ("March", "must be a date")):
        day.fill(text)
        day.press("Enter")
        expect(answer).to_contain_text(said)
    assert visitor.overflow == 0
