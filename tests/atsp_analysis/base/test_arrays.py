import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from atsp_analysis.base.arrays import distinct, expand, repeat


@given(st.integers(0, 2**32), st.integers(1, 9), st.sampled_from([2, 1000, 2**40, 2**55]))
def test_distinct_groups_rows_exactly_however_large_the_numbers(seed, width, top):
    rng = np.random.default_rng(seed)
    rows = rng.integers(0, top, (20, width))[rng.integers(0, 20, 60)]
    members, group = distinct(*rows.T)
    unique, inverse = np.unique(rows, axis=0, return_inverse=True)
    assert (rows[members] == unique).all()
    assert (group == inverse.ravel()).all()


def test_runs():
    assert np.array(repeat(np.array([2, 0, 1]))).tolist() == [[0, 0, 2], [0, 1, 0]]
    assert np.array(expand(np.array([1, 0]), np.array([1, 2]))).tolist() == [[0, 0, 1], [1, 2, 0]]
