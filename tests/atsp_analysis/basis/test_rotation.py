from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ortho_group

from atsp_analysis import AtspError, NotClosedError, rotate_state
from tests import determinants
from tests.builders import all_csfs, make_state

LABELS = ["1s", "2s", "2p", "3s", "3p"]
CONFIGURATIONS = [
    " ".join(f"{label}({n})" for label, n in zip(LABELS, counts, strict=True) if n)
    for counts in product(range(3), range(3), range(4), range(3), range(4))
    if sum(counts) == 3 and (counts[2] + counts[4]) % 2
]
SPACE = all_csfs(CONFIGURATIONS, "2P")


def matrix(state, s_block, p_block):
    labels = [shell.label for shell in state.csfs.subshells]
    rotation = np.zeros((5, 5))
    for names, block in (["1s", "2s", "3s"], s_block), (["2p", "3p"], p_block):
        place = [labels.index(name) for name in names]
        rotation[np.ix_(place, place)] = block
    return labels, rotation


def assert_same_state(csfs, state, s_block, p_block):
    """Substitute the new orbitals into the new determinants, and find the old ones."""
    labels, rotation = matrix(state, s_block, p_block)
    rotated = rotate_state(state, rotation)
    difference = determinants.expand(csfs, state, 3, 3)
    for electrons, x in determinants.expand(csfs, rotated, 3, 3).items():
        rows = [rotation[labels.index(label)] for label, _, _ in electrons]
        for picks in product(*map(np.flatnonzero, rows)):
            old = tuple((labels[b], *e[1:]) for b, e in zip(picks, electrons, strict=True))
            weight = np.prod([row[b] for row, b in zip(rows, picks, strict=True)])
            determinants.add(difference, old, -x * weight)
    assert max(map(abs, difference.values())) < 1e-12
    expected = rotation[0] @ [state.orbitals[label].values for label in labels]
    np.testing.assert_allclose(rotated.orbitals[labels[0]].values, expected, atol=1e-15)


@given(st.integers(0, 2**31), st.booleans())
def test_any_orthogonal_matrix_leaves_the_state_as_it_is(seed, level):
    csfs = all_csfs(CONFIGURATIONS, j="3/2") if level else SPACE
    state = make_state(csfs, j="3/2" if level else None, seed=seed)
    assert_same_state(csfs, state, *(ortho_group.rvs(n, random_state=seed) for n in (3, 2)))


@pytest.mark.parametrize(
    ("s_block", "p_block"),
    [
        (np.eye(3), np.eye(2)),
        (np.diag([-1, 1, -1]), -np.eye(2)),
        (np.eye(3)[[1, 0, 2]], np.eye(2)[::-1]),
        (np.eye(3)[[1, 2, 0]], [[0, -1], [1, 0]]),
        (np.full((3, 3), 2 / 3) - np.eye(3), [[0.6, 0.8], [0.8, -0.6]]),
        (np.eye(3) - np.full((3, 3), 2 / 3), np.eye(2)),
    ],
)
def test_reflections_exchanges_and_half_turns(s_block, p_block):
    assert_same_state(SPACE, make_state(SPACE), s_block, p_block)


@pytest.mark.parametrize("dropped", range(0, len(SPACE), 3))
def test_the_one_missing_csf_is_named(dropped):
    state = make_state(SPACE[:dropped] + SPACE[dropped + 1 :])
    blocks = (ortho_group.rvs(n, random_state=1) for n in (3, 2))
    with pytest.raises(NotClosedError) as refusal:
        rotate_state(state, matrix(state, *blocks)[1])
    assert str(refusal.value).endswith("  ".join(SPACE[dropped]))


def test_a_list_need_not_hold_couplings_that_the_rotation_never_reaches():
    csfs = [(f"2p(2) {n}d(1)", "3P2 2D1 2D") for n in (3, 4)]  # without the parents 1D and 1S
    rotated = rotate_state(make_state(csfs, [0.6, 0.8]), [[1, 0, 0], [0, 0.6, 0.8], [0, -0.8, 0.6]])
    np.testing.assert_allclose(rotated.coefficients, [1, 0], atol=1e-14)


def test_a_matrix_that_is_no_rotation_is_refused():
    with pytest.raises(AtspError, match="orthogonal"):
        rotate_state(make_state(SPACE), 2 * np.eye(5))
