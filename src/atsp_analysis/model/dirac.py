"""What Dirac's equation says of an orbital's two components."""

from math import sqrt

import numpy as np

from atsp_analysis.base.arrays import Floats

LIGHT = 137.035999139  # GRASP's speed of light, with which its orbitals were made


def kinetic_balance(r: Floats, p: Floats, q: Floats, kappa: int, z: float) -> tuple[float, float]:
    """How Q compares with B = (dP/dr + kappa P/r) / (2c + Z/(c r)), which it would equal at zero
    energy: the cosine of the angle between the two functions, and Q's size over B's.

    Both are near 1, for correlation orbitals too.
    """
    table = np.array([r, p, q])
    (r, p, q), (dr, dp, _) = (table[:, 1:] + table[:, :-1]) / 2, table[:, 1:] - table[:, :-1]
    b = (dp / dr + kappa * p / r) / (2 * LIGHT + z / LIGHT / r)
    qb, qq, bb = float(q * b @ dr), float(q * q @ dr), float(b * b @ dr)
    return (qb / sqrt(qq * bb), qb / bb) if qq * bb else (0.0, 0.0)
