import pytest
from scipy.constants import value

from atsp_plugins.constants import CODATA


@pytest.mark.parametrize("name", CODATA)
def test_constants_are_those_of_scipy(name):
    # SciPy before 1.15 has CODATA 2018, which differs by up to 1.4e-9.
    assert CODATA[name] == pytest.approx(value(name), rel=2e-9, abs=0)
