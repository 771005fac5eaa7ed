import io
import re
import time

import pptx
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from running import callback_body, post, serve
from samples import STUDY

pytestmark = pytest.mark.xdist_group("results")

_FAULTS = """(slide) => {
    const face = slide.querySelector(".face").getBoundingClientRect();
    const inked = [...slide.querySelectorAll(".words")].map((words) => {
        const range = document.createRange();
        range.selectNodeContents(words);
        return [words, range.getBoundingClientRect()];
    });
    const within = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1
        && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    const window = { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
    return [
        ...(within(face, window) && face.width > 0.75 * innerWidth ? [] : ["the slide"]),
        ...inked.filter(([words, box]) => !within(box, face)
            || inked.some(([other, its]) => other !== words && meet(box, its)))
            .map(([words]) => words.textContent),
    ];
}"""
_WITHOUT_ARIAL = """(face) => {
    face.style.fontFamily = getComputedStyle(face).fontFamily
        .replace(/.*Helvetica,/, "").replace("sans-serif", "DejaVu Sans");
    face.getBoundingClientRect();
    return document.fonts.ready.then(() => null);
}"""


def shown(page):
    slide = page.locator(".slide[data-shown]")
    expect(slide).to_be_visible(timeout=180_000)
    return slide


def printed_pages(page):
    sizes = re.findall(rb"/MediaBox \[(.*?)\]", page.pdf(prefer_css_page_size=True))
    assert set(sizes) == {b"0 0 960 540"}
    return len(sizes)


@pytest.mark.parametrize(("locale", "label"), [("en-GB", "Simulated"), ("de-DE", "Simulierte")])
def test_keys_walk_every_slide_and_each_fits_a_projector(visit, dashboard, locale, label):
    page = visit(dashboard + "present", locale=locale).page
    for number in range(1, 10):
        expect(shown(page).locator(".labels")).to_contain_text(label)
        expect(page.locator(".slide-count")).to_have_text(f"{number} / 9")
        for width, height in ((1280, 720), (1024, 768)):
            page.set_viewport_size({"width": width, "height": height})
            assert shown(page).evaluate(_FAULTS) == []
        shown(page).locator(".face").evaluate(_WITHOUT_ARIAL)
        assert shown(page).evaluate(_FAULTS) == []
        page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    page.reload()
    expect(shown(page)).to_have_attribute("data-key", "limits")
    assert printed_pages(page) == 9


def test_an_old_long_link_opens_and_becomes_short(visit, dashboard):
    unchanged = "model=RA&a_sigma_kpa=0.156&skempton=0.5&from=2005-06-01&depth=1.5"
    page = visit(f"{dashboard}present?{unchanged}&lang=de#3").page
    expect(shown(page)).to_have_attribute("data-key", "mechanism")
    expect(page).to_have_url(f"{dashboard}present?lang=de#3")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("button", name="Pause")).to_be_visible()


def test_a_presenter_makes_the_slides_theirs_and_takes_them_away(visit, dashboard, tmp_path):
    visitor = visit(dashboard + "present")
    page, headline = visitor.page, "<img src=x onerror=alert(1)> & co"
    shown(page)
    visitor.press("Edit")
    page.get_by_label("Title").fill("For the council")
    page.get_by_role("region", name="Where?").get_by_label("Headline").fill(headline)
    expect(shown(page).locator("h2")).to_have_text(headline)
    page.get_by_role("region", name="Where?").get_by_label("Move up").click()
    expect(page.locator(".slide").first).to_have_attribute("data-key", "place")
    page.get_by_role("region", name="Could it be chance?").get_by_text("Hide").click()
    expect(page.locator(".slide-count")).to_contain_text("/ 8")
    visitor.press("Add a slide of your own")
    text = page.get_by_placeholder("Plain text")
    expect(text).to_be_focused()
    text.fill("A line\n" * 15)
    expect(page.get_by_role("alert")).to_contain_text("a slide has room for 14")
    text.fill("Keep measuring\nMeet again")
    page.once("dialog", lambda question: question.dismiss())
    page.evaluate("location.reload()")  # which would lose what is not yet saved
    expect(shown(page).locator(".body")).to_have_text("Keep measuring\nMeet again")
    visitor.settle()

    (fake := tmp_path / "fake.png").write_text("<svg/>")
    visitor.upload("Logo", fake)
    expect(page.get_by_role("alert")).to_contain_text("fake.png is an SVG file")
    Image.new("RGB", (90, 30), "navy").save(logo := tmp_path / "crest.png")
    visitor.go(lambda: visitor.upload("Logo", logo))
    expect(page.get_by_text("✓ crest.png")).to_be_visible()
    expect(page).to_have_url(re.compile(r"present\?study=\w{32}$"))

    visitor.go(page.reload)
    expect(shown(page).locator("h2")).to_have_text(headline)
    expect(shown(page).locator(".logo")).to_be_visible()
    link = page.url
    page.goto(dashboard + "present")
    visitor.go(page.get_by_role("link", name="Open them").click)
    assert page.url == link
    expect(page.locator(".switcher a", has_text="Slides: Mt. Hochstaufen")).to_have_count(1)

    visitor.press("Edit")
    page.get_by_label("Presenter").fill("Typed a moment ago")
    name, content = visitor.download(page.get_by_role("button", name="PowerPoint"))
    file = pptx.Presentation(io.BytesIO(content))
    assert "simulated" in name
    assert file.core_properties.author == "Typed a moment ago"
    assert file.slides[0].shapes.title.text == headline
    report = visitor.download(page.get_by_role("button", name="Full report"))[1]
    assert b"Simulated data, not observations" in report

    saved = tmp_path / "slides.html"
    saved.write_bytes(visitor.download(page.get_by_role("button", name="Slides as HTML"))[1])
    offline = visit(saved.as_uri(), offline=True).page
    expect(shown(offline).locator("h2")).to_have_text(headline)
    expect(shown(offline).locator(".topic")).to_have_text("For the council")
    assert printed_pages(offline) == 9
    for _ in range(2):
        offline.keyboard.press("PageDown")
    offline.get_by_role("button", name="Play").click()
    expect(offline.get_by_role("button", name="Pause")).to_be_visible()


def test_a_served_study_names_its_steps_at_once_and_flags_old_wording(
    visit, launch, jobs, study_file
):
    slides = '[[slides.slide]]\nkey = "answer"\nheadline = "No link"\nwritten_for = "earlier"'
    study_file.write_text(STUDY.replace("2011-01-01", "2005-01-01") + slides)
    with jobs.held():
        cache = study_file.with_name("cache")
        visitor = visit(
            launch(serve(study_file, RAINQUAKE_CACHE=cache, **jobs.environment)) + "present"
        )
        page = visitor.page
        expect(page.locator(".pending li")).to_contain_text(["Testing whether chance"])
        expect(page.get_by_role("progressbar")).to_be_visible()
    expect(shown(page).locator(".labels")).to_contain_text("the result has changed")
    expect(page.locator(".pending")).to_be_hidden()
    visitor.press("Edit")
    visitor.press("Keep my wording")
    expect(shown(page)).not_to_contain_text("the result has changed")
    expect(shown(page).locator("h2")).to_have_text("No link")


def test_the_server_works_out_the_slides_unasked_in_a_process_that_ends_with_it(study_file):
    study_file.write_text(STUDY.replace("2011-01-01", "2004-01-01"))
    location = ("location.pathname", "/present"), ("location.search", "?lang=de")
    opening = callback_body("page.children", location[0], state=location[1:])

    def started(cache):
        return serve(study_file, RAINQUAKE_CACHE=study_file.with_name(cache), RAINQUAKE_LAZY=0)

    with started("cache") as address:
        end = time.monotonic() + 300
        while "slides-stage" not in post(address + "_dash-update-component", opening)[1]:
            assert time.monotonic() < end
            time.sleep(1)
    with started("empty") as address:
        children = psutil.Process(address.process.pid).children()
        (helper,) = [each for each in children if "head_start" in " ".join(each.cmdline())]
        for each in (address.process, *(each for each in children if each != helper)):
            each.kill()
        while helper.is_running() and helper.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < end
            time.sleep(0.1)
