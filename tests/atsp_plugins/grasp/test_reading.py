"""The forms in which GRASP's files come all read as the same state."""

import gzip
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, analyze, read, read_records
from tests.builders import DATA, copy_example

# The first energy of rmcdhf and the hyperfine constants of rhfs
ENERGY = -36.2586899
A = 0, 1487.185514, 350.69175896


@pytest.fixture(autouse=True)
def carbon(clean_process):
    copy_example("c3_2s2p_dirac")


def assert_carbon(*source, **files):
    levels = read(*source, **files)
    assert [str(level.j) for level in levels] == list("0112")
    assert levels[0].energy == pytest.approx(ENERGY, abs=1e-7)
    found = [analyze(level, "hyperfine").levels[str(level.j)].A for level in levels[:3]]
    assert found == pytest.approx(A, rel=1e-6)


def change(name, function):
    Path(name).write_bytes(function(Path(name).read_bytes()))


def test_a_stem_any_of_its_files_or_its_folder():
    for source in "x", "x.c", "x.m", "x.w", ".":
        assert_carbon(source)
    assert_carbon(csfs="x.c", vectors="x.m", orbitals="x.w")
    for old, new in ("x.c", "rcsf.inp"), ("x.m", "rmix.out"), ("x.w", "rwfn.out"):
        Path(old).rename(new)
    for source in ".", "rmix.out":
        assert_carbon(source)


TEXT_FORMS = {
    "Windows": lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n") + b"\r\n",
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "no trailing blanks": lambda data: b"\n".join(map(bytes.rstrip, data.splitlines())),
    "tabs": lambda data: data.replace(b"    ", b"\t"),
    "blank lines": lambda data: b"\n" + data.replace(b"\n", b"\n\n"),
    "gzip": gzip.compress,
}


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_forms_of_the_text_files(form):
    for name in "x.c", "isodata":
        change(name, TEXT_FORMS[form])
    assert_carbon("x")


def test_record_markers_of_eight_bytes():
    def widened(data):
        records, _ = read_records(Path("x"), data, lambda *_: True)
        return b"".join(n + r + n for r in records for n in [struct.pack("<q", len(r))])

    for name in "x.m", "x.w":
        change(name, widened)
    assert_carbon("x")


def test_a_peel_subshell_that_no_csf_uses_needs_no_orbital():
    change("x.c", lambda data: data.replace(b"  2s   2p-", b"  2s   7s   2p-", 1))
    assert b"7s" in Path("x.c").read_bytes()
    assert_carbon("x")


def test_labels_come_from_jj2lsj_if_its_energies_fit():
    assert [level.label for level in read("x")] == [f"2s.2p_{k}P" for k in (3, 3, 1, 3)]
    change("x.lsj.lbl", lambda data: data.replace(b"-36.", b"-37."))
    assert read("x")[1].label == "2s.2p- odd #1"


def test_a_stem_with_both_mixing_files_takes_that_of_rci_and_says_so():
    shutil.copyfile("x.m", "x.cm")
    with pytest.warns(AtspWarning, match=r"x\.cm is used; name x\.m"):
        assert Path("x.cm").absolute() in read("x").files
    assert_carbon("x.m")


def test_a_block_without_levels_is_empty_after_rci_and_absent_after_rmcdhf():
    folder = DATA / "grasp/o3_missing_block"
    for vectors in "o3_missing_block.m", "empty_block.cm":
        levels = read(folder / "o3_missing_block", vectors=folder / vectors)
        assert [level.j for level in levels] == [0, 2, 2]


def test_orbitals_stay_on_the_grid_of_their_file():
    p = read("x")[0].orbitals["2P -"]
    assert (p.label, p.kappa, p.small.shape) == ("2p-", 1, p.r.shape)
    np.testing.assert_allclose(p.r, 2e-6 / 6 * np.expm1(0.05 * np.arange(1, len(p.r) + 1)))


def test_a_partner_chooses_between_the_mixing_files():
    shutil.copyfile("x.m", "x.cm")
    for name in "x.m", "x.cm":
        assert read("x", partner=read(name)[0])[0].vector_file == Path(name)
    with pytest.warns(AtspWarning, match=r"x\.cm is used"):
        read("x", partner=read("atom:C")[0])


def test_a_folder_after_rsave_is_its_one_stem_with_a_mixing_file():
    for old, new in ("x.c", "rcsf.inp"), ("x.w", "rwfn.out"), ("x.c", "unused.c"):
        shutil.copyfile(old, new)
    assert_carbon(".")
    with pytest.raises(AtspError, match=r"rmix\.out: no such file"):
        read("rmix.out")
    copy_example("c3_2s2_dirac", "even")
    for _ in "with rcsf.inp", "without":
        with pytest.raises(AtspError, match=r"several stems, so name one: even, x$"):
            read(".")
        Path("rcsf.inp").unlink(missing_ok=True)


def test_a_run_of_mchf_may_share_a_folder_with_several_stems():
    copy_example("c3_2s2_dirac", "even")
    for path in (DATA / "mchf_run").iterdir():
        shutil.copyfile(path, path.name)
    assert not read(".")[0].relativistic


CUTS = "".join(f"{cut:12} ! ICCUT FOR BLOCK{k:12}\n" for k, cut in enumerate([1, 2, 999], 1))


@pytest.mark.parametrize(
    ("vectors", "log", "text", "expected"),
    [
        ("x.m", "x.alog", "y            ! Full interaction\n", [False] * 4),
        ("x.m", "x.alog", "n            ! Full interaction\n" + CUTS, [True, True, True, False]),
        ("rmix.out", "rangular.log", "n\n", [True] * 4),
        ("x.m", "x.alog", "", [False] * 4),
        ("x.cm", "x.alog", "n\n" + CUTS, [False] * 4),
        ("x.cm", "x.clog", "n            ! Default settings\n", [False] * 4),
        ("x.cm", "x.clog", "n            ! Default settings\n" + CUTS, [True, True, True, False]),
    ],
)
def test_the_log_of_the_vectors_shows_a_zero_first_run(vectors, log, text, expected):
    Path("x.m").rename(vectors)
    Path(log).write_text(text)
    assert [level.zero_first for level in read("x", vectors=vectors)] == expected
