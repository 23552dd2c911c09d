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
}
_SYMBOLS = {  # of mathematics, by their names in Unicode
    "MICRO SIGN": r"\mu",
    "DEGREE SIGN": r"^{\circ}",
    "PLUS-MINUS SIGN": r"\pm",
    "MULTIPLICATION SIGN": r"\times",
    "MIDDLE DOT": r"\cdot",
    "MINUS SIGN": "-",
    "PRIME": "'",
    "RIGHTWARDS ARROW": r"\rightarrow",
    "PLANCK CONSTANT OVER TWO PI": r"\hbar",
    "MATHEMATICAL LEFT ANGLE BRACKET": r"\langle",
    "MATHEMATICAL RIGHT ANGLE BRACKET": r"\rangle",
}
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_GREEK = re.compile("(?![ος])[α-ω]|[ΓΔΘΛΞΠΣΦΨΩ]")  # those that LaTeX names  # noqa: RUF001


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
    if (name := unicodedata.name(character, "")) in _SYMBOLS:
        return f"${_SYMBOLS[name]}$"
    if script := _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0]):
        return f"{script}{{{_escaped(unicodedata.normalize('NFKC', character))}}}"
    if _GREEK.fullmatch(character):
        word = name.split()[-1].lower().replace("lamda", "lambda")  # Unicode's spelling
        return f"$\\{word.title() if character.isupper() else word}$"
    letter = unicodedata.normalize("NFC", character)  # the angstrom sign becomes the letter Å
    if max(letter) <= "\xff" and unicodedata.normalize("NFD", letter)[0].isascii():
        return letter
    return f"{{[}}U+{ord(character):04X}]"
