from math import log

import pytest

from atsp_analysis import analyze, read
from tests.builders import one_electron
from tests.tables import by_head


def test_two_hydrogen_like_ions():
    found = analyze(one_electron("1s", z=3.0), "similarity", to=one_electron("1s"))
    assert found.carbo_index == pytest.approx((2 * 3**0.5 / 4) ** 3, rel=1e-8)
    assert found.kullback_leibler == pytest.approx(3 * log(3) - 2, rel=1e-7)
    back = analyze(one_electron("1s"), "similarity", to=one_electron("1s", z=3.0))
    assert back.jensen_shannon == pytest.approx(found.jensen_shannon, rel=1e-8)
    assert 0 < found.jensen_shannon < log(2)
    assert by_head(found.tables()[0]) == {
        "Carbo index": found.carbo_index,
        "Kullback-Leibler divergence": found.kullback_leibler,
        "Jensen-Shannon divergence": found.jensen_shannon,
    }


def test_relativity_hardly_changes_beryllium():
    found = analyze(read("example:be_df")[0], "similarity", to="example:be_hf")
    assert 0 < 1 - found.carbo_index < 1e-6 and 0 < found.kullback_leibler < 1e-6
