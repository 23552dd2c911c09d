import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import AtspError, Wavefunction, ls_composition, read
from atsp_analysis.basis import expansion
from tests.builders import all_csfs, make_state

RYDBERG = [(f"{n}s(1)", "2S1") for n in range(1, 10)]


def levels_of(csfs, vectors, **options):
    first = make_state(csfs, **options)
    return Wavefunction([replace(first, coefficients=v / np.linalg.norm(v)) for v in vectors])


def names(levels):
    return [level.name for level in levels]


@given(st.integers(0, 10**6), st.integers(2, 6))
def test_names_have_the_largest_sum_of_weights(seed, count):
    """The levels are much alike, so that some must take a small component."""
    vectors = np.random.default_rng(seed).uniform(0.5, 1, (count, 7)) * 0.6 ** np.arange(7)
    levels = levels_of(RYDBERG[:7], vectors)
    weights = np.array([level.coefficients**2 for level in levels])
    choices = np.array(list(permutations(range(7), count)))
    best = choices[weights[np.arange(count), choices].sum(axis=1).argmax()]
    assert names(levels) == [f"{k + 1}s_2S" for k in best]


def test_a_level_takes_its_fifth_component_where_that_spares_the_others():
    weights = np.zeros((5, 9))
    weights[0, :5] = 0.22, 0.21, 0.20, 0.19, 0.18
    weights[1:, :4], weights[1:, 5:] = 0.6 * np.eye(4), 0.4 * np.eye(4)
    assert names(levels_of(RYDBERG, weights**0.5)) == [f"{n}s_2S" for n in (5, 1, 2, 3, 4)]


def test_the_largest_component_need_not_be_in_the_heaviest_configuration():
    """The first CSF is spread over several terms, and the second is wholly 3S."""
    csfs = [("2p-(1) 3p-(1)", "1/2 1/2 1"), ("2s(1) 3s(1)", "1/2 1/2 1")]
    assert make_state(csfs, np.sqrt([0.55, 0.45]), z=20.0).name == "2s.3s_3S"


def test_a_name_knows_its_parity_and_j_also_after_a_pickle():
    name = pickle.loads(pickle.dumps(read("example:c3_2s2p_dirac")[1].name))
    assert (name, name.odd, name.j) == ("2s.2p_3P", True, Fraction(1))


def test_levels_on_different_lists_compete_too():
    first = make_state(RYDBERG[:2], [0.9, 0.1])
    second = make_state(RYDBERG[2::-1], [0.5, 0.1, 0.8])
    assert names(Wavefunction([first, second])) == ["1s_2S", "3s_2S"]
    assert second.name == "1s_2S"  # on its own


def test_a_level_with_no_component_left_is_named_by_its_number():
    assert names(levels_of(RYDBERG[:2], np.array([[1, 0], [1, 0.1], [1, 0]]))) in (
        ["1s_2S", "2s_2S", "#3"],
        ["#1", "2s_2S", "1s_2S"],
    )


@pytest.mark.parametrize("damage", [np.nan, 1e200, 0.0, 3.0])
def test_a_damaged_level_takes_no_name_from_a_sound_one(damage):
    level = read("example:c3_2s2p_dirac")[1]
    damaged = replace(level, coefficients=level.coefficients * damage)
    assert names(Wavefunction([damaged, level])) == ["#1", "2s.2p_3P"]


def test_shells_without_ls_terms_give_no_name():
    csfs = [("5g-(3)", "7/2"), ("5s(2) 5g-(1)", "0 7/2 7/2")]
    levels = levels_of(csfs, np.array([[1, 0], [0.8, 0.6]]), j="7/2", z=20.0)
    assert names(levels) == ["#1", "5s(2).5g_2G"]
    found = ls_composition(levels[1])
    assert (len(found.components), found.unresolved) == (1, pytest.approx(0.64))


def test_a_level_too_large_to_transform_has_a_name_but_no_composition(monkeypatch):
    monkeypatch.setattr(expansion, "_MOST_CELLS", 10)
    level = read("example:nd3_dirac")[5]
    assert level.name == "#6"
    with pytest.raises(AtspError, match="the change to LS coupling needs"):
        ls_composition(level)


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.integers(1, 9))
def test_the_heavy_configurations_hold_the_largest_components(seed, top):
    shells = [
        f"2p{a}(1) {n}{l}{b}(1)" for n in "456" for l in "pf" for a in ("-", "") for b in ("-", "")
    ]
    csfs = all_csfs(shells, j="2", jj=True)
    vectors = np.random.default_rng(seed).normal(size=(2, len(csfs)))
    few, whole = (levels_of(csfs, vectors, j="2", z=20.0) for _ in range(2))
    for level, same in zip(few, whole, strict=True):
        found, every = ls_composition(level, top), ls_composition(same, 1000)
        assert found.name == every.name
        assert [c.label for c in found.components] == [c.label for c in every.components[:top]]


def test_names_that_do_not_clash_need_no_scipy():
    script = (
        "import sys, atsp_analysis as a\n"
        "for name in 'c3_2s2p_dirac', 'o4_3p_bp':\n"
        "    [state.name for state in a.read('example:' + name)]\n"
        "assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
