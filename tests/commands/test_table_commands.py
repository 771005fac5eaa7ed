"""The Fit page's tables, and studies side by side, from the command line."""

import pandas as pd
import pytest

from rainquake.model import estimate_uncertainty


def test_intervals_as_json_csv_and_latex(run, example, tmp_path):
    rows = run("intervals", "-o", tmp_path / "out.csv", "--json")["rows"]
    own = estimate_uncertainty(example).intervals["a_sigma_kpa"]
    assert (rows[0]["parameter"], rows[0]["low"]) == ("a_sigma_kpa", pytest.approx(own.low))
    assert pd.read_csv(tmp_path / "out.csv")["high"][0] == pytest.approx(own.high)
    run("intervals", "-o", tmp_path / "out.tex")
    lines = (tmp_path / "out.tex").read_text().splitlines()
    assert (lines[0], lines[4].split(" & ")[0]) == (r"\begin{tabular}{lrrr}", r"A$\sigma$ (kPa)")
    assert "Simulated data" in lines[-2]


@pytest.mark.parametrize(
    ("command", "row"),
    [
        (["classes"], "delta_aic"),
        (["sensitivity"], "Reference"),
        (["depth", "--elevation-m", 1000], "diffusivity"),
    ],
)
def test_the_other_tables_print(run, command, row):
    text = run(*command)
    assert (row in text, "SIMULATED" in text) == (True, True)


def test_a_sweep_sets_studies_side_by_side(run, study_file):
    header, first, second, *_ = run("sweep", "compare", study_file, study_file).splitlines()
    assert ("Detectable" in header, " yes " in first, first) == (True, True, second)
