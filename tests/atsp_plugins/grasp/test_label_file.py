from dataclasses import replace
from math import nan
from pathlib import Path

import pytest
from hypothesis import given

from atsp_analysis import AtspWarning, Wavefunction, analyze, read
from atsp_plugins.grasp.label_file import read_labels
from tests.builders import DATA, copy_example, make_state
from tests.damage import CHANGES, changed, swap

LABELS = Path("x.lsj.lbl")


@pytest.fixture(autouse=True)
def carbon():
    copy_example("c3_2s2p_dirac")


def written(levels, **options):
    return analyze(levels[0], "composition", **options).files("y")["y.lsj.lbl"].decode()


def test_the_file_is_that_of_jj2lsj_and_holds_every_level(run):
    assert run("composition x --state 3 --top 2 -o out").err == ""
    ours = [
        line[:43] if "%" in line else line for line in Path("out", LABELS).read_text().split("\n")
    ]
    theirs = [line[:43] if "%" in line else line for line in LABELS.read_text().split("\n")]
    assert [line for line in ours if "2p.3d_3P" not in line] == theirs  # it stops at 99%
    assert Path("out", LABELS).read_text().count("     100.000%\n") == 4


def test_the_naming_component_comes_first_even_if_it_is_not_the_largest():
    levels = read(DATA / "composition/fe13_2p5")
    LABELS.write_text(written(levels, top=1))
    assert [label for ((_, label),) in read_labels(LABELS).values()] == [s.name for s in levels]


def test_a_damaged_level_keeps_its_place():
    first, second, *others = read("x")
    levels = Wavefunction([first, replace(second, coefficients=second.coefficients * nan), *others])
    LABELS.write_text(written(levels))
    assert [level.label for level in read("x")] == ["2s.2p_3P", "#2", "2s.2p_1P", "2s.2p_3P"]


def test_levels_made_in_python_keep_the_columns():
    csfs = [("5g-(3)", "7/2"), ("5s(2) 5g-(1)", "0 7/2 7/2")]
    first = make_state(csfs, [1, 0], j="7/2", z=20.0, energy=None)
    levels = Wavefunction([first, replace(first, coefficients=[0.6, 0.8], energy=-123456.5)])
    with pytest.warns(AtspWarning, match="weight"):
        LABELS.write_text(written(levels))
    assert LABELS.read_text().splitlines()[1:] == [
        "  1  7/2     +                     nan       0.000%",
        "         0.00000000    0.00000000   #1",
        "  2  7/2     +        -123456.50000000      64.000%",
        "         0.80000000    0.64000000   5s(2).5g_2G",
    ]
    assert len(read_labels(LABELS)) == 2


@pytest.mark.parametrize(
    ("damage", "cause", "kept"),
    [
        (lambda data: b"", "is empty", 0),
        (lambda data: data[:54], "holds no level", 0),
        (lambda data: bytes(range(256)), "holds no level", 0),
        (lambda data: b"\x1f\x8b\x08" + data, "damaged", 0),
        (lambda data: data.replace(b"     -   ", b"         "), "line 2: expected", 0),
        (swap(b"0.99822814", b"0,99822814"), "line 5: expected", 3),
        (lambda data: data[:-45], "line 11: expected", 3),
    ],
)
def test_a_faulty_file_gets_one_warning(damage, cause, kept):
    LABELS.write_bytes(damage(LABELS.read_bytes()))
    with pytest.warns(AtspWarning, match=rf"x\.lsj\.lbl.*{cause}") as warnings:
        levels = read("x")
    assert (len(warnings), sum("#" not in level.label for level in levels)) == (1, kept)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"-36.", b"-37."),  # of the other mixing file
        lambda data: data.replace(b"\n", b"\r\n\r\n"),
        swap(b"   -36.258689861", b"*" * 16),
    ],
)
def test_a_sound_file_gets_none(change):
    LABELS.write_bytes(change(LABELS.read_bytes()))
    assert len(read_labels(LABELS)) == 4


@pytest.mark.filterwarnings("ignore::atsp_analysis.AtspWarning")
@given(CHANGES)
def test_no_damage_to_the_labels_is_an_error(changes):
    Path("y.lsj.lbl").write_bytes(changed(LABELS.read_bytes(), changes))
    assert len(read_labels(Path("y.lsj.lbl"))) <= 4
