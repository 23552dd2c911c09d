"""A third party's results of many shapes, in the table of levels, in LaTeX and in plots."""

import io
from dataclasses import dataclass, make_dataclass
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

from atsp_analysis import Result, Table, read
from atsp_analysis.cli.picture import picture
from atsp_analysis.output.latex import latex
from atsp_analysis.output.level_table import level_table

LEVELS, TERM = "example:c3_2s2p_dirac", "example:li_common_2p"  # J = 0, 1, 1, 2; and 2P


def fields(**values):
    return make_dataclass("Mine", list(values), bases=(Result,), frozen=True)(**values)


@dataclass(frozen=True)
class Own:
    _own: tuple

    def tables(self):
        return self._own


def of_each(source, make):
    return [(state, make(state)) for state in read(source)]


def beyond_the_names(table):
    return [row[table.columns.index("J") :] for row in table.rows]


@pytest.fixture
def drawn(monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def draw(source, make):
        picture(of_each(source, make), "png")
        return figures[-1]

    return draw


@pytest.mark.parametrize("key", [str, Fraction, float])
def test_a_dict_by_j_has_one_column_for_each_quantity(key):
    def make(state):
        return fields(by={key(j): fields(g=float(2 * j)) for j in state.levels if j}, n=7)

    table = level_table(of_each(LEVELS, make))
    cells = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    assert sorted(table.columns[table.keys :]) == ["by g", "n"]
    assert [(int(row["J"]), row["by g"], row["n"]) for row in cells] == [
        (0, None, 7), (1, 2, 7), (1, 2, 7), (2, 4, 7),
    ]  # fmt: skip
    term = beyond_the_names(level_table(of_each(TERM, make)))
    assert term == [["1/2", "odd", 1, 7], ["3/2", "odd", 3, None]]


@pytest.mark.parametrize("ranks", [{0: 5.0, 1: 6.0, 2: 7.0}, {"0": 5.0, "2": 7.0}])
def test_a_dict_by_rank_is_not_taken_for_one_by_j(ranks):
    table = level_table(of_each("atom:O", lambda _: fields(k=ranks)))  # 3P has J = 0, 1, 2
    assert beyond_the_names(table) == [[None, "even", *ranks.values()]]


@pytest.mark.parametrize("j", [2.5, [7, 8]])
def test_a_quantity_called_j_does_not_replace_that_of_the_level(j):
    table = level_table(of_each(LEVELS, lambda _: fields(J=j)))
    assert [row[2] for row in table.rows if row[0]] == [0, 1, 1, 2]
    assert table.rows[0][-1] == np.ravel(j)[0]


def test_tables_of_levels_are_joined_by_j_and_not_by_position():
    tables = Table(["J", "g"], [("1/2", 1.0), ("3/2", 3.0)]), Table(["J", "B"], [(1.5, 30.0)])
    table = level_table(of_each(TERM, lambda _: Own(tables)))
    assert beyond_the_names(table) == [["1/2", "odd", 1, None], ["3/2", "odd", 3, 30]]


@pytest.mark.parametrize("kind", [int, np.float32, np.array, Fraction, "{:.2f}".format])
def test_numbers_of_any_type_are_drawn_by_level(drawn, kind):
    (ax,) = drawn(LEVELS, lambda state: fields(x=kind(3 * state.index), word="j", flag=True)).axes
    assert ax.lines[0].get_xydata().tolist() == [[3, 0], [6, 1], [9, 2], [12, 3]]


def test_a_complex_number_is_shown_short_and_drawn_in_two_parts(drawn):
    axes = drawn(TERM, lambda _: fields(z=1 + 2j)).axes
    assert [(ax.get_xlabel(), *ax.lines[0].get_xdata()) for ax in axes] == [
        ("Re z", 1), ("Im z", 2),
    ]  # fmt: skip
    table = Table(["a", "b"], [(1 / 3 + 1j, np.array(1 / 3))])
    assert table.cells(table.rows) == [["0.3333333+1j", "0.3333333"]]


def test_every_row_under_a_level_is_drawn_at_that_level(drawn):
    def make(state):
        return Own((Table(["w"], [(state.index + 0.25,), (state.index + 0.5,)], keys=0),))

    points = drawn(LEVELS, make).axes[0].lines[0].get_xydata().tolist()
    assert points == [[k + 1 + x, k] for k in range(4) for x in (0.25, 0.5)]


def test_quantities_that_differ_from_state_to_state_never_become_too_many_to_plot(drawn):
    figure = drawn(LEVELS, lambda s: fields(w={f"{s.index}{k}": 1.0 for k in "abcdef"}))
    assert figure.get_suptitle() == "The first 8 of 24 quantities"


def test_a_state_with_an_empty_array_does_not_stop_the_plot(drawn):
    (ax,) = drawn(LEVELS, lambda state: fields(y=np.ones(3 * int(state.j != 2)))).axes
    assert len(ax.lines) == 3


@pytest.mark.parametrize(
    "more",
    [
        lambda ax, x: ax.scatter([0], [x]),
        lambda ax, x: ax.bar([0], [x]),
        lambda ax, x: ax.imshow([[x]]),
        lambda ax, x: ax.twinx().plot([0, x]),
    ],
)
def test_plots_that_differ_only_beside_their_curves_are_all_drawn(drawn, more):
    @dataclass(frozen=True)
    class Marked:
        x: int

        def plot(self, ax):
            ax.plot([[0, 1], [1, 0]])
            more(ax, self.x)

    assert sum(bool(ax.get_title()) for ax in drawn(LEVELS, lambda s: Marked(s.index)).axes) == 4


@pytest.mark.parametrize(
    ("r", "y"),
    [([2, 1, 3], [4, 5, 6]), ([2], [4]), ([1, 2, 3], [4, np.nan, 6]), ([1, 2], [None, 4])],
)
def test_a_function_of_r_that_no_spline_fits_is_drawn_as_it_is(r, y):
    (line,) = fields(r=r, y=y).plot(Figure().add_subplot()).lines
    np.testing.assert_array_equal(line.get_xydata().T, np.array([r, y], float))
    assert (line.get_marker() == "o") == (y != [4, 5, 6])  # lone points must be seen


def test_a_complex_array_gives_two_curves_and_text_none():
    result = fields(word=np.array(["1", "2"]), x=[Fraction(1, 2), 1], z=[1 + 2j, 3 + 4j])
    lines = result.plot(Figure().add_subplot()).lines
    assert {line.get_label(): line.get_xydata().tolist() for line in lines} == {
        "Re z": [[0.5, 1], [1, 3]],
        "Im z": [[0.5, 2], [1, 4]],
    }


def test_the_names_of_curves_stay_text():
    figure = Figure(layout="constrained")
    ax = fields(d={"$x_$": [0, 1], "$y^$\x1b": [1, 2]}).plot(figure.add_subplot())
    figure.savefig(io.BytesIO(), format="svg")
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"d \$x_\$", r"d \$y^\$\x1b")


def test_latex_sets_the_signs_that_physicists_type():
    text = latex(Table(["⟨r²⟩ ± 1 (\N{ANGSTROM SIGN})"], [("⁴S°₃",)])).decode()
    assert r"$\langle$r\textsuperscript{2}$\rangle$ $\pm$ 1 (Å) \\" in text
    assert r"\textsuperscript{4}S$^{\circ}$\textsubscript{3} \\" in text


def test_latex_spells_out_a_greek_letter_for_which_it_has_no_command():
    text = latex(Table(["λΛ\N{GREEK SMALL LETTER DIGAMMA}"], [])).decode()
    assert r"$\lambda$$\Lambda${[}U+03DD]" in text
