import pytest

from atsp_analysis import AtspError, AtspWarning, Wavefunction, analyze, read
from tests.builders import one_electron
from tests.observed import C_III, nist_table


@pytest.fixture(scope="module")
def carbon():
    """1S0, 3P0, 3P1, 3P2 and 1P1 are c3_2s2:1, and c3_2s2p:4, 2, 1 and 3."""
    return [*read("example:c3_2s2"), *read("example:c3_2s2p")]


def lines_of(states, rows, match=None):
    found = analyze(states, "levels", observed=nist_table(rows), match=match).levels
    return [level.match and level.match.line for level in found]


def without(text, rows=C_III):
    return "\n".join(row for row in rows.splitlines() if text not in row)


def test_ranks_go_by_energy_and_count_over_the_whole_file(carbon):
    assert lines_of(carbon, C_III) == [2, 3, 4, 5, 6]
    assert lines_of(carbon, "\n".join(reversed(C_III.splitlines()))) == [8, 7, 6, 5, 4]
    found = analyze(carbon[0], "transition", to=carbon[3], observed=nist_table(C_III))
    assert found.transitions[0].observed.wavenumber == 102352.04


def test_a_level_that_the_table_lacks(carbon):
    rows = without("52390.75")
    with pytest.warns(AtspWarning, match=r"c3_2s2p:2 \(.*_3P\) gets line 5 \(1s2.2s.2p 1P\*\)"):
        assert lines_of(carbon, rows) == [2, 3, 5, 4, 7]
    assert lines_of(carbon, rows, "c3_2s2p:2=none") == [2, 3, None, 4, 5]


def test_a_row_that_the_calculation_lacks(carbon):
    rows = C_III.replace("258931.29", "60000.0")  # the same term, of another configuration
    with pytest.warns(AtspWarning, match="c3_2s2p:3 .* gets line 8 .1s2.2s.3p"):
        lines_of(carbon, rows)
    assert lines_of(carbon, rows, "none=8") == [2, 3, 4, 5, 6]


def test_an_override_takes_its_row_from_the_others(carbon):
    with pytest.warns(AtspWarning, match="c3_2s2p:2 .* gets line 6") as caught:
        assert lines_of(carbon, C_III, ["c3_2s2p:1s(2).2s.2p_1P=4"]) == [2, 3, 6, 5, 4]
    assert "c3_2s2p:3" not in str(caught[0].message)
    assert lines_of(carbon[1:], C_III, "3=8") == [3, 4, 5, 8]


@pytest.mark.parametrize(
    ("match", "message"),
    [
        ("c3_2s2p:3", "write FILE:STATE=LINE"),
        ("3=6", "FILE is one of c3_2s2, c3_2s2p"),
        ("c3_2s2p:9=6", "no state 9"),
        ("c3_2s2p:3=5", "line 5 holds no level of that state's parity and J"),
        ("c3_2s2p:3=6,c3_2s2p:2=6", "line 6 .* still free"),
        ("c3_2s2p:3=6,c3_2s2p:3=4", "has a match already"),
        ("none=99", "line 99 holds no level"),
    ],
)
def test_a_faulty_override(carbon, match, message):
    with pytest.raises(AtspError, match=f"nist.tsv: --match .*{message}"):
        lines_of(carbon, C_III, match)


def test_no_table_or_that_of_another_ion(carbon):
    with pytest.raises(AtspError, match="--match needs"):
        analyze(carbon, "levels", match="none=2")
    with pytest.raises(AtspError, match=r"nist\.tsv: no row matches"):
        lines_of(carbon, "1s2.2s 2S 1/2 0.0")


def test_only_levels_with_one_offset_have_an_observed_interval(carbon):
    table = nist_table(C_III.replace("52367.06", "52367.06 +x").replace("52390.75", "52390.75 +x"))
    found = analyze(carbon, "levels", observed=table)
    assert [level.observed for level in found.levels] == [0, None, None, 52447.11, 102352.04]
    assert "+x" in found.tables()[-1].text()
    lines = analyze(carbon, "transition", multipole="M1", observed=table).transitions
    seen = {(t.lower, t.upper): t.observed.wavenumber for t in lines if t.observed}
    assert seen == pytest.approx({(4, 2): 23.69, (1, 3): 49904.93})


def test_without_a_match_for_the_lowest_level_there_is_no_zero(carbon):
    with pytest.warns(AtspWarning, match="no match for c3_2s2:1"):
        found = analyze(carbon, "levels", observed=nist_table(without("3P 0", without("1S"))))
    assert {level.observed for level in found.levels} == {None}


def test_a_term_takes_the_weighted_mean_of_its_levels():
    terms = Wavefunction(
        [one_electron(a, energy=-0.5 / int(a[0]) ** 2) for a in ("3p", "2p", "1s")]
    )
    rows = "1s 2S 1/2 0.0\n2p 2P* 1/2 100.0\n3p 2P* 1/2 110.0\n3p 2P* 3/2 170.0\n2p 2P* 3/2 130.0"
    found = analyze(terms, "levels", observed=nist_table(rows)).levels
    assert [level.observed for level in found] == pytest.approx([0, 120, 150])
    with pytest.warns(AtspWarning, match="lacks a J of the terms wavefunction:1,"):
        found = analyze(terms, "levels", observed=nist_table(without("110.0", rows))).levels
    assert found[2].observed == 170
