import pytest

from atsp_analysis import csf_list
from atsp_analysis.basis.ls_notation import csf_name
from tests.builders import all_csfs


@pytest.mark.parametrize(
    ("configuration", "coupling", "name"),
    [
        ("3d(4) 4d(1)", "3P2 2D1 4P", "3d(4)3P1.4d_4P"),
        ("4f(7) 5d(1)", "2GA 2D1 3G", "4f(7)2GA.5d_3G"),
        ("4f(7) 5d(1) 6s(1)", "8S0 2D1 2S1 9D 10D", "4f(7)8S.5d_9D.6s_10D"),
        ("2s(1) 2p(2)", "2S1 3P2 4P", "2s.2p(2)_4P"),
        ("2s(1) 2p(3)", "2S1 4S3 3S", "2s.2p(3)4S_3S"),
        ("2s(2) 2p(3)", "1S0 4S3 4S", "2s(2).2p(3)_4S"),
        ("3s(2) 3d(3)", "1S0 2D3 2D", "3s(2).3d(3)2D2_2D"),
        ("3s(2) 3d(8)", "1S0 3F2 3F", "3s(2).3d(8)_3F"),
        ("5d(4) 6s(2)", "5D4 1S0 5D", "5d(4)5D.6s(2)_5D"),
        ("2p(5) 3s(2) 3p(1) 3d(1)", "2P1 1S0 2P1 2D1 2P 3S 4D", "2p(5).3s(2).3p_3S.3d_4D"),
        ("3d(1)", "2D1", "3d_2D1"),
        ("3d(5)", "4P3", "3d(5)_4P"),
        ("4f(3)", "4I1", "4f(3)_4I1"),
        ("2p(2)", "1D2", "2p(2)_1D"),
    ],
)
def test_names_are_in_the_notation_of_jj2lsj(configuration, coupling, name):
    assert csf_name(csf_list([configuration], [coupling]), 0) == name


@pytest.mark.parametrize(
    "configuration",
    ["4f(7)", "4f(12)", "2s(1) 2p(2) 3d(2)", "2p(5) 3s(2) 3p(1) 3d(4)", "5s(2) 4f(11)", "5g(2)"],
)
def test_no_two_csfs_have_one_name(configuration):
    odd = configuration in ("4f(7)", "2s(1) 2p(2) 3d(2)", "5s(2) 4f(11)")
    csfs = csf_list(*zip(*all_csfs([configuration], j="5/2" if odd else "2"), strict=True))
    assert len({csf_name(csfs, k) for k in range(len(csfs))}) == len(csfs) > 1
