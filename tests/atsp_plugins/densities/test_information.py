import numpy as np
import pytest

from atsp_analysis import analyze
from tests.builders import one_electron
from tests.tables import by_head


def test_hydrogen_like_ions_in_closed_form_nodes_included():
    entropy = analyze(one_electron("1s", z=3.0), "information").shannon_entropy
    assert entropy == pytest.approx(3 + np.log(np.pi / 27), rel=1e-8)
    for n in 1, 2, 3:
        fisher = analyze(one_electron(f"{n}s", z=3.0), "information").fisher_information
        assert fisher == pytest.approx(4 * 9 / n**2, rel=1e-7)


def test_the_table_of_hydrogen():
    expected = {"Shannon entropy": 3 + np.log(np.pi), "Fisher information (bohr^-2)": 4}
    (table,) = analyze(one_electron("1s"), "information").tables()
    assert by_head(table) == pytest.approx(expected)
