from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from atsp_analysis import analyze, read
from tests.builders import hydrogenic, one_electron
from tests.tables import by_head


def test_different_charges_are_interpolated_and_have_no_field_shift():
    result = analyze(one_electron("1s", z=3.0), "compare", to=one_electron("1s", z=1.0))
    expected = hydrogenic("1s", result.r, 3.0) ** 2 - hydrogenic("1s", result.r, 1.0) ** 2
    np.testing.assert_allclose(result.change.radial_distribution, expected, atol=1e-9)
    assert result.change.density_at_nucleus == pytest.approx(26 / np.pi)
    assert result.change.field_shift is None and "Z differs" in str(result)


def test_the_field_shift_of_hydrogen_1s():
    # (2/3) E_h / a_0^2, with E_h = 6.579684e9 MHz and a_0 = 52917.72 fm
    change = analyze(one_electron("1s"), "compare", to=one_electron("2p")).change
    assert change.field_shift == pytest.approx(2 / 3 * 6.579684e9 / 52917.72**2)


def test_the_default_is_the_lowest_state_of_the_file():
    assert analyze(read("example:o4_3p_bp").states[0], "compare").other_index == 4


def test_the_field_shift_is_that_of_normalised_vectors():
    state = read("example:c3_2s2p_dirac")[2]
    scaled = replace(state, coefficients=state.coefficients * 0.999**0.5)
    found = analyze(scaled, "compare", to="example:c3_2s2_dirac")
    assert found.change.field_shift == pytest.approx(-116.97315, rel=1e-6)  # from ris4
    assert found.other_name in str(found)


def test_two_families_have_no_field_shift():
    change = analyze(read("example:hg_df")[0], "compare", to="atom:Hg").change
    assert change.field_shift is None and change.density_at_nucleus > 0


def test_the_table_the_csv_and_the_plot_are_this_state_minus_the_other():
    result = analyze(one_electron("2p"), "compare", to=one_electron("1s"))

    def change(r):
        return hydrogenic("2p", r) ** 2 - hydrogenic("1s", r) ** 2

    assert by_head(result.tables()[0]) == pytest.approx(
        {
            "electrons": 0,
            "density at the nucleus (bohr^-3)": -1 / np.pi,
            "field-shift factor (MHz/fm^2)": -2 / 3 * 6.579684e9 / 52917.72**2,
            "largest |change of D(r)| (1/bohr)": -change(result.r).min(),
        }
    )
    in_csv, (curve,) = by_head(result.data()), result.plot(Figure().add_subplot()).lines
    for r, y in (in_csv["r (bohr)"], in_csv["change of D(r) (1/bohr)"]), curve.get_data():
        np.testing.assert_allclose(y, change(np.array(r)), atol=1e-5)
