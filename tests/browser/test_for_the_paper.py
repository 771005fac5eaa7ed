"""What a researcher takes from the pages into a paper or a notebook."""

import csv
import io
import re
import subprocess
import sys

from playwright.sync_api import expect


def test_a_table_a_figure_and_a_script_from_explore(visit, dashboard):
    visitor = visit(dashboard + "?a_sigma_kpa=0.3")
    page = visitor.settle().page
    page.emulate_media(color_scheme="dark")
    visitor.unfold("More scores")
    name, content = visitor.download(page.get_by_label("Download the table Scores as CSV"))
    counted = next(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert name.endswith("simulated-example-scores.csv")
    assert [counted[key] for key in ("Test 2003–2010", "values", "data")] == [
        "649",
        "what-if",
        "simulated",
    ]
    drawing = visitor.download(page.get_by_title("Download Earthquakes a day for a paper"))[
        1
    ].decode()
    assert re.search(r'<svg[^>]* width="321".*?<rect[^>]*fill: rgb\(255, 255, 255\)', drawing)
    assert "SIMULATED · WHAT-IF" in drawing
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.unfold("This view in Python")
    page.get_by_text("Copy", exact=True).click()
    expect(page.get_by_text("Copied")).to_be_visible()
    assert "a_sigma_kpa=0.3," in page.evaluate("navigator.clipboard.readText()")


def test_saved_studies_side_by_side_and_as_latex(visit, dashboard):
    visitor = visit(dashboard + "data")
    page = visitor.page
    page.get_by_role("button", name="Start from").click()
    visitor.settle().page.get_by_label("Name", exact=True).fill("=R&D_1")
    page.keyboard.press("Enter")
    expect(page.locator(".switcher summary")).to_contain_text("R&D")
    visitor.press("Save")
    expect(page.get_by_text("Saved as")).to_be_visible()
    visitor.switch("Compare studies")
    expect(page.get_by_role("row").nth(1)).to_contain_text("yes")
    latex = visitor.download(page.get_by_label("as LaTeX"))[1].decode()
    assert r"=R\&D\_1 (simulated) & " in latex
    assert r"\shortstack{A$\sigma$\\(kPa)} & \shortstack{t$_\mathrm{a}$\\(days)}" in latex
    assert "\"'=R&D_1" in visitor.download(page.get_by_label("as CSV"))[1].decode()


def test_show_serves_a_study_from_memory_until_its_program_ends(visit):
    program = (
        "import dataclasses, rainquake as rq\n"
        "study = dataclasses.replace(rq.hochstaufen_example(), name='Held in memory')\n"
        "print(rq.show(study, browser=False), flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as running:
        visitor = visit(running.stdout.readline().strip())
        expect(visitor.settle().page.get_by_role("heading", level=1)).to_have_text("Held in memory")
        visitor.page.goto("about:blank")
        running.communicate("\n")
    assert running.returncode == 0
