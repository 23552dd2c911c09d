import csv
from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from atsp_analysis import Wavefunction, analyze, read
from tests.builders import make_state
from tests.observed import C_III, nist_table
from tests.tables import row_of


def test_two_files_are_merged_by_energy_and_set_against_nist(run):
    done = run(f"levels example:c3_2s2p example:c3_2s2 --observed {nist_table(C_III)} --json")
    levels = done.json()["levels"]
    assert [(v["number"], v["file"], v["state"], v["j"], v["parity"]) for v in levels] == [
        (1, "c3_2s2", 1, "0", "even"),
        (2, "c3_2s2p", 4, "0", "odd"),
        (3, "c3_2s2p", 2, "1", "odd"),
        (4, "c3_2s2p", 1, "2", "odd"),
        (5, "c3_2s2p", 3, "1", "odd"),
    ]
    # biotr has the intercombination line at 1908.400 angstrom, for an infinite mass.
    assert levels[2]["excitation"] == pytest.approx(1e8 / 1908.400, abs=0.02)
    assert (levels[2]["energy"], levels[2]["observed"]) == (-36.300155130, 52390.75)
    assert levels[2]["difference"] == pytest.approx(9.16, abs=0.02)
    assert [v["g"] for v in levels] == pytest.approx([None, None, 1.5012, 1.5012, 1], abs=1e-4)


def test_the_leading_weights_are_those_of_the_vector():
    state = read("example:c3_2s2")[0]
    (level,) = analyze(state, "levels").levels
    assert (level.name, level.next_name) == ("1s(2).2s(2)_1S", "1s(2).2p(2)_1S")
    assert [level.next_weight, level.weight] == pytest.approx(sorted(state.coefficients**2)[-2:])


def test_one_state_keeps_its_place_in_the_file(run):
    (level,) = run("levels example:c3_2s2p --state 3 --json").json()["levels"]
    assert (level["number"], level["excitation"]) == (4, pytest.approx(51124.24, abs=0.01))


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("example:c3_2s2 example:be_hf", "Z = 6 and to Z = 4"),
        ("example:s_3p example:s_minus_2p", "16 and 17 electrons"),
        ("example:c3_2s2 example:c3_2s2p_dirac", "relativistic"),
    ],
)
def test_levels_that_are_not_of_one_ion_and_family_are_refused(names, cause, run):
    done = run(f"levels {names}")
    assert done.status == 1 and cause in done.err


def test_the_table_for_a_paper_fits_a_page(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    files = f"example:c3_2s2p example:c3_2s2 --observed {nist_table(C_III)}"
    matches, table = run(f"levels {files} --latex t.tex --csv t.csv").out.split("\n\n")
    assert "1s2.2s.2p 1P*" in matches and table.split()[-3:] == ["97.8", "1s(2).2p.3d_1P", "1.9"]
    assert (
        r"{}^{1}P^{\circ}_{1}}$ & $1$ & odd & $103501.47$ & $102352.04$"
        in Path("t.tex").read_text()
    )
    last = list(csv.DictReader(Path("t.csv").read_text().splitlines()))[-1]
    assert (last["observed (1/cm)"], last["in line"]) == ("102352.04", "6")


def test_the_diagram_of_41_levels_has_no_label_on_another():
    found, figure = (
        analyze(read("example:nd3_dirac"), "levels"),
        Figure((5.2, 3.9), layout="constrained"),
    )
    ax = found.plot(figure.add_subplot())
    figure.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for text in ax.texts]
    assert len(boxes) == 41 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    bars = [line.get_ydata()[0] for line in ax.lines if line.get_linewidth() == 1.2]
    assert sorted(bars) == [level.excitation for level in found.levels]


def test_each_value_stands_under_its_head_and_an_observed_level_gets_a_dot():
    csfs = [("2s(1) 3p(1)", "2S1 2P1 3P"), ("2p(1) 3s(1)", "2P1 2S1 3P")]
    upper = make_state(csfs, [0.8, -0.6], j=2, energy=-0.5)
    lower = make_state([("1s(2)", "1S0")], [1], j=0)
    table = nist_table("1s2 1S 0 0.0\n2s.3p 3P* 2 100000.0")
    found = analyze(Wavefunction([lower, upper]), "levels", observed=table)
    expected = {
        "energy (hartree)": -0.5,
        "excitation (1/cm)": 109737.31568,
        "g": 1.50115965,
        "weight": 0.64,
        "next weight": 0.36,
        "observed (1/cm)": 1e5,
        "difference (1/cm)": 9737.31568,
        "at (1/cm)": 1e5,
        "in line": 3,
    }
    assert row_of(found.data(), 1, expected) == pytest.approx(expected)
    dots = [line for line in found.plot(Figure().add_subplot()).lines if line.get_markevery()]
    assert [line.get_ydata()[1] for line in dots] == [0, 1e5]
