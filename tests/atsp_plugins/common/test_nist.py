from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from atsp_analysis import AtspError
from atsp_plugins.common.nist import read_levels

# Rows of B I from the NIST Atomic Spectra Database
ROWS = [
    ["Configuration", "Term", "J", "Prefix", "Level (cm-1)", "Suffix"],
    ["2s2.2p", "2P*", "1/2", "", "0.0000", ""],
    ["2s2.2p", "2P*", "3/2", "", "15.287", ""],
    ["2s.2p2", "4P", "5/2", "", "28658.40", "+x"],
    ["2s2.5p", "2P*", "1/2,3/2", "", "61433.59", ""],
    ["B II (2s2 1S<0>)", "Limit", "---", "", "66928.040", ""],
    ["2s.2p2", "2P", "1/2", "", "72522.90", ""],
    ["1s.(2S).2s2.2p.(1P*).4p", "", "1/2 or 3/2", "", "1625500", ""],
]
LEVELS = [
    (True, 0.5, 0.0, ""),
    (True, 1.5, 15.287, ""),
    (False, 2.5, 28658.4, "+x"),
    (True, 0.5, 61433.59, ""),
    (True, 1.5, 61433.59, ""),
    (False, 0.5, 72522.9, ""),
]


def text_of(separator, cell, end=""):
    rows = (separator.join(map(cell.format, row)) + end for row in ROWS[1:])
    return "\n".join([separator.join(ROWS[0]), *rows, ""])


TAB, CSV, SAVED = text_of("\t", '"{}"', "\t"), text_of(",", '"=""{}"""'), text_of(";", "{}")


def read(text, encoding="utf-8"):
    Path("b.txt").write_bytes(text.encode(encoding))
    return read_levels(Path("b.txt"))


def changed(text, *replacements):
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


FORMS = {
    "tab": TAB,
    "csv": CSV,
    "semicolons": SAVED,
    "decimal commas": changed(SAVED, ".", ","),
    "thousands": changed(SAVED, "28658.40", "28,658.40", "61433.59", "61 433.59"),
    "thousands by points": changed(SAVED, ".", ",", "28658", "28.658"),
    "exponents": changed(SAVED, "28658.40", "2.86584E+04"),
    "decimal J": changed(SAVED, ";3/2;", ";1.5;", ";5/2;", ";2,5;"),
    "mixed numbers": changed(SAVED, ";3/2;", ";1 1/2;"),
    "kept as text": changed(SAVED, ";3/2;", ";'3/2;", "+x", "'+x"),
    "marks in the cell": changed(SAVED, "28658.40;+x", "[28658.40]+x;"),
    "title and notes": f"sep=;\nLevels of B I\n\n{SAVED};;;;;\nFrom NIST\n",
    "exported twice": TAB + TAB,
    "other heads": changed(SAVED, "Term", " TERM ", "Level (cm-1)", "level [1/cm]"),
    "degree signs": changed(SAVED, "*", "°"),
    "a row without an energy": SAVED + "2s2.9s;2S;1/2;;;\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_levels(form):
    rows = read(FORMS[form].replace("\n", "\r\n"), "utf-16")
    assert [(row.odd, row.j, row.energy, row.offset) for row in rows] == LEVELS


@pytest.mark.parametrize(
    ("unit", "size"), [("eV", 8065.543937), ("Ry", 109737.3157), ("Hartree", 219474.6314)]
)
def test_units(unit, size):
    assert read(changed(TAB, "cm-1", unit))[1].energy == pytest.approx(15.287 * size, rel=1e-9)


def test_marks_are_kept_and_a_comma_parts_whole_j():
    rows = read("Term\tJ\tPrefix\tLevel (cm-1)\tSuffix\n1S\t0\t\t0\t\nz 3G*?\t4,5?\t[\t7.\t]a+y?")
    assert [(row.line, row.j, row.marks) for row in rows[1:]] == [(3, j, "[]a+y?") for j in (4, 5)]
    assert (rows[1].ls, rows[1].offset, rows[1].energy) == ((4, Fraction(1)), "+y", 7)


@given(st.integers(0, 10**10), st.sampled_from([".,", ",.", ". ", ",'"]), st.booleans())
def test_numbers_in_any_locale(hundredths, marks, grouped):
    text = format(hundredths / 100, ",.2f" if grouped else ".2f").translate(
        str.maketrans(".,", marks)
    )
    assert read(f"Term;J;Level (cm-1)\n1S;0;{text}")[0].energy == hundredths / 100


DATES = ["2-Mar", "03.Feb", "3/2/2025", "2025-03-02", "45718", "2/3", "3.2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((changed(SAVED, ";3/2;", f";{date};"), "line 3: J is .* date") for date in DATES),
        (changed(SAVED, "+x", "#NAME?"), "line 4: the suffix .* formula"),
        (changed(SAVED, "28658.40", "28658,40"), "line 4: .* decimal mark"),
        (changed(SAVED, "28658.40", "28.658.40"), "line 4: .* decimal mark"),
        (changed(SAVED, "15.287", "-15.287"), "line 3: .* no energy"),
        (changed(SAVED, "15.287", "n/a"), "line 3: .* no energy"),
        (changed(SAVED, ";;15.287", ";15.287"), "line 3: the prefix"),
        (changed(SAVED, "15.287;", "15.287;;7"), "line 3: there are more cells"),
        (changed(SAVED, ";", ",", "15.287", "15,287"), "line 5: the prefix|line 3: the suffix"),
        ("Term;J;Level (cm-1)\n1S;0;0\n1P*;1;52,367", "line 3: .* thousands"),
        (changed(SAVED, "2s2.2p;2P*;3/2", ";;3/2", "1/2,3/2", "1/2"), "line 3: the term is empty"),
        ("Term;J;Level (cm-1)\n;0;0", "line 2: the column Term is empty"),
        (changed(TAB, '"4P"', '"4P'), "line 4: a quotation mark"),
        (changed(SAVED, "4P", '"4P'), "line 4: a quotation mark"),
        (TAB[: TAB.index("15.287") + 2], "line 3: a quotation mark"),
        (changed(TAB, "\tJ\t", "\tg\t"), "line 1: .* no column J"),
        (changed(TAB, "Prefix", "J"), "line 1: two columns"),
        (changed(TAB, "cm-1", "K"), "line 1: .* needs its unit"),
        ("Atomic number:\n6.0\n", "b.txt: this is no export"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(text, message):
    with pytest.raises(AtspError, match=message):
        read(text)
