from math import sqrt
from pathlib import Path

import pytest
from sympy.physics.wigner import wigner_6j

from atsp_analysis import analyze, read
from tests.builders import one_electron
from tests.tables import by_head


def test_the_signs_of_b_within_a_term():
    """No vector changes them. They follow from B(2, 2) = 394.4338979 MHz, as hfs gives it."""

    def reduced(j, j2):  # of a rank 2 in the orbital space of 3P
        return (-1) ** j2 * sqrt((2 * j + 1) * (2 * j2 + 1)) * float(wigner_6j(1, j, 1, j2, 1, 2))

    unit = 394.4338979 / (reduced(2, 2) * sqrt(6 / 21))
    expected = {
        (1, 0): 0,
        (2, 1): unit * reduced(2, 1) * sqrt(2 / 9) / 4,
        (2, 0): unit * reduced(2, 0) * sqrt(6) / 8,
    }
    found = analyze(read("example:s_3p")[0], "hyperfine-coupling", isotope="33S", q=1)
    in_fields = {(one.bra_j, one.ket_j): one.B for one in found.couplings}
    assert in_fields == pytest.approx(expected, rel=2e-6)
    shown = by_head(found.tables()[0])
    pairs = zip(shown["J"], shown["with J"], strict=True)
    assert dict(zip(pairs, shown["B (MHz)"], strict=True)) == in_fields


def test_names_stand_beside_their_states_and_last_in_csv(run):
    names = [state.name for state in read("example:c3_2s2p_dirac")]
    text = run("hyperfine-coupling example:c3_2s2p_dirac --csv a.csv").out
    assert f"3 {names[2]} 1 1 {names[0]} 0" in " ".join(text.split())
    assert Path("a.csv").read_text().startswith("state,with state,J,with J,A (MHz),B (MHz),name,")


def test_levels_of_opposite_parity_are_not_listed():
    found = analyze([one_electron("2s"), one_electron("2p")], "hyperfine-coupling", spin=1, mu=1)
    assert [(one.bra_name, one.ket_name) for one in found.couplings] == [("2p_2P", "2p_2P")]
