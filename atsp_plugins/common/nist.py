"""An export of NIST's levels, in its tab or CSV form, also after a spreadsheet has saved it."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from atsp_analysis import AtspError, decode_text, read_bytes
from atsp_analysis.constants import HARTREE_IN_EV, HARTREE_IN_INVERSE_CM

_IN_INVERSE_CM = {
    **dict.fromkeys(["cm1", "1cm"], 1.0),  # by the letters and digits of cm-1, cm^-1 or 1/cm
    "ev": HARTREE_IN_INVERSE_CM / HARTREE_IN_EV,
    **dict.fromkeys(["ry", "ryd", "rydberg"], HARTREE_IN_INVERSE_CM / 2),
    "hartree": HARTREE_IN_INVERSE_CM,
}
_NEEDED = "Term", "J", "Level"
_READ = "configuration", "term", "j", "prefix", "level", "suffix"
_LEVEL_HEAD = re.compile(r"level[\W_]+(?:in )?(.*)")
# Marks may stand in the cell of the energy itself, as in [386241.0]+x?
_ENERGY = re.compile(r"([\[( ]*)(\d(?:[\d.,'\u2019\s]*[\d.,])?(?:[eE][-+]?\d+)?)(.*)")
_SUFFIX = re.compile(r"(?:[\])?†*& ]|[a-z]|\+[a-zA-Z]\d?)*")
_HIGHEST_J = 40  # more is a spreadsheet's count of days
_L_LETTERS = "SPDFGHIKLMNOQRTUV"


@dataclass(frozen=True)
class Row:
    """One observed level."""

    line: int  # in the file, from 1
    configuration: str
    term: str
    j: Fraction
    energy: float  # 1/cm
    offset: str  # such as +x, if an unknown amount must be added to the energy
    marks: str  # NIST's brackets, question marks and letters, with the offset

    @property
    def odd(self) -> bool:
        return "*" in self.term or "°" in self.term

    @property
    def ls(self) -> tuple[int, Fraction] | None:
        """L and S, if the term is in LS coupling."""
        return ls_term(self.term)


class _Cells(NamedTuple):
    line: int
    configuration: str
    term: str
    j: str
    prefix: str
    level: str
    suffix: str


class _Fault(Exception):
    """A line's number, and the cause."""


def ls_term(text: str) -> tuple[int, Fraction] | None:
    """L and S of a term such as `3P*` or `b 2F2`."""
    found = re.fullmatch(rf"(?:[a-z] ?)?(\d+)([{_L_LETTERS}])[\dA*°? ]*", text)
    return (_L_LETTERS.index(found[2]), Fraction(int(found[1]) - 1, 2)) if found else None


def read_levels(path: Path) -> list[Row]:
    """The levels that have an energy and a J, in the file's order. A row may hold several."""
    lines = decode_text(read_bytes(path, max_bytes=2**26, text=True)).split("\n")
    if not (found := _heading(lines)):
        raise AtspError(
            f"{path}: this is no export of NIST's levels in the tab or CSV form: "
            "no line names the columns Term, J and Level"
        )
    start, separator, heads = found
    try:
        names, unit = _columns(heads, start)
        table = list(_table(lines, start, separator, names))
        rows = list(_rows(table, unit, separator))
        _refuse_lost_terms(rows)
    except _Fault as fault:
        raise AtspError(f"{path}, line {fault.args[0]}: {fault.args[1]}") from None
    return rows


def _plain(cell: str) -> str:
    """Without the ="..." of the CSV form, or the ' with which a spreadsheet keeps text."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    return text.lstrip("='").strip('" ')


def _heading(lines: list[str]) -> tuple[int, str, list[str]] | None:
    """The number, separator and heads of the first line that names two of the known columns."""
    for number, line in enumerate(lines, 1):
        for separator in "\t;,":
            heads = [_plain(head).lower() for head in line.lstrip("#").split(separator)]
            if len({_column_of(head) for head in heads} & set(_READ)) > 1:
                return number, separator, heads
    return None


def _column_of(head: str) -> str:
    return "level" if _unit_of(head) in _IN_INVERSE_CM or head.startswith("level (") else head


def _unit_of(head: str) -> str:
    named = _LEVEL_HEAD.fullmatch(head)
    return re.sub(r"[\W_]", "", named[1]) if named else ""


def _columns(heads: list[str], line: int) -> tuple[list[str], float]:
    """The name of each column, and the unit of the energies in 1/cm."""
    names = list(map(_column_of, heads))
    if missing := [name for name in _NEEDED if name.lower() not in names]:
        raise _Fault(line, f"the table of levels has no column {missing[0]}")
    if twice := [head for head in heads if _column_of(head) in _READ and heads.count(head) > 1]:
        raise _Fault(line, f"two columns are named {twice[0]!r}")
    if (unit := _unit_of(heads[names.index("level")])) not in _IN_INVERSE_CM:
        raise _Fault(line, "the column Level needs its unit: (cm-1), (eV), (Ry) or (Hartree)")
    # Of energies in several units, the first counts.
    return ["" if name in names[:k] else name for k, name in enumerate(names)], _IN_INVERSE_CM[unit]


def _table(lines: list[str], start: int, separator: str, names: list[str]) -> Iterator[_Cells]:
    """The rows below the heading that have an energy and a decided J."""
    for number, record in _records(lines, start, separator):
        cells = list(map(_plain, record))
        by_name = dict(zip(names, cells, strict=False))
        row = _Cells(number, *(by_name.get(name, "") for name in _READ))
        is_remark = cells[0].startswith("#") or row.j.lower() == "j"  # or the heading once more
        if is_remark or not row.j.strip("-") or "or" in row.j:
            continue
        if any(cells[len(names) :]):
            raise _Fault(number, f"there are more cells than the {len(names)} columns")
        if row.prefix.strip("[( "):
            raise _Fault(number, f"the prefix {row.prefix!r} is none of NIST's brackets")
        if row.level.strip("-"):
            yield row


def _records(lines: list[str], start: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """With the number of the line on which each begins."""
    body = (f"{line}\n" for line in lines[start:])
    reader, number = csv.reader(body, delimiter=separator, skipinitialspace=True), start + 1
    try:
        for record in reader:
            if any(_has_swallowed_others(cell, separator) for cell in record):
                raise _Fault(number, "a quotation mark is not closed")
            if record:
                yield number, record
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise _Fault(number, str(error)) from None


def _has_swallowed_others(cell: str, separator: str) -> bool:
    """It then holds a stray quotation mark, the next row, or the end of the file."""
    has_stray_mark = separator in cell and cell.count('"') % 2 == 1
    return has_stray_mark or cell.partition("\n")[2].count(separator) > 1 or cell.endswith("\n")


def _rows(table: list[_Cells], unit: float, separator: str) -> Iterator[Row]:
    parts = list(map(_energy_parts, table))
    energies = _numbers([number for number, _ in parts], table, separator)
    whole_j = any(re.fullmatch(r"\d+(,0)?", cells.j) for cells in table)
    seen = set()
    for cells, energy, (_, marks) in zip(table, energies, parts, strict=True):
        if cells.configuration and cells[1:] in seen:  # two exports that overlap
            continue
        seen.add(cells[1:])
        offset = "".join(re.findall(r"\+\w\d?", marks))
        for j in _j_values(cells, whole_j):
            yield Row(cells.line, cells.configuration, cells.term, j, energy * unit, offset, marks)


def _energy_parts(cells: _Cells) -> tuple[str, str]:
    """The number, and its marks."""
    found = _ENERGY.fullmatch(cells.level)
    if not found or not _SUFFIX.fullmatch(found[3]):
        raise _Fault(cells.line, f"the level {cells.level!r} is no energy")
    if not _SUFFIX.fullmatch(cells.suffix):
        cause = "a spreadsheet may have taken +x for a formula, or a comma has split the energy"
        raise _Fault(cells.line, f"the suffix {cells.suffix!r} is none of NIST's marks; {cause}")
    marks = cells.prefix + found[1] + found[3] + cells.suffix
    return re.sub(r"['\u2019\s]", "", found[2]), marks.replace(" ", "")


def _numbers(texts: list[str], table: list[_Cells], separator: str) -> list[float]:
    """The whole column decides between a decimal point and a decimal comma."""
    by_point, by_comma = ([_number(text, *marks) for text in texts] for marks in (".,", ",."))
    if None in by_point and None in by_comma:
        cells = table[max(by_point.index(None), by_comma.index(None))]
        cause = "is no number with the decimal mark of the lines above it"
        raise _Fault(cells.line, f"the level {cells.level!r} {cause}")
    is_nists_own = separator != ";" and "," not in "".join(texts)
    if None not in by_point + by_comma and by_point != by_comma and not is_nists_own:
        cells = next(row for row, a, b in zip(table, by_point, by_comma, strict=True) if a != b)
        cause = "may hold a decimal mark or a mark for thousands; write the lowest level as"
        raise _Fault(cells.line, f"the level {cells.level!r} {cause} 0.0 or 0,0 to say which")
    return [x for x in (by_comma if None in by_point else by_point) if x is not None]


def _number(text: str, decimal: str, thousands: str) -> float | None:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands}]\d\d\d)+"
    if not re.fullmatch(rf"(?:{whole})(?:[{decimal}]\d*)?(?:[eE][-+]?\d\d?)?", text):
        return None
    return float(text.replace(thousands, "").replace(decimal, "."))


def _j_values(cells: _Cells, whole_j: bool) -> list[Fraction]:
    """4,5 is two levels among whole J, and 9/2 with a decimal comma among half-integers."""
    text = re.sub(r"[?()]", "", cells.j)
    if re.fullmatch(r"\d+,0+" if whole_j else r"\d+,(5|0)0*", text):
        text = text.replace(",", ".")
    values = []
    for part in map(str.strip, text.rstrip(",").split(",")):
        # A spreadsheet writes 3/2 as 1.5, or as 1 1/2.
        known = re.fullmatch(r"\d+(\.[05]0*)?|\d*[13579]/2|\d+ +1/2", part)
        if not known or (j := sum(map(Fraction, part.split()), Fraction())) > _HIGHEST_J:
            advice = "if a spreadsheet has made a date of it, import the column as text"
            raise _Fault(cells.line, f"J is {cells.j!r}, and no value such as 2 or 3/2; {advice}")
        values.append(j)
    return values


def _refuse_lost_terms(rows: list[Row]) -> None:
    """A row without a term passes for even. NIST's web page names a term in its first row only."""
    if rows and not any(row.term for row in rows):
        raise _Fault(rows[0].line, "the column Term is empty, and so every parity unknown")
    pairs = [(a, b) for a, b in pairwise(rows) if a.term and a.line != b.line]
    if any((a.configuration, a.term) == (b.configuration, b.term) for a, b in pairs):
        return
    for above, row in pairs:
        if above.ls and all(above.ls) and not row.term and not row.configuration:
            cause = "the term is empty, and so the parity unknown; repeat the term in every row"
            raise _Fault(row.line, f"{cause}, as NIST's tab and CSV forms do")
