import numpy as np
import pytest

from atsp_analysis import analyze, density_matrix, read
from tests.builders import all_csfs, make_state, one_electron
from tests.tables import by_head

PAPER = {
    "1s": 1.9968595313710157,
    "2s": 1.8147702141513149,
    "3s": 0.0012503444827533565,
    "2p": 0.18458626963217419,
    "3p": 0.0018993473382529018,
    "3d": 0.00063431127544789989,
}


def test_the_worked_example_of_the_paper():
    density = analyze(read("example:be_n3").states[0], "density")
    assert density.occupations == pytest.approx(PAPER, abs=1e-13, rel=0)
    assert density.electrons == pytest.approx(4.000000018250962, abs=1e-13, rel=0)
    assert density.modified_density_at_nucleus == pytest.approx(444.317342, rel=5e-8)


def test_the_nw_file_serves_as_a_w_file(run):
    run("density example:s_3p -o .")
    state = read("example:s_3p").states[0]
    density = analyze(state, "density")
    natural = read("example:s_3p", orbitals="s_3p.nw").states[0].orbitals
    rebuilt = sum(density.occupations[a] * p.values**2 for a, p in natural.items())
    np.testing.assert_allclose(rebuilt, density.radial_distribution, atol=1e-12)
    assert all(p.az > 0 for p in natural.values())


@pytest.mark.parametrize(
    ("coefficients", "expected"),
    [
        ([1, 0, 0], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
        ([0, 0, 1], [[0, 0, 1], [1, 0, 0], [0, 1, 0]]),
        ([0.8, 0, 0.6], [[0.8, 0, 0.6], [0, 1, 0], [0.6, 0, -0.8]]),
    ],
)
def test_empty_orbitals_stay_close_to_the_input(coefficients, expected):
    state = make_state([(f"{n}s(1)", "2S1") for n in (3, 4, 5)], coefficients)
    found = analyze(state, "natural-orbitals").natural_orbitals
    np.testing.assert_allclose([list(row.values()) for row in found.values()], expected, atol=1e-14)


def test_equally_occupied_orbitals_are_left_alone():
    # 3S has a density matrix with doubly degenerate eigenvalues, whatever the vector.
    csfs = all_csfs(["1s(1) 2s(1)", "1s(1) 3s(1)", "2s(1) 3s(1)"], "3S")
    state = make_state(csfs, [1, 1e-3, 2e-3])
    natural = analyze(state, "natural-orbitals")
    u = np.array([list(row.values()) for row in natural.natural_orbitals.values()])
    np.testing.assert_allclose(u @ density_matrix(state) @ u.T, np.diag([1, 1, 0]), atol=1e-14)
    np.testing.assert_allclose(u, np.eye(3), atol=3e-3)


def test_the_table_of_hydrogen():
    expected = {
        "electrons": 1,
        "density at the nucleus (bohr^-3)": 1 / np.pi,
        "modified density (4 pi times that)": 4,
    }
    assert by_head(analyze(one_electron("1s"), "density").tables()[0]) == pytest.approx(expected)
