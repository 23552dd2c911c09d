import csv
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from atsp_analysis import Result, Table, analyze, read


@dataclass(frozen=True)
class Mixed(Result):
    note: str
    j: Fraction
    nested: dict
    x: np.ndarray
    y: np.ndarray
    _hidden: int = 0


RESULT = Mixed("<b>", Fraction(3, 2), {1: {"z": 1j}}, np.arange(2.0), np.array([np.nan, 4]))


def test_any_dataclass_becomes_json_tables_and_csv():
    assert RESULT.to_dict() == {
        "note": "<b>",
        "j": "3/2",
        "nested": {"1": {"z": {"real": 0, "imag": 1}}},
        "x": [0, 1],
        "y": [None, 4],
    }
    assert "nested 1 z" in str(RESULT)
    assert "<td>&lt;b&gt;</td>" in RESULT._repr_html_()
    assert RESULT.plot(Figure().add_subplot()).get_xlabel() == "x"
    analyze(read("example:be_hf").states[0], "form-factor", s=[0]).to_csv("f.csv")
    rows = list(csv.reader(Path("f.csv").read_text().splitlines()))
    assert rows[0] == ["s (1/angstrom)", "f (electrons)"]
    assert float(rows[1][1]) == pytest.approx(4)


def test_users_text_stays_text():
    table = Table(["label", "value"], [("=1+1", -1.5), ("\x1b[2J{0}", np.float64(2))])
    assert table.csv().splitlines()[1] == b"'=1+1,-1.5"
    assert table.csv().endswith(b",2.0\r\n")
    assert r"\x1b[2J{0}" in table.text()


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("density", ["distribution", "orbitals", "occupations"]),
        ("multipoles", ["cut", "anisotropy", "radial"]),
        ("compare", []),
        ("form-factor", []),
        ("natural-basis", []),
    ],
)
def test_plots_take_and_return_labelled_axes(name, kinds):
    result = analyze(read("example:li_common_2p").states[0], name)
    for arguments in [[kind] for kind in kinds] or [[]]:
        ax = Figure().add_subplot()
        assert result.plot(ax, *arguments) is ax
        assert ax.has_data() and ax.get_xlabel() and ax.get_ylabel()


def test_the_radial_range_follows_the_atom():
    beryllium, oxygen = (
        analyze(read(f"example:{name}").states[0], "density").plot().get_xlim()[1]
        for name in ("be_n3", "o4_3p_bp")
    )
    assert 1.5 < oxygen < 3 < 5 < beryllium < 10
