import pytest

from atsp_analysis import read, save
from tests.builders import all_csfs, make_state

NEON = "1s(2) 2s(2) 2p-(2) 2p(4)"


@pytest.mark.parametrize(
    ("closed", "configuration", "j", "label", "former"),
    [
        ("", f"{NEON} 3s(2) 3p-(2) 3p(2)", "2", "3p-(2).3p(2)", "3p(2)"),
        ("", f"{NEON} 3s(2) 3p-(1) 3p(4)", "1/2", "3p-.3p(4)", "3p-.3p(4)"),
        ("", f"{NEON} 3s(2) 3p-(2) 4s(1)", "1/2", "3p-(2).4s", "4s"),
        ("", f"{NEON} 3s(2) 3p-(2) 3p(4)", "0", "3p-(2).3p(4)", "3p(4)"),
        ("", f"{NEON} 3s(1)", "1/2", "3s", "3s"),
        ("1s 2s 2p-", "2p(1)", "3/2", "2p-(2).2p", "2p"),
        ("1s", "2s(2) 2p-(1)", "1/2", "2s(2).2p-", "2s(2).2p-"),
    ],
)
def test_a_label_hides_no_electron_of_a_shell_that_it_names(
    closed, configuration, j, label, former
):
    save(make_state(all_csfs([configuration], j=j, jj=True), closed=closed.split(), z=20.0), "x")
    levels = read("x")
    configuration, rest = levels[0].label.split(" ", 1)
    assert configuration == label
    assert levels[f"{former} {rest}"] is levels[0]
