"""A lasting step in a catalogue's yearly count, which points to a change in the network."""

import numpy as np

from .arrays import Times

_YEARS_EACH_SIDE = 3
_LEAST_RATIO = 2.5
_LEAST_T = 5.0


def step_remark(times: Times) -> str | None:
    """Medians of whole years are compared, so that a swarm is not taken for a step."""
    years = times.astype("datetime64[Y]").astype(np.int64)
    counts = np.bincount(years - years.min())[1:-1] if len(years) else np.empty(0)
    logs, best = np.log(counts + 1.0), None
    for split in range(_YEARS_EACH_SIDE, len(counts) - _YEARS_EACH_SIDE + 1):
        before, after = logs[:split], logs[split:]
        spread = (before.var() * len(before) + after.var() * len(after)) / (len(logs) - 2)
        t = abs(before.mean() - after.mean()) / np.sqrt(
            (spread + 1e-3) * (1 / len(before) + 1 / len(after))
        )
        if t >= _LEAST_T and (best is None or t > best[0]):
            best = t, split
    if best is None:
        return None
    usual, later = float(np.median(counts[: best[1]])), float(np.median(counts[best[1] :]))
    if max(usual, later) < _LEAST_RATIO * max(min(usual, later), 2):
        return None
    return (
        f"The yearly count {'falls' if later < usual else 'rises'} from about {usual:,.0f} to "
        "about "
        f"{later:,.0f} in {1971 + int(years.min()) + best[1]}, and stays there. That suggests a "
        "change "
        "of network or magnitude scale, which no weather can explain."
    )
