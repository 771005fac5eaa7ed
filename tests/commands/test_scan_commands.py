"""`scan` on people's files, and `region` against the mock."""

import json
import time

import pandas as pd
import pytest

from rainquake.components.page_parts.view import parse_view
from rainquake.components.pages.scan.inputs import settings_of
from rainquake.data.regions.results import _geometry
from rainquake.data.regions.stations import StationEntry, locator_in_uploads, read_station_list
from rainquake.data.services import quota
from rainquake.model.errors import InputError
from rainquake.model.scans.cells import Box
from samples import write_region

pytestmark = pytest.mark.xdist_group("examples")
REGION = ("region", 47.5, 48, 12.5, 13.2, "--first-year", 2002, "--last-year", 2010)


@pytest.fixture
def files(tmp_path, region):
    return write_region(tmp_path, region)


def test_json_csv_and_geojson_hold_the_same_cells(run, files, scanned, tmp_path):
    files[1].write_text(files[1].read_text().replace("Simulated gauge", "=gauge"))
    found = run(
        "scan", *files, "-o", tmp_path / "out.csv", "-o", tmp_path / "out.geojson", "--json"
    )
    assert [cell["q_value"] for cell in found["cells"]] == [cell.q_value for cell in scanned.cells]
    assert found["simulated"] is True
    assert found["found"] == 4
    assert found["cells"][-1]["p_value"] is None
    table = pd.read_csv(tmp_path / "out.csv")
    assert table["events"].tolist() == [cell["events"] for cell in found["cells"]]
    assert set(table["data"]) == {"simulated"}
    assert set(table["station"].str[:2]) == {"'="}
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [feature["properties"] for feature in features] == found["cells"]
    corners = pd.DataFrame(features[0]["geometry"]["coordinates"][0][:4])
    assert corners.mean().tolist() == pytest.approx([table["longitude"][0], table["latitude"][0]])


def test_a_cell_on_the_date_line_is_cut_in_two():
    east, west = sorted(_geometry(Box(0, 1, 179.5, 180.5))["coordinates"], reverse=True)
    assert {x for x, _ in east[0]} == {179.5, 180}
    assert {x for x, _ in west[0]} == {-180, -179.5}


def test_the_example_prints_as_simulated(run):
    text = run("scan", "--cell-km", 30, "--min-magnitude", 1.5, "--max-depth-km", 3)
    assert "SIMULATED" in text
    assert "cells of 30 km" in text
    assert "q-value" in text


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("X,north,12,a.csv", '"north" is not a number'),
        ("X,95,12,a.csv", "is not a latitude"),
        ("X,,12,a.csv", "an empty cell"),
        ("X,46,12,", "names no weather file"),
        ("X,46", ""),
        ("Gauge, upper,46,12,a.csv", ""),
    ],
)
@pytest.mark.parametrize("line", [2, 4, 8])
def test_a_bad_row_of_the_list_is_named_by_its_line(refused, tmp_path, row, said, line):
    lines = ["name,latitude,longitude,file", *(f"S{n},46.{n},12.{n},{n}.csv" for n in range(6))]
    lines.insert(line - 1, row)
    (tmp_path / "stations.csv").write_text("\n".join(lines) + "\n")
    error = refused("scan", tmp_path / "catalog.csv", tmp_path / "stations.csv")
    assert f"stations.csv: line {line}" in error.lower(), error
    assert said in error, error


def test_an_unreadable_weather_file_costs_its_cells_alone(run, files, scanned, tmp_path):
    (tmp_path / "weather" / "1.csv").write_bytes(b"\0\1\2")
    (tmp_path / "weather" / "3.csv").unlink()
    found = run("scan", *files, "--json")
    lost = [cell for cell in found["cells"] if cell["station"][-1] in "13"]
    assert {(cell["p_value"], cell["answer"]) for cell in lost} == {(None, "cannot tell")}
    kept = [cell.p_value for cell in scanned.tested if cell.station[-1] not in "13"]
    assert [cell["p_value"] for cell in found["cells"][: found["tested"]]] == kept
    assert [note.count(".csv") for note in found["notes"] if "cannot be read" in note] == [1, 1]


def test_rows_of_one_place_are_joined_in_either_order(run, files, scanned, tmp_path):
    whole, listed = pd.read_csv(tmp_path / "weather" / "4.csv"), pd.read_csv(files[1])
    whole[:3000].to_csv(tmp_path / "early.csv", index=False)
    whole[3000:].to_csv(tmp_path / "late.csv", index=False)
    listed.loc[3, "file"] = "late.csv"
    pd.concat([listed, listed[3:4].assign(file="early.csv")]).to_csv(files[1], index=False)
    found = run("scan", *files, "--json")
    assert [cell["q_value"] for cell in found["cells"]] == [cell.q_value for cell in scanned.cells]


def test_a_series_that_is_mostly_gaps_gets_no_cells(run, files, tmp_path):
    path = tmp_path / "weather" / "4.csv"
    pd.read_csv(path).sample(frac=0.25, random_state=0).sort_index().to_csv(path, index=False)
    found = run("scan", *files, "--json")
    assert "Simulated gauge 4" not in {cell["station"] for cell in found["cells"]}
    assert any(note.endswith("are not used: Simulated gauge 4.") for note in found["notes"])


def test_no_output_replaces_a_users_own_files(refused, files, services):
    before = files[1].read_bytes()
    assert "one of the scan's own files" in refused("scan", *files, "-o", files[1])
    assert "exists already" in refused(*REGION, "-o", files[1].parent)
    assert files[1].read_bytes() == before
    assert services.requests == []


def test_a_list_on_the_server_reaches_only_its_uploads(files, tmp_path):
    listed, upload = read_station_list(files[1]), tmp_path / "weather" / "1.csv"
    locate = locator_in_uploads(listed, [upload])
    assert locate("weather/1.csv") == upload
    for name in ("weather/2.csv", str(tmp_path / "weather" / "2.csv"), "../catalog.csv"):
        with pytest.raises(InputError, match="was not uploaded"):
            locate(name)
    with pytest.raises(InputError, match="Several files are called"):
        locator_in_uploads(listed, [upload, tmp_path / "1.csv"])("1.csv")


def test_a_region_says_its_cost_and_then_keeps_to_it(run, services, tmp_path):
    told = run(*REGION, "--grid-degrees", 0.25, "--json")
    assert services.requests == []
    assert told["points"] == 12
    assert told["weather_requests"] == 24
    assert told["calls"] == pytest.approx(12 * 11 * 365.25 / 70, abs=1)
    paths = run(*REGION, "--grid-degrees", 0.25, "-o", tmp_path, "--json")
    asked = [path for path, _ in services.requests]
    assert 0 < asked.count("/v1/archive") <= told["weather_requests"]
    assert asked.count("/fdsnws/event/1/query") == told["event_requests"]
    found = run("scan", paths["catalog"], paths["stations"], "--json")
    assert found["cells"][0]["answer"] == "yes"
    assert "CC BY 4.0" in found["notes"][-1]


def test_a_download_goes_on_after_a_failure(run, refused, services, tmp_path, monkeypatch):
    usual, flags = services.open_meteo, ("--grid-degrees", 0.25, "-o", tmp_path)

    def spent(query):
        enough = sum(path == "/v1/archive" for path, _ in services.requests) > 3
        return (429, '{"reason": "Hourly API request limit exceeded."}') if enough else usual(query)

    with monkeypatch.context() as patch:
        patch.setattr(services, "open_meteo", spent)
        error = refused(*REGION, *flags)
    assert "Hourly" in error
    assert "1 of 2 weather series are kept" in error
    failed, services.requests = services.requests[-1], []
    run(*REGION, *flags)
    assert services.requests == [failed]


def test_the_minutes_quota_is_waited_out_and_the_hours_stops(services, monkeypatch):
    now, sent, source = [time.time()], [], quota.Service("Open-Meteo", services.address)
    monkeypatch.setattr(quota, "time", lambda: now[0])
    monkeypatch.setattr(quota, "sleep", lambda seconds: now.append(now.pop() + seconds))

    def ask():
        quota.record_calls(source, 52, paced=True)
        sent.append(now[0])

    for _ in range(5000 // 52):
        ask()
    assert max(sum(0 <= t - first <= 60 for t in sent) for first in sent) == 600 // 52
    with pytest.raises(InputError, match="quota for one hour is used up"):
        ask()
    now[0] += 3700
    ask()


@pytest.mark.parametrize(
    "header",
    [
        "name;latitude;longitude;file",
        "Stationsname;geoBreite;geoLaenge;Datei",
        "Station;Breite (°N);Länge (°E);Dateiname",
        "Nom;Latitude;Longitude;Fichier",
        "Estación;Latitud;Longitud;Archivo",
    ],
)
def test_a_list_is_read_as_people_write_it(tmp_path, header):
    rows = "#1 Ridge;46,1;7,1;a.csv", "#Closed;46,2;7,2;b.csv", "# moved", '"#12";46,3;7,3;c.csv'
    (tmp_path / "list.csv").write_text("\r\n".join([header, *rows]), encoding="cp1252")
    assert read_station_list(tmp_path / "list.csv") == [
        StationEntry("#1 Ridge", 46.1, 7.1, ("a.csv",)),
        StationEntry("#12", 46.3, 7.3, ("c.csv",)),
    ]


@pytest.mark.parametrize("size", ["0", "nan", "ten"])
def test_a_wrong_setting_is_named_as_the_page_labels_it(size):
    with pytest.raises(InputError, match=r"The cell size \(km\) must be a number from 0.1"):
        settings_of(parse_view(f"scan_cell_km={size}"))
