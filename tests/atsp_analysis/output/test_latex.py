from fractions import Fraction

import pytest

from atsp_analysis import Table
from atsp_analysis.model.names import Name
from atsp_analysis.output.latex import latex


def cell(value, **options):
    return latex(Table(["x"], [[value]], **options)).decode().splitlines()[-3].removesuffix(r" \\")


def test_a_whole_table():
    table = Table(
        ["line", "rho (bohr^-3)"],
        [("E1", -1.5e-6), ("M2", None)],
        "a\nb",
        formats={"rho (bohr^-3)": ".2e"},
    )
    assert latex(table).decode().splitlines()[1:] == [
        r"% a\nb",
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"line & rho (bohr$^{-3}$) \\",
        r"\midrule",
        r"E1 & $-1.50\times10^{-6}$ \\",
        r"M2 &  \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        (Name("2s(2).2p(3)_4S", True, Fraction(3, 2)), r"2s^{2}\,2p^{3}\;{}^{4}S^{\circ}_{3/2}"),
        (Name("4f(3)_4I1"), r"4f^{3}\;{}^{4}I"),
        (Name("4f(3)_2H1"), r"4f^{3}\;{}^{2}H1"),
        (Name("4f(7)8S.5d_9D.6s_10D"), r"4f^{7}({}^{8}S)\,5d({}^{9}D)\,6s\;{}^{10}D"),
    ],
)
def test_names_are_set_as_in_a_paper(name, formula):
    assert cell(name) == rf"$\mathrm{{{formula}}}$"


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        (Name("#3"), r"\#3"),
        (r"\input{a_b}%", r"\textbackslash{}input\{a\_b\}\%"),
        ("[1]--$&^", r"{[}1]-{}-\$\&\textasciicircum{}"),
        (
            "\N{GREEK SMALL LETTER LAMDA} \N{LATIN CAPITAL LETTER A WITH RING ABOVE} \u4e2d",
            "$\\lambda$ \xc5 {[}U+4E2D]",
        ),
        ("2s.2p_3P", r"2s.2p\_3P"),
    ],
)
def test_other_text_stays_text(text, escaped):
    assert cell(text) == escaped


def test_numbers():
    assert [cell(x) for x in (2.0, 1e22, "9.4%")] == ["$2$", r"$1\times10^{22}$", r"$9.4\%$"]
