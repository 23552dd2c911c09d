"""What an integral must know of a user's function of r: where it is rough, and where it is lost.

A formula such as (1 - exp(-r)) / r is all rounding near the nucleus, and a thin shell can fall
between the points of a quadrature. One close scan of the function alone shows both.
"""

from collections.abc import Callable
from math import comb, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats, as_numbers
from atsp_analysis.base.errors import AtspError

RadialFunction = Callable[[Floats], ArrayLike]

INNERMOST = 1e-8  # bohr: where the scan starts
SCAN_STEP = 1 / 2048  # in ln r: anything thinner can be missed

# The eighth difference, scaled so that it gives random errors at their own size
_DIFFERENCE = np.array([(-1) ** k * comb(8, k) for k in range(9)]) / sqrt(comb(16, 8))
_CLEAN = 1e-12  # a relative difference that shows no loss of digits
_ROUGH = 1e-9  # one that the quadrature must look at
_LOST = 1e-6  # one that leaves too few digits, if it is rounding
_SHORT = 256  # the fewest sound points in a row that allow a fit
_LONG = 3072  # more than one step of a rounded function can hold: a factor 4.5 in r


class Scan(NamedTuple):
    """The function is sound from `start` outward. Further in `inside` stands for it, and `rival` is
    a second guess that shows the error of the first."""

    start: float
    inside: RadialFunction
    rival: RadialFunction
    rough: Floats  # ln r of the points beyond `start` at which it jumps, bends or wavers
    is_zero: bool


def values_of(function: RadialFunction, r: Floats) -> Floats:
    """A real number for each radius. Overflow and 0/0 are left for the caller to judge."""
    with np.errstate(all="ignore"):
        values = as_numbers(function(r))
    if values.dtype.kind == "c":
        raise AtspError("a radial function must be real: take its two parts one at a time")
    if values.dtype.kind not in "biuf" or values.shape not in ((), (1,), r.shape):
        raise AtspError("a radial function must return one number for each radius")
    return np.broadcast_to(values.astype(float), r.shape)


def scan(function: RadialFunction, end: float) -> Scan:
    """Look at a function from the nucleus out to the radius `end`."""
    x = np.arange(log(INNERMOST), log(max(end, 10 * INNERMOST)), SCAN_STEP)
    values = values_of(function, np.exp(x))
    with np.errstate(all="ignore"):  # 0/0 is NaN, which is neither rough nor sound
        wobble = np.pad(np.convolve(values, _DIFFERENCE, "valid"), 4, "edge") / values
    sound = _beyond_rounding(values, wobble)
    inside: RadialFunction
    rival: RadialFunction
    if sound:
        inside, rival = (_continued(x[sound], values[sound], degree) for degree in (4, 3))
    elif (np.abs(wobble[:_SHORT]) < _CLEAN).all():
        inside = rival = function
    else:  # zero or rough from the start
        inside = rival = lambda r: values[0]
    first = sound.start if sound else 0
    rough = x[first:][np.abs(wobble[first:]) > _ROUGH]
    return Scan(float(np.exp(x[first])), inside, rival, rough, not values.any())


def _beyond_rounding(values: Floats, wobble: Floats) -> slice | None:
    """The first sound points of a function that rounding spoils further in, if it does.

    Rounding is random and fades gradually outward, which tells it from a jump, a kink or a steep
    rise. It does no harm to a function that has died away there, as 1 + erf(r - 9) has.
    """
    unsound = np.flatnonzero(~(np.abs(wobble) < _LOST))
    starts, ends = np.append(0, unsound + 1), np.append(unsound, len(wobble))
    for stretch in np.flatnonzero(ends - starts >= _SHORT):
        first, last = int(starts[stretch]), int(min(ends[stretch], starts[stretch] + _LONG))
        lead = wobble[first : first + _SHORT // 2]
        is_random = np.mean(lead[1:] * lead[:-1] < 0) > 0.6
        if is_random and np.median(np.abs(lead)) > (_LOST / 1000 if first else _CLEAN / 10):
            has_died = np.abs(values[: first + 1]).max() < 1e-4 * np.abs(values[first:last]).max()
            return None if has_died else slice(first, last, 8)
        if last - first == _LONG:
            break
    return None


def _continued(x: Floats, values: Floats, degree: int) -> RadialFunction:
    """A power of r times the exponential of a polynomial, fitted to values at ln r = x."""

    def terms(r: Floats) -> Floats:
        scaled = r / np.exp(x[-1])
        return np.column_stack([np.log(scaled), np.vander(scaled, degree + 1)])

    coefficients = np.linalg.lstsq(terms(np.exp(x)), np.log(np.abs(values)))[0]
    return lambda r: np.sign(values[0]) * np.exp(terms(r) @ coefficients)
