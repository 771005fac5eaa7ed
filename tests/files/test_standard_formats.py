"""Seismology's standard formats are read as other programs read them, or refused by name."""

import json

import numpy as np
import pandas as pd
import pytest

import rainquake as rq
from rainquake.data.readers import open_table

GSE2_HEADER = (
    "   Date       Time       Latitude Longitude    Depth    Ndef Nsta Gap    Mag1  N    Mag2  N"
    "    Mag3  N  Author          ID\n"
    "       rms   OT_Error      Smajor Sminor Az        Err   mdist  Mdist     Err        Err"
    "        Err     Quality\n\n"
)
HYPO71 = "20021104  607  8.25 47 43.50  12E48.00   3.50   1.90 25  70  3.0 0.08  0.3  0.4  C"
FPFIT = HYPO71 + "  45 60-150  0.05  30  0.10 0.50 0.02  10 10 15"
TENSORS = np.random.default_rng(5).normal(size=(20, 6)).round(2)
TENSORS[:, 2] = -TENSORS[:, 0] - TENSORS[:, 1]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file.txt"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    return save


def angles_of(planes):
    return np.column_stack([planes.strike, planes.dip, planes.rake])


def assert_planes_of(planes, tensors):
    """Each tensor's two planes are obspy's, in either order."""
    beachball = pytest.importorskip("obspy.imaging.beachball")
    ours = angles_of(planes).reshape(2, len(tensors), 3).swapaxes(0, 1)
    for pair, tensor in zip(ours, tensors, strict=True):
        plane = beachball.mt2plane(beachball.MomentTensor(list(tensor), 0))
        first = plane.strike, plane.dip, plane.rake
        for theirs in (first, beachball.aux_plane(*first)):
            assert np.abs((pair - theirs + 180) % 360 - 180).max(axis=1).min() < 0.02


def assert_same_events(catalog, origins, magnitudes):
    assert catalog.times.tolist() == [origin.time.datetime for origin in origins]
    assert catalog.latitudes == pytest.approx([origin.latitude for origin in origins])
    assert catalog.longitudes == pytest.approx([origin.longitude for origin in origins])
    assert catalog.depths_km == pytest.approx([origin.depth / 1000 for origin in origins])
    assert catalog.magnitudes == pytest.approx([magnitude.mag for magnitude in magnitudes])


def gse2_event(day, kind="ke"):
    return (
        f"EVENT {day}\n{GSE2_HEADER}"
        f"2002/08/0{day} 06:30:1{day}.4    -47.7{day}00 -112.8000    1{day}3.5 f     9    8 122"
        f"  ML-0.{day}  3  mb 4.0  1             MADE_UP         1{day}\n"
        "      0.53   +-  1.20       3.6    3.7   27    +-  1.8    0.56   8.21   +-0.2"
        f"                           m i {kind}\n\nSOMEWHERE\n"
        "Sta    Dist   EvAz     Phase       Date      Time     TRes  Azim  AzRes  Slow  SRes Def"
        "  SNR        Amp   Per   Mag1   Mag2 Arr ID\n\n\n"
    )


def gse2(*events, version=" GSE2.0"):
    start = f"BEGIN GSE2.0\nMSG_TYPE DATA\nMSG_ID 1 X\nDATA_TYPE BULLETIN{version}\nMade up\n"
    return start + "".join(events) + "STOP\n"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("version", [" GSE2.0", ""])
def test_gse2_is_read_as_obspy_reads_it(saved, version):
    obspy = pytest.importorskip("obspy")
    path = saved(gse2(gse2_event(1), gse2_event(2), version=version))
    theirs = obspy.read_events(path, format="GSE2")
    catalog = rq.read_catalog(path)
    assert_same_events(catalog, [e.origins[0] for e in theirs], [e.magnitudes[0] for e in theirs])
    assert catalog.depth_errors_km.tolist() == [1.8, 1.8]


def test_gse2_blasts_are_left_out(saved):
    catalog = rq.read_catalog(saved(gse2(gse2_event(1, "km"), gse2_event(2))))
    assert catalog.magnitudes.tolist() == [-0.2]
    assert "1 mining explosion" in catalog.notes[0]


def test_cmtsolution_gives_obspys_hypocentre_magnitude_and_planes(saved):
    obspy = pytest.importorskip("obspy")
    text = ""
    for day, tensor in enumerate(TENSORS[:3], 1):
        text += (
            f" {'PDEW' if day % 2 else 'PDE '}2015  3  {day}  9 42  0.70 -55.2900 -163.0600  10.0"
            f" 0.0 4.8 NEAR 2 MADE-UP ISLES\nevent name: E{day}\ntime shift: 5.3\n"
            "half duration: 0.6\nlatitude: -55.0\nlongitude: -163.9\ndepth: 29.4\n"
        )
        names = ("Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp")
        text += "".join(f"{n}: {m * 1e23:e}\n" for n, m in zip(names, tensor, strict=True)) + "\n"
    path = saved(text)
    theirs = obspy.read_events(path, format="CMTSOLUTION")
    hypocentres = [o for event in theirs for o in event.origins if o.origin_type == "hypocenter"]
    sizes = [event.preferred_magnitude() for event in theirs]
    assert_same_events(rq.read_catalog(path), hypocentres, sizes)
    assert_planes_of(rq.read_mechanisms(path), TENSORS[:3])


@pytest.mark.parametrize("century", [0, 2])
def test_fpfit_gives_the_event_and_the_strike_of_each_solution(saved, century):
    lines = FPFIT, FPFIT.replace(" 45 60", "200 80") + " *", FPFIT.replace(" 607", "  12")
    path = saved("".join(f"{line[century:]}\n" for line in lines))
    assert angles_of(rq.read_mechanisms(path))[:2].tolist() == [[315, 60, -150], [110, 80, -150]]
    catalog = rq.read_catalog(path)
    times = ["2002-11-04T00:12:08.250000", "2002-11-04T06:07:08.250000"]
    assert sorted(catalog.times.astype(str)) == times
    assert (catalog.latitudes[0], catalog.longitudes[0]) == (47.725, 12.8)
    assert (catalog.depths_km[0], catalog.magnitudes[0]) == (3.5, 1.9)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (HYPO71 + "   71234567", [47.725, 12.8]),
        (HYPO71.replace("47 ", "47S").replace("E", " "), [-47.725, -12.8]),
        (" DATE    ORIGIN    LAT N    LONG W\n" + HYPO71[2:].replace("E", "-"), [47.725, -12.8]),
        (
            " DATE    ORIGIN    LAT S    LONG E\n" + HYPO71[2:].replace("E", "-"),
            [-47.725, 12.8],
        ),
    ],
)
def test_hypo71_has_no_planes_and_keeps_its_hemispheres(saved, text, place):
    path = saved(text + "\n")
    catalog, inspection = rq.read_catalog(path), rq.inspect_file(path)
    assert [*catalog.latitudes, *catalog.longitudes] == place
    assert (inspection.format, "strike" in inspection.columns) == ("HYPO71", False)


@pytest.mark.parametrize(
    "text",
    [
        "name = a\ntime = 2014-05-13 16:53:20.250\nlongitude = 2\nnorth_shift = 11132\n"
        "magnitude = 3\nmoment = 3.5e+13\ndepth = 300\nstrike1 = 10\ndip1 = 40\nrake1 = 70\n"
        "--------------------------------------------\n"
        "name = b\ntime = 2014-05-14 00:00:00.000\nlatitude = 5\nlongitude = 6\nmagnitude = 1\n",
        "%YAML 1.1\n--- !pf.Event\nlon: 2\nnorth_shift: 11132\ntime: '2014-05-13 16:53:20.25'\n"
        "depth: 300\nmagnitude: 3\nmoment_tensor: !pf.MomentTensor\n  strike1: 10\n  dip1: 40\n"
        "  rake1: 70\n  magnitude: 3.2\n--- !pf.Event\nlat: 5\nlon: 6\n"
        "time: 2014-05-14 00:00:00\nmagnitude: 1\nextras:\n  depth: 7\n",
    ],
)
def test_pyrocko_events(saved, text):
    catalog = rq.read_catalog(saved(text))
    assert str(catalog.times[0]) == "2014-05-13T16:53:20.250000"
    assert catalog.latitudes == pytest.approx([0.1, 5], abs=1e-3)
    assert [*catalog.longitudes, *catalog.magnitudes] == [2, 6, 3, 1]
    assert catalog.depths_km == pytest.approx([0.3, np.nan], nan_ok=True)
    assert angles_of(rq.read_mechanisms(saved(text))).tolist() == [[10, 40, 70]]


@pytest.mark.parametrize("ending", ["", " X Y 010176A", " 0 0 Off the coast"])
@pytest.mark.parametrize("mark", [None, "", "# "])
def test_psmeca_tensors_give_obspys_planes(saved, mark, ending):
    header = "" if mark is None else f"{mark}lon lat depth mrr mtt mpp mrt mrp mtp iexp name\n"
    rows = [f"12.8 47.7 5 {' '.join(f'{m:.2f}' for m in t)} 24{ending}\n" for t in TENSORS]
    assert_planes_of(rq.read_mechanisms(saved(header + "".join(rows))), TENSORS)


@pytest.mark.parametrize(
    ("text", "planes"),
    [
        ("12.8 47.7 5 253 55 -101 2.1", 1),
        ("12.8,47.7,5,253,55,-101,2.1", 1),
        ("# lon lat depth strike dip rake mag\n12.8 47.7 5 253 55 -101 2.1 0 0 A title", 1),
        ("12.8 47.7 5 253 55 -101 92 36 -75 5.5 22 0 0", 2),
        ("12.8 47.7 253 55 -101 92 36 -75 5.5 22 X Y 010176A", 2),
        (
            "lon lat depth str dip slip st dip slip mant exp plon plat\n"
            "12.8 47.7 5 253 55 -101 92 36 -75 5.5 22 0 0",
            2,
        ),
    ],
)
def test_psmeca_angles(saved, text, planes):
    found = angles_of(rq.read_mechanisms(saved(text + "\n")))
    assert found.tolist() == [[253, 55, -101], [92, 36, -75]][:planes]


@pytest.mark.parametrize(
    "text",
    [
        "16 2 3 14 20 59.5 2.1\n16 2 4 23 59 1.5 1.1",
        "12.8 47.7 5 2.1 253 55 -101",
        "lon lat depth dip strike rake mag\n12.8 47.7 5 80 55 -101 2.1",
        "lon lat depth mxx myy mzz mxy mxz myz exp\n12.8 47.7 5 1 -1 0 .2 .3 .4 20",
        "site = A\ntime = 2020-01-01 00:00\ndate,rain\n2020-01-01,3\n2020-01-02,4",
    ],
)
def test_lookalikes_stay_plain_tables(saved, text):
    assert open_table(saved(text + "\n"), rq.ReadOptions()).format == "plain table"


@pytest.mark.parametrize(
    "options", [rq.ReadOptions(format="table"), rq.ReadOptions(columns={"strike": "4"})]
)
def test_the_user_can_overrule_a_guess(saved, options):
    assert open_table(saved("12.8 47.7 5 253 55 -101 2.1\n" * 2), options).format == "plain table"


def test_a_table_of_tensors_gives_the_same_planes_in_any_axes():
    rr, tt, pp, rt, rp, tp = TENSORS.T
    spherical = {"Mrr": rr, "Mtt": tt, "Mpp": pp, "Mrt": rt, "Mrp": rp, "Mtp": tp, "Mrr_err": pp}
    cartesian = {"Mxx (Nm)": tt, "Mxy": -tp, "Mxz": rt, "Myy": pp, "Myz": -rp, "Mzz": rr}
    for columns in (spherical, cartesian):
        assert_planes_of(rq.read_mechanisms(pd.DataFrame(columns)), TENSORS)


def test_an_explosion_has_no_planes():
    names = ["Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"]
    tensors = pd.DataFrame([[1, 1, 1, 0, 0, 0], TENSORS[0]], columns=names)
    assert_planes_of(rq.read_mechanisms(tensors), TENSORS[:1])


def test_both_planes_in_one_cell(saved):
    text = "Strike\tDip\tRake\n" + "22;200\t63;27\t91;88\n" * 10 + "22;200\t63;97\t91;88\n"
    found = angles_of(rq.read_mechanisms(saved(text)))
    assert found.tolist() == [[22, 63, 91]] * 10 + [[200, 27, 88]] * 10


def samples(rates, end="topflow"):
    return [
        {"datetime": {"value": f"2020-05-04T02:{minute:02}:00"}, end: {"value": rate}}
        for minute, rate in rates.items()
    ]


SAMPLES = samples({0: 0.01, 10: 0.02, 20: 0})
WELL = {"name": "A", "sections": [{"hydraulics": []}, {"hydraulics": SAMPLES}]}


@pytest.mark.parametrize(
    "reply",
    [
        WELL,
        [{"name": "dry", "sections": []}, WELL],
        {"hydraulics": SAMPLES},
        SAMPLES[::-1],
        samples({0: 0.01, 5: None, 10: 0.02, 20: 0}, "bottomflow"),
        {"sections": [{"hydraulics": samples({start: 0.01, 20: 0})} for start in (0, 10)]},
    ],
)
def test_hydws_in_each_shape_that_the_service_gives(saved, reply):
    inspection = rq.inspect_file(saved(reply))
    assert (inspection.kind, inspection.start) == ("flow", "2020-05-04T02:00:00Z")
    assert inspection.figures["injected_m3"] == pytest.approx(600 * 0.01 + 600 * 0.02)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ([WELL, WELL], "the flow of 2 wells"),
        ({"sections": [{"name": "s"}]}, "level=hydraulic"),
        (samples({0: "much"}), "HYDWS has a time or a flow that is damaged"),
        ("BEGIN IMS1.0\nDATA_TYPE ARRIVAL:AUTOMATIC IMS1.0\n", "IMS message without events"),
        ("RJOB ? ? ? P ? 20020801 0630 26.13 GAU 2e-02 -1 -1 -1\n", "NLLOC_OBS"),
        ("2002 08 01 06 30 18.0 -7.9 19.2\n 9.0 2.5E+18 6.2 27 21 -10 107 70 -85\n", "SCARDEC"),
        ("HY20020801 063055.98 31.456N 138.072E 365.3\n", "MCHEDR"),
        ("Event ID               : 1\nStation code           : RJOB\n", "Seismic Handler"),
        ("  71 2002  8  1  6 30 15.500 L 2.300 X 47.7 12.8 5.1 X 0.1 0.2\n", "HASH"),
    ],
)
def test_what_is_not_read_is_named(saved, content, words):
    with pytest.raises(rq.InputError, match=words):
        rq.inspect_file(saved(content))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("written_as", "words"),
    [
        ("SAC", "This is SAC"),
        ("SACXY", "SAC as text"),
        ("GSE2", "a GSE waveform"),
        ("TSPAIR", "a waveform as text"),
        ("JSON", "obspy's JSON"),
        ("CNV", "CNV"),
    ],
)
def test_what_obspy_writes_is_named(tmp_path, written_as, words):
    obspy = pytest.importorskip("obspy")
    trace = obspy.Trace(np.arange(50, dtype=np.int32))
    source = obspy.read_events() if written_as in ("JSON", "CNV") else trace
    source.write(str(tmp_path / "file"), format=written_as)
    with pytest.raises(rq.InputError, match=words):
        rq.inspect_file(tmp_path / "file")
