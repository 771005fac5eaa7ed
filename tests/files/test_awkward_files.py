"""Made-up files in the layouts that people really have. expected.json names each one's fault."""

import json
import re
import tomllib
from pathlib import Path

import pytest

from rainquake.cli import main
from rainquake.data import ReadOptions, inspect_file, read_catalog, read_mechanisms, read_weather
from rainquake.data.records.parsed_file import parse_file
from rainquake.data.studies.editing import with_file
from rainquake.data.studies.schema import validate_settings
from rainquake.data.studies.store import Store
from rainquake.data.studies.study_file import entry_options
from rainquake.model import InputError, magnitude_statistics

FOLDER = Path(__file__).with_name("awkward")
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
ASKS = {
    "rain-in-metres.csv": ('"m" .1,17. mm a year', {"rain_unit": "m"}),
    "decimal-years-no-header.dat": (
        'magnitude may be in "column 2"',
        {"columns": {"magnitude": "2"}},
    ),
    "stations-in-unknown-column.csv": (
        '"origin" names 2 stations.*"AAA" and "BBB"',
        {"rows_with": {"origin": "AAA"}},
    ),
    "months-as-columns.csv": ("a column for each month", {"columns": {"rain": "value"}}),
    "logger-airtc.csv": (
        '"AirTC_20ft_Avg" or "AirTC_10ft_Avg"',
        {"columns": {"temperature": "AirTC_10ft_Avg"}},
    ),
    "mechanisms-no-header.csv": (
        "strike=column 5.*dip=column 6.*rake=column 7",
        {"columns": {"strike": "5", "dip": "6", "rake": "7"}},
    ),
    "flow-remarks-after-rows.dat": (
        "time=column 1.*flow=column 2.*L/min",
        {"columns": {"time": "1", "flow": "2"}, "flow_unit": "L/min"},
    ),
}
NOTES = {"quakeml-depth-in-km.xml": ("Event 1.*look like km", {"depth_unit": "km"})}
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
    if name in NOTES:
        doubt, answer = NOTES[name]
        assert re.search(doubt, " ".join(inspect_file(path).notes))
    found = inspect_file(path, options := ReadOptions(**answer))
    facts = {"kind": found.kind, "rows": found.rows, **found.figures}
    if found.start:
        facts |= {"start": found.start[:10], "end": found.end[:10], "start_utc": found.start[:19]}
    if "earthquakes" in expected:
        facts["earthquakes"] = len(read_catalog(path, options))
    if "first_strike" in expected:
        facts["first_strike"] = read_mechanisms(path, options).strike[0]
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


@pytest.mark.parametrize(
    "name", [n for n in READ if n not in ASKS and EXPECTED[n]["kind"] != "flow"]
)
def test_what_inspect_prints_reads_the_same_in_a_study_file(name, capsys):
    path = FOLDER / name
    assert main(["inspect", str(path)]) == 0
    said = capsys.readouterr().out
    pasted = validate_settings(tomllib.loads(said.partition("study file:")[2]), draft=True)
    (entry,) = (table[0] if isinstance(table, list) else table for table in pasted.values())
    before, after = inspect_file(path), inspect_file(path, entry_options(entry))
    for fact in ("kind", "rows", "start", "end", "figures", "columns"):
        assert getattr(after, fact) == getattr(before, fact)


DAYS = ((1, 4.5, 7.5), (2, 0.0, 8.5), (3, 12.5, 6.5))
MORE_WEATHER = {
    "Дата;Температура воздуха, °C;Осадки, мм": lambda d, r, t: f"0{d}.03.2015;{t};{r}".replace(
        ".5", ",5"
    ),
    "time,pr (kg m-2 s-1),tas (K)": lambda d, r, t: f"2015-03-0{d},{r / 86400},{t + 273.15}",
    "TIMESTAMP,TA_F,P_F": lambda d, r, t: f"2015030{d},{t},{r}",
    "date,rain rate (mm/h),AirTC_Avg": lambda d, r, t: f"2015-03-0{d},{r / 24},{t}",
    "# rain in 0.1 mm\ndate,rain,temp_c": lambda d, r, t: f"2015-03-0{d},{10 * r},{t}",
    "Date,Rain,Temp": lambda d, r, t: f"2015-03-0{d},{r / 25.4} in,{1.8 * t + 32} °F",
    "date,parameter,value,unit": lambda d, r, t: (
        f"2015-03-0{d},precipitation_height,{r},mm\n2015-03-0{d},temperature_air_mean,{t},°C"
    ),
}


@pytest.mark.parametrize("header", MORE_WEATHER)
def test_more_weather_of_the_same_kinds(tmp_path, header):
    text = "\n".join([header, *(MORE_WEATHER[header](*day) for day in DAYS)])
    (tmp_path / "file").write_bytes(text.encode("cp1251"))
    found = read_weather(tmp_path / "file")
    assert found.rain_mm == pytest.approx([4.5, 0, 12.5])
    assert found.temperature_c == pytest.approx([7.5, 8.5, 6.5])


@pytest.mark.parametrize(
    "text",
    [
        "Fecha,Hora,Magnitud,Fecha UTC,Hora UTC\n2016-02-02,22:05:06,1.8,2016-02-03,04:05:06",
        "发震时刻(UTC+8),震级(M)\n2016-02-03 12:05:06,1.8",
        "datetime,timezone,ML\n2016-02-03 06:05:06,UTC+2,1.8",
        "Tempo Origine (UTC);Magnitudo\n2016-02-03 04:05:06;1.8--ML",
        "Date Time Mag Event ID\n------------------------\n2016/02/03 04:05:06.00 1.8 7",
        "Nr Dags. Timi ML\n1 20160203 040506.000 1.8",
    ],
)
def test_more_catalogues_of_the_same_kinds(tmp_path, text):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    found = read_catalog(tmp_path / "file")
    assert str(found.times[0])[:19] == "2016-02-03T04:05:06"
    assert found.magnitudes[0] == 1.8


def test_a_header_with_more_words_than_columns_still_names_its_first(tmp_path):
    (tmp_path / "file").write_text("Dip Strike Rake RMS Err\n70.5 60 -64 0.1\n77 54 -59 0.2")
    assert read_mechanisms(tmp_path / "file").strike.tolist() == [60, 54]


@pytest.mark.parametrize(
    ("kind", "text", "setting"),
    [
        ("catalog", "Origin Time (IST),mag\n2016-02-03 04:05:06,1.8", "time_zone"),
        (
            "weather",
            "date,rain\n" + "".join(f"2015-03-{d:02},{d * 3}\n" for d in range(1, 32)),
            "rain_unit",
        ),
    ],
    ids=["zone", "tenths"],
)
def test_a_doubt_that_format_1_let_pass_is_asked_but_a_study_still_opens(
    tmp_path, kind, text, setting
):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=f"Set {setting}"):
        inspect_file(tmp_path / "file")
    notes = parse_file(tmp_path / "file", kind, ReadOptions()).content().notes
    assert any(f"Set {setting}" in note and "Until then" in note for note in notes)
