import tracemalloc
from functools import cache

import numpy as np
import pytest
from ase import Atoms, units
from ase.build import bulk
from scipy.special import roots_laguerre, roots_legendre

from atsp_analysis import AtspError, AtspWarning, Promolecule, log_density, read

IONS = {"Li": "atom:Li+", "F": "atom:F-"}
LIF = Atoms("LiF", [(4.83, 4.62, 4.47), (4.02, 4.04, 3.27)], cell=[9.5, 9.2, 9.0])


def in_spheroidal_coordinates(atoms, ions):
    """The charges of a diatomic whose density is the sum of two ions."""
    half = atoms.get_distance(0, 1) / units.Bohr / 2
    (x, by_x), (nu, by_nu) = roots_laguerre(90), roots_legendre(90)
    mu, by_mu = 1 + x[:, None] / 20, (by_x * np.exp(x))[:, None] / 20
    volume = 2 * np.pi * half**3 * (mu**2 - nu**2) * by_mu * by_nu
    radii = dict(zip(atoms.symbols, [half * (mu + nu), half * (mu - nu)], strict=True))
    own = np.exp([log_density(read(f"atom:{a}")[0], r) for a, r in radii.items()])
    rho = sum(np.exp(log_density(read(ions[a])[0], r)) for a, r in radii.items())
    return atoms.numbers - (own / own.sum(axis=0) * rho * volume).sum(axis=(1, 2))


@cache
def lif_charges():
    return in_spheroidal_coordinates(LIF, IONS)


def grid_points(atoms, shape):
    return np.moveaxis(np.indices(shape), 0, -1) / shape @ atoms.cell.array


def test_a_diatomic_of_ions():
    assert lif_charges()[0] > 0.5
    found = Promolecule(LIF).charges(Promolecule(LIF, IONS).density)
    assert found == pytest.approx(lif_charges(), abs=2e-5)


def test_the_charges_of_the_promolecule_itself_are_those_of_its_states():
    pro = Promolecule(LIF, IONS)
    assert pro.charges(pro.density) == pytest.approx([1, -1], abs=1e-5)


@pytest.mark.parametrize(("name", "charge"), [("H-", -1), ("Fe3+", 3)])
def test_an_ion_needs_no_initial_charge(name, charge):
    atom = Atoms(name.strip("3+-"), cell=[3, 3, 3])
    ion = Promolecule(atom, {0: f"atom:{name}"})
    assert Promolecule(atom).charges(ion.density) == pytest.approx([charge], abs=1e-4)


def test_a_relativistic_core_is_resolved():
    atom = Atoms("Hg")
    dirac = Promolecule(atom, {"Hg": "example:hg_df"})
    assert Promolecule(atom).charges(dirac.density) == pytest.approx([0], abs=1e-4)


def test_a_density_wave_in_a_crystal_of_hydrogen():
    # rho_0 (1 + a cos(G r)) gives an atom a cos(G R) f(G), where f = 1 / (1 + G^2 / 4)^2.
    cell = np.array([[3, 0, 0], [7, 3.2, 0], [0.4, -3, 2.8]])
    atoms = Atoms("H2", scaled_positions=[(0.1, 0.2, 0.3), (1.6, -0.4, 0.7)], cell=cell, pbc=True)
    wave = 2 * np.pi * np.linalg.inv(cell) @ [1, 2, 0]
    pro, shape = Promolecule(atoms), (24, 24, 24)

    def density(points):
        return pro.density(points) * (1 + 0.9 * np.cos(points @ wave))

    expected = -0.9 * np.cos(atoms.positions @ wave) / (1 + wave @ wave * units.Bohr**2 / 4) ** 2
    atoms.set_initial_charges(expected)
    pro = Promolecule(atoms)
    assert np.abs(expected).min() > 0.1
    assert pro.charges(density) == pytest.approx(expected, abs=1e-5)
    assert pro.charges(density(grid_points(atoms, shape))) == pytest.approx(expected, abs=1e-3)


def test_an_array_may_be_plain_or_adjusted_at_the_nuclei():
    atoms, shape = LIF.copy(), (54, 52, 50)
    atoms.center(vacuum=5.5)
    pro, ions = Promolecule(atoms), Promolecule(atoms, IONS)
    plain = ions.density(grid_points(atoms, shape))
    assert abs(plain.mean() * atoms.get_volume() - 12) > 0.1
    for grid in np.asfortranarray(plain), ions.on_grid(shape):
        before = grid.copy()
        assert pro.charges(grid) == pytest.approx(lif_charges(), abs=5e-3)
        assert (grid == before).all()


def test_a_rounded_cusp_on_a_grid_point_does_no_harm():
    atom = Atoms("Ne", cell=[4, 4, 4], pbc=True)
    grid = Promolecule(atom).density(grid_points(atom, (20, 20, 20)))
    grid[0, 0, 0] *= 0.94  # as with Gaussians; it is 2 electrons less in the sum
    assert Promolecule(atom).charges(grid) == pytest.approx([0], abs=1e-4)


def test_a_coarse_grid_and_a_wrong_total_are_warned_of():
    salt = bulk("NaCl", "rocksalt", 5.64)
    pro = Promolecule(salt)
    with pytest.warns(AtspWarning, match="too coarse"):
        pro.charges(pro.on_grid(8))
    atoms = Atoms("H", cell=[3, 3, 3], pbc=True)
    grid = Promolecule(atoms).on_grid(14)
    with pytest.warns(AtspWarning, match=r"add up to -0\.200, not 0"):
        Promolecule(atoms).charges(grid + 0.2 / 27)
    atoms.set_initial_charges([-1])
    with pytest.warns(AtspWarning, match="not -1"):
        Promolecule(atoms).charges(grid)


def test_cores_that_differ_and_are_not_resolved_are_warned_of():
    atom = Atoms("Hg", [(0.04, 0.06, 0.09)], cell=[4, 4, 4], pbc=True)
    grid = Promolecule(atom, {0: "example:hg_df"}).density(grid_points(atom, (20, 20, 20)))
    with pytest.warns(AtspWarning) as caught:
        Promolecule(atom).charges(grid)
    assert "too coarse" in str(caught[0].message)


@pytest.mark.parametrize("offset", [0, 0.08])
@pytest.mark.parametrize("electrons", [6, 7])  # of the atom and of its anion
def test_a_valence_density_is_refused(electrons, offset):
    atom = Atoms("O", [(3 + offset,) * 3], cell=[6, 6, 6])

    def valence(points):
        r2 = ((points - atom.positions[0]) ** 2).sum(axis=-1)
        return electrons * (2 / np.pi) ** 1.5 * np.exp(-2 * r2)

    for density in valence, valence(grid_points(atom, (30, 30, 30))):
        with pytest.raises(AtspError, match=f"holds {electrons}.00 of 8 electrons"):
            Promolecule(atom).charges(density)
    atom.set_initial_charges([-1])
    with pytest.raises(AtspError, match=f"holds {electrons}.00 of 9 electrons"):
        Promolecule(atom).charges(valence)


def test_memory_does_not_grow_as_atoms_times_points():
    atoms = Atoms("H", cell=[2.5] * 3) * (5, 4, 4)
    pro, grid = Promolecule(atoms), np.zeros((50, 40, 40))
    pro.density([0, 0, 0])
    tracemalloc.start()
    with pytest.warns(AtspWarning, match="add up to"):
        pro.charges(grid)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(atoms) * grid.nbytes / 2


@pytest.mark.parametrize(
    ("density", "cause"),
    [
        (lambda points: points, "one number for each point"),
        (lambda points: np.full(len(points), np.nan), "real and finite"),
        (np.ones((4, 4, 4), complex), "real and finite"),
        (np.ones((2, 4, 4, 4)), "three positive numbers"),
        ("water.cube", "an array of numbers"),
    ],
)
def test_a_bad_density_is_explained(density, cause):
    with pytest.raises(AtspError, match=cause):
        Promolecule(LIF).charges(density)
