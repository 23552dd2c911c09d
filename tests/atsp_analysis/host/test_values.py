import sys
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Literal, NewType

import numpy as np
import pytest

from atsp_analysis import (
    AtspError,
    AtspWarning,
    Wavefunction,
    analyze,
    hookimpl,
    read,
    register_plugin,
    save,
)


class Unit(Enum):
    bohr = 1
    angstrom = "A"


@dataclass(frozen=True)
class Got:
    value: object


def got(text, default=None, **annotation):
    def echo(state, x=default):
        return Got(x)

    echo.__annotations__ = annotation
    register_plugin(SimpleNamespace(atsp_post_processors=hookimpl(lambda: {"echo": echo})), "echo")
    return analyze(read("atom:H")[0], "echo", x=text).value


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (Unit, "Angstrom", Unit.angstrom),
        (Unit | None, "1", Unit.bohr),
        (list[Unit], "A,bohr", [Unit.angstrom, Unit.bohr]),
        (Literal["m", "M"], "M", "M"),
        (tuple[str, int], "2p,3", ("2p", 3)),
        (tuple[float], "1,2", (1.0, 2.0)),
        (set[int], "1 1", {1}),
        (NewType("Width", float), "2", 2.0),
        (Annotated[int, "a count"] | None, "2", 2),
        (complex, "1-2j", 1 - 2j),
        (list[bool], "true,False,YES,no,1,0", [True, False] * 3),
        (float, "\u22126.94D-02", -0.0694),
        (Fraction, "\u22123/2", Fraction(-3, 2)),
        (int, "\u20132", -2),
        (str, "3d-1", "3d-1"),
    ],
)
def test_text_gets_the_type_of_the_annotation(kind, text, value):
    assert repr(got(text, x=kind)) == repr(value)


@pytest.mark.parametrize(
    ("default", "text", "value"),
    [
        ((0, 2), "0,4", (0, 4)),
        ((0, 2), "0.5", (0.5,)),
        (["1s"], "2p,3s", ["2p", "3s"]),
        ((), "1", (1.0,)),
        (Unit.bohr, "A", Unit.angstrom),
        (Fraction(1, 2), "3/2", Fraction(3, 2)),
        (None, "1s", "1s"),
    ],
)
def test_or_else_that_of_the_default(default, text, value):
    assert repr(got(text, default)) == repr(value)


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (tuple[float, float, float], "1,2", "a list of 3"),
        (Unit, "fm", "one of bohr, angstrom"),
        (float, "0,6438", "a number"),
    ],
)
def test_other_text_is_refused(kind, text, cause):
    with pytest.raises(AtspError, match=f"x must be {cause}"):
        got(text, x=kind)


@pytest.mark.parametrize("kind", [np.ndarray, list[dict], dict[str, int] | None])
def test_a_type_that_text_cannot_give_is_named(kind):
    with pytest.warns(AtspWarning, match="the type of x"):
        got("1", x=kind)
    assert got([1], x=kind) == [1]


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs the type statement")
def test_an_alias():
    exec("type Powers = list[float]", names := {})
    assert got("1,2", x=names["Powers"]) == [1.0, 2.0]


def test_a_list_of_names_is_not_cut_within_a_name():
    Path("a, b").mkdir()
    for stem in "1s,point", "1s", "a, b/2s":
        save(read("atom:H"), stem)
    found = got("1s,point, 1s,a, b/2s,", x=list[Wavefunction])
    assert [one.name for one in found] == ["1s,point", "1s", "2s"]


def test_a_repeated_list_adds_up_and_another_option_says_what_it_drops(run):
    done = run("form-factor atom:H --s 0 --s 0.1,0.2 --json")
    assert (done.json()["states"][0]["s"], done.err) == ([0, 0.1, 0.2], "")
    done = run("similarity atom:H --to atom:Li --to atom:He --json")
    assert "atom:He is used and atom:Li is not" in done.err
    assert done.json()["about"]["files"] == ["atom:H", "atom:He"]


def test_a_repeated_pair_is_replaced_and_not_lengthened(run):
    Path("window.py").write_text(
        "from dataclasses import make_dataclass\n"
        "from atsp_analysis import hookimpl\n"
        "def window(state, edges: tuple[float, float] = (0, 1)):\n"
        "    return make_dataclass('Window', ['edges'])(edges)\n"
        "@hookimpl\n"
        "def atsp_post_processors():\n"
        "    return {'window': window}\n"
    )
    Path("plugins.toml").write_text('[plugins.window]\npath = "window.py"\n')
    done = run("window atom:H --edges 1,2 --edges 3,4 --json --plugins plugins.toml")
    assert done.json()["states"][0]["edges"] == [3, 4]
    assert "3,4 is used and 1,2 is not" in done.err
