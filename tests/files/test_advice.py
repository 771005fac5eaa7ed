"""A refusal's own advice, followed to the letter, leads to a read and not to a second refusal."""

import json
import re
import shlex
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rainquake.cli import main
from rainquake.data.readers.questions import TRIED

AWKWARD = Path(__file__).with_name("awkward")
RAIN = (0, 4.5, 0, 0, 12.5, 0.3, 0, 0, 7.1, 0, 0, 2.2)


def days(header, row, count=12):
    return "\n".join([header, *(row(day, RAIN[day % 12]) for day in range(1, count + 1))]) + "\n"


FAULTS = {
    "date order": "time,mag\n01/02/2020 10:00,1\n03/04/2020 11:00,2",
    "rain unit": "date,rain\n2020-01-01,0.12\n2020-01-02,0.03",
    "temperature unit": "date,temp\n2020-01-01,55\n2020-01-02,61",
    "depth unit": "time,depth,mag\n2020-01-01,350,1\n2020-01-02,520,1",
    "metres as km": "time,depth_km,mag\n2020-01-01,3500,1\n2020-01-02,5200,1",
    "depth sign": "time,z,mag\n2020-01-01,-3,1\n2020-01-02,-7,1",
    "local time": "local time,mag\n2020-01-01 10:00,1",
    "swapped places": "time,lat,lon,mag\n2020-01-01,147,35,1\n2020-01-02,148,36,1",
    "wet days": "date,rain_mm\n2020-01-01,3\n2020-01-02,5\n2020-01-03,1\n2020-02-03,4",
    "flow unit": "time,flow\n2020-01-01,2\n2020-01-02,0",
    "two flows": "time,flow A (l/s),flow B (l/s)\n2020-01-01,2,5\n2020-01-02,0,0",
    "two wells": "time,well,flow (l/s)\n2020-01-01,A,1\n2020-01-01,B,2",
    "two series": "date,stress_a_mpa,stress_b_mpa\n2003-01-15,1,5\n2003-02-15,2,6",
    "monthly rain": days("date,rain_mm", lambda d, r: f"2020-{d:02}-01,{r + 50}"),
    "order, then role, then unit": days("d,x", lambda d, r: f"{d:02}/01/2020,{350 + d}"),
    "order, then unit": days("date,level", lambda d, r: f"{d:02}/01/2020,{350 + d}"),
    "short dates": days("date,rain_mm", lambda d, r: f"1503{d:02},{r}"),
    "words for gaps": days(
        "date,rain_mm", lambda d, r: f"2020-01-{d:02},{r or 'dry' * (d < 5) or 0}"
    ),
    "a code for gaps": days("date,temp_c", lambda d, r: f"2020-01-{d:02},{-555 if r else d}"),
    "a code for traces": days("date,rain_mm", lambda d, r: f"2020-01-{d:02},{r or -1}"),
    "decimal commas": days("date,rain_mm", lambda d, r: f"2020-01-{d:02},{r}".replace(".5", ",5")),
    "a second table": days("year,month,day,rain_mm", lambda d, r: f"2020,1,{d},{r}")
    + "2020,13,0,5\n" * 3,
    "unnamed minutes": days(
        "date,n,rain_mm", lambda d, r: f"2020-01-0{1 + d // 24},{d % 24 * 60},{r}", 47
    ),
    "numbered stations": days(
        "date,id2,rain_mm", lambda d, r: f"2020-01-{(d + 1) // 2:02},{d % 2},{d}"
    ),
    "a flow's clock": days(
        "Tag;Uhr;Q1", lambda d, r: f"19120{2 + d // 24};{d % 24 * 100};{d % 5}", 47
    ),
    "the wrong column": days(
        "time,mag,ML2", lambda d, r: f"2020-01-{d:02} {d}:{d:02},{9 * d},1.{d}"
    ),
    "no day": days("year,n,mag", lambda d, r: f"2020,{d * d + 40},1.{d}"),
}


def advised_flags(refusal):
    """Each way that a refusal names, as words for the command line."""
    if TRIED in refusal:
        return list(map(shlex.split, re.findall("`([^`]*)`", refusal.partition(TRIED)[2])))
    flag = re.search(r"\((--\S+) on the command line\) to (.*)", refusal)
    return [[flag[1], value] for value in re.findall(r'"([^"]*)"', flag[2])] if flag else []


def follow(path, capsys):
    """How many ways a refusal names, each of which is seen to read; None for a file that reads."""
    status, refusal = main(["inspect", str(path)]), capsys.readouterr().err
    if status == 0:
        return None
    assert refusal.count("\n") == 1
    ways = advised_flags(refusal)
    for flags in ways:
        assert main(["inspect", str(path), "--json", *flags]) == 0, (flags, capsys.readouterr().err)
        assert json.loads(capsys.readouterr().out.splitlines()[-1])["rows"] > 0
    return len(ways)


@pytest.mark.parametrize("fault", FAULTS)
def test_each_kind_of_refusal_names_ways_that_read(tmp_path, capsys, fault):
    (tmp_path / "file").write_text(FAULTS[fault])
    assert follow(tmp_path / "file", capsys)


def test_no_awkward_table_is_a_dead_end(capsys):
    tables = sorted(
        set(AWKWARD.iterdir()) - {AWKWARD / "expected.json", AWKWARD / "point-series.nc"}
    )
    ways = {path.name: follow(path, capsys) for path in tables}
    assert [name for name, count in ways.items() if count == 0] == []
    assert any(ways.values())


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_the_advice_holds_for_damaged_tables_too(tmp_path_factory, capsys, data):
    lines = data.draw(st.sampled_from(list(FAULTS.values()))).split("\n")
    at = data.draw(st.integers(0, len(lines) - 1))
    lines[at] = data.draw(st.sampled_from(("", "Total,5", "x,y,z", "-99", lines[at] + ",7")))
    (path := tmp_path_factory.mktemp("damaged") / "file").write_text("\n".join(lines))
    if follow(path, capsys) == 0:
        assert main(["inspect", str(path)]) != 0
        assert re.search("Point out its rows|no rows of data", capsys.readouterr().err)


def test_the_injection_command_names_its_own_flags_for_the_flow(tmp_path, capsys):
    (tmp_path / "events.csv").write_text("time,mag\n2020-01-01 12:00,1\n")
    (tmp_path / "flow.csv").write_text(FAULTS["two wells"])
    words = ["injection", str(tmp_path / "events.csv"), str(tmp_path / "flow.csv")]
    assert main(words) != 0
    flags = advised_flags(capsys.readouterr().err)[0]
    assert flags == ["--flow-rows-with", "well=A"]
    main([*words, *flags])
    assert "flow.csv:" not in capsys.readouterr().err
