import shutil
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import ase.db
import ase.io
import numpy as np
import pytest
from ase import Atoms, units
from ase.calculators.calculator import PropertyNotImplementedError

from atsp_analysis import AtspError, AtspWarning, hookimpl, read, register_plugin
from atsp_analysis.calculator import ATSP
from tests.builders import DATA, copy_example, one_electron


def test_standard_properties_in_ase_units():
    atoms = Atoms("S", calculator=ATSP("example:s_minus_2p"))
    assert atoms.get_potential_energy() == pytest.approx(-397.707842501 * units.Hartree, abs=1e-9)
    assert atoms.get_potential_energy(force_consistent=True) == atoms.get_potential_energy()
    assert (atoms.get_charges().tolist(), atoms.get_magnetic_moment()) == ([-1], 1)
    with pytest.raises(PropertyNotImplementedError):
        atoms.get_forces()


def test_the_moment_of_a_level_follows_from_its_g_factor():
    # bpci gives g = 1.50116 for this 3P2 level, so <2 S_z> = 2 J (g - 1) / (g_s - 1).
    atoms = Atoms("O", calculator=ATSP("example:o4_3p_bp"))
    assert atoms.get_magnetic_moment() == pytest.approx(4 * 0.50116 / 1.0023193, abs=1e-5)


def test_names_paths_and_loaded_states():
    levels = read(DATA / "fe3_bp")
    for calculator in (
        ATSP(str(DATA / "fe3_bp"), 7),
        ATSP(DATA / "fe3_bp.j", state="3d(5)_6S5"),
        ATSP(levels, state=7),
        ATSP(levels.states[6]),
    ):
        assert calculator.get_potential_energy() == -1269.095220903 * units.Hartree


def test_result_fields_are_properties_and_leave_ase_working():
    atoms = Atoms("Be", calculator=ATSP("example:be_n3"))
    assert atoms.calc.get_property("occupations", atoms, allow_calculation=False) is None
    atoms.calc.get_property("occupations", atoms)["2p"] = 0  # must not reach the cache
    assert atoms.calc.get_property("occupations", atoms)["2p"] == pytest.approx(0.18458626963217419)
    assert atoms.calc.get_property("form-factor.form_factor")[0] == pytest.approx(4)
    assert atoms.get_properties(["energy"])["energy"] == -14.654414586 * units.Hartree
    assert "shannon_entropy" in atoms.calc.implemented_properties
    with pytest.raises(PropertyNotImplementedError):
        atoms.calc.get_property("al", atoms)  # hyperfine needs the nuclear moments
    assert atoms.calc.analyze("hyperfine", spin=1.5, mu=1).levels["0"].A == 0


def test_a_third_party_field_is_cached_until_set_is_called():
    @dataclass(frozen=True)
    class Number:
        number: int

    calls = []
    functions = {"number": lambda state: calls.append(1) or Number(state.index)}
    register_plugin(SimpleNamespace(atsp_post_processors=hookimpl(lambda: functions)), "mine")
    atoms = Atoms("O", calculator=ATSP("example:o4_3p_bp"))
    first = atoms.get_potential_energy()
    assert [atoms.calc.get_property("number", atoms) for _ in range(2)] == [1, 1]
    assert len(calls) == 1
    assert atoms.calc.set(state=3) == {"state": 3}
    assert atoms.calc.results == {}
    assert atoms.calc.get_property("number", atoms) == 3
    assert atoms.get_potential_energy() > first


def test_wrong_parameters_and_atoms_are_refused():
    calculator = ATSP("example:be_n3")
    with pytest.raises(AtspError, match="no parameter 'stat'"):
        ATSP("example:be_n3", stat=1)
    with pytest.raises(AtspError, match="no state 2"):
        calculator.set(state=2)
    assert calculator.parameters["state"] == 1
    for symbols, cause in ("Li", "of Be, but the atom is Li"), ("Be2", "not 2 atoms"):
        for name in "energy", "occupations":
            with pytest.raises(AtspError, match=cause):
                calculator.get_property(name, Atoms(symbols))


@pytest.mark.parametrize("source", [DATA / "h_2p", read(DATA / "h_2p").states[0]])
def test_trajectories_and_databases_keep_the_results(source):
    atoms = Atoms("H", calculator=ATSP(source, m=Fraction(1), gpts=np.array([4, 4, 4])))
    energy = atoms.get_potential_energy()
    atoms.calc.get_property("occupations", atoms)
    with ase.io.Trajectory("h.traj", "w") as trajectory:
        trajectory.write(atoms)
    database = ase.db.connect("h.db")
    row = database.get(database.write(atoms))
    assert ase.io.read("h.traj").get_potential_energy() == row.energy == energy
    assert (row.calculator, row.magmom) == ("atsp", 1)


def test_ase_reads_the_format():
    for suffix in "cjw":
        shutil.copyfile(DATA / f"fe3_bp.{suffix}", f"fe.{suffix}")
    assert len(ase.io.read("fe.c", ":", format="atsp")) == 15
    atoms = ase.io.read(Path("fe"), index=6, format="atsp")
    assert (atoms.symbols[0], atoms.get_charges()[0]) == ("Fe", 3)
    assert atoms.get_potential_energy() == -1269.095220903 * units.Hartree
    with pytest.raises(IndexError, match="15 states"):
        ase.io.read("fe", index=15, format="atsp")


def test_the_density_on_the_grid_is_that_of_hydrogen_at_the_right_place():
    cell = [[7, 0, 0], [1, 8, 0], [0, 0, 9]]
    atoms = Atoms("H", [(3.9, 4.1, 4.3)], cell=cell, calculator=ATSP(one_electron("1s"), h=0.4))
    found = atoms.calc.get_all_electron_density()
    assert found.shape == (36, 40, 44)
    points = (np.moveaxis(np.indices(found.shape), 0, -1) / found.shape) @ cell
    r = np.linalg.norm(points - atoms.positions[0], axis=-1) / units.Bohr
    expected = np.exp(-2 * r) / np.pi / units.Bohr**3
    np.testing.assert_allclose(found[r > r.min()], expected[r > r.min()], rtol=1e-6, atol=1e-14)


@pytest.mark.parametrize(("position", "pbc"), [((4, 4, 4), False), ((0.03, 0, 9), True)])
def test_the_grid_holds_all_electrons_even_of_a_sharp_core(position, pbc):
    atoms = Atoms("S", [position], cell=[8] * 3, pbc=pbc, calculator=ATSP("example:s_3p"))
    found = atoms.calc.get_all_electron_density(gridrefinement=1)
    assert found.mean() * atoms.get_volume() == pytest.approx(16, abs=0.01)
    assert found.min() >= 0


def test_a_grid_needs_a_cell_and_must_fit_in_memory():
    atoms = Atoms("Be", calculator=ATSP("example:be_n3", h=1e-3))
    with pytest.raises(AtspError, match="needs an atom with a cell"):
        atoms.calc.get_all_electron_density()
    atoms.center(vacuum=4)
    with pytest.raises(AtspError, match="too large"):
        atoms.calc.get_all_electron_density()


def test_without_a_name_it_follows_the_atom_and_its_charge():
    calculator = ATSP()
    for symbol, charge, energy, moment in ("Fe", 0, -1262.44366, 4), ("Na", 1, -161.67696, 0):
        atoms = Atoms(symbol, charges=[charge], calculator=calculator)
        assert atoms.get_potential_energy() / units.Hartree == pytest.approx(energy, abs=1e-5)
        assert (atoms.get_charges()[0], atoms.get_magnetic_moment()) == (charge, moment)
    with pytest.raises(AtspError, match="for Na there is"):
        Atoms("Na", charges=[5], calculator=calculator).get_potential_energy()


def test_fields_work_through_get_properties_and_use_the_calculators_m():
    atoms = Atoms("S", calculator=ATSP("example:s_3p", m=0))
    assert atoms.calc.calculation_required(atoms, ["density_at_nucleus"])
    found = atoms.get_properties(["energy", "density_at_nucleus", "multipoles.m"])
    assert found["density_at_nucleus"] == pytest.approx(33543.33064 / (4 * np.pi))  # as iso gives
    assert found["multipoles.m"] == 0
    assert not atoms.calc.calculation_required(atoms, ["density_at_nucleus"])


@pytest.mark.parametrize(("name", "symbol"), [("atom:Fe", "Fe"), ("example:nd3_dirac", "Nd")])
def test_the_spin_density_sums_to_the_moment(name, symbol):
    atoms = Atoms(symbol, calculator=ATSP(name, state=1, h=0.3))
    atoms.center(vacuum=5)
    total = atoms.calc.get_spin_density(gridrefinement=1).mean() * atoms.get_volume()
    assert abs(total) > 0.1 and total == pytest.approx(atoms.get_magnetic_moment(), abs=2e-3)


def test_an_atom_in_the_corner_of_its_box_is_warned_of():
    atoms = Atoms("S", cell=[6, 6, 6], calculator=ATSP("example:s_3p"))
    with pytest.warns(AtspWarning, match="cuts off about 14 electrons"):
        atoms.calc.get_all_electron_density(gridrefinement=1)


def test_ase_recognises_the_files_of_both_families(boron):
    copy_example("c3_2s2p_dirac")
    for name in "x.c", "x.m", "x.w":
        assert ase.io.read(name).info == {"label": "2s.2p_3P", "J": 2}
    for name in "B.c", "B.l", "B.w":
        assert ase.io.read(name).info == {"label": "2s(2).2p_2P"}
