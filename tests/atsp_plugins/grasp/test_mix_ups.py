"""The orbitals tell for which Z and which speed of light they were made."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import AtspWarning, read, save
from tests.builders import DATA, LIGHT, copy_example, dirac_electron


def with_charge(z, name="isodata"):
    lines = Path("isodata").read_text().split("\n")
    Path(name).write_text("\n".join([lines[0], str(z), *lines[2:]]))


@pytest.mark.parametrize(
    ("example", "true", "stated"),
    [("be_df", 4, 5), ("be_df", 4, 4.1), ("be_df", 4, 92), ("hg_df", 80, 79), ("hg_df", 80, 1)],
)
def test_the_isodata_of_another_element(example, true, stated):
    copy_example(example)
    with_charge(stated)
    with pytest.warns(AtspWarning, match=f"isodata has Z = {stated}, .* Z = {true};") as caught:
        read("x")
    assert len(caught) == 1


@settings(max_examples=15)
@given(st.sampled_from(["1s", "2s", "2p-", "2p", "3d-", "4f"]), st.integers(1, 110))
def test_dirac_s_solutions_give_their_own_charge(label, z):
    Path("isodata").unlink(missing_ok=True)
    save(dirac_electron(label, float(z)), "x")
    read("x")
    with_charge(z + 1)
    with pytest.warns(AtspWarning, match=f"made for Z = {z};"):
        read("x")


def test_a_run_in_the_non_relativistic_limit():
    with pytest.warns(AtspWarning, match="1000 times the true speed of light") as caught:
        read(DATA / "grasp/li_fast_light")
    assert len(caught) == 1


@pytest.mark.parametrize("share", [0, 1])
def test_orbitals_that_solve_no_dirac_equation_prove_nothing(share):
    """Q is zero, or that of the Pauli approximation, as in orbitals converted from ATSP2K's."""
    state = dirac_electron("1s", 1.0)
    old = state.orbitals["1s"]
    p = read("atom:H")[0].orbitals["1s"].at(old.r)
    new = replace(old, values=p, small=-share * p / (2 * LIGHT))
    save(replace(state, orbitals={"1s": new}), "x")
    assert read("x")[0].z == 1


def test_an_isodata_that_is_named_counts(run):
    copy_example("be_df")
    with_charge(4, "beryllium")
    with_charge(5)
    assert read("x", isodata="beryllium")[0].z == 4
    done = run("compare x --isodata beryllium --to x --to-isodata beryllium")
    assert (done.status, done.err) == (0, "")
    assert "absent: no such file" in run("states x --isodata absent").err
    assert "GRASP's files only" in run("states example:be_hf --isodata beryllium").err


def test_the_isodata_beside_the_orbitals_comes_before_that_beside_a_shared_list():
    copy_example("be_df")
    for folder, name, z in ("list", "x.c", 5), ("vectors", "x.m", 4.01):
        Path(folder).mkdir()
        Path(name).rename(f"{folder}/{name}")
        with_charge(z, f"{folder}/isodata")
    files = {"csfs": "list/x.c", "vectors": "vectors/x.m", "orbitals": "x.w"}
    assert read(**files)[0].z == 4
    Path("isodata").unlink()
    assert read(**files)[0].z == 4.01
