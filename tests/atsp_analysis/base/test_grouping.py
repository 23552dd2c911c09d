import numpy as np
import pytest

from atsp_analysis.base import grouping


@pytest.mark.parametrize("method", ["group_keys", "_by_table", "_by_hashing", "_by_sorting"])
@pytest.mark.parametrize(("groups", "size"), [(1, 1), (5, 10**6), (9000, 10**6), (10**5, 2**61)])
def test_every_method_is_unique_with_its_inverse(method, groups, size):
    rng, size = np.random.default_rng(groups), min(size, 10**6) if "table" in method else size
    key = rng.choice(rng.integers(size, size=groups), 50_000)
    members, group = getattr(grouping, method)(key.copy(), size)
    values, inverse = np.unique(key, return_inverse=True)
    assert (key[members] == values).all() and (group == inverse).all()
