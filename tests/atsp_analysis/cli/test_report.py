import csv
from pathlib import Path

import atsp_analysis

PLUGIN = """
from dataclasses import dataclass
from atsp_analysis import hookimpl
@dataclass(frozen=True)
class Twice:
    twice: float
def twice(state, latex: str = "", format: str = "", isodata: str = ""):
    'Two times J.'
    return Twice(2.0 * state.j + len(latex + format + isodata))
@hookimpl
def atsp_post_processors():
    return {"twice": twice}
"""


def with_plugin(line):
    Path("mine.py").write_text(PLUGIN)
    Path("p.toml").write_text('[plugins.mine]\npath = "mine.py"')
    return f"{line} --plugins p.toml"


def rows(path):
    return list(csv.reader(Path(path).read_text().splitlines()))


def test_a_third_partys_numbers_become_a_table_of_levels_and_a_plot(run):
    done = run(with_plugin("twice example:c3_2s2p_dirac --csv a.csv -o out --plot a.svg"))
    assert [line.split() for line in done.out.splitlines()[::4]] == [
        ["state", "name", "J", "parity", "twice"],
        ["4", "2s.2p_3P", "2", "odd", "4"],
    ]
    assert rows("a.csv")[::3] == [
        ["state", "quantity", "value", "name", "J", "parity"],
        ["3", "twice", "2.0", "2s.2p_1P", "1", "odd"],
    ]
    assert rows("out/c3_2s2p_dirac_3.csv")[1] == rows("a.csv")[3][1:]
    assert Path("a.svg").read_text().count(r"{}^{3}P^{\circ}") == 3


def test_a_plugin_keeps_an_option_that_a_newer_flag_has(run):
    done = run(with_plugin("twice example:c3_2s2_dirac --latex a --format b --isodata c --json"))
    assert done.json()["states"][0]["twice"] == 3


def test_help_groups_the_commands(run):
    groups = [text.split() for text in run(with_plugin("--help")).out.split("\n\n")]
    assert ["From", "the", "plugin", "mine:", "twice", "Two", "times", "J."] in groups
    assert "lifetimes" in next(words for words in groups if words[0] == "Lines:")


def test_long_results_keep_a_section_for_each_state(run):
    assert run("density example:c3_2s2p_dirac --latex a.tex").out.count("State ") == 4
    assert Path("a.tex").read_text().count(r"2p\;{}^{1}P^{\circ}_{1}") == 1


def test_latex_holds_the_table_of_the_levels(run):
    run("lande example:c3_2s2p_dirac --state 4 --latex g.tex")
    row = r"$4$ & $\mathrm{2s\,2p\;{}^{3}P^{\circ}_{2}}$ & $2$ & odd & $1.501040$ \\"
    assert row in Path("g.tex").read_text()


def test_json_says_what_made_it(run, boron):
    about = run("similarity B --vectors B.l --to atom:B --json").json()["about"]
    assert about == {"version": atsp_analysis.__version__, "files": ["B", "B.l", "atom:B"]}
    assert run("--version").out.split() == ["atsp-analysis", about["version"]]


def test_normalize_reaches_the_other_wave_function(run, boron):
    Path("half.l").write_text(Path("B.l").read_text().replace(" 0.9", " 0.5", 1))
    line = "similarity atom:B --to B --to-vectors half.l"
    assert "--normalize" in run(line).err and run(f"{line} --normalize").status == 0


def test_one_command_does_not_overwrite_anothers_table_in_silence(run):
    lines = "lande", "lande", "information", "nucleus"
    warned = ["holds another table" in run(f"{line} atom:H -o out").err for line in lines]
    assert warned == [False, False, True, True]


def test_latex_holds_the_longest_of_several_tables(run):
    run("momentum atom:H --latex m.tex")
    text = Path("m.tex").read_text()
    assert "Compton profile" in text and "entropy" not in text
