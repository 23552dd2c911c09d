from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, Wavefunction, analyze, density_matrix, read, save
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
