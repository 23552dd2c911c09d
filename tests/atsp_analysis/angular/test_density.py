import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from atsp_analysis import Wavefunction, density_matrix, density_tensor
from atsp_analysis.angular import removal
from tests import determinants
from tests.builders import all_csfs, make_state

SPACES = [
    (["2p(3)", "2p(2) 3p(1)", "2p(1) 3p(2)", "3p(3)"], "2D"),
    (["2s(2) 2p(2)", "2s(1) 2p(2) 3s(1)", "2s(1) 2p(1) 3s(1) 3p(1)", "2p(4)", "2p(3) 3p(1)"], "3P"),
    (["3d(4)", "3d(3) 4d(1)", "3d(2) 4d(2)", "3d(3) 4s(1)"], "3G"),
    (["3d(6)", "3d(5) 4d(1)"], "5D"),
    (["4f(4)", "4f(3) 5f(1)"], "3K"),
    (["4f(3)", "4f(2) 5f(1)", "4f(1) 5f(2)", "4f(1) 5g(2)", "4f(1) 5g(1) 6g(1)"], "4I"),
    (["4p(1) 3p(2) 2s(1)", "4p(2) 3p(1) 2s(1)", "3p(3) 2s(1)", "3p(3) 1s(1)"], "3D"),
]


@pytest.mark.parametrize(("configurations", "term"), SPACES)
def test_matrix_equals_that_of_the_slater_determinants(configurations, term):
    csfs = all_csfs(configurations, term)
    state = make_state(csfs)
    two_j = int(2 * state.level())
    expanded = determinants.expand(csfs, state, two_j, two_j)
    assert sum(x * x for x in expanded.values()) == pytest.approx(1, abs=1e-12)
    labels = list(state.orbitals)
    expected = np.zeros((len(labels),) * 2)
    for (a, b), x in determinants.transition_density(expanded, expanded).items():
        if a[0][-1] == b[0][-1] and a[1:] == b[1:]:
            expected[labels.index(a[0]), labels.index(b[0])] += x
    assert np.abs(expected - np.diag(expected.diagonal())).max() > 0.01
    np.testing.assert_allclose(density_matrix(state), expected, atol=1e-12, rtol=0)


@st.composite
def states(draw):
    """A random part of a list, as a term or as a level, with or without a closed shell."""
    configurations, term = draw(st.sampled_from(SPACES))
    j = draw(st.sampled_from([None, "2" if int(term[0]) % 2 else "5/2"]))
    csfs = all_csfs(configurations, None if j else term, j)
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    csfs = [csfs[k] for k in rng.permutation(len(csfs))[: draw(st.integers(1, 300))]]
    closed = draw(st.sampled_from([(), ("6p",)]))
    return csfs, make_state(csfs, rng.normal(size=len(csfs)), j, closed), rng


@given(states())
def test_trace_symmetry_and_pauli_bounds(case):
    _, state, _ = case
    rho = density_matrix(state)
    l = np.array([orbital.l for orbital in state.orbitals.values()])
    assert np.trace(rho) == pytest.approx(state.csfs.electrons, abs=1e-12)
    np.testing.assert_allclose(rho, rho.T, atol=1e-14, rtol=0)
    for k in set(l):
        occupations = np.linalg.eigvalsh(rho[np.ix_(l == k, l == k)])
        assert -1e-12 < occupations.min() <= occupations.max() < 4 * k + 2 + 1e-12


@given(states())
def test_the_order_of_the_csfs_does_not_matter(case):
    csfs, state, rng = case
    order = rng.permutation(len(csfs))
    closed = [shell.label for shell in state.csfs.closed]
    shuffled = make_state([csfs[k] for k in order], state.coefficients[order], state.j, closed)
    place = [list(shuffled.orbitals).index(label) for label in state.orbitals]
    found = density_matrix(shuffled)[np.ix_(place, place)]
    np.testing.assert_allclose(found, density_matrix(state), atol=1e-13, rtol=0)


@given(states())
def test_the_shortcut_for_scalars_agrees_with_the_general_tensor(case):
    _, state, _ = case
    a, b = Wavefunction([state, state]).states
    general, short = density_tensor(a, b, 0, 0, 0), density_tensor(a, a, 0, 0, 0)
    np.testing.assert_allclose(general.values, short.values, atol=1e-12, rtol=0)


def test_neither_chunks_nor_sparse_tables_change_the_result(monkeypatch):
    # Many configurations of one shape with one coupling each make a table of mostly holes.
    configurations = [f"3d(3) {n}d(1) {m}s(1)" for n in (4, 5, 6) for m in (4, 5, 6)]
    full = all_csfs(configurations, "4F")
    per_configuration = len(full) // 9
    chosen = np.arange(9) * (per_configuration + 1)
    vector = np.zeros(len(full))
    vector[chosen] = np.arange(1, 10)
    expected = density_matrix(make_state(full, vector))
    assert np.abs(np.triu(expected, 1)).max() == 0  # different couplings never meet
    chosen = np.append(chosen, [1, per_configuration, 3 * per_configuration])
    vector[chosen] = np.arange(1, 13)
    dense = make_state(full, vector)
    expected = density_matrix(dense)
    assert np.abs(np.triu(expected, 1)).max() > 1e-3
    monkeypatch.setattr(removal, "CHUNK", 1)
    sparse = make_state([full[k] for k in chosen], vector[chosen])
    place = [list(sparse.orbitals).index(label) for label in dense.orbitals]
    np.testing.assert_allclose(density_matrix(sparse)[np.ix_(place, place)], expected, atol=1e-14)


def test_states_of_one_file_share_one_pass(monkeypatch):
    passes = []
    monkeypatch.setattr(removal, "track", lambda chunks, *_: passes.append(1) or chunks)
    first = make_state(all_csfs(*SPACES[0]))
    for state in Wavefunction([first] * 20).states:
        density_matrix(state)
        density_tensor(state, state, 2, 0, 2)
        density_tensor(state, state, 0, 1, 1)
    assert len(passes) == 2  # one for the scalar, one for every tensor
