"""The map of mechanisms and the histograms of errors, against known answers."""

import base64
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from rainquake.components.figures import beach_balls, error_histograms, style
from rainquake.model import Event, Hypocentre, Offset, Pick, Survey
from rainquake.model.location import wording
from rainquake.model.location.error_distributions import location_errors
from rainquake.model.location.mechanism_maps import map_mechanisms, spread_balls
from rainquake.model.location.survey import add_seconds

pytestmark = pytest.mark.xdist_group("examples")
ZERO = np.datetime64("2020-01-01", "us")


def points(trace):
    return np.column_stack([np.frombuffer(base64.b64decode(trace[k]["bdata"]), "f4") for k in "xy"])


def gaps(centres, radii):
    return pdist(centres) - pdist(radii[:, None], lambda a, b: a[0] + b[0])


def test_the_swarms_balls_lie_at_the_true_epicentres_and_hide_nothing(swarm, relocated):
    found = map_mechanisms(relocated)
    truths = np.array([swarm.places[name][:2] for name in found.names])
    assert len(truths) == sum(bool(e.mechanism and e.mechanism.good) for e in relocated.events)
    assert np.median(np.linalg.norm(found.places[:, :2] - truths, axis=1)) < 0.3
    assert gaps(found.centres, found.radii_km).min() > 0
    assert (np.diff(found.radii_km[found.magnitudes.argsort()]) >= 0).all()
    assert set(found.to_frame()["data"]) == {"simulated"}


@pytest.mark.parametrize("seed", range(5))
def test_a_ball_moves_only_if_it_must_and_none_overlap(seed):
    rng = np.random.default_rng(seed)
    epicentres = np.vstack([rng.normal(0, 1, (30, 2)), np.zeros((10, 2)), [[50.0, 50.0]]])
    radii = rng.uniform(0.1, 0.3, len(epicentres))
    centres = spread_balls(epicentres, radii)
    assert gaps(centres, radii).min() > 0
    for stays in (-1, radii.argmax()):
        assert centres[stays].tolist() == epicentres[stays].tolist()
    assert np.linalg.norm(centres - epicentres, axis=1).max() < 3


def test_a_strike_slip_ball_is_round_and_fills_the_right_quadrants(relocated):
    event = next(e for e in relocated.events if e.mechanism and e.mechanism.good)
    mechanism = replace(event.mechanism, strike=0.0, dip=90.0, rake=0.0)
    alone = replace(event, place=np.array([3.0, -2.0, 1.0]), mechanism=mechanism)
    found = map_mechanisms(replace(relocated, events=(alone,)))
    assert wording.describe_faulting(found).endswith("shows strike-slip faulting.")
    figure = beach_balls.on_a_map(found)
    assert figure["layout"]["yaxis"]["scaleanchor"] == "x"
    disc, filled = (
        (points(trace)[:-1] - [3, -2]) / found.radii_km[0]
        for trace in figure["data"]
        if "fill" in trace
    )
    assert np.linalg.norm(disc, axis=1) == pytest.approx(1, abs=1e-4)
    # Left-lateral slip on a north-south plane compresses the north-east and the south-west.
    assert np.nanmin(filled.prod(axis=1)) > -1e-3
    assert np.nanmax(filled.prod(axis=1)) == pytest.approx(0.5, abs=0.01)


def test_with_nothing_located_the_figures_say_so(relocated):
    empty = replace(relocated, events=())
    laid_out, errors = map_mechanisms(empty), location_errors(empty)
    assert laid_out.to_frame().empty
    assert errors.to_frame().empty
    assert beach_balls.on_a_map(laid_out) == style.blank("No mechanism passes the cut.")
    assert error_histograms.all_histograms(errors) == style.blank("No earthquake is located.")


def test_errors_have_their_closed_forms(relocated):
    def picks(hour, lag_s):
        first = add_seconds(ZERO, 3600 * hour)
        return Pick("A", "P", first), Pick("B", "P", add_seconds(first, 1 + lag_s))

    # Its horizontal variances are 0.09 and 0.01 along the diagonals.
    covariance = np.array([[0.05, 0.04, 0], [0.04, 0.05, 0], [0, 0, 0.25]])
    offset = Offset(km=np.zeros(3), seconds=0, covariance=covariance / 100, delays_used=6)
    given = [Event(name=str(n), picks=picks(n, 0.05 * n)) for n in range(3)]
    events = [
        Hypocentre(
            name=event.name,
            time=event.time,
            magnitude=None,
            picks=picks(n, 0.002 * n),
            notes=(),
            place=np.zeros(3),
            before_covariance=4 * covariance,
            covariance=covariance,
            offset=offset if n else None,
            family=1,
            master="0",
        )
        for n, event in enumerate(given)
    ]
    survey = Survey(stations={"A": (0, 0, 0), "B": (5, 0, 0)}, events=tuple(given))
    errors = location_errors(replace(relocated, events=tuple(events), survey=survey))
    expected = {
        ("horizontal_km", "before"): [0.6] * 3,
        ("horizontal_km", "after"): [0.3] * 3,
        ("horizontal_km", "relative"): [0.03] * 2,
        ("depth_km", "before"): [1.0] * 3,
        ("depth_km", "after"): [0.5] * 3,
        ("depth_km", "relative"): [0.05] * 2,
        ("pick_scatter_s", "before"): [0.05],
        ("pick_scatter_s", "after"): [0.002],
    }
    assert errors.values.keys() == expected.keys()
    for key, values in expected.items():
        assert errors.values[key] == pytest.approx(values)
    assert wording.describe_errors(errors) == (
        "For nine in ten earthquakes, one standard deviation is within 300 m across and 500 m in "
        "depth, and against a family's "
        "master within 30 m and 50 m."
    )


def test_the_swarms_histograms_recover_the_simulated_errors(swarm, relocated):
    errors = location_errors(relocated)
    table = errors.to_frame().query("quantity == 'pick_scatter_s' and of.str.endswith('S')")
    scatter = table.groupby("stage")["value"].apply(lambda values: np.sqrt(np.mean(values**2)))
    assert scatter["before"] == pytest.approx(0.05 * np.sqrt(2), rel=0.2)  # two picks of 0.05 s
    assert scatter["after"] < 0.012
    misses = [
        e.offset.km[2] - (swarm.places[e.name] - swarm.places[e.master])[2]
        for e in relocated.events
        if e.offset
    ]
    assert np.std(misses / errors.values["depth_km", "relative"]) == pytest.approx(1, abs=0.4)
    curve = next(
        t for t in error_histograms.histogram(errors, "depth_km")["data"] if t["name"] == "Before"
    )
    metres, shares = points(curve)[1:-1].T
    assert metres == pytest.approx(1e3 * np.sort(errors.values["depth_km", "before"]), rel=1e-5)
    assert shares == pytest.approx(100 * np.arange(1, 69) / 68, rel=1e-5)
