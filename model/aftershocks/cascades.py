"""The mean number of aftershocks of all generations, by the renewal equation."""

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats
from rainquake.model.parallel import compiled

_MAX_OFFSPRING_IN_CELL = 0.9
"""Within its own cell. At one or more the cascade would have no end."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def omori_integral(near: Floats, far: Floats, c: float, p: float) -> Floats:
    """∫ (t + c)⁻ᵖ dt between two ages, in days."""
    length = np.log((far + c) / (near + c))
    return np.asarray((near + c) ** (1 - p) * length * special.exprel((1 - p) * length))


def expected_with_aftershocks(
    direct: Floats, cell_days: float, k: float, c: float, p: float, max_offspring: float = 1.0
) -> Floats:
    """Expected counts by cell, once the `direct` ones have had aftershocks of every generation.

    An earthquake triggers k (t + c)⁻ᵖ a day, and may lie anywhere in its cell.
    """
    ages = (np.arange(len(direct))[:, None] + (_NODES + 1) / 2) * cell_days
    kernel = omori_integral(np.maximum(ages - cell_days, 0), ages, c, p) @ _WEIGHTS * k / 2
    # A fit to a growing sequence can be supercritical, and its mean would explode within hours.
    kernel /= max(kernel.sum() / max_offspring, 1.0)
    return _solve_renewal(direct, kernel, min(kernel[0], _MAX_OFFSPRING_IN_CELL))


@compiled(fastmath=True)
def _solve_renewal(direct: Floats, kernel: Floats, own: float) -> Floats:
    counts = direct.copy()
    for cell in range(len(direct)):
        counts[cell] = total = min(counts[cell] / (1 - own), 1e9)
        for later in range(1, len(direct) - cell):
            counts[cell + later] += total * kernel[later]
    return counts
