"""Each fault gets one line with the file, the place and the cause."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import AtspError, AtspWarning, analyze, read, read_records, record_bytes
from tests.builders import copy_example
from tests.damage import CHANGES, changed, put, swap


@pytest.fixture(autouse=True)
def carbon(clean_process):
    copy_example("be_df", "small")
    copy_example("c3_2s2_dirac", "other")
    copy_example("c3_2s2p_dirac")


def other(name):
    return lambda _: Path(name).read_bytes()


FAULTS = [
    ("x.c", lambda _: b"", r"x\.c, line 1: the file is empty"),
    ("x.c", other("other.c"), r"x\.m, record 2: the number of blocks is 3, but in x\.c it is 1"),
    ("x.c", swap(b"  2s   2p-", b"  2s   2p+"), r"x\.c, line 4: expected a subshell"),
    ("x.c", swap(b"  2s ( 1)  2p-( 1)", b"  2p-( 1)  2s ( 1)"), r"line 6: 2s is out of the order"),
    ("x.c", swap(b"  2s ( 1)  2p-( 1)", b"  2s ( 1)  2p-( 3)"), r"x\.c, line 6: 2p- can hold"),
    ("x.c", swap(b"1/2      1/2", b"1/2      3/2"), r"x\.c, line 7: 2p-\(1\) has no term 3/2"),
    ("x.c", swap(b"0-", b"0+"), r"x\.c, line 8: the sign is not the parity"),
    ("x.c", swap(b"0-", b"0"), r"x\.c, line 8: expected the total J and the parity"),
    ("x.c", swap(b" *\n", b""), r"x\.c, line \d+: a block has one J"),
    ("x.c", lambda data: data[: data.rindex(b")") + 1], r"x\.c, line \d+: a configuration needs"),
    ("x.m", lambda data: data[:-20], r"x\.m, record 14: the file is cut short"),
    ("x.m", put(14, "<i", 2**31 - 1), r"x\.m, record 2: .* size is damaged"),
    ("x.m", put(18, "<i", 5), r"x\.m, record 2: the number of electrons is 5, but in x\.c"),
    ("x.m", put(30, "<i", 0), r"x\.m, record 2: the file counts no levels"),
    ("x.m", put(54, "<i", 2**31 - 1), r"x\.m, record 6: expected the coefficients"),
    ("x.m", other("x.w"), r"x\.m: not a file of GRASP's mixing coefficients"),
    ("x.w", other("small.w"), r"x\.w: no orbital 2p-, 2p, .* which x\.c names"),
    ("x.w", lambda data: data[:-100], r"x\.w, record 28: the file is cut short"),
    ("x.w", put(22, "<i", 0), r"x\.w, record 2: its n, kappa or number of points"),
    ("x.w", put(54 + 8 * 270, "<d", 0.0), r"x\.w: orbital 1s .* must be orthonormal"),
    ("x.w", put(54 + 8 * 270, "<d", np.nan), r"x\.w: orbital 1s holds NaN"),
    ("isodata", lambda data: data[:100], r"isodata, line \d: no value follows"),
    ("isodata", swap(b"6.0000", b"six"), r"isodata, line 2: expected a number"),
]


@pytest.mark.parametrize(("name", "damage", "message"), FAULTS)
def test_a_fault_is_named(name, damage, message):
    Path(name).write_bytes(damage(Path(name).read_bytes()))
    with pytest.raises(AtspError, match=message):
        read("x")


@pytest.mark.parametrize("name", ["x.c", "x.m", "x.w", "isodata"])
def test_a_missing_file_is_named(name):
    Path(name).unlink()
    with pytest.raises(AtspError, match=f"{name}: no such file"):
        read("x")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("x.w", "x.bw", "rbiotransform"),
        ("x.m", "x.bm", "rbiotransform"),
        ("x.w", "x.nw", "natural"),
    ],
)
def test_relatives_of_the_files_are_refused(old, new, cause):
    Path(new).write_bytes(Path(old).read_bytes())
    with pytest.raises(AtspError, match=f"{new}: .*{cause}"):
        read(new)


def test_a_line_between_the_families_is_refused(run):
    done = run("transition x --to example:c3_2s2")
    assert done.status == 1 and done.err.count("\n") == 1
    assert all(word in done.err for word in ("x.m", "c3_2s2.j", "relativistic"))


@settings(max_examples=250)
@given(
    st.sampled_from(["x.c", "x.m", "x.w", "isodata"]),
    CHANGES,
)
def test_cut_and_corrupted_files_give_a_result_or_our_error(name, changes):
    original = Path(name).read_bytes()
    Path(name).write_bytes(changed(original, changes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AtspWarning)
        try:
            density = analyze(read("x")[1], "density")
        except AtspError as error:
            assert "\n" not in str(error)
            return
        finally:
            Path(name).write_bytes(original)
    assert density.electrons == pytest.approx(4, rel=0.011)
    assert np.isfinite(density.radial_distribution).all()


def test_orbitals_on_two_grids_are_refused():
    records, _ = read_records(Path("x.w"), Path("x.w").read_bytes(), lambda *_: True)
    records = list(map(bytes, records))
    records[6] = (np.frombuffer(records[6]) * (1 + 1e-8)).tobytes()  # the radii of 2s
    Path("x.w").write_bytes(record_bytes(records))
    with pytest.raises(AtspError, match=r"x\.w: orbital \w+ is on another grid"):
        read("x")
