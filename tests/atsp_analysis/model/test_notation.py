import pytest

from atsp_analysis import AtspError, CSFError, csf_list
from atsp_analysis.model import notation

GOOD = "2s(2) 2p(1)", "1S0 2P1 2P"


@pytest.mark.parametrize(
    ("configuration", "coupling", "part", "cause"),
    [
        ("2s(3)", "2S1", 0, r"2s can hold at most 2"),
        ("5g(3)", "2P1", 0, r"5g can hold at most 2"),
        ("1s(2) 2p(1)", "1S0 2P1 2P", 0, "1s is among the closed shells"),
        ("2p(1) 2p(2)", "2P1 1S0 2P", 0, "twice"),
        ("2p(0)", "1S0", 0, "no shell has an electron"),
        ("2x(3)", "2P1", 0, "expected a shell"),
        ("2d(3)", "2P3", 0, "expected a shell"),
        ("2s(2) 3p(1 1)", "1S0 2P1 2P", 0, "expected a shell"),
        ("", "2P1", 0, "expected a shell"),
        ("2p(3)", "2P3", 1, r"2p\(3\) has no term 2P3"),
        ("4f(3)", "4S0", 1, "no term 4S0"),
        ("2p(3)", "two", 1, "expected a term"),
        ("2s(2) 3p(1)", "1S0 2P1", 1, "2 shells need 3 terms"),
        ("2s(2) 3p(1)", "1S0 2P1 2D", 1, "1S and 2P cannot couple to 2D"),
        ("2s(2) 3p(1)", "1S0 2P1 4P", 1, "cannot couple"),
        ("4f(2) 7i(1)", "1I2 2I1 2Z", 1, "cannot couple"),
        ("2p(1)", "2P1", 0, "3 electrons, but the first CSF has 5"),
        ("2s(2) 3d(1)", "1S0 2D1 2D", 0, "even parity"),
        ("2S( 2)2P (1)", "1s0\t2p1 2P0", 0, "repeats CSF 1"),
        ("2s(2) 3s(0) 2p(1)", "1S0 1S0 2P1 1S 2P", 0, "repeats CSF 1"),
        ("2p(1) 2s(2)", "2P1 1S0 2P", 0, "against the order"),
    ],
)
def test_a_faulty_csf_is_named_with_its_cause(configuration, coupling, part, cause):
    with pytest.raises(CSFError, match=cause) as refusal:
        csf_list([GOOD[0], configuration], [GOOD[1], coupling], ["1s"])
    assert (refusal.value.index, refusal.value.part) == (1, part)


def test_the_csf_with_the_rarer_order_is_blamed():
    with pytest.raises(CSFError, match="CSF 1: 2s comes before 1s, against the order in CSF 2"):
        csf_list(["2s(1) 1s(1)", *["1s(1) 2s(1)"] * 2], ["2S1 2S1 1S"] * 2 + ["2S1 2S1 3S"])


def test_an_order_that_is_inconsistent_only_around_a_ring():
    with pytest.raises(CSFError, match=r"CSF 3: .* order"):
        csf_list(["1s(1) 2s(1)", "2s(1) 3s(1)", "3s(1) 1s(1)"], ["2S1 2S1 1S"] * 3)


def test_subshells_are_numbered_as_in_atsp2k_and_empty_ones_vanish():
    csfs = csf_list(
        ["3p(2)", "2s(1) 4f(0) 10s(1)", "2s(1) 3s(1)", "3s(1) 10s(1)"],
        ["1S0", "2S1 1S0 2S1 2S 1S", "2S1 2S1 1S", "2S1 2S1 1S"],
    )
    assert [shell.label for shell in csfs.subshells] == ["3p", "2s", "3s", "10s"]
    assert csfs.label(1) == "2s(1) 10s(1)  2S1 2S1 1S"
    assert (len(csfs), csfs.electrons, csfs.parity) == (4, 2, 1)


def test_the_limit_on_the_number_of_csfs(monkeypatch):
    monkeypatch.setattr(notation, "MAX_CSFS", 1)
    with pytest.raises(AtspError, match="1 to 1 CSFs"):
        csf_list(["1s(2)", "2s(2)"], ["1S0"] * 2)
