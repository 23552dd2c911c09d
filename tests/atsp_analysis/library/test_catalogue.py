import csv

import pytest

from atsp_analysis import AtspError, analyze, read
from atsp_analysis.library import catalogue
from tests.builders import DATA

with (DATA / "elements/published_energies.csv").open() as file:
    PUBLISHED = {row["name"]: float(row["energy"]) for row in csv.DictReader(file)}


def test_the_atoms_are_the_periodic_table_and_some_ions(run):
    atoms = run("atoms --json").json()["atoms"]
    assert [atom["z"] for atom in atoms if atom["name"][-1] not in "+-"] == list(range(1, 104))
    assert len(atoms) == 127
    assert "non-relativistic" in run("nucleus atom:U").out.splitlines()[0]


@pytest.mark.parametrize("name", catalogue.atoms())
def test_every_atom_is_a_hartree_fock_solution(name):
    (state,) = read(f"atom:{name}")
    energy = analyze(state, "check")
    assert energy.verdict == "holds"
    assert energy.virial_ratio == pytest.approx(2, abs=1e-7)
    assert analyze(state, "momentum", q=[0]).moments[2] / 2 == pytest.approx(
        energy.kinetic, rel=1e-7
    )
    if name in PUBLISHED:  # from Cs on, the finite basis of the published functions shows
        assert state.energy == pytest.approx(PUBLISHED[name], abs=1e-5 if state.z < 55 else 4e-4)


def test_names_in_any_case_and_unknown_ones():
    assert read("atom:na1+")[0].csfs.electrons == 10
    with pytest.raises(AtspError, match=r"for Fe there is atom:Fe, .*atom:Fe3\+"):
        read("atom:Fe9+")
    with pytest.raises(AtspError, match="H to Lr"):
        read("atom:Xx")


ELECTRONS = {"Fe+3": 23, "Fe 3+": 23, "fe+++": 23, "Fe IV": 23, "Fe III": 24, "fe i": 26}
ELECTRONS |= {"Cl-1": 18, "Cl -": 18, "Na II": 10, "I I": 53, "Si": 14, "S I": 16}


@pytest.mark.parametrize("name", ELECTRONS)
def test_ways_to_write_a_charge(name):
    assert read(f"atom:{name}")[0].csfs.electrons == ELECTRONS[name]


@pytest.mark.parametrize("name", ["Fe3", "Fe+3+", "Fe+-", "Fe IIII", "Fe-3", "Fe XXIII"])
def test_a_charge_is_never_guessed(name):
    with pytest.raises(AtspError, match="no bundled ion"):
        read(f"atom:{name}")
