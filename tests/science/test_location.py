"""Travel times, the density of a location, and relocation against a master."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peers import against_hypodd, against_nonlinloc
from rainquake.model import (
    Delay,
    Gridded,
    InputError,
    Layers,
    LocateSettings,
    Pick,
    VelocityGrid,
    locate,
    relative_location,
    travel_times,
)
from rainquake.model.location.delays import MasterEvent
from rainquake.model.location.simulation import exact_ray
from rainquake.model.location.survey import add_seconds

pytestmark = pytest.mark.xdist_group("examples")
ZERO = np.datetime64("2020-01-01", "us")
RING = {f"S{n}": (6 * np.cos(n), 6 * np.sin(n), -0.1 * n) for n in range(7)} | {
    "MID": (0.3, 0.2, -0.5)
}
PATHS = [(name, phase) for name in RING for phase in "PS"]


@pytest.fixture(scope="module")
def uniform():
    return travel_times(RING)


@pytest.fixture(scope="module")
def under_the_ridge(swarm):
    survey = swarm.survey
    return travel_times(survey.stations, survey.velocity, survey.topography)


def straight(place, paths=PATHS):
    return np.array(
        [
            np.linalg.norm(np.subtract(RING[s], place)) / 5.8 * (1.81 if p == "S" else 1)
            for s, p in paths
        ]
    )


def picks_from(place, error_s=0.02):
    return [
        Pick(*path, add_seconds(ZERO, t), error_s)
        for path, t in zip(PATHS, straight(place), strict=True)
    ]


def test_layers_give_the_direct_wave_and_the_head_wave():
    stations = {"A": (0, 0, 0), "B": (60, 0, 0)}
    times = travel_times(
        stations, Layers([0, 4.03], [4, 6.5], [2.2, 3.8]), settings=LocateSettings(bottom_km=3)
    )
    x = np.array([3.0, 12, 30, 55])
    for phase, slow, fast in (("P", 4, 6.5), ("S", 2.2, 3.8)):
        exact = np.minimum(
            np.hypot(x, 2) / slow, x / fast + 6.06 * np.sqrt(1 / slow**2 - 1 / fast**2)
        )
        assert times.at([("A", phase)], np.column_stack([x, 0 * x, 0 * x + 2]))[0] == pytest.approx(
            exact, rel=3e-3
        )


def test_a_grid_with_a_gradient_gives_the_circular_ray():
    axes = np.array([-20.0, 20]), np.array([-20.0, 20]), np.array([-2.0, 20])
    grid = VelocityGrid(Gridded(axes, np.broadcast_to(4 + 0.3 * axes[2], (2, 2, 2))))
    place, times = np.array([3.0, -4, 3]), travel_times({"A": (-5, 0, 0), "B": (5, -5, 0)}, grid)
    exact = np.arccosh(1 + 0.09 * (64 + 16 + 9) / (2 * 4 * 4.9)) / 0.3
    assert times.at([("A", "P"), ("A", "S")], place)[:, 0] == pytest.approx(
        [exact, 1.81 * exact], abs=2e-3
    )


def test_the_quarter_spaces_agree_with_fermat(swarm, under_the_ridge):
    for place in list(swarm.places.values())[::6]:
        for name, station in swarm.survey.stations.items():
            seconds, leaving, _ = exact_ray(place, np.array(station))
            assert under_the_ridge.at([(name, "P")], place)[0, 0] == pytest.approx(
                seconds, abs=0.006
            )
            direction = -5.8 * under_the_ridge.gradients([(name, "P")], place)[0]
            assert direction == pytest.approx(leaving / np.linalg.norm(leaving), abs=0.04)


def test_waves_go_round_a_gorge_and_not_through_its_air():
    east = np.linspace(-4, 4, 81)
    gorge = Gridded(
        (east, np.array([-9.0, 9])), np.tile(np.maximum(2 - 2 * np.abs(east), 0)[:, None], 2)
    )
    times = travel_times(
        {"A": (-2, 0, 0), "B": (2, 0, 0)}, None, gorge, LocateSettings(spacing_km=0.05, bottom_km=3)
    )
    assert times.at([("A", "P")], np.array([2.0, 0, 0]))[0, 0] == pytest.approx(
        2 * 8**0.5 / 5.8, rel=0.03
    )


@given(st.floats(-4, 4), st.floats(-4, 4), st.floats(1.5, 4.5))
def test_exact_picks_give_the_place_and_the_linear_covariance(uniform, east, north, down):
    place, settings = np.array([east, north, down]), LocateSettings(model_error_s=0)
    found = locate(picks_from(place), uniform, settings)
    assert found.maximum == pytest.approx(place, abs=2e-3)
    assert abs(found.origin_time - ZERO) < np.timedelta64(1, "ms")
    slopes = np.column_stack(
        [
            np.ones(len(PATHS)),
            *((straight(place + 1e-6 * e) - straight(place)) / 1e-6 for e in np.eye(3)),
        ]
    )
    linear = 0.02**2 * np.linalg.inv(slopes.T @ slopes)[1:, 1:]
    assert found.ellipsoid[0] == pytest.approx(
        np.sqrt(3.506 * np.linalg.eigvalsh(linear))[::-1], rel=0.06
    )
    assert found.density.probabilities.sum() == pytest.approx(1, abs=1e-4)


def test_stations_side_by_side_share_their_model_error(uniform):
    picks = picks_from([0, 0, 3], 1e-3)
    once, twice = (locate(each, uniform).ellipsoid[0] for each in (picks, picks * 2))
    assert twice == pytest.approx(once, rel=0.02)


def test_no_event_is_placed_in_the_air(swarm, under_the_ridge):
    stations, ground = swarm.survey.stations, swarm.survey.topography
    for place in ([0, -3, -1.6], [2, 1, -3.0]):
        seconds = {
            name: exact_ray(np.array(place), np.array(at))[0] for name, at in stations.items()
        }
        picks = [
            Pick(n, p, add_seconds(ZERO, k * t))
            for n, t in seconds.items()
            for p, k in (("P", 1), ("S", 1.81))
        ]
        found = locate(picks, under_the_ridge)
        assert all(at[2] >= ground.at(at) for at in (found.maximum, found.mean))
        axes = found.density.axes
        above = axes[2] < ground.on(*axes[:2])[..., None]
        assert above.any()
        assert not found.density.probabilities[above].any()


def test_too_few_picks_and_a_cut_off_density_are_told(uniform):
    with pytest.raises(InputError, match="Too few picks"):
        locate(picks_from([0, 0, 3])[:4], uniform)
    assert locate(picks_from([0, 0, 9]), uniform).at_edge
    assert not locate(picks_from([0, 0, 3]), uniform).at_edge


def test_offsets_and_their_covariance_from_noisy_delays(uniform):
    master, offset, random = (
        np.array([1.0, -1, 3]),
        np.array([0.03, -0.02, 0.04]),
        np.random.default_rng(0),
    )
    exact = 4e7 + straight(master + offset) - straight(master)

    def solve(seconds):
        return relative_location(
            [Delay(*p, s) for p, s in zip(PATHS, seconds, strict=True)], uniform, master
        )

    skipped = solve(exact + 0.08 * (np.arange(len(PATHS)) == 3))
    assert skipped.km == pytest.approx(offset, abs=1e-3)
    assert skipped.seconds == pytest.approx(4e7, abs=2e-4)
    assert skipped.delays_used == len(PATHS) - 1
    runs = [solve(exact + random.normal(0, 0.003, len(PATHS))) for _ in range(300)]
    claimed = np.sqrt(np.diag(np.mean([run.covariance for run in runs], axis=0)))
    assert np.std([run.km for run in runs], axis=0) == pytest.approx(claimed, rel=0.2)


def test_the_s_minus_p_rule_drops_stations_within_two_kilometres(swarm, uniform):
    for depth, far in ((1.4, False), (1.6, True)):
        place = np.array([0.3, 0.2, depth])
        event = replace(swarm.survey.events[0], picks=tuple(picks_from(place)), recordings=())
        assert MasterEvent(event, ZERO, place, uniform, LocateSettings()).far_stations == set(
            RING
        ) - (set() if far else {"MID"})


def test_ventimiglia_agrees_with_nonlinloc(shared, tmp_path):
    apart, variances = against_nonlinloc(shared, tmp_path)
    assert np.hypot(apart[:, 0], apart[:, 1]).max() < 0.3
    assert np.abs(apart[:, 2]).max() < 0.6
    assert variances == pytest.approx(1, abs=0.25)


def test_el_cerrito_agrees_with_hypodd(shared):
    apart = against_hypodd(shared)
    assert len(apart) == 10
    assert np.median(np.hypot(apart[:, 0], apart[:, 1])) < 30
    assert np.median(np.abs(apart[:, 2])) < 70
