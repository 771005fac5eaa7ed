"""Coulomb stress on receiver planes. Axes are north, east and up; tension is positive."""

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import SHEAR_MODULUS_PA
from rainquake.model.records.site import Planes


def normal_and_slip(planes: Planes) -> tuple[Floats, Floats]:
    """Unit vectors, one row a plane: the normal into the hanging wall, and that wall's slip."""
    angles = np.radians([planes.strike, planes.dip, planes.rake])
    sin_strike, sin_dip, sin_rake = np.sin(angles)
    cos_strike, cos_dip, cos_rake = np.cos(angles)
    normal = np.column_stack((-sin_strike * sin_dip, cos_strike * sin_dip, cos_dip))
    slip_north = cos_rake * cos_strike + sin_rake * cos_dip * sin_strike
    slip_east = cos_rake * sin_strike - sin_rake * cos_dip * cos_strike
    return normal, np.column_stack((slip_north, slip_east, sin_rake * sin_dip))


def coulomb_stress(tensors: Floats, planes: Planes, friction: float, skempton: float) -> Floats:
    """S = τ + μ (σn + p) by plane and tensor, with undrained p = -B σkk / 3 (2013, eq. 4, 5)."""
    normal, slip = normal_and_slip(planes)
    shear_and_unclamping = np.einsum("pi,tij,pj->pt", slip + friction * normal, tensors, normal)
    return shear_and_unclamping - friction * skempton * np.trace(tensors, axis1=1, axis2=2) / 3


def _young_modulus_pa(poisson_ratio: float) -> float:
    return 2 * SHEAR_MODULUS_PA * (1 + poisson_ratio)


def disc_load_tensors(depths_km: Floats, radius_km: float, poisson_ratio: float) -> Floats:
    """Stress by depth below the centre of a disc that a unit pressure loads.

    With c = z / √(a² + z²), σ33 = -(1 - c³) and σ11 = σ22 = -[1 + 2ν - 2 (1 + ν) c + c³] / 2.
    """
    nu = poisson_ratio
    c = depths_km / np.hypot(radius_km, depths_km)
    horizontal = -(1 + 2 * nu - 2 * (1 + nu) * c + c**3) / 2
    return np.column_stack((horizontal, horizontal, c**3 - 1))[..., None] * np.eye(3)


def thermal_tensor(poisson_ratio: float) -> Floats:
    """Stress (Pa) for a unit thermoelastic strain: σ11 = E, σ22 = σ33 = -νE."""
    return _young_modulus_pa(poisson_ratio) * np.diag([1.0, -poisson_ratio, -poisson_ratio])


def tidal_tensors(poisson_ratio: float, rule: str) -> Floats:
    """Stress (Pa) for a unit of each tidal strain: north-north, east-east and north-east."""
    nu = poisson_ratio
    young = _young_modulus_pa(poisson_ratio)
    if rule == "paper":
        return young * np.array([np.diag([1, 0, -nu]), np.diag([0, 1, -nu]), np.zeros((3, 3))])
    shear = (1 - nu) * np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]])
    return young / (1 - nu**2) * np.array([np.diag([1, nu, 0]), np.diag([nu, 1, 0]), shear])
