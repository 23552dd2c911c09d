from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from atsp_plugins.common.sublevels import _owners


@given(st.integers(0, 1000))
def test_no_other_naming_has_more_weight(seed):
    level = np.array([0, 0, 1, 2, 2])
    vectors = np.linalg.qr(np.random.default_rng(seed).normal(size=(5, 5)))[0]
    weights = np.array([(vectors[level == k] ** 2).sum(axis=0) for k in range(3)])
    best = max(weights[owners, range(5)].sum() for owners in permutations(level))
    found = _owners(weights, level)
    assert sorted(found) == list(level) and weights[found, range(5)].sum() == pytest.approx(best)
