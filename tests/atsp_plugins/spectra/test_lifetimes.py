import pytest

from atsp_analysis import Wavefunction, analyze
from tests.builders import one_electron


def hydrogen(*labels):
    return Wavefunction([one_electron(a, energy=-0.5 / int(a[0]) ** 2) for a in labels], labels[0])


def test_hydrogen_decays_to_its_own_file_and_to_others():
    upper, lower = hydrogen("3p", "2s", "3d"), [hydrogen("1s"), hydrogen("2p")]
    p, s, d = analyze(upper, "lifetimes", to=lower, multipole="E1")
    assert (p.lifetime, d.lifetime) == pytest.approx((5.268e-9, 15.458e-9), rel=2e-4)
    assert [(b.lower_file, b.lower) for b in p.branches] == [("1s", 1), ("3p", 2)]
    assert [b.fraction for b in p.branches] == pytest.approx([0.8817, 0.1183], abs=1e-4)
    assert (s.lifetime, s.branches) == (None, []) and "No line leads down" in str(s)


def test_a_file_that_is_named_twice_counts_once(run):
    line = "lifetimes example:c3_2s2p --state 3 --json --to example:c3_2s2"
    once, twice = (run(line + more).json() for more in ("", ",example:c3_2s2,example:c3_2s2p"))
    assert once["states"] == twice["states"]
