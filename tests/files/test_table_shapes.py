"""One record in the layouts, spellings and shapes that providers use."""

import numpy as np
import pandas as pd
import pytest

from rainquake.data import (
    ReadOptions,
    inspect_file,
    read_catalog,
    read_flow,
    read_mechanisms,
    read_series,
    read_weather,
)

RANDOM = np.random.default_rng(1)
RAIN = (RANDOM.exponential(6, 365) * (RANDOM.random(365) < 0.45)).round(1)
DAYS = pd.date_range("2015-01-01", periods=365)
HOURS = pd.date_range("2015-01-01", periods=72, freq="h")
QUAKES = pd.Timestamp("2016-02-13") + pd.to_timedelta(np.sort(RANDOM.integers(0, 2e7, 30)), "s")
HOUR = pd.Timedelta(hours=1)


@pytest.fixture
def save(tmp_path):
    def write(head, rows, foot=""):
        (tmp_path / "file").write_text(
            "\n".join([head, *rows, foot]).lstrip("\n"), encoding="utf-8"
        )
        return tmp_path / "file"

    return write


DAILY = {
    "two languages": ("Année/Year,Mois/Month,Jour/Day,Pluie/Rain (mm)", "{t:%Y,%m,%d},{r}", ""),
    "an unknown language": ("Blwyddyn,Mis,Diwrnod,Glaw / Rainfall (mm)", "{t:%Y,%m,%d},{r}", ""),
    "keys and values": (
        "Station: Foo\nElement: Precipitation\nUnit: mm\nFrom: 2015-01-01",
        "{t:%F} {r}",
        "",
    ),
    "a legend": (
        "Year,Month,Day,Rain (mm)",
        "{t:%Y,%m,%d},{r}",
        "\n-999,no data\n0.0,dry, or a trace, or dew, or fog\n2015 was wet",
    ),
    "a closing rule": ("date rain_mm", "{t:%F} {r}", "----------------\n% end"),
    "remarks": ("date rain_mm remark", "{t:%F} {r} cleaned, ok; 3 May", ""),
    "long form": ("", "USC1,{t:%Y%m%d},PRCP,{tenths},T,,7,0700\nUSC1,{t:%Y%m%d},SNOW,0,,,7,", ""),
    "row numbers": ('"#","Date","Rain, mm","Remark"', "{t:%j},{t:%F},{r},", ""),
    "two rows over fixed columns": (
        "           PRECIP  EVAP\n  FECHA     (MM)   (MM)",
        "{t:%d/%m/%Y} {r:6}    1.5",
        "",
    ),
    "a cell on two lines": (
        "date,remark,rain_mm",
        '{t:%F},"cleaned,\nand checked",{r}',
        "Total,,9",
    ),
    "hour 24": ("time,rain_mm", "{t:%F} 24:00,{r}", ""),
    "a lowest temperature": ("Year,Month,Day,Min,Rain (mm)", "{t:%Y,%m,%d},-3.5,{r}", ""),
    "padding": ("date,rain_mm", "{t:%F},{r}", "\0" * 2_000_000),
}


@pytest.mark.parametrize("layout", DAILY)
def test_daily_rain(save, layout):
    head, row, foot = DAILY[layout]
    rows = [row.format(t=t, r=r, tenths=round(10 * r)) for t, r in zip(DAYS, RAIN, strict=True)]
    found = read_weather(save(head, rows, foot))
    assert found.start == DAYS[0].date()
    assert found.rain_mm == pytest.approx(RAIN)


@pytest.mark.parametrize("impossible", ["", "-", "-999", "0.0"])
def test_a_yearbooks_months_and_a_months_days(save, impossible):
    table = pd.Series(RAIN, [DAYS.day, DAYS.month]).unstack()
    months = table.set_axis(pd.date_range("2015", periods=12, freq="MS").strftime("%b"), axis=1)
    text = months.to_csv(index_label="Day", na_rep=impossible)
    assert read_weather(save("Rainfall (mm) in 2015", [text])).rain_mm == pytest.approx(RAIN)
    days = table.T.add_prefix("Rain").assign(Year=2015, Total=99.5)
    text = days.to_csv(index_label="Month", na_rep=impossible)
    assert read_weather(save("", [text])).rain_mm == pytest.approx(RAIN)


def test_blank_cells_in_fixed_columns_move_nothing(save):
    table = pd.Series(RAIN, [DAYS.day, DAYS.month]).unstack()
    months = "".join(f"{month:>7}" for month in DAYS.strftime("%b").unique())
    rows = [
        f"{day:3}" + "".join(f"{r:7}" for r in row).replace("nan", "   ")
        for day, row in table.iterrows()
    ]
    found = read_weather(
        save(f"Station Alto   Daily rainfall (mm)   Year 2015\n\nDay{months}", rows)
    )
    assert found.rain_mm == pytest.approx(RAIN)
    rows = [f"{t} {'' if t.day % 3 == 0 else 5.5:>6}  1.5  0.2" for t in QUAKES]
    assert set(read_catalog(save("DATE       TIME      DEPTH  MAG  RMS", rows)).magnitudes) == {1.5}


def test_days_as_columns_beside_the_date_of_their_month(save):
    table = pd.Series(RAIN, [DAYS.strftime("%Y-%m-01"), DAYS.day]).unstack().add_prefix("Chuva")
    assert read_weather(save("", [table.to_csv(index_label="Data")])).rain_mm == pytest.approx(RAIN)


def test_rain_of_several_days_is_shared_among_them(save):
    head = "date,Rainfall amount (millimetres),Period over which rainfall was measured (days)"
    rows = ["2019-01-04,3,1", "2019-01-05,,", "2019-01-06,,", "2019-01-07,12,3"]
    assert read_weather(save(head, rows)).rain_mm.tolist() == [3, 4, 4, 4]


def test_a_level_below_the_ground_counts_downwards(save):
    found = read_weather(save("Date,Water level (mbgl)", ["2019-01-01,18", "2019-01-02,17.5"]))
    assert found.water_level_m.tolist() == [-18, -17.5]


def test_a_dip_direction_and_a_second_plane_under_the_same_headers(save):
    assert read_mechanisms(save("dip direction,dip,rake", ["20,47,-90"])).strike.tolist() == [290]
    both = read_mechanisms(save("Strike,Dip,Rake,Strike,Dip,Rake", ["24,47,-90,204,43,-90"]))
    assert both.strike.tolist() == [24, 204]


HOURLY = {
    "0000 UTC": ("time", lambda t: f"{t:%F %H%M} UTC"),
    "12Z": ("date,time", lambda t: f"{t:%F},{t:%H}Z"),
    "minutes": ("date,min", lambda t: f"{t:%F},{60 * t.hour}"),
    "since midnight": ("date,Minutes since midnight", lambda t: f"{t:%F},{60 * t.hour}"),
    "hours 1 to 24": ("date,hour", lambda t: f"{t:%F},{t.hour + 1}"),
    "UTC beside": ("date,time,utc", lambda t: f"{t - 5 * HOUR:%F,%H:%M},{t}"),
    "epoch beside": (
        "year,month,day,hour,unixtime",
        lambda t: f"{t + HOUR:%Y,%m,%d,%H},{t.timestamp():.0f}",
    ),
}


@pytest.mark.parametrize("spelling", HOURLY)
def test_hourly_rain_falls_on_its_own_days(save, spelling):
    head, spell = HOURLY[spelling]
    rows = [f"{spell(t)},{r}" for t, r in zip(HOURS, RAIN, strict=False)]
    found = read_weather(save(f"{head},rain_mm", rows))
    assert found.start == HOURS[0].date()
    assert found.rain_mm == pytest.approx(RAIN[:72].reshape(3, 24).sum(axis=1))


ORIGINS = {
    "spaced": ("date,time,mag", lambda t: f"{t:%Y %m %d},{t:%H %M %S},1.5"),
    "dashes": ("t0,mag", lambda t: f"{t:%Y-%m-%d-%H-%M-%S},1.5"),
    "ordinal": ("time,mag", lambda t: f"{t:%Y-%jT%T},1.5"),
    "seconds": ("date,second of day,mag", lambda t: f"{t:%F},{(t - t.normalize()).seconds},1.5"),
    "two letters": ("AN,ME,GI,OR,MI,SE,Mw", lambda t: f"{t:%Y,%m,%d,%H,%M,%S},1.5"),
    "names among the ids": (
        "id,Year,Month,Day,Hour,Min,Sec,M",
        lambda t: f"{'ev' * (t.month in (2, 9))}{t:%j},{t:%Y,%m,%d,%H,%M,%S},1.5",
    ),
    "MN twice": ("YR MN DY HR MN SC ML", lambda t: f"{t:%Y %m %d %H %M %S} 1.5"),
    "offset": ("date,time,mag", lambda t: f"{t - 3 * HOUR:%F,%T} -0300,1.5"),
    "zone": ("date,time,mag", lambda t: f"{t + 9 * HOUR:%F,%T} JST,1.5"),
    "unnamed, in a zone": ("Tanggal,Jam,M", lambda t: f"{t + 7 * HOUR:%d-%b-%y,%T} WIB,1.5"),
    "one name": ("time mag", lambda t: f"{t} 1.5"),
    "a region": (
        "Date Time Mag Region",
        lambda t: f"{t} 1.5 NEAR COAST" + " OF CHILE" * (t.day % 2),
    ),
}


@pytest.mark.parametrize("spelling", ORIGINS)
def test_origin_times(save, spelling):
    head, spell = ORIGINS[spelling]
    found = read_catalog(save(head, map(spell, QUAKES)))
    assert found.times.tolist() == QUAKES.tolist()
    assert set(found.magnitudes) == {1.5}


@pytest.mark.parametrize(
    "head", ['"Time, min",Q (L/s)', "Time,Flow\nmin,L/s", "minutes,flow_l_s", "Time in minutes,lps"]
)
@pytest.mark.parametrize("origin", [None, "2020-01-01"])
def test_elapsed_minutes(save, head, origin):
    flow = read_flow(save(head, ["0,10", "1,20", "2,0"]), ReadOptions(time_origin=origin))
    assert flow.injected_m3 == pytest.approx(1.8)


@pytest.mark.parametrize(("rows", "reading"), [((30,), 0), ((30, 31, 32), 0), ((20,), 1500)])
def test_a_counter_that_drops_out_or_leaps_has_not_been_reset(save, rows, reading):
    totals = 200 + np.cumsum(RAIN[:60])
    totals[list(rows)] = reading
    found = inspect_file(
        save("date,rain_mm", [f"{t:%F},{v:.1f}" for t, v in zip(DAYS, totals, strict=False)])
    )
    assert found.figures["total_rain_mm"] == pytest.approx(RAIN[1:60].sum())
    assert f"Line {rows[0] + 2}," in " ".join(found.notes)


def test_snotels_accumulated_precipitation_is_its_rain(save):
    head = "Date,Snow Water Equivalent (in) Start of Day Values,"
    head += "Precipitation Accumulation (in) Start of Day Values"
    totals = np.append(0, np.cumsum(RAIN[:40])) / 25.4
    rows = [f"{t:%F},{t.day / 10},{total}" for t, total in zip(DAYS, totals, strict=False)]
    assert read_weather(save(head, rows)).rain_mm == pytest.approx(RAIN[:40])


def test_a_gauge_that_logs_only_its_wet_hours(save):
    wet = [(t + pd.Timedelta(days=t.day), r) for t, r in zip(HOURS, RAIN, strict=False) if r]
    found = read_weather(save("time,rain_mm", [f"{t},{r}" for t, r in wet]))
    assert found.rain_mm[::2] == pytest.approx(RAIN[:72].reshape(3, 24).sum(axis=1))
    assert not found.rain_mm[1::2].any()


RECORDS = {
    "catalogue": (
        read_catalog,
        "magnitudes",
        {"time": QUAKES, "depth (km)": 5.5, "mag": RAIN[:30] / 9},
    ),
    "weather": (
        read_weather,
        "snow_water_mm",
        {"date": DAYS, "rain_mm": RAIN, "swe (mm)": RAIN + 9},
    ),
    "flow": (read_flow, "rates_m3_per_s", {"time": QUAKES, "flow (l/min)": RAIN[:30]}),
    "series": (
        lambda path: read_series(path, "load"),
        "values",
        {"time": QUAKES, "storage (cm)": RAIN[:30]},
    ),
    "stress": (
        lambda path: read_series(path, "coulomb_stress"),
        "values",
        {"date": DAYS, "cfs (kPa)": RAIN},
    ),
    "planes": (
        read_mechanisms,
        "dip",
        {"time": QUAKES, "strike": 10.5, "dip": RAIN[:30], "rake": -9.5},
    ),
}


@pytest.mark.parametrize("record", RECORDS)
@pytest.mark.parametrize(
    ("separator", "case", "dates"),
    [
        (";", str.upper, "%d.%m.%Y %H:%M:%S"),
        ("\t", str.lower, "%m/%d/%Y %I:%M:%S %p"),
        ("|", str.title, "%d %b %Y %H:%M:%S"),
        (" ", str.upper, "%Y%m%d%H%M%S"),
        (",", str.lower, "%Y-%m-%dT%H:%M:%SZ"),
    ],
)
def test_every_kind_of_record_reads_the_same_however_it_is_saved(
    save, record, separator, case, dates
):
    read, quantity, columns = RECORDS[record]
    frame = pd.DataFrame(columns)
    plain = read(save("", [frame.to_csv(index=False)]))
    mark = "," if separator == ";" else "."
    text = frame.to_csv(index=False, sep="~", date_format=dates, decimal=mark).replace(
        "~", separator
    )
    other = read(save("", [case(text)]))
    assert getattr(other, quantity) == pytest.approx(getattr(plain, quantity))
    for fact in ("times", "start", "unit"):
        assert np.array_equal(getattr(other, fact, None), getattr(plain, fact, None))


@pytest.mark.parametrize("foot", ["", "# checked\n2016-09-31T00:00:00+01:00,1\nTotal,"])
def test_a_large_file_whose_times_pandas_parses_reads_like_a_small_one(save, monkeypatch, foot):
    path = save("time,mag", [f"{t:%FT%T}.25+01:00,1.5" for t in QUAKES], foot)
    small = inspect_file(path)
    monkeypatch.setattr("rainquake.data.readers.rows._LARGE_BYTES", 0)
    assert inspect_file(path) == small
    assert small.start == f"{QUAKES[0] - HOUR:%FT%T}.250000Z"
