import pytest

from atsp_analysis import AtspError
from atsp_analysis.algebra import three_j


def test_arrays_that_do_not_broadcast_get_one_clear_line():
    with pytest.raises(AtspError, match=r"shapes \(2,\), \(3,\)"):
        three_j([1, 2], [1, 2, 3], 1, 0, 0, 0)
