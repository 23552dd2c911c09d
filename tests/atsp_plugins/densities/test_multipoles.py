from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from ase import units
from ase.io.cube import read_cube

from atsp_analysis import analyze
from tests.builders import one_electron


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
