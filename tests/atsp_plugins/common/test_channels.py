"""Warnings are errors in the tests, so a plain call also shows that there is none."""

import pytest

from atsp_analysis import AtspWarning, analyze, read
from tests.builders import dirac_electron


def decay(upper, *lower, z=1.0, **options):
    first, *others = (dirac_electron(label, z) for label in (upper, *lower))
    return analyze(first, "lifetimes", to=others, **options)


def test_no_level_of_the_other_parity():
    resonance = read("example:c3_2s2p")[2]
    with pytest.warns(AtspWarning, match="no even level was given"):
        analyze(resonance, "lifetimes")
    analyze(resonance, "lifetimes", multipole="M1,E2")


def test_a_level_that_only_another_multipole_lets_decay():
    with pytest.warns(AtspWarning, match="E3 is not among the multipoles"):
        assert decay("4f", "1s").lifetime is None
    with pytest.warns(AtspWarning, match="E2 is not among the multipoles.*5.9e.02/s"):
        decay("3d", "1s", multipole="M1")
    assert decay("4f", "1s", multipole="E3").lifetime and decay("1s", "4f").lifetime is None


def test_a_feeble_line_does_not_hide_the_missing_one():
    with pytest.warns(AtspWarning, match="E3 is not among the multipoles"):
        assert decay("4f", "4f-", "1s").lifetime > 1e9
    assert decay("4f", "3d", "1s").lifetime < 1e-7  # beside E1 it does not matter


@pytest.mark.parametrize(("z", "rate"), [(1.0, "8"), (20.0, r"5e\+08")])  # 8.229 Z^6 per second
def test_the_two_photons_of_2s(z, rate):
    with pytest.warns(AtspWarning, match=f"two-photon .* .roughly {rate}/s"):
        decay("2s", "1s", "2p-", z=z)


def test_two_photons_do_not_matter_beside_a_faster_line():
    decay("2s", "1s", "2p-", z=92.0)  # they are 2% of M1
    decay("3s", "1s", "2p")
    decay("3d", "1s", "4p")
