import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest

from atsp_analysis import AtspError, AtspWarning, Wavefunction, analyze, overlap, read
from atsp_plugins.common.merging import file_names
from tests.builders import copy_example, make_state, one_electron
from tests.observed import C_III, nist_table


def copy_into(folder, example, stem="n3"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        copy_example(example, stem)


def test_equal_stems_are_told_apart_by_their_folders(run):
    copy_into("odd", "c3_2s2p_dirac")
    copy_into("even", "c3_2s2_dirac")
    branches = run("lifetimes odd/n3 --to even/n3 --state 2 --json").json()["states"][0]["branches"]
    assert [(b["lower_file"], b["lower"]) for b in branches] == [("even/n3", 1), ("odd/n3", 1)]
    levels = run("levels odd/n3 even/n3 odd/../even/n3 --json").json()["levels"]
    assert [level["file"] for level in levels] == ["even/n3"] + ["odd/n3"] * 4


def test_a_name_gains_no_more_than_tells_it_apart():
    for folder in "a/run", "b/run":
        copy_into(folder, "be_df")
    shutil.copy("a/run/n3.m", "a/run/n3.cm")
    plain, corrected, other = (read(name)[0] for name in ("a/run/n3.m", "a/run/n3.cm", "b/run/n3"))
    made = [Wavefunction([one_electron("1s")], "h")[0] for _ in range(2)]
    assert file_names([plain, made[0], read("a/run/n3.m")[0]]) == ["n3", "h", "n3"]
    assert file_names([plain, other]) == ["a/run/n3", "b/run/n3"]
    assert file_names([plain, corrected]) == ["n3.m", "n3.cm"]
    assert file_names(made) == ["h#1", "h#2"]


@pytest.mark.parametrize("command", ["transition", "lifetimes", "levels"])
def test_two_hamiltonians_get_a_warning_that_names_both_files(command, run):
    copy_example("c3_2s2p_dirac", "odd")
    copy_example("c3_2s2_dirac", "even")
    assert run(f"{command} odd even").err == ""
    shutil.move("odd.m", "odd.cm")
    (warning,) = run(f"{command} even odd").err.splitlines()
    assert "odd.cm and even.m are of different Hamiltonians" in warning
    shutil.move("even.m", "even.cm")
    assert run(f"{command} odd even").err == ""


def test_a_breit_pauli_level_against_a_term_of_mchf():
    term = replace(one_electron("1s"), coulomb_only=True)
    level = replace(one_electron("2p", energy=0.0), j=0.5, coulomb_only=False)
    with pytest.warns(AtspWarning, match="Hamiltonians.*bpci"):
        analyze(level, "transition", to=term)
    analyze(level, "transition", to=replace(term, coulomb_only=None))


def test_a_lower_level_in_two_files_is_found_by_its_overlap():
    def file(name, weights, energy=-0.5):
        csfs = [("1s(1)", "2S1"), ("2s(1)", "2S1")]
        return Wavefunction([make_state(csfs, weights, energy=energy)], name)

    upper, first = one_electron("3p", energy=-1 / 18), file("first", [1, 0])
    with pytest.warns(AtspWarning, match="counts twice: first:1 and second:1"):
        analyze(upper, "lifetimes", to=[first, file("second", [-0.55, 0.835])])
    analyze(upper, "lifetimes", to=[first, file("second", [0.45, 0.893])])
    analyze(upper, "lifetimes", to=[first, file("above", [1, 0], energy=0.0)])


def test_a_level_in_two_files_spoils_the_ranks(run):
    copy_example("c3_2s2_dirac")
    assert run("levels x example:c3_2s2_dirac").err == ""
    line = f"levels x example:c3_2s2_dirac --observed {nist_table(C_III)}"
    assert (
        "ranks that match the levels with nist.tsv are off: x:1 and c3_2s2_dirac:1" in run(line).err
    )
    assert run(f"{line} --match c3_2s2_dirac:1=none").err == ""


def test_lists_that_cannot_be_joined_are_compared_by_name():
    def file(name, *csfs):
        return Wavefunction([make_state(csfs, [1, *[0.1] * (len(csfs) - 1)], energy=-2.0)], name)

    main = "1s(2)", "1S0"
    first = file("first", main, ("4s(1) 5s(1)", "2S1 2S1 1S"))
    second = file("second", main, ("5s(1) 4s(1)", "2S1 2S1 1S"))
    with pytest.raises(AtspError, match="order"):
        overlap(first[0], second[0])
    upper = make_state([("1s(1) 2p(1)", "2S1 2P1 1P")], [1])
    with pytest.warns(AtspWarning, match="counts twice: first:1 and second:1"):
        analyze(upper, "lifetimes", to=[first, second])
