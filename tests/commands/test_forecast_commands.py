import os
import socket
import subprocess

import pytest

from running import BIN
from samples import STUDY

SCORES = {
    "events",
    "expected",
    "log_likelihood",
    "correlation",
    "gain",
    "gain_over_best_constant",
    "timing_gain",
}


@pytest.mark.parametrize("command", ["forecast", "fit"])
def test_the_json_has_the_promised_keys(run, command):
    record = run(command, "--json")
    assert record["simulated"] is True
    assert record["fit"].keys() & record["test"].keys() >= SCORES
    daily = record["daily"]
    assert len(daily["date"]) == len(daily["expected"]) == len(daily["observed"]) == 4383
    assert sum(daily["observed"]) == record["fit"]["events"] + record["test"]["events"]
    assert sum(daily["expected"][daily["date"].index("2003-01-01") :]) == pytest.approx(
        record["test"]["expected"]
    )
    assert "SIMULATED" in run(command)


def test_fitted_parameters_can_be_pasted_into_the_study_file(run, study_file):
    fitted = run("fit", study_file, "--set", "model=RA+TE", "--hold", "soil_width_m", "--json")
    lines = [f"{name} = {value!r}" for name, value in fitted["parameters"].items()]
    study_file.write_text(STUDY[: STUDY.index("model =")] + "\n".join(lines))
    assert run("forecast", study_file, "--json")["test"] == fitted["test"]
    assert fitted["parameters"]["soil_width_m"] == 3


def test_without_a_catalogue_there_is_a_forecast_but_no_score_or_fit(run, refused, study_file):
    study_file.write_text(STUDY.replace('[catalog]\nfile = "catalog.csv"', ""))
    record = run("forecast", study_file, "--json")
    assert record["daily"]["observed"] is None
    assert {name for name in SCORES if record["test"][name] is not None} == {"expected"}
    assert "no catalogue" in refused("fit", study_file)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forecast", "nowhere.toml"], "nowhere.toml: There is no such file"),
        (["forecast", "--set", "a_sigma=1"], '"a_sigma_kpa"'),
        (["forecast", "--set", "friction=high"], "friction must be a number"),
        (["forecast", "--set", "friction"], "NAME=VALUE"),
        (["fit", "--hold", "friction"], "not a fitted parameter"),
        (["forcast"], "invalid choice"),
    ],
)
def test_bad_input_exits_2_with_one_message(refused, arguments, message):
    assert message in refused(*arguments)


def test_serve_names_a_wrong_study_and_a_busy_port():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        for arguments, message in (
            (["--port", port], f"port {port}"),
            (["gone.toml"], "gone.toml"),
        ):
            done = subprocess.run(
                [BIN / "rainquake", "serve", *arguments], capture_output=True, text=True
            )
            assert done.returncode == 2
            assert done.stderr.count("\n") == 1
            assert message in done.stderr


def test_a_console_without_greek_letters_still_gets_its_summary():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([BIN / "rainquake", "forecast"], capture_output=True, env=environment)
    assert done.returncode == 0
    assert b"Timing gain" in done.stdout


def test_verdict(run, refused):
    record = run("verdict", "--surrogates", 19, "--json")
    assert record["supported"] is True
    assert record["p_value"] == 0.05
    assert record["simulated"] is True
    for question in (record["storage"], record["swarms"]):
        assert question["supported"] is True
        assert question["p_value"] == 0.05
        assert question["summary"].startswith("Yes. ")
    assert record["storage"]["direction"] == 1
    assert record["series"] == []
    assert len(record["robustness"]) == 7
    assert all({"change", "p_value", "answer"} <= row.keys() for row in record["robustness"])
    assert "from 19 to" in refused("verdict", "--surrogates", 3)


def test_outlook(run, refused, study_file):
    study_file.write_text(STUDY.replace('[catalog]\nfile = "catalog.csv"', ""))
    usual, storm = (
        run("outlook", study_file, *more, "--json") for more in ([], ["--storm", 200, 2, 0])
    )
    assert [horizon["days"] for horizon in usual["horizons"]] == [7, 30, 90]
    assert storm["horizons"][1]["expected"] > usual["horizons"][1]["expected"]
    assert "not a prediction" in usual["summary"]
    assert "within the 90 days" in refused("outlook", "--storm", 100, 5, 88)
