import struct
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import (
    AtspError,
    Nucleus,
    Wavefunction,
    analyze,
    density_matrix,
    hookimpl,
    read,
    register_plugin,
    save,
)
from atsp_plugins import atsp2k, grasp
from tests.builders import DATA, all_csfs, copy_example, make_state, unpacked

SOURCES = [f"example:{name}" for name in ("be_df", "c3_2s2p_dirac", "nd3_dirac", "hg_df")]
SOURCES += [
    DATA / "grasp" / name / name
    for name in ("eu2_4f7", "ghi_shells", "o3_missing_block", "u91_point", "na_linear_grid")
]


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: Path(source).name)
def test_unchanged_files_come_back_byte_for_byte(source):
    levels = read(source)
    written = {path.name: path.read_bytes() for path in save(levels, levels.name)}
    inputs = [path for path in levels.files if path.suffix != ".lbl"]
    assert written == {path.name.removesuffix(".xz"): unpacked(path) for path in inputs}


def test_a_state_from_arrays_is_read_back():
    made = make_state(
        all_csfs(["3d(1) 4f(4)", "3d-(1) 4f(4)"], j="7/2", jj=True), closed=["1s"], z=9.0
    )
    save(made, "made")
    (found,) = read("made")
    assert (found.j, found.energy, found.z, found.nucleus.is_point) == (3.5, -1, 9, True)
    assert (found.coefficients == made.coefficients).all()
    labels = [list(map(state.csfs.label, range(len(state.csfs)))) for state in (made, found)]
    assert labels[0] == labels[1] and any("4;2" in label for label in labels[0])


def test_density_writes_the_file_of_rdensity(run):
    assert run("density example:be_df -o .").status == 0
    ours, theirs = (
        p.read_text().splitlines() for p in (Path("be_df.d"), DATA / "original/be_df.d")
    )
    ours = ours[:3] + ours[3::5]  # as the reference is thinned
    assert ours[:3] == theirs[:3] and list(map(len, ours)) == list(map(len, theirs))
    ours, theirs = (
        np.loadtxt([line.replace("D", "E") for line in lines[3:]]) for lines in (ours, theirs)
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-14)


def test_the_natural_basis_is_the_same_state_in_files_that_hold_the_nw_orbitals(run):
    for command in "natural-basis", "density":
        assert run(f"{command} example:be_n3_dirac --name x -o .").status == 0
    before, after = read("example:be_n3_dirac")[0], read("x")[0]
    assert np.abs(np.triu(density_matrix(after), 1)).max() < 1e-12
    assert analyze(after, "check").verdict == "holds"
    assert abs(analyze(after, "compare", to=before).change.radial_distribution).max() < 1e-11
    assert Path("x.nw").read_bytes() == Path("x.w").read_bytes()


def test_the_isodata_of_another_nucleus_is_never_overwritten():
    copy_example("be_df")
    before = set(Path().iterdir())
    with pytest.raises(AtspError, match="isodata is there with other content"):
        save(read("example:c3_2s2_dirac"), "carbon")
    assert set(Path().iterdir()) == before


def test_states_on_different_orbitals_cannot_share_files():
    states = [read(f"example:{name}_dirac")[0] for name in ("c3_2s2", "c3_2s2p")]
    with pytest.raises(AtspError, match="differ in orbital 1s"):
        save(Wavefunction(states), "both")


def test_a_finite_nucleus_from_arrays_is_written_in_grasp_s_order_and_units():
    p, fermi = read("example:be_df")[0].orbitals["1s"], 1e-5 / 0.529177
    nucleus = Nucleus(radius=2.1 * fermi, skin=0.52 * fermi, mass=9.01, spin=1.5, mu=-1.2, q=0.05)
    arrays = {"r": p.r, "orbitals": {"1s": p.values}, "small": {"1s": p.small}}
    made = Wavefunction.from_arrays(
        z=4, csfs=[("1s(1)", "1/2")], coefficients=[1], energies=[-8], nucleus=nucleus, **arrays
    )
    save(made, "made")
    numbers = list(map(float, Path("isodata").read_text().splitlines()[1::2]))
    assert numbers == pytest.approx([4, 9, 0.52, 2.1, 9.01, 1.5, -1.2, 0.05], rel=1e-6)
    assert astuple(read("made")[0].nucleus) == pytest.approx(astuple(nucleus), rel=1e-14, abs=0)


def peel_and_count(stem):
    """The peel of a list, and the number of subshells that its mixing file states."""
    count = struct.unpack_from("<i", Path(f"{stem}.m").read_bytes(), 26)[0]
    return Path(f"{stem}.c").read_text().splitlines()[3].split(), count


def test_a_part_of_a_file_names_only_the_subshells_that_it_uses():
    csfs = all_csfs(["2s(2)", "2p(2)"], j="0", jj=True)
    whole = make_state(csfs, [0, 1], closed=["1s"], z=3.0)
    save(replace(whole, csfs=whole.csfs.select(np.array([1])), coefficients=[1]), "part")
    assert peel_and_count("part") == (["2p"], 2)
    assert read("part")[0].csfs.label(0) == whole.csfs.label(1)


def test_an_unused_subshell_of_the_input_stays_only_if_nothing_has_changed(run):
    copy_example("be_n3_dirac")
    save(read("x"), "sound")
    listed = Path("x.c").read_bytes().replace(b"  2s   2p-", b"  2s   7s   2p-", 1)
    Path("x.c").write_bytes(listed)
    save(read("x"), "same")
    assert b"7s" in listed and Path("same.c").read_bytes() == listed
    assert run("natural-basis x --name natural -o .").status == 0
    assert peel_and_count("natural") == peel_and_count("sound")


def test_a_format_s_own_save_writes_that_format_or_refuses():
    class Other:
        @hookimpl
        def atsp_writers(self, state):
            return {"wavefunction": lambda states, stem: {f"{stem}.other": b""}}

    register_plugin(Other)
    for own, fits, other in (grasp, "be_df", "be_hf"), (atsp2k, "be_hf", "be_df"):
        assert own.save(read(f"example:{fits}"), fits)[0].name == f"{fits}.c"
        with pytest.raises(AtspError, match="writes no wavefunction files"):
            own.save(read(f"example:{other}"), "refused")
