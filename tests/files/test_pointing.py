"""Any table is read once its rows and columns are pointed out, whatever it says of itself."""

import string
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from rainquake.data import (
    ReadOptions,
    inspect_file,
    read_catalog,
    read_flow,
    read_mechanisms,
    read_series,
    read_weather,
)
from rainquake.model import InputError

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "spaces": "   "}
PARTS = {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"}
TIMES = (
    (PARTS, {}),
    ({"year": "%Y", "month": "%b", "day": "%d", "time": "%H:%M"}, {}),
    ({"year": "%Y", "day_of_year": "%j", "time": "%H%M"}, {"time_format": "hhmm"}),
    ({"date": "%y%m%d", "time": "%H.%M"}, {"date_format": "YYMMDD", "time_format": "hh.mm"}),
    ({"date": "%d%m%Y", "hour": "%H", "minute": "%M"}, {"date_format": "DDMMYYYY"}),
    ({"time": "%Hh%M", "date": "%m_%d_%y"}, {"date_format": "%m_%d_%y"}),
    ({"date": "%Y%m", "day": "%d", "time": "%I:%M%p"}, {"date_format": "YYYYMM"}),
    ({"time": "%H:%M@%d-%b-%Y"}, {"time_format": "hh:mm@DD-MMM-YYYY"}),
    ({"time": "%Y%j%H%M"}, {"time_format": "%Y%j%H%M"}),
)
"""Each column's role and spelling, and the settings that say so."""
WORDS = st.text(string.ascii_letters + "äßж水", min_size=1, max_size=9) | st.sampled_from(
    ("rain", "mag", "time", "Year", "min", "depth", "T", "lat", "station")
)
REMARKS = st.lists(
    st.lists(
        WORDS | st.sampled_from(("2015-01-01", "-99", "47.5", ",", ";", "\t")), max_size=6
    ).map(" ".join),
    max_size=4,
)


@st.composite
def tables(draw, roles, hours_apart):
    """A file's text, the settings that point at it, and the times and values that it holds."""
    spellings, formats = draw(st.sampled_from(TIMES))
    count = draw(st.integers(3, 25))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    steps = random.integers(1, 9000, count) if hours_apart is None else [60 * hours_apart] * count
    start = datetime(draw(st.integers(1980, 2020)), draw(st.integers(1, 12)), 1)
    times = [start + timedelta(minutes=int(step)) for step in np.cumsum(steps)]
    values = {role: random.uniform(1, 6, count).round(1) for role in roles}
    columns = {
        role: [f"{time:{spelling}}" for time in times] for role, spelling in spellings.items()
    }
    columns |= {role: [str(value) for value in values[role]] for role in roles}
    columns |= {"spare": [str(number) for number in random.integers(0, 99, count)]}
    order = draw(st.permutations(list(columns)))
    separator = draw(st.sampled_from(list(SEPARATORS)))
    rows = [SEPARATORS[separator].join(columns[role][at] for role in order) for at in range(count)]
    names = st.lists(WORDS, min_size=len(order), max_size=len(order)).map(
        SEPARATORS[separator].join
    )
    above, header = draw(REMARKS), draw(st.lists(names, max_size=1))
    first = len(above) + len(header) + 1
    options = {
        "separator": separator,
        "header_row": first - 1 if header else 0,
        "first_row": first,
        "last_row": first + count - 1,
        "columns": {role: f"column {order.index(role) + 1}" for role in (*spellings, *roles)},
        "time_zone": "UTC",
        **formats,
    }
    for role in {"latitude", "depth", "station", "magnitude", "rain"} - set(roles):
        options["columns"][role] = ""  # "not used", whatever the spare column is called
    text = "\n".join([*above, *header, *rows, *draw(REMARKS)])
    note(f"{text}\n{options}")
    return text, options, np.array(times, "datetime64[us]"), values


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    def write(text):
        (path := tmp_path_factory.mktemp("pointed") / "file").write_text(text, encoding="utf-8")
        return path

    return write


@settings(max_examples=60)
@given(tables(("magnitude", "depth"), None))
def test_pointing_reads_any_catalogue(save, table):
    text, options, times, values = table
    found = read_catalog(save(text), ReadOptions(**options, depth_unit="km"))
    assert found.times.tolist() == times.tolist()
    assert found.magnitudes.tolist() == values["magnitude"].tolist()
    assert found.depths_km.tolist() == values["depth"].tolist()


@settings(max_examples=60)
@given(tables(("rain", "temperature"), 24))
def test_pointing_reads_any_weather(save, table):
    text, options, times, values = table
    units = {"rain_unit": "cm", "temperature_unit": "C", "rain_totals": "each"}
    found = read_weather(save(text), ReadOptions(**options, **units))
    assert np.datetime64(found.start) == times[0]
    assert found.rain_mm == pytest.approx(10 * values["rain"])
    assert found.temperature_c == pytest.approx(values["temperature"])


@given(tables(("value",), 7))
def test_pointing_reads_any_series(save, table):
    text, options, times, values = table
    found = read_series(save(text), "index", ReadOptions(**options))
    assert found.times.tolist() == times.tolist()
    assert found.values.tolist() == values["value"].tolist()


@given(tables(("flow",), None))
def test_pointing_reads_any_flow(save, table):
    text, options, times, values = table
    found = read_flow(save(text), ReadOptions(**options, flow_unit="L/s"))
    assert found.times.tolist() == times.tolist()
    assert found.rates_m3_per_s == pytest.approx(values["flow"] / 1000)


@given(tables(("strike", "dip", "rake"), None))
def test_pointing_reads_any_mechanisms(save, table):
    text, options, _, values = table
    found = read_mechanisms(save(text), ReadOptions(**options))
    assert [found.strike.tolist(), found.dip.tolist(), found.rake.tolist()] == [
        angles.tolist() for angles in values.values()
    ]


@pytest.mark.parametrize(
    ("spelling", "cell"),
    [
        ("decimal years", "2015.5"),
        ("spreadsheet days", "42187.5"),
        ("mjd", "57205.5"),
        ("matlab", "736147.5"),
        ("hours", "398844"),
        ("milliseconds", "1435838400000"),
    ],
)
def test_a_number_is_read_in_the_format_that_is_named(save, spelling, cell):
    found = read_catalog(save(f"time,mag\n{cell},1"), ReadOptions(time_format=spelling))
    assert found.times[0] == np.datetime64("2015-07-02T12:00")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"header_row": 3, "first_row": 2}, "must follow in that order"),
        ({"first_row": 0}, "first_row must be a line's number"),
        ({"time_format": "whenever"}, 'pattern such as "DD.MM.YYYY'),
        ({"date_format": "DD.DD"}, "each part once"),
        ({"first_row": 50}, "no rows of data"),
        ({"rows_with": {"mag": "7"}}, 'No row has "7" in "mag", which holds "1" and "2"'),
    ],
)
def test_wrong_pointing_is_refused_with_its_cause(save, settings, message):
    with pytest.raises(InputError, match=message):
        inspect_file(save("time,mag\n2020-01-01,1\n2020-01-02,2\n"), ReadOptions(**settings))


def test_rows_below_the_last_one_are_not_left_out_in_silence(save):
    found = inspect_file(save("time,mag\n2020-01-01,1\n2020-01-02,2\n"), ReadOptions(last_row=2))
    assert found.rows == 1
    assert "Line 3 and those below it are not read, as set." in found.notes
