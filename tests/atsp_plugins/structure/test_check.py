import re
from dataclasses import replace

import pytest

from atsp_analysis import AtspWarning, analyze, read
from atsp_analysis.library import catalogue
from tests.builders import DATA, copy_example

BREIT_PAULI = {"o4_3p_bp", "nd3_bp", "c3_2s2", "c3_2s2p"}
COMPUTED = [name for name in catalogue.examples() if not name.startswith("paper_4f")]


@pytest.mark.parametrize("name", COMPUTED)
def test_every_computed_example_holds_or_says_why_it_cannot(name):
    result = analyze(read(f"example:{name}")[0], "check")
    assert result.verdict == ("undecided" if name in BREIT_PAULI else "holds")
    assert ("Breit" in result.reason) == (name in BREIT_PAULI)


@pytest.mark.parametrize("name", ["layer", "sorted", "natural", "term"])
def test_files_of_different_runs_fail_and_are_named(run, name):
    done = run(f"check {DATA}/pairs/mismatched/{name}")
    assert done.status == 1 and "Verdict: fails" in done.out
    assert re.search(rf"error: .*{name}\.c, {name}\.w, {name}\.l .*energy.*sorted", done.err)


def test_dirac_orbitals_of_another_run_fail(run):
    copy_example("c3_2s2p_dirac", "other")
    copy_example("c3_2s2_dirac")
    done = run("check x --orbitals other.w --json")
    assert done.status == 1 and "other.w" in done.err and "isodata" in done.err
    assert done.json()["states"][0]["difference"] == pytest.approx(3.2e-3, abs=1e-4)
    assert run("density x --orbitals other.w").status == 0  # no other command goes by the energy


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
