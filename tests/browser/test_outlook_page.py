import pytest
from playwright.sync_api import expect


@pytest.mark.xdist_group("results")
def test_the_outlook_follows_a_storm_a_file_and_a_replay(visit, dashboard, tmp_path):
    visitor = visit(dashboard + "outlook")
    page = visitor.page

    def month():
        visitor.panel("outlook-numbers")
        return float(visitor.text("outlook-expected-30"))

    usual = month()
    expect(page.locator('[data-panel="outlook-count"]')).to_be_in_viewport(ratio=1)
    assert "the 90 % range held" in visitor.text("outlook-track")
    assert "path" in visitor.panel("outlook-replays").inner_html()
    visitor.press("A storm")
    visitor.type("storm_mm", 250)
    stormy = month()
    visitor.unfold("Another day")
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
    expect(visitor.section("standing")).to_contain_text("Yes")
    expect(page.get_by_text("not a prediction of a damaging one")).to_be_visible()
