"""The states that `ci` makes, in other analyses and in files."""

from dataclasses import replace

import pytest

from atsp_analysis import AtspWarning, analyze, read, save


@pytest.fixture(scope="module")
def coulomb_levels():
    with pytest.warns(AtspWarning, match="therefore coincide"):
        return analyze(read("example:c3_2s2p"), "ci").states


def test_saved_levels_are_still_of_the_coulomb_hamiltonian(coulomb_levels):
    save(coulomb_levels, "odd")
    save(read("example:c3_2s2"), "even")
    assert [read(name)[0].coulomb_only for name in ("odd", "even")] == [True, False]
    assert [s.j for s in read("odd")] == [s.j for s in coulomb_levels]
    with pytest.warns(AtspWarning, match="even.j and odd.j are of different Hamiltonians"):
        analyze(read("odd"), "transition", to="even")


def test_a_shift_between_two_hamiltonians_gets_a_warning(coulomb_levels):
    with pytest.warns(AtspWarning, match="state 1 of c3_2s2p are of different .* the shift"):
        analyze(coulomb_levels[0], "isotope-shift", to="example:c3_2s2")


def test_levels_without_fine_structure_keep_the_interval_rule(coulomb_levels):
    level = next(state for state in coulomb_levels if state.j == 2)
    a = analyze(level, "hyperfine", isotope="13C").levels["2"].A
    found = analyze(level, "sublevels", isotope="13C")
    assert [one.shift for one in found.sublevels] == pytest.approx([-1.5 * a, a])
    assert "stands alone" in str(found)


def test_new_states_are_told_from_their_input():
    odd, even = read("example:c3_2s2p_dirac"), read("example:c3_2s2_dirac")
    cut = analyze(even, "ci", keep=0.05).states
    with pytest.warns(AtspWarning, match="counts twice: c3_2s2_dirac#1:1 and c3_2s2_dirac#2:1"):
        analyze(odd[2], "lifetimes", to=[even, cut])


def test_copies_keep_the_name_of_their_file():
    odd = read("example:c3_2s2p_dirac")
    found = analyze([*map(replace, odd), *read("example:c3_2s2p_dirac")], "levels")
    assert [level.file for level in found.levels] == ["c3_2s2p_dirac"] * 4
