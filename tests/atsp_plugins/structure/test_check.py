import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from atsp_analysis import AtspWarning, analyze, read
from atsp_analysis.library import catalogue
from tests.builders import DATA, LIGHT, copy_example, make_state
from tests.tables import by_head

BREIT_PAULI = {"o4_3p_bp", "nd3_bp", "c3_2s2", "c3_2s2p"}
COMPUTED = [name for name in catalogue.examples() if not name.startswith("paper_4f")]


@pytest.mark.parametrize("name", COMPUTED)
def test_every_computed_example_holds_or_says_why_it_cannot(name):
    result = analyze(read(f"example:{name}")[0], "check")
    assert result.verdict == ("undecided" if name in BREIT_PAULI else "holds")
    assert ("Breit" in result.reason) == (name in BREIT_PAULI)
    assert (result.residual is None) == (name not in BREIT_PAULI)


@pytest.mark.parametrize("name", ["layer", "sorted", "natural", "term"])
def test_files_of_different_runs_fail_and_are_named(run, name):
    done = run(f"check {DATA}/pairs/mismatched/{name}")
    assert done.status == 1 and "Verdict: fails" in done.out
    assert re.search(
        rf"error: .*{name}\.c, {name}\.w, {name}\.l .*energy.*sorted.*zero-first", done.err
    )


def test_dirac_orbitals_of_another_run_fail(run):
    copy_example("c3_2s2p_dirac", "other")
    copy_example("c3_2s2_dirac")
    done = run("check x --orbitals other.w --json")
    assert done.status == 1 and "other.w" in done.err and "isodata" in done.err
    assert done.json()["states"][0]["difference"] == pytest.approx(3.2e-3, abs=1e-4)
    assert run("density x --orbitals other.w").status == 0  # no other command goes by the energy


def test_relativity_excuses_alpha_z_squared_of_the_energy_and_no_more():
    level = read("example:c3_2s2")[0]
    computed, share = analyze(level, "check").computed_energy, (6 / LIGHT) ** 2 + 1e-3 / 6
    for part, verdict in (0.97, "undecided"), (1.03, "fails"):
        shifted = replace(level, energy=computed * (1 + part * share))
        assert analyze(shifted, "check").verdict == verdict


def test_a_zero_first_run_is_undecided_and_its_vector_is_not_judged():
    state = read("example:be_df")[0]
    result = analyze(replace(state, energy=-14.0, zero_first=True), "check")
    assert (result.verdict, result.residual, result.consistent) == ("undecided", None, None)
    assert "zero-first" in result.reason
    assert analyze(replace(state, zero_first=True), "check").verdict == "holds"


def mixture(angle, scale=1.0):
    """Two roots of mchf mixed, with no energy; and the residual that this must have."""
    first, second = read(DATA / "be_two_roots")
    vector = np.cos(angle) * first.coefficients + np.sin(angle) * second.coefficients
    state = replace(first, coefficients=scale * vector, energy=None, mass_polarization=None)
    return state, (second.energy - first.energy) * np.sin(2 * angle) / 2


@pytest.mark.parametrize(("angle", "consistent"), [(2e-3, True), (1e-2, None)])
def test_the_residual_of_two_mixed_roots_follows_from_their_energies(angle, consistent):
    state, residual = mixture(angle, scale=1.004)
    result = analyze(state, "check")
    assert result.residual == pytest.approx(residual, rel=1e-3)
    assert (result.verdict, result.consistent) == ("undecided", consistent)
    assert ("Verdict: consistent" in str(result)) == bool(consistent)


def test_a_vector_far_from_any_root_is_warned_of_and_does_not_fail():
    with pytest.warns(AtspWarning, match="no eigenvector.*zero-first"):
        result = analyze(mixture(3e-2)[0], "check")
    assert (result.verdict, result.consistent, result.exit_error()) == ("undecided", False, "")


def test_the_residual_of_a_dirac_vector_has_a_narrower_limit():
    first, second = analyze(read("example:be_n3_dirac"), "ci", roots=2).states
    for angle, consistent in (4e-4, True), (2e-3, None):
        vector = first.coefficients + angle * second.coefficients
        state = replace(first, coefficients=vector, energy=None)
        assert analyze(state, "check").consistent is consistent


@pytest.mark.parametrize(("mixing", "consistent"), [(0.2252, True), (0.12, None)])
def test_the_residual_must_be_small_beside_the_mixing_too(mixing, consistent):
    """At high Z the limit is wide. Layzer's vector for Be-like ions is (0.9743, 0.2252)."""
    csfs = [("2s(2)", "1S0"), ("2p(2)", "1S0")]
    state = make_state(csfs, [0.9743, mixing], closed=("1s",), z=60.0, energy=None)
    assert analyze(state, "check").consistent is consistent


def test_one_configuration_gives_the_residual_nothing_to_test():
    assert analyze(read("example:nd3_bp")[0], "check").consistent is None


@pytest.mark.parametrize(
    ("orbitals", "consistent"), [("c3_2s2p_dirac", True), ("c3_2s2_dirac", False)]
)
def test_the_residual_tells_the_orbitals_of_an_rci_run_from_others(run, orbitals, consistent):
    copy_example(orbitals)
    stem = DATA / "ci/c3_2s2p_ci"
    shutil.copy(f"{stem}.c.xz", "rci.c.xz")
    shutil.copy(f"{stem}.cm.xz", "rci.cm.xz")
    done = run("check rci --orbitals x.w --state 1 --json")
    (state,) = done.json()["states"]
    assert (done.status, state["verdict"], state["consistent"]) == (0, "undecided", consistent)
    assert ("eigenvector" in done.err) == (not consistent)


def test_a_state_without_an_energy_is_undecided():
    result = analyze(replace(read("example:be_hf")[0], energy=None), "check")
    assert (result.verdict, result.reason) == ("undecided", "no energy is stored")
    assert result.virial_ratio == pytest.approx(2, abs=1e-7)


@pytest.mark.parametrize("name", ["be_n3", "be_n3_dirac"])
def test_a_cut_natural_basis_has_the_energy_of_its_own_vector(run, name):
    assert run(f"natural-basis example:{name} --keep 1e-2 -o .").status == 0
    cut, whole = read(name)[0], read(f"example:{name}")[0]
    assert analyze(cut, "check").verdict == "holds"
    assert cut.energy > whole.energy + 1e-4  # the variational principle


def test_a_cut_breit_pauli_level_says_that_it_keeps_the_old_energy():
    level = read("example:c3_2s2")[0]
    with pytest.warns(AtspWarning, match="keeps the energy of the full state"):
        cut = analyze(level, "natural-basis", keep=1e-2, partial=True).state()
    assert cut.energy == level.energy


def test_the_parts_of_the_energy_stand_under_their_names():
    """On hydrogen-like orbitals 1s^2 has T = Z^2, V = -2 Z^2 and a repulsion of 5 Z / 8."""
    result = analyze(make_state([("1s(2)", "1S0")], [1], z=2.0, energy=-2.5), "check")
    expected = {
        "kinetic energy (hartree)": 4,
        "nuclear attraction (hartree)": -8,
        "electron repulsion (hartree)": 1.25,
        "virial ratio -V/T": 6.75 / 4,
        "computed energy (hartree)": -2.75,
        "computed minus stored (hartree)": -0.25,
    }
    parts, energy, _ = result.tables()
    for shown in by_head(parts) | by_head(energy), by_head(result.data()):
        assert {name: shown[name] for name in expected} == pytest.approx(expected)
