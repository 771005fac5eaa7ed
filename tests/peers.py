"""Our answers beside those of NonLinLoc, hypoDD and HASH, for the tests and the benchmarks."""

import numpy as np
import pandas as pd

from rainquake.data import load_survey, read_polarities
from rainquake.model import (
    Delay,
    Layers,
    LocalFrame,
    LocateSettings,
    focal_mechanism,
    kagan_angle,
    locate,
    relative_location,
    travel_times,
)


def against_nonlinloc(shared, scratch):
    """By event: our mean less theirs (km), and our variances over theirs."""
    folder = shared / "relocation" / "nlloc_ventimiglia"
    pd.read_csv(folder / "picks.csv").query("run == 'v2.30'").to_csv(
        scratch / "picks.csv", index=False
    )
    survey = load_survey(scratch / "picks.csv", folder / "stations.csv")
    settings = LocateSettings(
        vp_vs=1.68, model_error_s=0.2, correlation_km=0, top_km=0, bottom_km=20
    )
    times = travel_times(
        survey.stations, Layers([0, 2, 10, 18, 25], [4, 6, 6.3, 7, 8]), settings=settings
    )
    found = [locate(event.picks, times, settings) for event in survey.events]
    theirs = pd.read_csv(folder / "expected_hypocentres.csv").query("run == 'v2.30'")
    means, variances = [f.mean for f in found], [np.diag(f.covariance) for f in found]
    return means - theirs.filter(like="mean_").to_numpy(), variances / theirs.filter(
        like="cov_"
    ).to_numpy()


def against_hypodd(shared, master=45165):
    """Our offset from the master less theirs (m), for each event with at least 8 delays."""
    folder = shared / "relocation" / "hypodd_elcerrito"
    rows = {int(row[0]): row for row in np.loadtxt(folder / "hypoDD.reloc")}
    start = {int(row[-1]): row[2:5] for row in np.loadtxt(folder / "event.sel")}[master]
    frame, listed = (
        LocalFrame(*start[:2]),
        pd.read_csv(folder / "station.sel", sep=r"\s+", header=None),
    )
    stations = {name: (*frame.to_km(lat, lon), 0.0) for name, lat, lon, _ in listed.to_numpy()}
    delays = {}
    for words in map(str.split, (folder / "dt.cc").read_text().splitlines()):
        if words[0] == "#":
            first, second, correction = int(words[1]), int(words[2]), float(words[3])
            other, sign = (second, -1) if first == master else (first, 1)
        elif master in (first, second) and other in rows and words[0] in stations:
            seconds = sign * (float(words[1]) - correction)
            delays.setdefault(other, []).append(Delay(words[0], words[3], seconds, float(words[2])))
    layers = Layers(
        [0, 0.25, 1.5, 2.5, 3.5, 5, 6, 9, 15, 25],
        [1.42, 3.24, 4.82, 5.36, 5.6, 5.65, 5.9, 6.15, 6.6, 8],
    )
    times = travel_times(stations, layers, settings=LocateSettings(vp_vs=1.73))
    return np.array(
        [
            1e3 * relative_location(each, times, [0, 0, start[2]]).km
            - (rows[event] - rows[master])[4:7]
            for event, each in delays.items()
            if len(each) >= 8
        ]
    )


def against_hash(shared):
    """The Kagan angle to HASH's first solution, by event."""
    folder = shared / "relocation" / "hash_northridge"
    theirs = (
        pd.read_csv(folder / "expected_mechanisms.csv")
        .drop_duplicates("event_id")
        .set_index("event_id")
    )
    return np.array(
        [
            kagan_angle(
                focal_mechanism(each).angles,
                theirs.loc[int(name), ["strike", "dip", "rake"]].tolist(),
            )
            for name, each in read_polarities(folder / "polarities.csv").items()
        ]
    )
