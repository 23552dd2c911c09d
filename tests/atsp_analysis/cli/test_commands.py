import csv
from pathlib import Path

import numpy as np
import pytest


def test_the_default_output_is_a_short_table_and_nothing_is_written(run, tmp_path):
    done = run("density example:be_n3")
    assert "E = -14.654414586" in done.out and "444.3173273" in done.out
    assert "1.8147702142   +0.99451 2s  +0.10467 1s" in done.out
    assert done.out.count("\n") < 16
    assert not list(tmp_path.iterdir())


def test_listings(run):
    assert [s["j"] for s in run("states example:o4_3p_bp --json").json()["states"]] == list("2110")
    assert "-68.078970787" in run("states example:o4_3p_bp").out
    operators = {entry["name"]: entry for entry in run("plugins --json").json()["operators"]}
    assert (operators["r"]["parameters"], operators["r"]["origin"]) == (["power=1"], "bundled")
    assert "breit-pauli-reader" in run("plugins").out
    for example in run("examples --json").json()["examples"]:
        assert example["name"] in run("examples").out
        assert run(f"states {example['name']}").status == 0


def test_files_are_named_for_their_states(run):
    assert run("density example:be_n3 -o a/b").status == 0
    assert run("density example:o4_3p_bp --state 3 -o a/b").status == 0
    suffixes = "d", "plt", "matrix", "n", "nw"
    expected = {f"{stem}.{suffix}" for stem in ("be_n3", "o4_3p_bp_3") for suffix in suffixes}
    assert {path.name for path in Path("a/b").iterdir()} == expected


def test_csv_holds_every_state(run):
    run("lande example:o4_3p_bp --csv g.csv")
    rows = list(csv.DictReader(Path("g.csv").read_text().splitlines()))
    assert [(row["state"], row["J"]) for row in rows] == [("1", "2"), ("2", "1"), ("3", "1")]


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots_need_no_display_and_take_any_label(run, boron, kind, start):
    vectors = boron / "B.l"
    vectors.write_text(vectors.read_text().replace("2s(2).2p_2P", r"$\nonsense{$"))
    assert run(f"expect B radial-density --plot p.{kind}").status == 0
    assert Path(f"p.{kind}").read_bytes().startswith(start)


def test_expect_takes_its_words_in_any_arrangement(run, boron):
    lines = [
        "B r power=2 --json",
        "B --json r power=2",
        "B r --state 1 power=2 --json",
        "--csfs B.c --vectors B.l --orbitals B.w r power=2 --json",
    ]
    values = {run(f"expect {line}").json()["states"][0]["value"] for line in lines}
    assert len(values) == 1


def test_negative_fractions_are_values(run):
    assert (
        run("multipoles example:nd3_bp --state 4 --m -3/2 --json").json()["states"][0]["m"]
        == "-3/2"
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("densty B", "invalid choice"),
        ("density", "give the name"),
        ("density nothing", "nothing.c: no such file"),
        ("density example:be", "the examples are be_n3"),
        ("density B --state 2", "no state 2"),
        ("density B --sate 1", "unrecognized"),
        ("density B --plot p.jpg", ".png, .svg or .pdf"),
        ("density B --csv B.c", "B.c is an input"),
        ("compare condensed --to B --csv B.l", "B.l is an input"),
        ("lande example:be_hf --plot p.png", "no curve"),
        ("expect B", "the operators are"),
        ("expect B r power", "key=value"),
        ("expect B r power=1 power=2", "each parameter once"),
        ("expect B r power=two", "power must be a number"),
        ("expect B r power=nan", "power must be a number"),
        ("expect B r power=-3", "diverges"),
        ("expect B quadrupole --j 5/2", "only J = 1/2, 3/2"),
        ("hyperfine B --mu 1", "--spin"),
        ("hyperfine B --mu 1 --spin 0.7", "multiple of 1/2"),
        ("hyperfine B --mu 1 --spin 1/0", "spin must be"),
        ("transition B --multipole M4", "one of E1, E2, E3, M1, M2, M3"),
        ("form-factor B --s 0,x", "a list"),
        ("form-factor B --s -1", "from 0 to 100"),
        ("multipoles B --points 100000 -o out", "too large"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(run, boron, line, cause):
    before = {path: path.read_bytes() for path in boron.iterdir()}
    done = run(line)
    assert done.status and not done.out
    assert cause in done.err and done.err.count("\n") == 1
    assert {path: path.read_bytes() for path in boron.iterdir()} == before


def test_the_listings_hold_what_the_files_hold(run):
    _, row = run("states example:o4_3p_bp --state 3").out.splitlines()
    assert row.split()[0] == "3" and "_1P" in row
    (helium,) = (line for line in run("atoms").out.splitlines() if line.startswith("atom:He "))
    assert helium.endswith(" -2.861680")  # the Hartree-Fock limit
    assert run("states example:be_hf --json").json()["states"][0]["csfs"] == 1


def test_a_function_of_r_is_printed_beside_its_radii(run):
    lines = run("expect atom:H radial-density").out.splitlines()
    r, d = np.loadtxt(lines[-20:]).T
    np.testing.assert_allclose(d, 4 * r**2 * np.exp(-2 * r), atol=1e-5)
