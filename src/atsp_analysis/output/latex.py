"""A table as a LaTeX `tabular` with the rules of booktabs."""

import re
import unicodedata
from typing import Any

from atsp_analysis.base.text import printable
from atsp_analysis.model.names import Name
from atsp_analysis.output.tables import NUMBER, Table, is_text

_SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "[": "{[}",  # at the start of a row, these two would be taken for options of \\
    "*": "{*}",
    "\N{MICRO SIGN}": r"$\mu$",
}
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON)(\w+)|GREEK CAPITAL LETTER (DELTA|GAMMA|OMEGA)")


def latex(table: Table) -> bytes:
    """Names are set as in a paper, and numbers as mathematics. All other text stays text."""
    texts = [is_text([row[k] for row in table.rows]) for k, _ in enumerate(table.columns)]
    rows = [map(_cell, *both) for both in zip(table.rows, table.cells(table.rows), strict=True)]
    lines = [
        r"% Needs \usepackage{booktabs}",
        *([f"% {printable(table.title)}".replace("^^", "^ ^")] if table.title else []),
        rf"\begin{{tabular}}{{{''.join('l' if text else 'r' for text in texts)}}}",
        r"\toprule",
        " & ".join(map(_head, table.columns)) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join([*lines, ""]).encode()


def _cell(value: Any, text: str) -> str:
    if isinstance(value, Name) and value.formula:
        return f"${value.formula}$"
    if NUMBER.fullmatch(text):
        number = re.sub(r"[eE]\+?(-?)0*(\d+)", r"\\times10^{\1\2}", text.strip())
        return "$" + number.replace("%", r"\%") + "$"
    return _escaped(text)


def _head(head: str) -> str:
    """The powers of units are raised, as in bohr^-3."""
    pieces = re.split(r"(?<=\w)\^(-?[0-9]+)", printable(head))
    return "".join(f"$^{{{text}}}$" if k % 2 else _escaped(text) for k, text in enumerate(pieces))


def _escaped(text: str) -> str:
    return re.sub(r"(?<=[-`'!?])(?=[-`'])", "{}", "".join(map(_character, text)))  # no ligatures


def _character(character: str) -> str:
    """One that plain pdflatex does not know is spelt out."""
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, character)
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        word = greek[1].lower() if greek[1] else greek[2].title()
        return f"$\\{word.replace('lamda', 'lambda')}$"  # Unicode's spelling
    if ord(character) < 0x100 and unicodedata.normalize("NFD", character)[0].isascii():  # as in Å
        return character
    return f"{{[}}U+{ord(character):04X}]"
