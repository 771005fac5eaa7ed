"""What a visitor can do and see on a page."""

from urllib.parse import parse_qsl

from playwright.sync_api import expect

expect.set_options(timeout=45_000)

_CURRENT = """() => {
    const inSight = (box) => box.bottom > 60 && box.top < innerHeight - 60;
    const stale = [...document.querySelectorAll("[data-stale], [data-early]")];
    const drawn = document.title.includes("·") || location.protocol === "file:";
    return drawn && !stale.some((p) => inSight(p.getBoundingClientRect()));
}"""
_PAINTED = """(plot) => [...plot.querySelectorAll(".cartesianlayer :is(path, image, text)")]
    .map((part) => [part.getAttribute("d"), part.getAttribute("transform"), part.href?.baseVal,
        part.textContent]).join()"""

_FILLED = """(id) => {
    const result = document.getElementById(id);
    result?.closest(".card").scrollIntoView();
    return result?.childElementCount;
}"""


class Visitor:
    def __init__(self, page):
        self.page = page

    def settle(self):
        """Wait until every panel in sight shows the current view."""
        self.page.wait_for_function(_CURRENT)
        return self

    def panel(self, name):
        plot = self.page.locator(f'[data-panel="{name}"]')
        plot.evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
        expect(plot).not_to_have_attribute("data-stale", "")
        expect(plot).not_to_have_attribute("data-early", "")
        return plot

    def drawing(self, name):
        """What a panel has painted: its paths, images and labels."""
        return self.panel(name).evaluate(_PAINTED)

    def window(self, name):
        return self.panel(name).evaluate("(plot) => plot.layout.xaxis.range")

    def text(self, key):
        return self.page.locator(f'[data-text="{key}"]').first.inner_text()

    def control(self, key):
        return self.page.locator(f'[data-control="{key}"]')

    def type(self, key, value):
        field = self.control(key).locator("input[type=text]")
        field.fill(str(value))
        field.press("Enter")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def switch(self, name):
        self.page.locator(".switcher summary").click()
        self.page.locator(".switcher").get_by_role("link", name=name).click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()

    def section(self, job):
        """Scroll to a section that starts when it is seen, and wait for its result."""
        result = self.page.locator(f"#{job}-answer")
        self.page.wait_for_function(_FILLED, arg=f"{job}-answer", polling=300, timeout=180_000)
        return result

    def download(self, element):
        with self.page.expect_download() as pending:
            element.click()
        return pending.value.suggested_filename, pending.value.path().read_bytes()

    @property
    def view(self):
        return dict(parse_qsl(self.page.evaluate("rainquake.view.query()")))

    @property
    def overflow(self):
        return self.page.evaluate("document.documentElement.scrollWidth - innerWidth")
