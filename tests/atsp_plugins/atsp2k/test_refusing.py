"""Each fault gets one line with the file, the place and the cause."""

import gzip
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import AtspError, AtspWarning, analyze, read
from atsp_plugins.atsp2k import csf_file
from tests.builders import DATA
from tests.damage import CHANGES, changed, put, swap


def other(name):
    return lambda _: (DATA / name).read_bytes()


FAULTS = [
    ("c", lambda _: b"", r"B\.c: the file is empty"),
    ("c", other("boron/B.l"), r"B\.c: this file holds coefficients"),
    ("c", other("boron/B.w"), r"B\.c: no configuration"),
    ("c", other("boron/book.c"), r"B\.c, line 4: .* older MCHF"),
    ("c", lambda _: b"Core subshells:\n  1s\nPeel subshells:\n", "GRASP"),
    ("c", swap(b"  3p( 1)", b" 3p1( 1)"), r"B\.c, line 5: non-orthogonal"),
    ("c", lambda data: data.split(b"\n", 2)[2], r"B\.c, line 2: expected closed shells"),
    ("c", lambda data: data.split(b"\n", 1)[1], r"B\.c, line 2: a title and a closed-shell"),
    ("c", swap(b"  1s ", b"  1s  1s "), r"B\.c, line 2: a closed shell is named twice"),
    ("c", swap(b"  1s ", b"  1s, 2 "), r"B\.c, line 2: expected closed shells"),
    (
        "c",
        lambda data: b"\n  ls  2s\n\n" + data.split(b"\n", 2)[2],
        r"B\.c, line 2: expected closed shells",
    ),
    ("c", swap(b"  2s( 2)  2p", b"  ?!( 2)  2p"), r"B\.c, line 3: expected a configuration"),
    (
        "c",
        swap(b"  2s( 2)  3p( 1)\n 1S0", b"\n\n  2s( 2)  3p( 1)\n 3S0"),
        r"line 8: .* no term 3S0",
    ),
    ("c", swap(b"  2s( 2)  3p( 1)\n", b""), r"B\.c, line 5: expected a shell"),
    ("c", swap(b"  2s( 2)  3p( 1)", b"  2s( 2)  2p( 1)"), r"B\.c, line 5: repeats CSF 1"),
    ("c", lambda data: data[: data.rindex(b")") + 1], r"B\.c, line 61: the list ends before"),
    ("c", swap(b"  2s( 2)  3p( 1)\n 1S0 2P1 2P \n", b""), r"NCFG is 30, but B\.c has 29"),
    ("c", lambda data: gzip.compress(data)[:-30], r"B\.c: the compressed data are damaged"),
    ("l", lambda _: b"", r"B\.l, line 1: .* empty"),
    ("l", other("boron/B.c"), r"B\.l, line 2: expected a header"),
    ("l", other("boron/book.l"), r"B\.l, line 1: .* older MCHF"),
    ("l", lambda _: b"\x06\0\0\0G92MIX\x06\0\0\0", "GRASP"),
    ("l", swap(b"NCFG =     30", b"NCFG = 99999999999"), "NCFG is 99999999999"),
    ("l", swap(b"NEL =   0", b"NEL =   7"), r"B\.l, line 1: NEL is 7, but B\.c has 5"),
    ("l", swap(b"Z =   5.0", b"Z =   6.0"), r"Z is 6, but the orbitals of B\.w have Z = 5"),
    ("l", swap(b" 0.02149776", b"        NaN"), r"B\.l, line 8: .*'NaN'"),
    ("l", swap(b" 0.02149776", b" 0.0214_776"), r"B\.l, line 8: expected a coefficient"),
    ("l", swap(b"   -24.596214926", b"             NaN"), r"B\.l, line 6: the energy is NaN"),
    ("l", lambda data: data[:-4], r"B\.l, line 11: the file is cut short"),
    ("l", lambda data: data[:-12], r"B\.l, line 6: the state has 29 coefficients"),
    ("l", lambda data: data + b" 0.00000000\n", "has 31 coefficients"),
    ("l", lambda data: data[:50], r"B\.l: the file ends before"),
    ("w", lambda data: data[:-100], r"B\.w, record 6: the file is cut short"),
    ("w", lambda data: data[:1171], r"B\.w: no orbital 2s, 2p"),
    ("w", put(0, "<i", 2**31 - 1), r"B\.w: .* first record is damaged"),
    ("w", put(1171 + 19, "<i", 2**31 - 1), r"B\.w, record 2: its size"),
    ("w", put(1167, "<i", 0), r"B\.w, record 1: its two length markers"),
    ("w", put(23, "<d", 6.0), r"B\.w: orbital 2s has Z = 5, but 1s has Z = 6"),
    ("w", put(23, "<d", 0.0), r"B\.w: orbital 1s has the nuclear charge"),
    ("w", put(55 + 8 * 60, "<d", np.nan), r"B\.w: orbital 1s holds NaN"),
    ("w", put(55 + 8 * 60, "<d", 0.0), r"B\.w: orbital 1s has the norm"),
    ("w", lambda _: b"\x06\0\0\0G92RWF\x06\0\0\0", "GRASP"),
    ("w", lambda _: other("boron/formatted.w")(_)[:-500], r"B\.w, line \d+: "),
]


@pytest.mark.parametrize(("suffix", "damage", "message"), FAULTS)
def test_a_fault_is_named(boron, suffix, damage, message):
    path = Path(f"B.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(AtspError, match=message):
        read("B")


@pytest.mark.parametrize("suffix", "clw")
def test_a_missing_file_is_named(boron, suffix):
    Path(f"B.{suffix}").unlink()
    with pytest.raises(AtspError, match=rf"B\.{suffix}: no such file"):
        read("B")


def test_an_az_that_does_not_fit_its_orbital_is_warned_of(boron):
    Path("B.w").write_bytes(put(47, "<d", 12.0)(Path("B.w").read_bytes()))
    with pytest.warns(AtspWarning, match=r"B\.w: orbital 1s has AZ = 12, but .* 20\.898"):
        read("B")


def test_a_level_on_the_wrong_list_is_refused(boron):
    Path("levels.j").write_text(Path("levels.j").read_text().replace("2*J =    3", "2*J =    5"))
    with pytest.raises(AtspError, match=r"levels\.j, line 6: CSF 1 .* cannot have J = 5/2"):
        read("levels")


def test_too_many_csfs_are_refused_before_the_list_is_loaded(boron, monkeypatch):
    monkeypatch.setattr(csf_file, "MAX_CSFS", 100)
    monkeypatch.setattr(csf_file, "decode_text", None)
    Path("B.c").write_bytes(gzip.compress(b"\n\n" + b"  1s( 2)\n 1S0\n" * 200))
    with pytest.raises(AtspError, match="more than the limit of 100 CSFs"):
        read("B")


@settings(max_examples=400)
@given(
    st.sampled_from(["B.c", "B.l", "B.w", "formatted.w", "levels.c", "levels.j"]),
    CHANGES,
)
def test_cut_and_corrupted_files_give_a_result_or_our_error(boron, name, changes):
    Path("damaged").write_bytes(changed((DATA / "boron" / name).read_bytes(), changes))
    role = {"c": "csfs", "w": "orbitals"}.get(name[-1], "vectors")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AtspWarning)
        try:
            states = read("levels" if "levels" in name else "B", **{role: "damaged"}).states
        except AtspError as error:
            assert "\n" not in str(error)
            return
    for state in states:
        density = analyze(state, "density")
        assert density.electrons == pytest.approx(state.csfs.electrons, rel=0.011)
        assert np.isfinite(density.radial_distribution).all()
