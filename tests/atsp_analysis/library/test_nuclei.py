from fractions import Fraction

import pytest
from ase.data import atomic_numbers
from scipy.constants import value

from atsp_analysis import AtspError, Isotope


@pytest.mark.parametrize("name", ["87Sr", "Sr87", "sr-87", "87-SR", " Sr 87 ", "\u2078\u2077Sr"])
def test_spellings(name):
    assert Isotope.named(name).name == "87Sr"


@pytest.mark.parametrize(("name", "particle"), [("1H", "proton"), ("D", "deuteron")])
def test_the_lightest_are_codatas_bare_nuclei(name, particle):
    found = Isotope.named(name)
    assert found.mass == pytest.approx(value(f"{particle} mass in u"), abs=2e-8)
    assert found.mu == pytest.approx(value(f"{particle} mag. mom. to nuclear magneton ratio"), 1e-7)


def test_every_row_is_a_possible_nucleus():
    listed = Isotope.listed()
    assert len(listed) == 1761
    for one in listed:
        symbol = one.name.lstrip("0123456789")
        nucleons = int(one.name.removesuffix(symbol))
        assert Isotope.named(one.name) == one and one.z == atomic_numbers[symbol]
        assert abs(one.mass - nucleons) < 0.25
        if one.spin is not None:
            assert (2 * one.spin - nucleons) % 2 == 0
            assert (one.spin > 0 or one.mu == 0) and (one.spin >= 1 or one.q == 0)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("70Li", "'70Li' is not in the table.*nuclei Li"),
        ("12Xx", "'12Xx' is not in the table.*nuclei`"),
        ("Sr", "names no isotope"),
        ("87Sr87", "names no isotope"),
        ("180mTa", "ground state"),
        (87, "needs a name"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(AtspError, match=cause):
        Isotope.named(name)


def test_the_listing(run):
    rows = {row["name"]: row for row in run("nuclei s --json").json()["nuclei"]}
    assert {row["z"] for row in rows.values()} == {16}
    assert Fraction(rows["35S"]["spin"]) == 1.5 and rows["35S"]["mu"] is None
    assert "9Li 3 3/2 3.43666 -0.0304 9.02514467 2.2450 mu-sign" in " ".join(
        run("nuclei Li").out.split()
    )
    assert "no element 'Q'" in run("nuclei Q").err


def test_each_uncertainty_is_that_of_its_own_value():
    found = Isotope.named("7Li")  # mu = 3.256407(12), Q = -0.0400(3) and a radius of 2.444(42)
    assert (found.mu_error, found.q_error, found.radius_error) == (1.2e-5, 3e-4, 0.042)
