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
