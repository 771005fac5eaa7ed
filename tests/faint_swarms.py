"""A simulated swarm's families as a sparse network records them: one quiet station, and gaps."""

from dataclasses import replace

import numpy as np

QUIET_STATION = "SIM01"
NOISE, MISSING_SHARE = 0.25, 0.35


def faint_families(swarm, seed):
    """Every other station is noisy, and lacks a third of the events, masters included."""
    rng = np.random.default_rng(seed)

    def noisy(recording):
        if recording.station == QUIET_STATION:
            return recording
        noise = rng.normal(0, NOISE, len(recording.samples)).astype(np.float32)
        return replace(recording, samples=recording.samples + noise)

    def thinned(event):
        kept = {name for name in swarm.survey.stations if rng.random() > MISSING_SHARE}
        kept.add(QUIET_STATION)
        return replace(
            event,
            picks=tuple(pick for pick in event.picks if pick.station in kept),
            recordings=tuple(noisy(r) for r in event.recordings if r.station in kept),
        )

    events = (thinned(e) for e in swarm.survey.events if swarm.sources[e.name].members > 1)
    return replace(swarm.survey, events=tuple(events), reference=QUIET_STATION)
