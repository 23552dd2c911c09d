import numpy as np
import pytest
from sympy import Rational
from sympy.physics import wigner

from atsp_analysis.angular.wigner import nine_j, six_j, three_j


def halves(doubled):
    return [Rational(int(x), 2) for x in doubled]


def coupled(rng, a, b):
    return abs(a - b) + 2 * int(rng.integers(min(a, b) + 1))


@pytest.mark.parametrize("top", [4, 12, 40])
def test_symbols_equal_sympy(top):
    rng = np.random.default_rng(top)
    for _ in range(25):
        a, b, d = rng.integers(0, top, 3).tolist()
        c = coupled(rng, a, b)
        ma, mb = a - 2 * int(rng.integers(a + 1)), b - 2 * int(rng.integers(b + 1))
        three = a, b, c, ma, mb, -ma - mb
        assert three_j(*three) == pytest.approx(float(wigner.wigner_3j(*halves(three))), abs=1e-15)
        six = a, b, c, d, coupled(rng, c, d), coupled(rng, b, d)
        assert six_j(*six) == pytest.approx(float(wigner.wigner_6j(*halves(six))), abs=1e-15)


def test_nine_j_equals_sympy():
    rng, nonzero = np.random.default_rng(0), 0
    for _ in range(30):
        a, b, d, e = rng.integers(0, 6, 4).tolist()
        c, f, g, h = coupled(rng, a, b), coupled(rng, d, e), coupled(rng, a, d), coupled(rng, b, e)
        nine = a, b, c, d, e, f, g, h, coupled(rng, c, f)
        expected = float(wigner.wigner_9j(*halves(nine), prec=30))
        assert nine_j(*nine) == pytest.approx(expected, abs=1e-15)
        nonzero += expected != 0
    assert nonzero > 10
