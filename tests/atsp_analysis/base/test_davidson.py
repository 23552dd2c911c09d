import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from atsp_analysis import AtspError
from atsp_analysis.base import davidson


def solve(matrix, exact, count):
    rows = np.sort(np.argsort(matrix.diagonal())[:exact])
    values, columns = np.linalg.eigh(matrix[np.ix_(rows, rows)])
    guess = davidson.Guess(matrix.diagonal(), rows, values, columns.T)
    return davidson.lowest_roots(lambda vectors: vectors @ matrix, guess, count)


def noisy_ladder(size, seed):
    noise = np.random.default_rng(seed).normal(size=(size, size))
    return np.diag(np.arange(size) / 2) + (noise + noise.T) / 10


@given(st.integers(1, 60), st.integers(1, 6), st.integers(0, 99), st.sampled_from([1, 2]))
def test_roots_are_those_of_a_full_diagonalisation(size, count, seed, degeneracy):
    matrix = np.kron(noisy_ladder(size, seed), np.eye(degeneracy))
    count = min(count, len(matrix))
    values, vectors, residuals = solve(matrix, 4 * count, count)
    assert values == pytest.approx(np.linalg.eigvalsh(matrix)[:count], abs=1e-10)
    assert vectors @ vectors.T == pytest.approx(np.eye(count), abs=1e-10)
    true = np.linalg.norm(vectors @ matrix - values[:, None] * vectors, axis=1)
    assert residuals == pytest.approx(true, abs=1e-12) and true.max() < 1e-7


def test_a_root_that_starts_above_the_wanted_one_is_found():
    matrix = np.diag([0.0, 0.1, 0.5, 0.7, 2.0, 3.0])
    matrix[1, 4] = matrix[4, 1] = 1.0
    assert solve(matrix, 4, 1).values == pytest.approx([1.05 - np.hypot(0.95, 1)])


def test_roots_that_do_not_converge_are_an_error(monkeypatch):
    monkeypatch.setattr(davidson, "STEPS", 3)
    with pytest.raises(AtspError, match="do not converge"):
        solve(noisy_ladder(60, 0), 4, 1)
