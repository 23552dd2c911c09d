from dataclasses import replace
from math import sqrt

import numpy as np
import pytest

from atsp_analysis import AtspError, Hamiltonian, OneBodyOperator, Wavefunction, read
from atsp_analysis.angular import pair_map, removal
from atsp_analysis.operators import hamiltonian
from atsp_plugins.common.energy import COULOMB
from tests import determinants
from tests.atsp_analysis.operators.test_two_body import JJ_P, STATES, P, radial, symmetric
from tests.builders import DATA, all_csfs, make_state
from tests.determinants import arbitrary, element

CASES = {name: STATES[name] for name in STATES if "f" not in name} | {
    "one electron": (["2p(1)", "3p(1)", "4p(1)"], "2P", "3/2", ("1s",)),
    "jj, one electron": (["2s(1)", "3s(1)"], None, "1/2", ("1s", "2p-")),
    "two electrons": (["2p(2)", "2p(1) 3p(1)", "3d(2)"], "3P", "2", ()),
}
RANKS = range(3)


def one_body(a, b):
    """Symmetric, and zero between different l."""
    return arbitrary(*sorted([a, b])) * (a.lstrip("0123456789") == b.lstrip("0123456789"))


def hermitian(a, b):
    """A reduced element has <a||t||b> = (-1)^(a-b) <b||t||a>, in l or in j."""
    return arbitrary(*sorted([a.label, b.label])) * (-1) ** (
        (a.subshell.momentum - b.subshell.momentum) // 2 * (a.label < b.label)
    )


def unordered(first, second):
    return symmetric(tuple(sorted(first)), tuple(sorted(second)))


def unordered_radial(pairs):
    return radial([sorted(pair, key=lambda p: p.label) for pair in pairs])


def scalar(function):
    return OneBodyOperator(0, 0, 0, function, dirac=function)


H = Hamiltonian(
    scalar(lambda p, q: one_body(p.label, q.label)),
    [(k, hermitian, unordered_radial) for k in RANKS],
)


def by_determinants(csfs, state, two_j):
    """<state|H|state>"""
    expanded, jj = determinants.expand(csfs, state, two_j, two_j), state.relativistic
    expanded = {key: x for key, x in expanded.items() if abs(x) > 1e-14}
    density = determinants.transition_density(expanded, expanded)

    def t(a, b):
        return hermitian(state.orbitals[a], state.orbitals[b])

    return determinants.matrix_element(density, one_body, (0, 0, 0), jj) + sum(
        determinants.pair_expectation(expanded, k, t, unordered, jj) for k in RANKS
    )


def matrix_of(operator, state):
    units = Wavefunction([replace(state, coefficients=c) for c in np.eye(len(state.csfs))])
    return np.array([operator.times(unit) for unit in units])


@pytest.mark.parametrize("name", CASES)
def test_the_matrix_is_that_of_the_slater_determinants(name, monkeypatch):
    """A symmetric matrix that is wrong anywhere is wrong for a random vector."""
    (configurations, term, j, closed), jj = CASES[name], name.startswith("jj")
    csfs = all_csfs(configurations, term, j, jj)
    state = make_state(csfs, j=None if term else j, closed=closed)
    expected, matrix = by_determinants(csfs, state, int(2 * state.level(j))), matrix_of(H, state)
    assert matrix == pytest.approx(matrix.T, abs=1e-12)
    assert state.coefficients @ matrix @ state.coefficients == pytest.approx(expected, abs=1e-11)
    monkeypatch.setattr(removal, "CHUNK", 150)
    assert H.times(state) == pytest.approx(matrix @ state.coefficients, abs=1e-12)


@pytest.mark.parametrize("configuration", ["2p(3) 3d(1)", "2s(1) 2p-(1) 3d(2)"])
def test_a_configuration_has_the_mean_energy_of_all_its_states(configuration):
    jj, trace, size = "-" in configuration, 0, 0
    for j in range(7):
        if csfs := all_csfs([configuration], None, j, jj):
            state = make_state(csfs, j=j, closed=("1s",))
            trace += (2 * j + 1) * matrix_of(H, state).trace()
            size += (2 * j + 1) * len(csfs)
            mean = H.configuration_energies(state)
    assert size == (60 if jj else 200)
    assert mean == pytest.approx(trace / size, abs=1e-12)


@pytest.mark.parametrize(
    "name", ["example:s_3p", f"{DATA}/pairs/mixed/mixed", "example:be_n3_dirac"]
)
def test_roots_are_those_of_a_full_diagonalisation(name, monkeypatch):
    monkeypatch.setattr(hamiltonian, "EXACT", 50)
    state = read(name)[0]
    whole = COULOMB._elements(state).product(state.csfs, 0)(np.eye(len(state.csfs)))
    values, columns = np.linalg.eigh(whole)
    for count in 1, 8:
        energies, vectors, residuals = COULOMB.lowest(state, count)
        assert energies == pytest.approx(values[:count], abs=1e-10) and residuals.max() < 1e-7
        assert np.abs(vectors @ columns[:, :count]) == pytest.approx(np.eye(count), abs=1e-5)
        assert (vectors.max(axis=1) == np.abs(vectors).max(axis=1)).all()


def test_the_map_is_kept_within_its_memory_and_the_rest_is_made_anew(monkeypatch):
    monkeypatch.setattr(removal, "CHUNK", 10)
    monkeypatch.setattr(pair_map, "_VALUES", 50)
    csfs = make_state(all_csfs(P, "2D")).csfs
    vectors = np.random.default_rng(0).normal(size=(len(csfs), 7))

    def kept(memory):
        made = pair_map.PairMap(csfs, lambda _, pairs: np.eye(len(pairs)) + 1.0, memory)
        return sum(chunk.nbytes for chunk in made._kept), made.apply(vectors)

    size, whole = kept(2**30)
    assert 0 < kept(size * 3 // 4)[0] <= size * 3 // 4 and kept(0)[0] == 0
    for memory in 0, size * 3 // 4:
        assert kept(memory)[1] == pytest.approx(whole, abs=1e-12)


def test_a_one_body_hamiltonian_has_the_sums_of_its_orbital_energies():
    def by_n(p, q):
        return (p is q) * p.n * sqrt(p.subshell.capacity)

    state = make_state(all_csfs(JJ_P, None, "3/2", True), closed=("1s",))
    assert Hamiltonian(scalar(by_n)).lowest(state, 99).values[[0, -1]] == pytest.approx([8, 9])


def test_what_cannot_be_solved_is_explained():
    level = make_state(all_csfs(P, None, "3/2"), j="3/2")
    term = make_state(all_csfs(P, "2D"))
    for call, words in [
        (lambda: H.lowest(level), "several terms"),
        (lambda: H.lowest(term, 0), "whole number from 1"),
        (lambda: H.lowest(term, among=[0, 1]), "True or False for each CSF"),
        (lambda: Hamiltonian(scalar(element)).lowest(term), "not symmetric"),
        (lambda: Hamiltonian(OneBodyOperator(1, 1, 0, element)), "ranks 0, 0, 0"),
    ]:
        with pytest.raises(AtspError, match=words):
            call()
