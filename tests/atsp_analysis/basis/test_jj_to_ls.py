"""The change from jj to LS coupling, against Slater determinants."""

from collections import defaultdict
from dataclasses import replace
from itertools import product
from math import prod
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import Wavefunction, ls_composition, radial_integral
from tests.builders import all_csfs, clebsch, electron, kind_of, make_state
from tests.determinants import add, expand

ALL = 10**6


def in_spin_orbitals(determinants, orbitals):
    """Each electron |(l s) j m> as a sum over m_l and m_s, on the radial function of l+."""

    def parts(label, m):
        shell, two_j = label.rstrip("-"), electron(kind_of(label, True))[0]
        two_l = 2 * kind_of(shell, False)
        overlap = radial_integral(orbitals[label], orbitals.get(shell, orbitals[label]))
        factors = {ms: clebsch(two_l, m - ms, 1, ms, two_j, m) for ms in (-1, 1)}
        return [((shell, m - ms, ms), np.sign(overlap) * x) for ms, x in factors.items() if x]

    known = {one: parts(*one[:2]) for one in {one for key in determinants for one in key}}
    total = defaultdict(float)
    for key, amplitude in determinants.items():
        for choice in product(*map(known.get, key)):
            electrons, factors = zip(*choice, strict=True)
            add(total, electrons, amplitude * prod(factors))
    return total


def assert_same_state(csfs, state):
    two_j, components = int(2 * state.j), ls_composition(state, ALL).components
    in_ls = SimpleNamespace(
        relativistic=False,
        j=state.j,
        csfs=SimpleNamespace(closed=()),
        coefficients=[component.coefficient for component in components],
    )
    found = expand([component.label.split("  ") for component in components], in_ls, two_j, two_j)
    expected = in_spin_orbitals(expand(csfs, state, two_j, two_j), state.orbitals)
    assert sum(x * x for x in found.values()) == pytest.approx(1, abs=1e-12)
    assert sum(x * expected[key] for key, x in found.items()) == pytest.approx(1, abs=1e-12)


def with_sign(state, labels):
    flipped = {
        label: replace(p, values=-p.values, small=-p.small, az=-p.az) if label in labels else p
        for label, p in state.orbitals.items()
    }
    return replace(state, orbitals=flipped)


CASES = {
    "one electron": (["4f-(1)"], "5/2", ()),
    "two shells": (["2p-(1) 2p(1) 3d-(1)", "2p(2) 3d(1)", "2p-(2) 3d(1)"], "5/2", ()),
    "three shells": (["1s(1) 2p-(1) 2p(2) 3d(1)", "1s(1) 2p(3) 3d-(1)"], "3/2", ()),
    "full shells": (["1s(1) 2s(2) 3p(1)", "1s(2) 2s(1) 3p-(1)", "1s(2) 2p-(1) 3s(1)"], "1", ()),
    "a full p shell": (["1s(1) 2p-(2) 2p(4)", "1s(2) 2s(1) 2p(4)"], "1/2", ()),
    "d4": (["3d-(2) 3d(2)", "3d-(1) 3d(3)", "3d(4)"], "2", ()),
    "d7": (["3d-(4) 3d(3)", "3d-(2) 3d(5)"], "9/2", ()),
    "f4": (["4f-(1) 4f(3)", "4f(4)"], "8", ()),
    "g2": (["2s(1) 5g-(2)"], "7/2", ()),
    "halves apart": (["2p(1) 3d-(1) 2p-(1) 3d(1)", "2p(2) 3d-(1) 3d(1)"], "2", ()),
    "halves reversed": (["2s(1) 2p(3) 2p-(1)"], "3/2", ()),
    "l- in the core": (["2s(1) 2p(1)", "2s(1) 3p-(1)"], "1", ["2p-"]),
    "l- in the core alone": (["3s(1) 3d(1)"], "2", ["2p-"]),
    "l+ in the core": (["1s(1) 2p-(1)"], "1", ["2p"]),
}


@pytest.mark.parametrize("case", CASES)
def test_both_couplings_give_the_same_determinants(case):
    configurations, j, closed = CASES[case]
    csfs = all_csfs(configurations, j=j, jj=True)
    assert_same_state(csfs, make_state(csfs, j=j, closed=closed, z=20.0))


@settings(max_examples=10)
@given(st.permutations(["2s", "2p-", "2p", "3d-", "3d"]), st.data())
def test_any_order_of_subshells_and_any_radial_signs(order, data):
    twice = data.draw(st.sampled_from(order[1:]))
    configuration = " ".join(f"{label}({1 + (label == twice)})" for label in order[1:])
    csfs = all_csfs([configuration], j="5/2", jj=True)
    state = make_state(csfs, j="5/2", z=20.0)
    assert_same_state(csfs, with_sign(state, data.draw(st.sets(st.sampled_from(order)))))


def test_a_complete_list_is_transformed_by_an_orthogonal_matrix():
    shells = [f"4f-({n}) 4f({4 - n}) 5p{minus}(1)" for n in (1, 2, 3) for minus in ("-", "")]
    shells += [f"4f{a}(4) 5p{b}(1)" for a in ("-", "") for b in ("-", "")]
    csfs = all_csfs(shells, j="3/2", jj=True)
    first = make_state(csfs, j="3/2", z=20.0)
    levels = Wavefunction([replace(first, coefficients=row) for row in np.eye(len(csfs))])
    rows = [{c.label: c.coefficient for c in ls_composition(s, ALL).components} for s in levels]
    labels = sorted(set().union(*rows))
    assert len(labels) == len(all_csfs(["4f(4) 5p(1)"], j="3/2")) == len(csfs)
    matrix = np.array([[row.get(label, 0) for label in labels] for row in rows])
    np.testing.assert_allclose(matrix.T @ matrix, np.eye(len(csfs)), rtol=0, atol=1e-9)


def test_levels_of_several_j_may_share_a_list():
    csfs = [("2s(1) 2p(1)", "1/2 3/2 1"), ("2s(1) 2p(1)", "1/2 3/2 2")]
    first = make_state(csfs, [1, 0], z=20.0)
    levels = Wavefunction([first, replace(first, coefficients=[1e-7, 1], j=None)])
    weights = [{c.term: c.weight for c in ls_composition(s).components} for s in levels]
    assert weights == [pytest.approx({"1P": 2 / 3, "3P": 1 / 3}), pytest.approx({"3P": 1})]
