import io
import lzma
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import analyze, read
from atsp_analysis.library.catalogue import resolve
from atsp_plugins.atsp2k.dialogue import main
from atsp_plugins.atsp2k.orbital_file import read_orbital_file
from tests.builders import DATA

NUMBER = re.compile(r" *-?\d+\.\d+(?:E[-+]\d+)? *")


@pytest.fixture
def density(run, monkeypatch):
    def answer(text):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        monkeypatch.setattr(sys, "argv", ["atsp-density"])
        return run(program=main)

    return answer


def lay_out(example, name):
    for suffix in "clw":
        shutil.copyfile(f"{resolve('example:' + example)}.{suffix}", f"{name}.{suffix}")


def original(name):
    return lzma.decompress((DATA / "original" / f"{name}.xz").read_bytes()).decode()


def assert_alike(ours, theirs, size=np.asarray, atol=1e-11):
    """The same text in the same columns, and the same numbers."""
    assert NUMBER.sub("#", ours) == NUMBER.sub("#", theirs)
    assert list(map(len, ours.splitlines())) == list(map(len, theirs.splitlines()))
    a, b = (size([float(x) for x in NUMBER.findall(text)]) for text in (ours, theirs))
    np.testing.assert_allclose(a, b, rtol=1e-11, atol=atol)


@pytest.mark.parametrize(("example", "name"), [("be_n3", "paper_n3"), ("s_3p", "s_3p")])
def test_report_and_files_are_those_of_the_original(density, example, name):
    lay_out(example, name)
    done = density(f"{name}\n\n*\ny\n\n")
    assert_alike(done.out, original(f"{name}.stdout.txt"), np.abs)  # eigenvectors have any sign
    assert done.err.count("\n") == 6
    for suffix in "d", "plt", "matrix", "n":
        text, size = Path(f"{name}.{suffix}").read_text(), np.abs if suffix == "n" else np.asarray
        assert_alike(text, original(f"{name}.{suffix}"), size)
    files = Path(f"{name}.nw"), DATA / "original" / f"{name}.nw.xz"
    for a, b in zip(*map(read_orbital_file, files), strict=True):
        assert (a.atom, a.term, a.label, a.z, a.energies) == (
            b.atom,
            b.term,
            b.label,
            b.z,
            b.energies,
        )
        np.testing.assert_allclose([a.az, *a.f], np.sign(b.az) * np.array([b.az, *b.f]), atol=1e-11)


def test_print_all_data(density):
    lay_out("be_n3", "paper_n3")
    done = density("paper_n3\n\n\n\nYes\n")
    # Inside the first grid point our series is not the original's: the norm of 3s differs by 9e-11.
    assert_alike(done.out, original("paper_n3.stdout_all_data.txt"), np.abs, atol=1e-10)
    table = re.compile(r"CSF1.*NUCLEUS :", re.DOTALL)
    assert table.search(done.out)[0] == table.search(original("paper_n3.stdout_all_data.txt"))[0]


def test_the_pair_table_of_a_reordered_list_adds_up_to_the_matrix(density, boron):
    out = density("condensed\nn\n\nn\ny\n").out
    rows = re.findall(r"(?m)^ +\d+ +\d+ +(\w\w) +(\w\w) +(\S+) +(\S+)$", out)
    parts = {pair: sum(float(x) * float(w) for *p, x, w in rows if tuple(p) == pair)
             for pair in (("2p", "3p"), ("3p", "2p"))}  # fmt: skip
    assert all(parts.values())
    matrix = analyze(read("condensed").states[0], "density").density_matrix
    assert sum(parts.values()) == pytest.approx(matrix["2p"]["3p"], abs=1e-8)
    assert "( CLOSED SHELL CONTRIBUTION )" in out


def test_wrong_answers_are_asked_again_and_no_means_no_file(density, boron):
    before = set(boron.iterdir())
    done = density("\n B\nB and more\r\nx\nn\nN\nno\n?\n\n")
    assert done.err.count("Names may not start with a blank") == 2
    assert "ONE OF N,*" in done.err and "ONE OF Y,*" in done.err
    assert "Do not printout the matrix" in done.out and "EIGENVECTOR" not in done.out
    assert set(boron.iterdir()) - before == {boron / "B.d"}


def test_levels_are_read_from_the_j_file_and_the_first_is_taken(density, boron):
    done = density("levels\n\n\n\n\n")
    assert "4 states, and only the first" in done.err
    assert float(re.search(r"O = +(\S+)", done.out)[1]) == pytest.approx(903.1908950645008)


def test_natural_orbitals_carry_the_labels_of_the_original(density):
    for suffix in "clw":
        shutil.copyfile(DATA / f"he_n11.{suffix}", f"he.{suffix}")
    density("he\n\n\n\n\n")
    assert [r.label for r in read_orbital_file(Path("he.nw"))] == ["1s", "2s", "3s", "4s", "5s"]


@pytest.mark.parametrize("answers", ["", "B\n\n\n", "nothing\n\n\n\n\n", "book\n\n\n\n\n"])
def test_an_error_exits_non_zero_and_writes_nothing(density, boron, answers):
    before = set(boron.iterdir())
    done = density(answers)
    assert done.status == 1 and "error" in done.err.splitlines()[-1]
    assert set(boron.iterdir()) == before


INTERRUPTED = """
import sys
class Finder:
    def find_spec(self, name, *_):
        if name == "atsp_analysis":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Finder())
from atsp_plugins.atsp2k.dialogue import main
main()
"""


def test_ctrl_c_during_the_first_import_is_quiet():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (130, b"")
