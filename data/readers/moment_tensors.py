"""The nodal planes of a moment tensor's best double couple."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rainquake.model.location.double_couple import plane_angles

ANGLES = ("strike", "dip", "rake", "strike2", "dip2", "rake2")
COMPONENTS = (
    ("mtt", "mpp", "mrr", "mtp", "mrt", "mrp"),
    ("mnn", "mee", "mdd", "mne", "mnd", "med"),
    ("mxx", "myy", "mzz", "mxy", "mxz", "myz"),
)
"""In axes of south, east and up; of north, east and down; and the same as x, y and z."""


def nodal_planes(tensor: Mapping[Any, float]) -> dict[str, float]:
    """Both planes, from components by name. Nothing if one is missing, or there is no shear."""
    names = next((names for names in COMPONENTS if tensor.keys() >= set(names)), None)
    if names is None or not np.isfinite(values := [tensor[name] for name in names]).all():
        return {}
    matrix = np.array(values)[[[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
    moments, axes = np.linalg.eigh(matrix)
    if np.ptp(moments) <= 1e-9 * np.abs(moments).max():
        return {}
    pressure, _, tension = axes.T * ([-1, 1, -1] if "mrr" in names else 1) / 2**0.5
    normal, slip = tension + pressure, tension - pressure
    angles = *plane_angles(normal, slip), *plane_angles(slip, normal)
    return {name: round(angle, 2) for name, angle in zip(ANGLES, angles, strict=True)}
