import pandas as pd
import pytest

from samples import write_stimulation


def test_injection_on_two_files(run, tmp_path):
    found = run(
        "injection",
        *write_stimulation(tmp_path),
        "--mc",
        0.9,
        "--at-hours",
        25,
        "--set",
        "magnitude=2",
        "--json",
        "-o",
        tmp_path / "out.csv",
    )
    assert len(found["models"]) == 12
    for model in found["models"].values():
        assert model["log_likelihood"] < 0
        assert 0 <= model["n_test_rejection_ratio"] <= 1
    hazard, table = found["hazard"], pd.read_csv(tmp_path / "out.csv")
    assert hazard["issued"] == "2000-01-02T00:00:00Z"
    chances = [
        hazard[plan]["next_day"]["magnitude_chance"] for plan in ("shut_in", "halved", "planned")
    ]
    assert 0 < chances[0] < chances[1] < chances[2] < 1
    day = hazard["planned"]["next_day"]
    assert day["low"] < day["median"] < day["high"]
    assert day["forecastable"]
    assert day["reason"] is None
    row = table.set_index("start").loc[hazard["issued"]]
    assert row["high_next_day"] == day["high"]
    assert found["replays"]["next_window"]["starts"] == len(table)
    assert table["combined_log_likelihood"].sum() == pytest.approx(
        found["models"]["combined"]["log_likelihood"]
    )
    assert table["observed"].tolist() == found["windows"]["observed"]
    assert found["b_values"]["after"] is None


def test_the_example_says_that_it_is_simulated(run, tmp_path):
    text = run("injection", "--days", 1, "-o", tmp_path / "out.csv")
    assert "SIMULATED DATA" in text
    assert "Shut in now: the chance of" in text
    assert set(pd.read_csv(tmp_path / "out.csv")["data"]) == {"simulated"}
    found = run("reservoir", "--runs", 3, "--set", "seeds=20000", "--json")
    assert found["simulated"]
    assert found["varying_b"]["overall"] > found["constant_b"]["overall"] > 0


def test_bad_flow_files_are_named(run, refused, tmp_path):
    events, flow = write_stimulation(tmp_path, 1.0, "flow")
    assert "unit of the flow cannot be told" in refused("injection", events, flow)
    assert "--flow-unit" in refused("inspect", flow)
    assert run("inspect", flow, "--flow-unit", "l/s", "--json")["injected_m3"] == pytest.approx(
        38 * 6 * 86.4
    )
    flow.write_text(flow.read_text().replace("2000-", "2001-"))
    assert "does not overlap" in refused("injection", events, flow, "--flow-unit", "L/s")
    assert "needs a flow file" in refused("injection", events)
    assert "flow rate" in refused("injection", events, events)


def test_soultz_needs_only_its_completeness(run, shared):
    files = shared / "soultz_1993"
    found = run("injection", files / "catalog.csv", files / "injection.csv", "--mc", -0.3, "--json")
    assert found["windows"]["start"][-1] < "1993-09-22T20"
    assert any("is not scored" in note for note in found["notes"])
    assert found["shut_in_day"] == pytest.approx(16.4, abs=0.2)
    combined = found["models"]["combined"]
    assert sum(combined["expected"]) == pytest.approx(sum(found["windows"]["observed"]), rel=0.2)
    scores = {name: m["log_likelihood"] for name, m in found["models"].items() if m["refitted"]}
    assert max(scores, key=scores.get) == "ensemble"
    assert found["models"]["ensemble"]["n_test_rejection_ratio"] <= 0.12
    largest = found["hazard"]["largest"]
    assert largest["p_value"] < 0.05
    assert largest["large_observed"] < largest["large_expected"]
    assert largest["statistical"] == [None, None]
    assert "fails the test of large earthquakes" in found["summary"]
