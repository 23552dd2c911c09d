import json
from fractions import Fraction

import numpy as np
import pytest

from atsp_analysis import AtspError, Nucleus, Wavefunction, analyze, expectation, radial_grid, read
from tests.builders import dirac_orbital, hydrogenic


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
        ({"csfs": [([("1s", 2)], ["1S0"]), ([("2s", 2, 0)], ["1S0"])]}, "CSF 2: expected a shell"),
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
    with pytest.raises(AtspError, match=r"ambiguous.*1 .*J=2\), 2 .*J=1\), 4 .*J=0\)"):
        levels.state("1s(2).2s_2S.2p_3P")
    for wrong in 0, 5, -1, "3P":
        with pytest.raises(AtspError, match="no state"):
            levels.state(wrong)


def test_a_vector_cannot_change_behind_cached_results():
    with pytest.raises(ValueError, match="read-only"):
        helium_like().states[0].coefficients[0] = 0


@pytest.mark.parametrize("digits", [6, 8, 10])
@pytest.mark.parametrize(
    "r", [radial_grid(1), np.geomspace(1e-6, 50, 900), np.linspace(0, 40, 4001)], ids=len
)
def test_the_nucleus_is_about_as_accurate_as_a_rounded_table(r, digits):
    rounded = [[float(f"{x:.{digits}e}") for x in column] for column in (r, 2 * r * np.exp(-r))]
    given = {"z": 1, "r": rounded[0], "orbitals": {"1S": rounded[1]}, "csfs": [("1s(1)", "2S1")]}
    for az, tolerance in (None, 30 * 10.0**-digits), ({" 1s": 2.0}, 1e-15):
        (state,) = Wavefunction.from_arrays(**given, coefficients=[1], az=az)
        found = analyze(state, "nucleus").modified_density_at_nucleus
        assert found == pytest.approx(4, rel=tolerance)


def test_a_jj_wave_function_from_arrays():
    parts = {label: dirac_orbital(label, 1.0) for label in ("1s", "2p-", "2p")}
    (state,) = Wavefunction.from_arrays(
        z=1,
        r=parts["1s"].r,
        orbitals={label: p.values for label, p in parts.items()},
        small={label: p.small for label, p in parts.items()},
        nucleus=Nucleus(),
        csfs=[("1s(1) 2p-(1)", "1/2 1/2 1"), ("1s(1) 2p(1)", "1/2 3/2 1")],
        coefficients=[(2 / 3) ** 0.5, (1 / 3) ** 0.5],
    )
    # These are the coefficients of 3P1, whose g is 3/2 for g_s = 2.
    assert expectation(state, "magnetic-dipole", g_s=2) == pytest.approx(1.5, abs=1e-4)


def test_it_is_a_sequence_with_a_table():
    levels = read("example:o4_3p_bp")
    assert len(levels) == 4 and list(levels) == [levels[0], *levels[1:3], levels[-1]]
    assert levels["1s(2).2s_2S.2p_1P"] is levels.state(3)
    assert levels._repr_html_().count("<tr>") == 5
    assert levels[0].orbitals[" 2 P"] is levels[0].orbitals["2p"]


@pytest.mark.parametrize("name", ["be_n2", "s_3p", "nd3_bp", "nd3_dirac"])
def test_csfs_may_be_given_as_a_list_describes_them(name):
    state = read(f"example:{name}")[0]
    csfs = [state.csfs.notation(k) for k in range(len(state.csfs))]
    given = json.loads(json.dumps(csfs))  # lists for tuples
    given[0][1] = " ".join(given[0][1])  # and text beside them
    (made,) = Wavefunction.from_arrays(
        z=state.z,
        r=state.r,
        orbitals={label: p.values for label, p in state.orbitals.items()},
        small={label: p.small for label, p in state.orbitals.items() if state.relativistic},
        csfs=given,
        closed=state.csfs.closed,
        coefficients=state.coefficients,
        j=[state.j],
        nucleus=state.nucleus,
    )
    assert [made.csfs.notation(k) for k in range(len(csfs))] == csfs
    assert made.csfs.closed == state.csfs.closed
