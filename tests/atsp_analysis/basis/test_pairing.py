import gc
import weakref
from dataclasses import replace

import pytest

from atsp_analysis import AtspError, common_orbitals, expectation, overlap, read
from atsp_analysis.basis import pairing
from tests.builders import DATA, dirac_electron, make_state, one_electron, orbital


def test_common_orbitals_are_one_orthonormal_set():
    s, p = (read(f"example:li_common_{name}")[0] for name in ("2s", "2p"))
    assert set(common_orbitals(s, p)) == {*s.orbitals, *p.orbitals}
    with pytest.raises(AtspError, match=r"orbital 1s differs .*overlap 0\.9999"):
        common_orbitals(read(DATA / "li_2s")[0], read(DATA / "li_2p")[0])
    flipped = replace(orbital("1s"), values=-orbital("1s").values, az=-2.0)
    with pytest.raises(AtspError, match=r"overlap -(1|0\.999999999)"):
        common_orbitals(one_electron("1s"), replace(one_electron("1s"), orbitals={"1s": flipped}))
    renamed = replace(one_electron("2s"), orbitals={"2s": replace(orbital("1s"), label="2s")})
    with pytest.raises(AtspError, match="1s of one state and 2s of the other"):
        common_orbitals(one_electron("1s"), renamed)
    assert overlap(one_electron("1s"), renamed) == pytest.approx(1)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda: one_electron("1s", z=2.0), "Z = 1 and to Z = 2"),
        (lambda: make_state([("1s(2)", "1S0")], [1]), "1 and 2 electrons"),
        (lambda: dirac_electron("1s", 1.0), "one state is relativistic"),
    ],
)
def test_states_of_different_atoms_have_no_element(other, cause):
    with pytest.raises(AtspError, match=cause):
        overlap(one_electron("1s"), other())


def test_a_point_and_a_finite_nucleus_have_no_element():
    point, finite = (read(DATA / "grasp" / name)[0] for name in ("u91_point", "u91_fermi"))
    with pytest.raises(AtspError, match=r"u91_point\.m.*u91_fermi\.m.*nuclei differ in size"):
        overlap(point, finite)


def test_the_states_of_a_file_share_one_pass_which_goes_with_them(monkeypatch):
    passes, original = [], pairing.amplitudes

    def counted(*arguments):
        found = original(*arguments)
        passes.append(weakref.ref(found[0]))
        return found

    monkeypatch.setattr(pairing, "amplitudes", counted)
    levels = read("example:nd3_bp")
    values = {expectation(s, name) for s in levels for name in ("quadrupole", "magnetic-dipole")}
    assert len(values) == 20 and len(passes) == 1 and passes[0]()
    del levels
    gc.collect()
    assert passes[0]() is None
