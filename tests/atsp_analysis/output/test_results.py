import copy
import csv
import pickle
from dataclasses import asdict, dataclass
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
        ("momentum", ["distribution", "compton"]),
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


def test_other_lines_on_the_axes_leave_the_range_alone():
    result, ax = analyze(read("example:o4_3p_bp")[0], "density"), Figure().add_subplot()
    ax.axvline(10)
    ax.plot([], [])
    assert result.plot(ax).get_xlim() == result.plot(Figure().add_subplot()).get_xlim()


@pytest.mark.parametrize("source", ["li_common_2p", "c3_2s2p_dirac"])
def test_every_result_is_a_value(run, source):
    state = read(f"example:{source}")[-1]
    nucleus, other = {"spin": 1.5, "mu": 1}, {"to": state}
    options = {"hyperfine": nucleus, "hyperfine-coupling": nucleus, "compare": other}
    options["natural-basis"] = {"partial": True}
    options["transition"] = {"to": "example:" + source.replace("2s2p", "2s2").replace("2p", "2s")}
    options["lifetimes"] = options["transition"]
    options["sublevels"], options["pattern"] = nucleus, nucleus | options["transition"]
    for entry in run("plugins --json").json()["post_processors"]:
        result = analyze(state, entry["name"], **options.get(entry["name"], {}))
        assert result == copy.deepcopy(result) == pickle.loads(pickle.dumps(result)), entry["name"]
        assert asdict(result).keys() >= result.to_dict().keys()
    assert analyze(state, "density") != analyze(read("example:be_hf")[0], "density")


def test_a_field_may_have_the_name_of_a_method():
    @dataclass(frozen=True)
    class Named(Result):
        x: list
        data: list = None

    Named([1, 2], [3, 4]).to_csv("a.csv")
    assert Path("a.csv").read_text().split() == ["x,data", "1,3", "2,4"]
