from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, Wavefunction, read
from atsp_plugins.atsp2k import save
from tests.builders import DATA, all_csfs, make_state


def test_a_term_is_written_as_lsgen_and_mchf_wrote_it(boron):
    assert [path.name for path in save(read("B"), "copy")] == ["copy.c", "copy.l", "copy.w"]
    for suffix in "cl":
        assert Path(f"copy.{suffix}").read_bytes() == Path(f"B.{suffix}").read_bytes()
    assert sorted(Path("copy.w").read_bytes()) == sorted(Path("B.w").read_bytes())


def test_levels_are_written_as_bpci_wrote_them(boron):
    save(read("levels"), "copy")
    ours, theirs = (Path(f"{name}.j").read_text().splitlines() for name in ("copy", "levels"))
    for mine, original in zip(ours, theirs, strict=True):
        if "g_J" in original:  # bpci had the coefficients to more digits
            assert len(mine) == len(original)
            numbers = [[float(word) for word in line.split()[1::2]] for line in (mine, original)]
            assert numbers[0] == pytest.approx(numbers[1], abs=2e-8)
        else:
            assert mine == original


@pytest.mark.parametrize("name", ["mchf_run", "he_n11", "f7"])
def test_a_round_trip(name):
    before = read(DATA / name)
    save(before, "copy")
    for old, new in zip(before.states, read("copy").states, strict=True):
        assert (old.coefficients == new.coefficients).all()
        assert all(old.csfs.label(k) == new.csfs.label(k) for k in range(len(old.csfs)))
        assert all((p.values == new.orbitals[a].values).all() for a, p in old.orbitals.items())


def test_a_state_made_in_python_can_be_saved():
    state = make_state(all_csfs(["2p(2)", "2p(1) 3p(1)"], j=1), j="1", closed=["1s"], z=6.0)
    save(state, "made")
    (back,) = read("made.j").states
    np.testing.assert_allclose(back.coefficients, state.coefficients, atol=5e-9)
    np.testing.assert_allclose(back.orbitals["3p"].values, state.orbitals["3p"].values, atol=1e-15)


def test_an_orbital_changed_after_reading_is_saved_as_it_is_now(boron):
    (state,) = read("B").states
    old = state.orbitals["2s"]
    flipped = replace(old, values=-old.values, az=-old.az)
    save(replace(state, orbitals={**state.orbitals, "2s": flipped}), "copy")
    back = read("copy").states[0].orbitals["2s"]
    assert back.az == -old.az
    np.testing.assert_allclose(back.values, -old.values, rtol=1e-15)


def test_what_cannot_be_saved(boron):
    with pytest.raises(AtspError, match="is an input"):
        save(read("B").states[0], "B")
    with pytest.raises(AtspError, match="differ in orbital"):
        save(Wavefunction([read(f"example:{n}").states[0] for n in ("be_hf", "be_n2")]), "x")


def test_csfs_that_share_a_coupling_but_not_their_number_of_shells():
    """A full shell at the end has the same terms as no shell at all."""
    csfs = [("2p(4)", "1S0"), ("2s(2) 2p(2)", "1S0 1S0 1S"), ("2s(2) 3s(2)", "1S0 1S0 1S")]
    save(make_state(csfs, z=6.0), "made")
    assert Path("made.c").read_text().splitlines()[2:] == [
        *("  2p( 4)", " 1S0"),
        *("  2s( 2)  2p( 2)", " 1S0 1S0 1S "),
        *("  2s( 2)  3s( 2)", " 1S0 1S0 1S "),
        "*",
    ]


def test_a_second_stem_does_not_replace_the_term_files_of_the_first_in_silence(run):
    def warning(options):
        return run(f"ci {DATA / 'c_multi'} -o out {options}").err

    assert warning("--name a") == warning("--name a --natural") == ""
    assert warning("--name same --natural") == ""
    assert "b has replaced out/3Pe.l, out/1De.l, out/1Se.l, so" in warning("--name b")
    with pytest.warns(AtspWarning, match="c has replaced out/3Pe.l"):
        save(read(DATA / "c_multi"), "out/c")
