"""Pore pressure pumped up until faults slip, in rock that is squeezed from the sides."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.records.site import Planes
from rainquake.model.stress.coulomb import coulomb_stress

from .faults import Faults

FRICTION = 0.6
HORIZONTAL_MPA, VERTICAL_MPA = 80.0, 30.0
"""Effective compression about 2 km down, where thrusts are near failure."""
PRESSURES_MPA = np.linspace(0, 20, 201)
WEAKEST_DIP = math.degrees(math.atan(1 / FRICTION)) / 2


def mohr_points(dips: Floats, pressure_mpa: float = 0.0) -> tuple[Floats, Floats]:
    """Effective clamping and shear (MPa) on thrusts of these dips."""
    planes = Planes(strike=np.full(len(dips), 90.0), dip=dips, rake=np.full(len(dips), 90.0))
    tensor = np.diag([-HORIZONTAL_MPA, -VERTICAL_MPA, -VERTICAL_MPA]) + pressure_mpa * np.eye(3)
    shear = coulomb_stress(tensor[None], planes, friction=0.0, skempton=0.0)[:, 0]
    shear_and_unclamping = coulomb_stress(tensor[None], planes, friction=1.0, skempton=0.0)[:, 0]
    return shear - shear_and_unclamping, shear


def pressure_to_slip_mpa(dip: float) -> float:
    """The extra pore pressure. It is the gap in Coulomb stress, divided by the friction.

    >>> round(pressure_to_slip_mpa(45), 1), round(pressure_to_slip_mpa(WEAKEST_DIP), 1)
    (13.3, 6.4)
    """
    clamping, shear = mohr_points(np.array([float(dip)]))
    return float(clamping[0] - shear[0] / FRICTION)


WEAKEST_MPA = pressure_to_slip_mpa(WEAKEST_DIP)
"""The pressure at which the first faults slip."""


def faults_under_pump(dips: Floats, depths_km: Floats) -> Faults:
    """One step is one of `PRESSURES_MPA`. All bear the same stress, and each slips once."""
    needed = np.array([pressure_to_slip_mpa(dip) for dip in dips])
    order = np.argsort(needed)
    slipping = order[needed[order] <= PRESSURES_MPA[-1]]
    clamping, shear = mohr_points(dips)
    grip = FRICTION * (clamping[:, None] - PRESSURES_MPA)
    return Faults(
        depths_km=depths_km,
        dips=dips,
        nearness=np.clip(shear[:, None] / grip, 0, 1),
        slip_steps=np.interp(needed[slipping], PRESSURES_MPA, np.arange(len(PRESSURES_MPA))),
        slip_patches=slipping,
    )
