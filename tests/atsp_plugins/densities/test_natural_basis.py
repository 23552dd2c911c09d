from dataclasses import astuple
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, analyze, density_matrix, overlap, read
from atsp_plugins.atsp2k import save
from tests.builders import DATA, all_csfs, make_state

PAPER = {"2s": 0.95370264, "2p": 0.29736974, "3s": -0.04031077, "3d": -0.01669247}


def test_the_papers_beryllium_expansion_condenses():
    state = read("example:be_n5_valence").states[0]
    result = analyze(state, "natural-basis")
    found = {state.csfs.label(k): c for k, c in enumerate(result.coefficients) if abs(c) > 1e-12}
    assert {a: found[f"1s(2) {a}(2)  1S0 1S0 1S"] for a in PAPER} == pytest.approx(PAPER, abs=3e-8)
    assert len(found) == 14 and all("(1)" not in label for label in found)
    assert result.csfs_needed["natural"]["1e-8"] == 14


def breit_pauli_level():
    """All pairs of s and p electrons outside 1s."""
    pairs = combinations_with_replacement(["2s", "2p", "3s", "3p"], 2)
    even = [f"{a}(2)" if a == b else f"{a}(1) {b}(1)" for a, b in pairs if a[1] == b[1]]
    save(make_state(all_csfs(even, j=1), j="1", closed=["1s"], z=4.0), "level")
    return "level"


@pytest.mark.parametrize("source", [lambda: DATA / "li_2p", breit_pauli_level])
def test_the_written_files_hold_the_same_state_with_a_diagonal_matrix(run, source):
    name = source()
    assert run(f"natural-basis {name} -o out").status == 0
    (before,), (after,) = read(name).states, read(f"out/{Path(name).name}").states
    assert (after.j, after.energy) == (before.j, before.energy)
    old, new = (np.abs(np.triu(density_matrix(state), 1)).max() for state in (before, after))
    assert old > 1e-4 and new < 5e-8  # files round coefficients to 1e-8
    old, new = (analyze(state, "density").radial_distribution for state in (before, after))
    np.testing.assert_allclose(new, old, atol=2e-7)
    old, exact, new = (
        list(map(astuple, analyze(state, "hyperfine", spin=1.5, mu=1, q=1).levels.values()))
        for state in (before, analyze(before, "natural-basis").state(), after)
    )
    np.testing.assert_allclose(exact, old, rtol=0, atol=1e-8)
    # The contact term multiplies the files' rounding by AZ_1s AZ_5s, about 1e4 for lithium.
    np.testing.assert_allclose(new, old, rtol=0, atol=1e-4)


def test_keep_drops_small_coefficients_and_reports_their_weight(run):
    (state,) = run("natural-basis example:be_n5_valence --keep 0.01 -o . --json").json()["states"]
    assert state["kept"] == 4
    assert state["weight_lost"] == pytest.approx(1 - sum(c**2 for c in PAPER.values()), abs=1e-7)
    (short,) = read("be_n5_valence").states
    assert len(short.csfs) == 4 and short.norm == pytest.approx(1, abs=1e-7)
    assert "is an input" in run("natural-basis be_n5_valence -o .").err
    assert "keep must be" in run("natural-basis be_n5_valence --keep 2").err


def test_exchanged_orbitals_give_the_state_a_new_label():
    state = make_state([("3s(1)", "2S1"), ("4s(1)", "2S1")], [0, 1])
    result = analyze(state, "natural-basis")
    assert np.abs(result.coefficients) == pytest.approx([1, 0], abs=1e-14)
    assert result.state().label == "3s_2S"


def test_an_open_list_is_refused_with_a_missing_csf_and_the_way_out():
    with pytest.raises(AtspError, match=r"lacks 3p\(3\) .* --partial .* new CI on the \.nw"):
        analyze(read("example:s_3p").states[0], "natural-basis")


def test_a_list_that_lacks_only_what_atsp2k_omits_is_never_silently_inexact():
    csfs = [("2s(2) 5g(1)", "1S0 2G1 2G"), ("2s(2) 6g(1)", "1S0 2G1 2G")]
    csfs += all_csfs(["5g(2) 6g(1)", "5g(1) 6g(2)"], "2G")
    vector = np.random.default_rng(0).normal(size=len(csfs))
    with pytest.raises(AtspError, match="not closed"):
        analyze(make_state(csfs, vector), "natural-basis")
    vector[2:] *= 1e-3
    with pytest.warns(AtspWarning, match="approximate"):
        assert analyze(make_state(csfs, vector), "natural-basis").residual > 1e-8


@pytest.mark.parametrize("name", ["s_3p", "c3_2s2p", "c3_2s2p_dirac"])
def test_partial_is_exact_on_any_list(name):
    state = read(f"example:{name}")[0]
    result = analyze(state, "natural-basis", partial=True)
    assert overlap(state, result.state()) == pytest.approx(state.norm, abs=1e-7)
    labels, rho = list(state.orbitals), density_matrix(result.state())
    assert result.groups
    for group in result.groups:
        places = list(map(labels.index, group))
        assert np.abs(np.triu(rho[np.ix_(places, places)], 1)).max() < 1e-12


def test_partial_finds_the_largest_groups():
    # One electron stays in 2p, and the other is free among 3p, 4p and 5p.
    state = make_state(all_csfs([f"2p(1) {n}p(1)" for n in (3, 4, 5)], "3D"))
    result = analyze(state, "natural-basis", partial=True)
    assert result.groups == [["3p", "4p", "5p"]]
    assert np.abs(result.coefficients) == pytest.approx([1, 0, 0], abs=1e-14)
