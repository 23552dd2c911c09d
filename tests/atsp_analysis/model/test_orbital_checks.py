from dataclasses import replace
from math import cos, sin, sqrt

import pytest

from atsp_analysis import AtspError, Orbital, common_orbitals, overlap
from tests.builders import make_state, orbital


def test_orbitals_that_differ_by_a_small_rotation_are_not_the_same():
    angle, basis = 1e-4, [orbital("1s"), orbital("2s")]
    csfs = [("1s(2)", "1S0"), ("1s(1) 2s(1)", "2S1 2S1 1S")]
    bra, ket = make_state(csfs, [0, 1]), make_state(csfs, [1, 0])
    rotated = {
        "1s": Orbital.combination("1s", [cos(angle), sin(angle)], basis),
        "2s": Orbital.combination("2s", [-sin(angle), cos(angle)], basis),
    }
    ket = replace(ket, orbitals=rotated)
    # Loewdin's rules: <1s 2s|1s' 1s'> = sqrt(2) <1s|1s'> <2s|1s'>
    assert abs(overlap(bra, ket)) == pytest.approx(sqrt(2) * cos(angle) * sin(angle), rel=1e-5)
    with pytest.raises(AtspError, match="orbital 1s differs"):
        common_orbitals(bra, ket)
