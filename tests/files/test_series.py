import numpy as np
import pandas as pd
import pytest

import rainquake as rq
from rainquake.components.page_parts.studies import finished_study
from rainquake.data.studies.bundle import as_toml, write_bundle
from rainquake.data.studies.editing import with_file, with_values
from rainquake.data.studies.store import Store
from rainquake.data.studies.study_tables import write_study_tables
from samples import weather_frame, write_series_study

MID_MONTHS = ["2003-01-15", "2003-02-15", "2003-03-15"]


def read(tmp_path, text, acts_as="load", **more):
    (tmp_path / "series.csv").write_text(text, encoding="utf-8")
    return rq.read_series(tmp_path / "series.csv", acts_as, **more)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("date,storage_mm\n2003-01-15,1.5\n2003-02-15,-99.9\n2003-03-15,-120\n", "mm"),
        ("Datum;Pegel [m]\n15.01.2003;1,5\n15.02.2003;-99,9\n15.03.2003;-120\n", "m"),
        ("month,TWS (cm),error (cm)\n2003-01,1.5,1\n2003-02,-99.9,2\n2003-03,-120,1\n", "cm"),
        ("year,month,SWE (kg/m2)\n2003,1,1.5\n2003,2,-99.9\n2003,3,-120\n", "mm"),
        ("date\tair pressure in hPa\nJan 2003\t1.5\nFeb 2003\t-99.9\nMar 2003\t-120\n", "hPa"),
        ("Month,level_m\nJan-03,1.5\nFeb-03,-99.9\nMar-03,-120\n", "m"),
        ("MJD,p (N/m2)\n52654,1.5\n52685,-99.9\n52713,-120\n", "Pa"),
        ("# units: cm\ntime,lwe\n200301,1.5\n200302,-99.9\n200303,-120\n", "cm"),
        (",date,lat,h_m\n0,2003-03-15,5,-120\n1,2003-01-15,5,1.5\n2,2003-02-15,5,-99.9\n", "m"),
        (
            "date,h_m\n2003-01-15,1.5\n2003-02-01,-9999\n2003-02-15,-99.9\n2003-03-01,\n2003-03-15,-120\n",
            "m",
        ),
    ],
)
def test_one_series_as_people_save_it(tmp_path, text, unit):
    series = read(tmp_path, text)
    assert series.times.astype("datetime64[D]").astype(str).tolist() == MID_MONTHS
    assert series.values.tolist() == [1.5, -99.9, -120]
    assert series.unit == unit


def test_decimal_years_without_a_header_need_their_unit(tmp_path):
    text = "HDR 1 TIME (year.decimal)\nHDR Header_End\n2003.0417 1.5\n2003.1250 2.5\n2003.2083 4\n"
    with pytest.raises(rq.InputError, match=r"series.csv: .* has no unit. Set unit"):
        read(tmp_path, text)
    series = read(tmp_path, text, unit="cm")
    assert str(series.times[0]).startswith("2003-01-16")
    assert series.values.tolist() == [1.5, 2.5, 4]


@pytest.mark.parametrize(
    "header",
    [
        "storage_acre_ft",
        "Storage (km3)",
        "flow_m_s",
        "CFS (10^5 Pa)",
        "cfs_1e5_Pa",
        "TWS (x10 mm)",
        "p (mm Hg)",
        "kPa/yr",
    ],
)
def test_a_rate_a_volume_or_a_multiple_is_not_taken_for_its_unit(tmp_path, header):
    text = f"date,{header}\n2003-01-15,1\n2003-02-15,2\n"
    with pytest.raises(rq.InputError, match="a rate, a volume or a multiple"):
        read(tmp_path, text)
    assert "though its header gives a rate" in " ".join(read(tmp_path, text, unit="m").notes)
    assert read(tmp_path, text, unit="m", scale=-10).values.tolist() == [-10, -20]


def test_doubtful_values_and_tables_do_not_pass_in_silence(tmp_path):
    grouped = read(tmp_path, 'date,level_ft\n2003-01-15,"1,103"\n2003-02-15,"1,098"\n')
    assert "set scale to 1000" in " ".join(grouped.notes)
    with pytest.raises(rq.InputError, match="several places"):
        read(tmp_path, "date,station,level_m\n2003-01-15,A,1\n2003-02-15,B,300\n")
    years = read(
        tmp_path, "time (yr),p_mpa\n0,1\n4,2\n", options=rq.ReadOptions(time_origin="2002-01-01")
    )
    assert str(years.times[1]).startswith("2006-01-01")
    bare = read(tmp_path, "2003 1 5.5\n2003 2 6.5\n2003 3 7.5\n", unit="mm")
    assert bare.times.astype("datetime64[D]").astype(str).tolist() == MID_MONTHS


def test_the_hour_that_a_local_clock_repeats_is_two_hours():
    hours = pd.date_range("2010-10-30", periods=60, freq="h", tz="UTC")
    logged = pd.Series(np.arange(60.0), hours.tz_convert("Europe/Berlin").tz_localize(None))
    series = rq.read_series(logged, "index", rq.ReadOptions(time_zone="Europe/Berlin"))
    assert series.times.tolist() == hours.tz_localize(None).to_pydatetime().tolist()
    assert series.values.tolist() == list(range(60))
    assert series.notes == ()


def test_a_time_zone_moves_hours_and_leaves_dates(tmp_path):
    options = rq.ReadOptions(time_zone="+09:00")
    hourly = read(tmp_path, "time,p_kpa\n2003-01-15 00:00,1\n2003-01-15 01:00,2\n", options=options)
    daily = read(tmp_path, "time,p_kpa\n2003-01-15,1\n2003-01-16,2\n", options=options)
    assert str(hourly.times[0]).startswith("2003-01-14T15:00")
    assert str(daily.times[0]).startswith("2003-01-15T00:00")


def test_of_several_columns_one_must_be_named(tmp_path):
    text = "date,north_mpa,south_mpa\n2003-01-15,1,5\n2003-02-15,2,6\n"
    with pytest.raises(rq.InputError, match=r'"north_mpa" or "south_mpa"\..*value=north_mpa'):
        read(tmp_path, text, "coulomb_stress")
    assert read(tmp_path, text, "coulomb_stress", column="south_mpa").values.tolist() == [5, 6]
    found = rq.inspect_file(tmp_path / "series.csv", rq.ReadOptions(columns={"value": "3"}))
    assert [found.kind, found.figures["highest"]] == ["series", 6]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('acts_as = "load"', "", "storage.csv: .*Set acts_as to one of load, coulomb_stress"),
        ('"load"', '"weight"', "series.acts_as must be one of load"),
        ('"load"', '"coulomb_stress"', 'is in "mm", which is no unit of a coulomb stress'),
        ("2011-01-01", "2012-01-01", "End it on 2011-01-16 or earlier"),
        ('[[series]]\nfile = "storage.csv"\nacts_as = "load"', "", r"\[weather\] is missing"),
        ("[periods]", '[parameters]\nmodel = "RA"\n[periods]', "choose the class LD"),
    ],
)
def test_a_wrong_study_names_its_cure(tmp_path, example, old, new, message):
    path = write_series_study(tmp_path, example)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(rq.InputError, match=message):
        rq.load_study(path)


def test_a_study_in_memory_keeps_its_series_through_files_and_a_zip(tmp_path, example):
    hours = pd.date_range("1998-12-31", "2011-01-01", freq="7h").append(
        pd.Index([pd.Timestamp("2011")])
    )
    values = pd.Series(np.random.default_rng(0).normal(size=len(hours)).round(3), hours)
    values = values[~values.index.duplicated()]
    study = example.with_series(
        values, "pore_pressure", unit="bar", name="=Well <b>", interpolation="hold"
    )
    settings = write_study_tables(study, tmp_path)
    (tmp_path / "study.toml").write_bytes(as_toml(settings))
    with (tmp_path / "study.zip").open("wb") as stream:
        write_bundle(settings, tmp_path.joinpath, stream)
    for name in ("study.toml", "study.zip"):
        opened = rq.load_study(tmp_path / name)
        assert opened.series[0].name == "=Well <b>"
        assert opened.parameters.model == "RA+OWN"
        assert rq.forecast(opened).expected == pytest.approx(rq.forecast(study).expected)


def test_the_chosen_class_follows_the_files_as_they_come_and_go(tmp_path, example):
    write_series_study(tmp_path, example)
    weather_frame(example).to_csv(tmp_path / "weather.csv", index=False)
    store = Store(tmp_path / "store")

    def model(settings):
        return finished_study(store.read(store.add(settings)), store).parameters.model

    draft = with_file(store, {}, "catalog", tmp_path / "catalog.csv")
    tides = with_values(store, draft, {"parameters.model": "TD"})
    assert model(tides) == "TD"
    wet = with_file(store, tides, "weather", tmp_path / "weather.csv")
    assert model(wet) == "RA"
    draft = with_values(store, wet, {"parameters.model": "RA+TE"})
    draft = with_file(store, draft, "series", tmp_path / "storage.csv")
    with pytest.raises(rq.InputError, match=r"Choose what storage\.csv acts as"):
        model(draft)
    loaded = with_values(store, draft, {"series.0.acts_as": "load"})
    assert model(loaded) == "RA+TE+LD"
    assert model(with_values(store, loaded, {"series.0.acts_as": "pore_pressure"})) == "RA+TE+OWN"
    assert model(with_values(store, loaded, {"series.0": None})) == "RA+TE"
    assert model(with_values(store, loaded, {"weather.0": None})) == "LD"
