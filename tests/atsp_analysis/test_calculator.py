import shutil
from copy import copy
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import ase.db
import ase.io
import numpy as np
import pytest
from ase import Atoms, units
from ase.calculators.calculator import PropertyNotImplementedError

from atsp_analysis import (
    AtspError,
    AtspWarning,
    Wavefunction,
    hookimpl,
    read,
    register_plugin,
    save,
)
from atsp_analysis.calculator import ATSP
from tests.builders import DATA, copy_example, dirac_electron, one_electron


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


def test_every_answer_is_for_the_attached_atoms():
    calculator = ATSP()
    for symbol, electrons, energy in ("He", 2, -2.861680), ("Na", 11, -161.858912):
        atoms = Atoms(symbol, calculator=calculator)
        assert calculator.results == {}
        assert calculator.get_property("electrons") == pytest.approx(electrons)
        assert calculator.get_potential_energy() / units.Hartree == pytest.approx(energy, abs=1e-5)
    atoms.set_initial_charges([1])
    assert calculator.get_property("energy", allow_calculation=False) is None
    assert calculator.get_property("electrons", allow_calculation=False) is None
    assert calculator.get_property("electrons") == pytest.approx(10)
    atoms.symbols[0] = "Li"
    assert calculator.get_potential_energy() / units.Hartree == pytest.approx(-7.236415, abs=1e-5)
    atoms.set_initial_charges([0.5])
    with pytest.raises(AtspError, match=r"must be whole, not 0\.5"):
        calculator.get_potential_energy()


def test_a_named_calculator_does_not_answer_for_the_next_element():
    calculator = ATSP("atom:He", atoms=Atoms("He"))
    calculator.get_potential_energy(), calculator.get_property("electrons")
    Atoms("Ne", calculator=calculator)
    for ask in calculator.get_potential_energy, lambda: calculator.get_property("electrons"):
        with pytest.raises(AtspError, match="of He, but the atom is Ne"):
            ask()


@pytest.mark.parametrize(
    ("state", "m", "moment"),
    [
        (replace(one_electron("2p"), j="3/2"), "-1/2", -1 / 3),  # 2 m (g - 1)
        (replace(one_electron("2p"), j="1/2"), -0.5, 1 / 3),
        (one_electron("2p"), -1, 1),  # of a term m is M_L
        (dirac_electron("2p", 1), Fraction(-3, 2), -1),
    ],
)
def test_the_moment_is_that_of_m(state, m, moment):
    atoms = Atoms("H", calculator=ATSP(state, m=m, gpts=(30, 30, 12)))
    atoms.center(vacuum=10)
    on_grid = atoms.calc.get_spin_density(gridrefinement=1).mean() * atoms.get_volume()
    found = [atoms.get_magnetic_moment(), *atoms.get_magnetic_moments(), on_grid]
    assert found == pytest.approx([moment] * 3, abs=1e-4)


def test_an_impossible_m_gives_an_energy_but_no_moment():
    atoms = Atoms("O", calculator=ATSP("example:o4_3p_bp", m=7))
    assert atoms.get_potential_energy() == read("example:o4_3p_bp")[0].energy * units.Hartree
    with pytest.raises(AtspError, match="J = 2, so M cannot be 7"):
        atoms.get_magnetic_moment()


def test_one_number_of_points_serves_all_axes():
    atoms = Atoms("He", calculator=ATSP(gpts=np.int64(6)))
    atoms.center(vacuum=3)
    assert atoms.calc.get_all_electron_density().shape == (12, 12, 12)
    for bad, cause in [
        ({"gpts": 0}, "positive"),
        ({"gpts": (4, 4)}, "one or three"),
        ({"gpts": None, "h": "fine"}, "positive number"),
    ]:
        atoms.calc.set(**bad)
        with pytest.raises(AtspError, match=cause):
            atoms.calc.get_all_electron_density()


def test_a_label_is_a_parameter_even_where_numpy_cannot_compare_it(monkeypatch):
    monkeypatch.delattr("ase.calculators.calculator.equal")  # it raises with NumPy 2.0.0
    parameters = {"name": "example:o4_3p_bp", "state": "1s(2).2s_2S.2p_1P"}
    calculator = ATSP(**parameters)
    assert (calculator.state.index, calculator.todict()) == (3, parameters)


def test_stored_parameters_lead_back_to_the_same_files():
    save(read("example:be_hf"), "be")  # what the bare stem would find
    save(read("example:be_n3"), "n3/be")
    database = ase.db.connect("atoms.json")
    for atoms in (
        ase.io.read("n3/be.c"),
        ase.io.read("example:be_n3", format="atsp"),
        Atoms("Be", calculator=ATSP(read("n3/be"))),
        Atoms("Be", calculator=ATSP(read(Path("n3/be"))[0])),
    ):
        atoms.get_potential_energy()
        again = ATSP(**database.get(database.write(atoms)).calculator_parameters)
        assert again.get_potential_energy() == pytest.approx(-14.654414586 * units.Hartree)


def test_stored_parameters_keep_the_state_the_scaling_and_the_nucleus():
    copy_example("c3_2s2p_dirac")
    shutil.copyfile("isodata", "carbon")
    asked = []
    register_plugin(
        SimpleNamespace(atsp_read_wavefunction=hookimpl(lambda files: asked.append(files)))
    )
    calculator = ase.io.read("x.c", 1, normalize=True, isodata=Path("carbon")).calc
    stored = calculator.todict()
    assert stored == {"name": "x.c", "state": 2, "normalize": True, "isodata": "carbon"}
    assert ATSP(**stored).state.energy == calculator.state.energy
    assert asked == [{"isodata": "carbon"}] * 2
    assert calculator.set(name="atom:C", state=1)["isodata"] is None
    with pytest.raises(AtspError, match="isodata goes with the name"):
        ATSP(isodata="carbon")


def test_a_name_that_knows_its_level_is_stored_as_a_number():
    name = read("example:o4_3p_bp")[2].name
    assert ATSP("example:o4_3p_bp", state=name).todict()["state"] == 3


def test_a_changed_state_is_not_stored_as_the_file_that_it_came_from():
    levels = read("example:o4_3p_bp")
    for changed in replace(levels[0], energy=-1.0), Wavefunction(levels[1:]), copy(levels[1]):
        with pytest.raises(AtspError, match="no name leads to"):
            ATSP(**ATSP(changed).todict())


def test_ase_reads_an_ion_with_its_charge():
    ion = ase.io.read("atom:Fe3+", format="atsp").copy()
    ion.calc = ATSP()
    assert (ion.get_initial_charges()[0], ion.get_magnetic_moment()) == (3, 5)


def test_ase_reads_a_state_by_number_or_label():
    for state, j in (1, 2), ("1s(2).2s_2S.2p_1P", 1):
        (atoms,) = ase.io.read("example:o4_3p_bp", ":", format="atsp", state=state)
        assert atoms.info["J"] == j
    with pytest.raises(AtspError, match="either state or index"):
        ase.io.read("example:o4_3p_bp", 2, format="atsp", state=1)


def test_a_loaded_state_may_be_normalised_and_its_moment_always_is():
    state = replace(one_electron("2p"), j="3/2", coefficients=np.array([0.999]))
    for normalize, electrons in (False, 0.999**2), (True, 1):
        atoms = Atoms("H", calculator=ATSP(state, normalize=normalize))
        assert atoms.calc.get_property("electrons") == pytest.approx(electrons)
        assert atoms.get_magnetic_moment() == pytest.approx(1)


def test_the_m_of_a_call_comes_before_the_calculators():
    assert ATSP(one_electron("2p"), m=0).analyze("multipoles", m=-1).m == -1
