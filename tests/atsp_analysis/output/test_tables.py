import re

import numpy as np
import pytest

from atsp_analysis import Table

NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")


@pytest.mark.parametrize(
    "line",
    [
        "transition example:o4_3p_bp --multipole M1,E2",
        "lifetimes example:c3_2s2p --to example:c3_2s2",
        "multipoles example:nd3_bp --state 1",
        "hyperfine example:s_3p --spin 3/2 --mu 1 --q 1",
        "check example:c3_2s2",
        "plugins",
        "atoms",
    ],
)
def test_tables_fit_the_terminal_and_break_no_number(run, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "1000")
    wide = run(line).out
    monkeypatch.setenv("COLUMNS", "80")
    narrow = run(line).out
    assert max(map(len, narrow.splitlines())) <= 80
    assert set(NUMBER.findall(narrow)) == set(NUMBER.findall(wide))


def test_control_characters_are_spelt_out_in_csv():
    assert Table(["label"], [["\x1b[2J"]]).csv() == b"label\r\n\\x1b[2J\r\n"


def test_rows_may_be_any_iterable_and_numbers_stay_numbers():
    table = Table(["m", "value"], zip(["-1/2", "-x"], ["-1.500", "+2e-3"], strict=True))
    assert table.csv().split() == [b"m,value", b"'-1/2,-1.500", b"'-x,+2e-3"]
    assert Table(["r", "y"], np.ones((30, 2)), shown=10).text().count("1   1") == 10


def test_the_screen_has_the_digits_of_a_format_and_csv_all():
    for table in (
        Table(["g"], [[2 / 3]], formats={"g": ".3f"}),
        Table(["quantity", "value"], [("g", 2 / 3)], formats={"g": ".3f"}),
    ):
        assert table.text().endswith("0.667") and repr(2 / 3).encode() in table.csv()
