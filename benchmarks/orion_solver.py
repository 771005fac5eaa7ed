"""Runs in Orion's own environment: times its CRS solver on one stress history."""

import sys
import time

import numpy as np
import orion.managers  # noqa: F401  (must come first, or the next import is circular)
from orion.forecast_models.coupled_coulomb_rate_state_model import CRSModel

if __name__ == "__main__":
    given = np.load(sys.argv[1])
    days, loading = given["days"], float(given["loading_pa_per_day"])
    stressing = loading + np.append(0, np.diff(given["stress_pa"]) / np.diff(days))
    normal = np.full(len(days), 100 * float(given["a_sigma_pa"]))
    model = CRSModel()
    model.enable_clustering = False
    start = time.perf_counter()
    rate = model.rateEvolution(days, [], [], stressing, 1.0, 1 / loading, 0.01, normal)
    np.savez(sys.argv[1], rate=rate, seconds=time.perf_counter() - start)
