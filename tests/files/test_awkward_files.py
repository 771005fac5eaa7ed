"""Made-up files in the layouts that people really have. expected.json names each one's fault."""

import json
from pathlib import Path

import pytest

from rainquake.data import ReadOptions, inspect_file, read_catalog, read_mechanisms, read_weather
from rainquake.data.drafting import with_file
from rainquake.data.store import Store
from rainquake.model import InputError, magnitude_statistics

FOLDER = Path(__file__).with_name("awkward")
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
ASKS = {
    "rain-in-metres.csv": ('"m" .1,17. mm a year', {"rain_unit": "m"}),
    "decimal-years-no-header.dat": (
        'magnitude may be in "column 2"',
        {"columns": {"magnitude": "2"}},
    ),
}
REFUSED = {"point-series.nc": "NetCDF.*as CSV"}
READ = [name for name in EXPECTED if name not in REFUSED]


@pytest.mark.parametrize("name", READ)
def test_it_is_read_right(name):
    path, expected = FOLDER / name, EXPECTED[name]
    question, answer = ASKS.get(name, (None, {}))
    if question:
        assert "accept" in expected
        with pytest.raises(InputError, match=question):
            inspect_file(path)
    found = inspect_file(path, options := ReadOptions(**answer))
    facts = {"kind": found.kind, "rows": found.rows, **found.figures}
    if found.start:
        facts |= {"start": found.start[:10], "end": found.end[:10], "start_utc": found.start[:19]}
    if "earthquakes" in expected:
        facts["earthquakes"] = len(read_catalog(path, options))
    if "first_strike" in expected:
        facts["first_strike"] = read_mechanisms(path).strike[0]
    if "daily_rain_mm_if_stamps_end" in expected:
        daily = read_weather(path, ReadOptions(stamps="end")).rain_mm
        facts["daily_rain_mm_if_stamps_end"] = daily.tolist()
        assert any("may end its interval" in note for note in found.notes)
    if "b_value" in expected:
        sizes = magnitude_statistics(read_catalog(path))
        assert sizes.b.value == pytest.approx(expected["b_value"], abs=sizes.b.error)
        facts["bin_width"] = sizes.bin_width
    for key in expected.keys() - {"fault", "accept", "b_value"}:
        assert facts[key] == pytest.approx(expected[key], abs=0.006), key


@pytest.mark.parametrize("name", REFUSED)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(InputError, match=REFUSED[name]):
        inspect_file(FOLDER / name)


@pytest.mark.parametrize("name", [name for name in READ if EXPECTED[name]["kind"] != "flow"])
def test_the_data_page_takes_it(name, tmp_path):
    assert name in str(with_file(Store(tmp_path), {}, EXPECTED[name]["kind"], FOLDER / name))
