from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from ase import units
from ase.io.cube import read_cube
from matplotlib.figure import Figure

from atsp_analysis import AtspWarning, analyze, read
from tests.builders import hydrogenic, one_electron


def test_ase_reads_the_cube_back_at_the_right_place_and_in_the_right_units():
    state = replace(one_electron("2p"), label="two\nlines é")
    analyze(state, "multipoles", m=0, points=41, radius=10).write_cube("p.cube")
    with Path("p.cube").open() as file:
        cube = read_cube(file)
    indices = np.moveaxis(np.indices(cube["data"].shape), 0, -1)
    points = (cube["origin"] + indices @ cube["spacing"] - cube["atoms"].positions[0]) / units.Bohr
    expected = points[..., 2] ** 2 * np.exp(-np.linalg.norm(points, axis=-1)) / (32 * np.pi)
    np.testing.assert_allclose(cube["data"], expected, rtol=1e-5, atol=1e-12)
    assert cube["data"].sum() * 0.5**3 == pytest.approx(1, abs=0.03)
    assert cube["atoms"].numbers.tolist() == [1]


def test_the_command_writes_a_cube_and_a_table(run):
    assert run("multipoles example:paper_4f --points 5 -o out").status == 0
    assert {path.name for path in Path("out").iterdir()} == {"paper_4f.cube", "paper_4f.csv"}


@pytest.mark.parametrize("points", [40, 41])
@pytest.mark.parametrize("name", ["nd3_bp", "nd3_dirac"])
def test_a_cube_sums_to_the_electrons_in_rows_of_six(name, points):
    analyze(read(f"example:{name}")[0], "multipoles", points=points, radius=5).write_cube("nd.cube")
    lines = Path("nd.cube").read_text().splitlines()[7:]
    assert {len(line) for line in lines} == {6 * 13, points % 6 * 13}
    total = sum(map(float, " ".join(lines).split())) * (10 / (points - 1)) ** 3
    assert total == pytest.approx(57, abs=0.01)


def test_a_box_that_cuts_off_charge_is_warned_of():
    with pytest.warns(AtspWarning, match="cuts off about 0.[1-4]"):
        analyze(one_electron("1s"), "multipoles", points=21, radius=1.5).write_cube("h.cube")


def test_the_radial_plot_of_a_p_electron():
    # |Y_10|^2 is (Y_00 + 2 Y_20 / sqrt(5)) / sqrt(4 pi).
    ax = analyze(one_electron("2p"), "multipoles", m=0).plot(Figure().add_subplot(), "radial")
    r, y = ax.lines[0].get_data()
    np.testing.assert_allclose(y, hydrogenic("2p", r) ** 2 / np.sqrt(5 * np.pi), atol=1e-6)


def test_a_thousandth_of_an_electron_lies_beyond_the_default_radius():
    analyze(one_electron("1s"), "multipoles", points=21).write_cube("h.cube")
    r = -float(Path("h.cube").read_text().splitlines()[2].split()[1])
    assert (1 + 2 * r + 2 * r**2) * np.exp(-2 * r) == pytest.approx(1e-3, rel=0.3)
