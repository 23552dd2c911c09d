import csv
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from atsp_analysis import AtspError, analyze, read
from atsp_analysis.calculator import ATSP
from tests.builders import LIGHT, dirac_electron, hydrogenic, make_state


def curves(result, kind):
    ax = result.plot(Figure().add_subplot(), kind)
    return {line.get_label(): line.get_data() for line in ax.lines}


def test_hydrogen_like_orbitals():
    csfs = [("2s(2)", "1S0"), ("2p(2)", "1S0")]
    result = analyze(make_state(csfs, [0.8, 0.6], closed=["1s"], z=2.0), "orbitals")
    for label, occupation, radius in ("1s", 2, 0.75), ("2s", 1.28, 3), ("2p", 0.72, 2.5):
        found = result.radial_orbitals[label]
        assert (found.occupation, found.mean_radius) == pytest.approx((occupation, radius))
        np.testing.assert_allclose(found.P, hydrogenic(label, result.r, 2.0), atol=1e-12)
        assert found.Q is None
        r, drawn = curves(result, "P")[label]
        np.testing.assert_allclose(drawn, hydrogenic(label, r, 2.0), atol=1e-8)
    assert ["2s", "1.28000000", "3.000000"] in map(str.split, str(result).splitlines())
    with pytest.raises(AtspError, match="the plots are P"):
        curves(result, "Q")


def test_diracs_1s():
    result, g = analyze(dirac_electron("1s", 80.0), "orbitals"), (1 - (80 / LIGHT) ** 2) ** 0.5
    found, ratio = result.radial_orbitals["1s"], -(((1 - g) / (1 + g)) ** 0.5)
    assert found.mean_radius == pytest.approx((2 * g + 1) / 160)
    np.testing.assert_allclose(found.Q, ratio * found.P)
    np.testing.assert_allclose(curves(result, "Q")["1s"][1], ratio * curves(result, "P")["1s"][1])


@pytest.mark.parametrize(
    ("only", "labels"),
    [("2P,1s", "1s 2p"), ("p", "2p- 2p 3p- 3p"), ("d-,2", "2s 2p- 2p 3d-"), ("s,3s", "1s 2s 3s")],
)
def test_orbitals_are_chosen_by_label_letter_or_n(run, only, labels):
    (entry,) = run(f"orbitals example:be_n3_dirac --only {only} --json").json()["states"]
    assert list(entry["radial_orbitals"]) == labels.split()


def test_a_name_that_fits_none_is_refused(run):
    done = run("orbitals example:be_n2 --only 2p,f")
    assert done.status == 1 and "no orbital fits 'f'; it has 1s, 2s, 2p" in done.err


def test_the_csv_holds_the_functions_of_the_file(run):
    assert run("orbitals example:be_df --csv x.csv --plot x.png").status == 0
    rows, own = list(csv.DictReader(Path("x.csv").read_text().splitlines())), read("example:be_df")
    p = own[0].orbitals["2s"]
    expected = {"r (bohr)": p.r, "P(2s) (bohr^-1/2)": p.values, "Q(2s) (bohr^-1/2)": p.small}
    for head, values in expected.items():
        assert [float(row[head]) for row in rows] == values.tolist()


def test_many_orbitals_get_a_row_for_each_l():
    state = read("example:hg_df")[0]
    drawn = curves(analyze(state, "orbitals"), "P")
    assert list(drawn) == list(state.orbitals)
    for label, (r, y) in drawn.items():
        p = state.orbitals[label]
        assert np.abs(y + p.l).max() < 0.5  # no row reaches into the next
        assert np.corrcoef(y, p.at(r))[0, 1] == pytest.approx(1)


def test_the_calculator_gains_a_property_and_keeps_the_occupations():
    calculator = ATSP("example:be_n3")
    assert calculator.get_property("occupations")["1s"] == pytest.approx(1.9968595313710157)
    own = calculator.get_property("radial_orbitals")
    assert sum(p["occupation"] for p in own.values()) == pytest.approx(4)
