import csv
from pathlib import Path

import pytest

from atsp_analysis import AtspError, AtspWarning, analyze, read
from tests.builders import DATA

IRON = DATA / "composition/fe13_2p5"


def test_one_state_gives_a_result_and_several_a_list():
    levels = read("example:c3_2s2p_dirac")
    results = analyze(levels, "composition", top=2)
    assert results[2] == analyze(levels[2], "composition", top=2)
    assert [len(result.configurations) for result in results] == [2] * 4
    assert results[2].named.name.formula == r"\mathrm{2s\,2p\;{}^{1}P^{\circ}}"
    assert [(table.keys, table.detail) for table in results[2].tables()] == [(0, False), (1, True)]


def test_a_name_depends_neither_on_top_nor_on_state(run):
    every = run(f"composition {IRON} --top 9 --json").json()["states"]
    other = next(s for s in every if s["named"] != s["components"][0])
    (alone,) = run(f"composition {IRON} --top 1 --state {other['index']} --json").json()["states"]
    assert alone["name"] == other["name"] == alone["named"]["name"]
    assert alone["named"]["weight"] < alone["components"][0]["weight"]

    result = analyze(read(IRON).state(other["index"]), "composition", top=1)
    assert [row[0] for row in result.tables()[0].rows] == [result.components[0].name, result.name]


def test_weight_without_components_gets_one_warning():
    levels = read(DATA / "grasp/ghi_shells/ghi_shells")
    with pytest.warns(AtspWarning, match="beyond f .* weight") as warnings:
        first, *_ = analyze(levels, "composition", top=10**4)
    assert len(warnings) == 1
    assert first.components[0].coefficient == pytest.approx(-0.12558169, abs=1e-8)  # jj2lsj
    resolved = sum(component.weight for component in first.components)
    assert resolved == pytest.approx(levels[0].norm - first.unresolved, abs=1e-12)
    assert first.unresolved > 0.01


@pytest.mark.parametrize("top", [0, -1, 2.5, None])
def test_top_is_a_whole_number_of_at_least_one(top):
    with pytest.raises(AtspError, match="at least 1"):
        analyze(read("example:be_hf"), "composition", top=top)


def test_states_of_atsp2k_are_written_as_one_table(run):
    assert run("composition example:o4_3p_bp --state 1 --top 2 -o out").err == ""
    (path,) = Path("out").iterdir()
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert (path.name, [row["state"] for row in rows]) == ("o4_3p_bp.csv", list("11223344"))
    assert (rows[1]["J"], rows[1]["component"]) == ("2", "1s(2).2p.3d_3P")
    assert float(rows[1]["coefficient"]) == -0.03289881  # as in the file
