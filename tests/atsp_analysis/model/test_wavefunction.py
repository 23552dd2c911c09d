from fractions import Fraction

import numpy as np
import pytest

from atsp_analysis import AtspError, Wavefunction, analyze, expectation, radial_grid, read
from tests.builders import hydrogenic


def helium_like(**changes):
    orbitals = {label: hydrogenic(label, radial_grid(2), 2) for label in ("1s", "2s")}
    csfs = [("1s(2)", "1S0"), ("2s(2)", "1S0")]
    given = {"z": 2, "orbitals": orbitals, "csfs": csfs, "coefficients": [0.8, 0.6]}
    return Wavefunction.from_arrays(**given | changes)


def test_a_wave_function_from_plain_arrays_and_labels():
    state = helium_like().states[0]
    assert analyze(state, "density").occupations == pytest.approx({"1s": 1.28, "2s": 0.72})
    assert expectation(state, "r") == pytest.approx(1.28 * 0.75 + 0.72 * 3)
    assert analyze(state, "nucleus").density_at_nucleus == pytest.approx((1.28 * 8 + 0.72) / np.pi)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"coefficients": [1, 0, 0]}, "3 coefficients for 2 CSFs"),
        ({"coefficients": [1, 1]}, "norm of the vector is 2"),
        ({"coefficients": [1, np.nan]}, "NaN"),
        ({"j": ["1"]}, "1S cannot have J = 1"),
        ({"energies": [1, 2]}, "one entry for each"),
        ({"orbitals": {"1s": hydrogenic("1s", radial_grid(2), 2)}}, "no radial function for 2s"),
        ({"orbitals": {a: hydrogenic("1s", radial_grid(2), 2) for a in ("1s", "2s")}}, "overlap"),
    ],
)
def test_arrays_are_checked_like_files(changes, cause):
    with pytest.raises(AtspError, match=cause):
        analyze(helium_like(**changes).states[0], "density")


def test_states_are_picked_by_number_or_by_a_label_that_fits_one():
    levels = read("example:o4_3p_bp")
    assert levels.state("1s(2).2s_2S.2p_1P").index == 3
    assert levels.state("4").j == Fraction(0)
    with pytest.raises(AtspError, match=r"ambiguous.*1 \(J = 2\), 2 \(J = 1\), 4 \(J = 0\)"):
        levels.state("1s(2).2s_2S.2p_3P")
    for wrong in 0, 5, -1, "3P":
        with pytest.raises(AtspError, match="no state"):
            levels.state(wrong)


def test_a_vector_cannot_change_behind_cached_results():
    with pytest.raises(ValueError, match="read-only"):
        helium_like().states[0].coefficients[0] = 0
