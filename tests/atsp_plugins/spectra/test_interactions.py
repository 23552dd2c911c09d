"""The named operators of the spectra: one sign and size in both families."""

from math import sqrt

import pytest

from atsp_analysis import (
    AtspError,
    analyze,
    expectation,
    get_operator,
    read,
    reduced_matrix_element,
)
from tests.builders import dirac_electron, one_electron


def in_hydrogen(a, b, name, **parameters):
    """The element between Dirac's levels, and that between Schroedinger's."""
    bra, ket = dirac_electron(a, 1.0), dirac_electron(b, 1.0)
    omega = bra.energy - ket.energy
    if "multipole" in name:
        parameters["omega"] = omega
    terms = [one_electron(label.rstrip("-")) for label in (a, b)]
    # The two kinds of test orbitals need not start with one sign.
    signs = [x.orbitals[label].values[20] > 0 for x, label in ((bra, a), (ket, b))]
    dirac = reduced_matrix_element(bra, name, ket, **parameters) * (-1) ** sum(signs)
    return dirac, reduced_matrix_element(
        terms[0], name, terms[1], bra_j=bra.j, ket_j=ket.j, **parameters
    )


@pytest.mark.parametrize("form", ["length", "velocity"])
@pytest.mark.parametrize("pair", [("2p", "1s"), ("1s", "2p")])
def test_lyman_alpha(pair, form):
    """<3/2||C^1||1/2> = sqrt(4/3), which changes sign when transposed, and <r> = 1.2903."""
    exact = sqrt(4 / 3) * 128 * sqrt(6) / 243 * (1 if pair[0] == "2p" else -1)
    assert in_hydrogen(*pair, "electric-multipole", form=form) == pytest.approx([exact] * 2, 1e-4)


@pytest.mark.parametrize(
    ("a", "b", "name", "parameters"),
    [
        ("3d-", "1s", "electric-multipole", {"k": 2}),
        ("3d", "1s", "electric-multipole", {"k": 2, "form": "velocity"}),
        ("1s", "4f", "electric-multipole", {"k": 3, "form": "velocity"}),
        ("2p", "2p-", "magnetic-multipole", {}),
        ("2p", "1s", "magnetic-multipole", {"k": 2}),
        ("1s", "3d", "magnetic-multipole", {"k": 3}),
        ("3d", "2p-", "magnetic-multipole", {"k": 2}),
        ("2p", "2p-", "hyperfine-magnetic", {}),
        ("2s", "1s", "hyperfine-magnetic", {}),
    ],
)
def test_the_families_agree_in_sign_and_size(a, b, name, parameters):
    dirac, plain = in_hydrogen(a, b, name, **parameters)
    tolerance = 5e-3 if "hyperfine" in name else 2e-4  # only the LS form has g_s - 2
    assert abs(plain) > 1e-3 and dirac == pytest.approx(plain, rel=tolerance)


def test_m1_is_l_plus_two_s():
    assert expectation(one_electron("3d"), "magnetic-multipole") == pytest.approx(3)


@pytest.mark.parametrize("name", ["example:c3_2s2p", "example:c3_2s2p_dirac"])
def test_the_operator_of_a(name):
    """A = 95.4106 MHz (mu / I) <T_0> / J"""
    state = next(state for state in read(name) if state.j == 2)
    (level,) = analyze(state, "hyperfine", spin=1, mu=1).levels.values()
    assert 95.4106 * expectation(state, "hyperfine-magnetic") / 2 == pytest.approx(level.A, 1e-5)


def test_a_squared_element_at_the_photons_energy_is_the_line_strength():
    lower, upper = read("example:c3_2s2_dirac")[0], read("example:c3_2s2p_dirac")[1]
    (line,) = analyze(upper, "transition", to=lower).transitions
    for form, expected in ("length", line), ("velocity", line.velocity):
        operator = get_operator("electric-multipole", omega=upper.energy - lower.energy, form=form)
        found = reduced_matrix_element(upper, operator, lower) ** 2
        assert found == pytest.approx(expected.line_strength, rel=1e-6, abs=0)


def test_impossible_parameters_are_refused():
    with pytest.raises(AtspError, match="velocity with an omega"):
        get_operator("electric-multipole", form="velocity")
    with pytest.raises(AtspError, match="rank of 1 or more"):
        get_operator("magnetic-multipole", k=0)
