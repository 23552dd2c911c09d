"""Files of real runs that do not belong together."""

import shutil
from pathlib import Path

import pytest

from tests.builders import DATA


@pytest.mark.parametrize(
    ("folder", "sound", "swap", "status", "words"),
    [
        ("orbitals_of_another_run", "al3", "--orbitals al4.w", 0, "al4.w al3.l check"),
        ("orbitals_of_another_run", "si1D", "--orbitals si3P.w", 0, "si3P.w si1D.l 3P check"),
        ("list_of_another_term", "si3P", "--csfs si1D.c", 0, "si1D.c si3P.l check"),
        ("list_sorted_afterwards", "al", "--csfs sorted.c", 1, "sorted.c al.l order"),
    ],
)
def test_both_files_are_named(run, monkeypatch, folder, sound, swap, status, words):
    monkeypatch.chdir(DATA / "daily_use" / folder)
    assert run(f"nucleus {sound}").err == ""
    done = run(f"nucleus {sound} {swap}")
    assert done.status == status
    assert all(word in done.err.splitlines()[0] for word in words.split())
    assert run(f"check {sound} {swap}").status == 1


def test_weights_without_signs_are_no_vector(run, monkeypatch):
    monkeypatch.chdir(DATA / "daily_use/list_sorted_afterwards")
    assert "have no signs" in run("nucleus --csfs sorted.c --orbitals al.w").err


def test_output_on_a_list_that_every_z_shares_needs_a_name(run):
    shutil.copytree(DATA / "daily_use/one_list_for_all_z", ".", dirs_exist_ok=True)
    line = "density --csfs 3Pe.3.c --vectors 3Pe.{0}_3.l --orbitals e.{0}_3.w -o out"
    assert "--name" in run(line.format(14)).err
    assert run(line.format(15) + " --name p").err == ""
    assert {path.name for path in Path("out").glob("*.d")} == {"3Pe.3.d", "p.d"}
    assert "without a folder" in run(line.format(15) + " --name ../p").err
