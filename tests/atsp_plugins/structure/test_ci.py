"""Expected values are from mchf with no orbital varied, and rci with the Coulomb interaction."""

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, analyze, read, save
from tests.builders import DATA, ROOT, all_csfs, copy_example, make_state, one_electron
from tests.tables import by_head

EXAMPLES = ROOT / "src/atsp_analysis/library/examples"
ODD_LIST = DATA / "ci/c3_2s2p_ci.c"


def ci(states, **options):
    return analyze(read(states) if isinstance(states, str) else states, "ci", **options)


def energies(result):
    return [state.energy for state in result.states]


def near(*values):
    return pytest.approx(list(values), rel=5e-9)


@pytest.mark.parametrize(
    "name",
    [
        "example:be_n3",
        "example:be_hf",
        "example:c3_2s2p_dirac",
        f"{DATA}/c_multi/c_multi",
        f"{DATA}/be_two_roots",
        f"{DATA}/grasp/u91_fermi/u91_fermi",
    ],
)
def test_a_converged_run_comes_back(name):
    stored, result = read(name), ci(name)
    assert energies(result) == near(*(state.energy for state in stored))
    for old, new, root in zip(stored, result.states, result.results, strict=True):
        sign = np.sign(old.coefficients[np.abs(old.coefficients).argmax()])
        assert root.coefficients == pytest.approx(sign * old.coefficients, abs=3e-6)
        assert new.j == old.j and root.residual < 1e-7 and new.mass_polarization is None


def test_higher_roots_of_a_long_list():
    result = ci("example:be_n5", roots=3)
    assert energies(result) == near(-14.664839934, -14.265612536, -14.12126045)
    assert [state.label for state in result.states][:2] == ["1s(2).2s(2)_1S", "1s(2).2p(2)_1S"]
    assert all(1e-12 < root.residual < 1e-7 for root in result.results)


def test_each_j_of_a_breit_pauli_list_gets_the_terms_that_reach_it():
    with pytest.warns(AtspWarning, match="Coulomb one.*coincide"):
        result = ci("example:o4_3p_bp", roots=2)
    triplet = -68.031457783
    assert [state.j for state in result.states] == [2, 2, 1, 1, 0, 0]
    assert energies(result) == near(
        triplet, -63.436897706, triplet, -67.666274936, triplet, -63.236436563
    )


def test_a_level_of_grasp_asks_for_the_roots_up_to_its_number():
    stored = read("example:c3_2s2p_dirac")
    result = ci(stored.state(3))
    assert energies(result) == near(stored[1].energy, stored[2].energy)
    assert [state.root for state in result.states] == [1, 2]


def test_a_higher_root_of_atsp2k_alone_is_warned_of(run):
    line = f"ci {DATA}/be_two_roots --state 2"
    assert "--roots" in run(line).err and run(f"{line} --roots 1").err == ""


def test_natural_orbitals_change_the_energy_of_a_list_that_is_not_closed():
    assert energies(ci("example:s_3p", natural=True)) == near(-397.648631273)


def test_a_cut_list_is_solved_again_and_its_files_hold(run):
    (state,) = run("ci example:s_3p --natural --keep 0.003 -o . --json").json()["states"]
    assert [state["energy"]] == near(-397.64815114) and len(state["coefficients"]) == 106
    done = run("check s_3p")
    assert "Verdict: holds" in done.out and done.err == ""


def test_orbitals_that_a_cut_list_leaves_unused_are_no_sign_of_a_mix_up(run):
    assert run("ci example:be_n5_valence --keep 0.1 -o .").status == 0
    done = run("check be_n5_valence")
    assert (done.status, done.err) == (0, "")


def test_a_csf_stays_if_any_root_needs_it_and_grasp_keeps_its_isodata(run):
    copy_example("c3_2s2p_dirac")
    states = run("ci x --keep 0.01 -o . --name short --json").json()["states"]
    assert [len(state["coefficients"]) for state in states] == [4, 10, 10, 6]
    expected = near(-36.258645857, -36.258501798, -36.020868819, -36.258078694)
    assert [state.energy for state in read("short.m")] == expected


def test_the_levels_of_rci_become_those_of_a_coulomb_file(run):
    copy_example("c3_2s2p_dirac")
    for suffix in "c", "cm":
        shutil.copy(DATA / f"ci/c3_2s2p_ci.{suffix}.xz", f"rci.{suffix}.xz")
    assert "Dirac-Coulomb" in run("ci rci --orbitals x.w --state 1 -o . --name new").err
    assert analyze(read("new.m")[0], "check").verdict == "holds"


def test_another_list_may_have_another_parity_and_core():
    result = ci("example:c3_2s2_dirac", list=ODD_LIST)
    assert energies(result) == near(-36.254635473, -36.254478346, -36.254163484)


def test_a_short_list_gets_the_leading_natural_orbitals_and_the_rest_are_not_forgotten():
    short = ci("example:be_n5", natural=True, list=EXAMPLES / "be_n3.c")
    assert energies(short) == near(-14.642726193)
    copied = pickle.loads(pickle.dumps(short.states[0]))
    # A complete active space has the same energy on any rotation of its orbitals.
    assert energies(ci(copied, list=EXAMPLES / "be_n5.c")) == pytest.approx(
        [-14.66483993], abs=1e-7
    )


def test_dirac_orbitals_that_were_rotated_join_the_longer_ones_of_their_file():
    copy_example("be_n3_dirac")
    whole = read("x")[0]
    orbitals = {label: whole.orbitals[label] for label in ("1s", "2p", "3p")}
    pairs = make_state(all_csfs(["1s(2) 2p(2)", "1s(2) 2p(1) 3p(1)"], "0", jj=True))
    save(replace(pairs, orbitals=orbitals, notes=whole.notes), "short")
    short = read("short", orbitals="x.w")[0]
    assert len(short.r) < len(whole.r)
    rotated = ci(short, natural=True).states
    assert energies(ci(rotated, list="x.c")) == near(whole.energy)


def test_a_list_of_several_terms_gives_a_block_for_each(run):
    done = run(f"ci example:o4_3p_bp --list {EXAMPLES}/o4_3p_bp.c -o . --name terms --json")
    by_term = {state["label"][-2:]: state["energy"] for state in done.json()["states"]}
    assert [by_term[term] for term in ("3P", "1P", "3F")] == near(
        -68.031457783, -67.666274936, -63.436897706
    )
    done = run("check terms --json")
    assert [s["verdict"] for s in done.json()["states"]] == ["holds"] * len(by_term)
    assert done.err == ""


def test_the_other_list_is_never_overwritten(run):
    shutil.copy(EXAMPLES / "be_n3.c", "other.c")
    done = run("ci example:be_n5 --list other.c --keep 0.01 -o . --name other")
    assert done.status == 1 and "other.c" in done.err
    assert Path("other.c").read_bytes() == (EXAMPLES / "be_n3.c").read_bytes()


def test_a_result_prints_and_plots_itself():
    result = ci("example:be_n2")
    assert "-14.616855" in str(result) and "Coulomb one" in str(result)
    assert result.to_dict()["states"][0]["coefficients"] == list(result.states[0].coefficients)
    (curve,) = result.plot().lines
    assert list(curve.get_ydata()) == sorted(np.abs(result.states[0].coefficients), reverse=True)
    assert [row[-1] for row in result.results[0].data().rows] == list(
        result.results[0].coefficients
    )


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("be_n2", {"roots": 0}, "roots must be at least 1"),
        ("be_n2", {"keep": -0.1}, "keep must not be negative"),
        ("be_n2", {"keep": 0.99}, "leaves a root no CSF"),
        ("be_n2", {"list": "none.c"}, "none.c: no such file"),
        ("be_n3", {"list": EXAMPLES / "be_n5.c"}, r"be_n3\.w: no orbital .*4s"),
        ("be_n3", {"list": ODD_LIST}, "from GRASP"),
        ("be_df", {"list": ODD_LIST}, r"be_df\.w: no orbital .*2p-"),
        ("be_df", {"list": EXAMPLES / "be_n2.c"}, r"be_n2\.c, line 1: expected GRASP's"),
    ],
)
def test_what_cannot_be_done_is_refused(name, options, words):
    with pytest.raises(AtspError, match=words):
        ci(f"example:{name}", **options)


def test_a_state_from_arrays_is_solved_but_has_no_file_for_another_list():
    hydrogen = replace(one_electron("2p", z=3.0), energy=None)
    assert energies(ci(hydrogen)) == near(-9 / 8)
    with pytest.raises(AtspError, match="needs a state that was read from"):
        ci(hydrogen, list=EXAMPLES / "be_n2.c")


def test_states_on_different_orbitals_are_refused():
    with pytest.raises(AtspError, match="same orbitals"):
        ci([read("example:be_n2")[0], read("example:be_n3")[0]])


def test_the_leading_csfs_come_by_size_with_their_numbers_in_the_list():
    stored = read("example:be_n3")[0]
    shown = by_head(ci(stored).results[0].tables()[1])
    largest = sorted(enumerate(stored.coefficients, 1), key=lambda pair: -abs(pair[1]))[:6]
    assert shown["CSF"] == [number for number, _ in largest]
    assert shown["coefficient"] == pytest.approx([c for _, c in largest], abs=3e-6)
    assert min(shown["coefficient"]) < 0
