"""What a visitor can do and see on a page."""

from urllib.parse import parse_qsl

from playwright.sync_api import expect

expect.set_options(timeout=45_000)

_CURRENT = """async () => {
    const isCurrent = () => {
        const { stored, completed, ...pending } = window.dash_stores?.[0]
            .getState().callbacks ?? {};
        const busy = "[aria-busy=true], .dash-graph--pending, .chart:not(:has(.js-plotly-plot))";
        return (document.title.includes("·") || location.protocol === "file:")
            && Object.values(pending).flat().every(({ callback }) => callback.background)
            && ![...document.querySelectorAll(busy)].some((part) => part.checkVisibility());
    };
    for (let looks = 0, calm = 0; calm < 3; looks += 1) {
        if (looks > 3000) throw new Error("The page does not settle.");
        await new Promise((resolve) => setTimeout(resolve, 30));
        calm = isCurrent() ? calm + 1 : 0;
    }
}"""
_PAINTED = """(plot) => [...plot.querySelectorAll(
    ":is(.cartesianlayer, .shapelayer) :is(path, image, text)")]
    .map((part) => [part.getAttribute("d"), part.getAttribute("transform"), part.href?.baseVal,
        part.textContent]).join()"""
_FILLED = """(id) => {
    const result = document.getElementById(id);
    result?.closest(".card").scrollIntoView();
    return result?.childElementCount;
}"""
_PIXEL = """(plot, [x, y]) => {
    const { xaxis, yaxis } = plot._fullLayout;
    const { left, top } = plot.getBoundingClientRect();
    return [left + xaxis._offset + xaxis.l2p(x), top + yaxis._offset + yaxis.l2p(y)];
}"""
_CENTRE = "(part) => part.scrollIntoView({block: 'center'})"


class Visitor:
    def __init__(self, page):
        self.page = page

    def settle(self):
        """Wait until every callback but the background jobs is answered, and drawn."""
        self.page.wait_for_function("() => document.title.includes('·') || !window.dash_stores")
        self.page.evaluate(_CURRENT)
        return self

    def panel(self, name):
        """A graph, by its id or its title, once it is in sight and current."""
        if (
            name in ("weather", "stress", "stress-by-depth")
            and not self.page.locator("#stress").count()
        ):
            self.page.locator("#stress-section").evaluate(_CENTRE)
        graph = self.page.locator(f':is([id="{name}"], .plot[aria-label="{name}"]) .js-plotly-plot')
        graph.evaluate(_CENTRE)
        self.settle()
        return graph

    def drawing(self, name):
        """What a panel has painted: its paths, images and labels."""
        return self.panel(name).evaluate(_PAINTED)

    def window(self, name):
        return self.panel(name).evaluate("(plot) => plot.layout.xaxis.range")

    def pixel(self, name, x, y):
        return self.panel(name).evaluate(_PIXEL, [x, y])

    def text(self, id):
        return self.settle().page.locator(f"#{id}").text_content()

    def control(self, key):
        return self.page.locator(f'[data-control="{key}"]')

    def type(self, key, value):
        field = self.control(key).get_by_role("textbox")
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def choose(self, name, within=None):
        (within or self.page).get_by_role("radio", name=name, exact=True).click()
        self.settle()

    def select(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def go(self, act):
        """Do what opens another address, and wait for that page."""
        with self.page.expect_event("load"):
            act()
        return self.settle()

    def tab(self, name):
        return self.go(
            self.page.get_by_role("navigation", name="Pages").get_by_text(name, exact=True).click
        )

    def switch(self, name):
        self.page.locator(".switcher summary").click()
        self.go(self.page.locator(".switcher").get_by_role("link", name=name).click)

    def unfold(self, title):
        """Open a fold and look at it: what it holds may wait until it is in sight."""
        summary = self.page.locator("summary", has_text=title).element_handle()
        summary.click()
        summary.evaluate(_CENTRE)

    def section(self, job):
        """Scroll to a section that starts when it is seen, and wait for its result."""
        result = self.page.locator(f"#{job}-answer")
        self.page.wait_for_function(_FILLED, arg=f"{job}-answer", polling=300, timeout=180_000)
        return result

    def upload(self, label, files):
        with self.page.expect_file_chooser() as chooser:
            self.press(label)
        chooser.value.set_files(files)

    def download(self, element):
        with self.page.expect_download() as pending:
            element.click()
        return pending.value.suggested_filename, pending.value.path().read_bytes()

    @property
    def view(self):
        return dict(parse_qsl(self.settle().page.evaluate("rainquake.query().toString()")))

    @property
    def overflow(self):
        return self.settle().page.evaluate("document.documentElement.scrollWidth - innerWidth")
