"""Which observed level each computed one is: by symmetry and rank, or as the user says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis import AtspError, Floats, pick_state, warn
from atsp_plugins.common.columns import Columns
from atsp_plugins.common.merging import Merged, first_few, warn_of_twins
from atsp_plugins.common.nist import Row, ls_term, read_levels
from atsp_plugins.common.states import Symmetry, energy_of, symmetry

_ORBITAL_LETTERS = "spdfghik"
_SHELL = re.compile(rf"(\d+)([{_ORBITAL_LETTERS}])(?:\(?(\d+))?")  # 2p, 2p3 or 2p(3)
_Levels = list[Row]  # that one state may stand for: a single one, or those of an LS term

# For items that have a field `match`
MATCH_COLUMNS: Columns = {
    "matched with": lambda item: described(item.match),
    "at (1/cm)": "match.energy:.3f",
    "in line": "match.line",
}


@dataclass(frozen=True)
class Level:
    """Which level a state is."""

    file: str
    state: int  # its number there
    name: Any  # the level's name
    label: str
    j: Fraction | None
    parity: str
    match: Row | None  # its row in the table of observed levels


def level_at(merged: Merged, place: int, match: Row | None) -> Level:
    s = merged.states[place]
    return Level(merged.files[place], s.index, s.name, s.label, s.j, s.parity, match)


def described(row: Row | None) -> str:
    """A row as the table has it, with its marks."""
    if row is None:
        return "nothing"
    return " ".join(filter(None, [row.configuration, row.term, row.marks])) or "(no term)"


def observed_intervals(rows: Sequence[Row | None]) -> Floats:
    """[a, b]: the observed energy of a above b in 1/cm. NaN unless both have the same offset."""
    energies = np.array([row.energy if row else np.nan for row in rows])
    offsets = np.array([row.offset if row else "" for row in rows])
    return np.where(offsets[:, None] == offsets, np.subtract.outer(energies, energies), np.nan)


def match_levels(
    merged: Merged, table: Path | None, overrides: Sequence[str] | None
) -> list[Row | None]:
    """The row of NIST's table for each state, or None. Ranks count over the whole of their files.

    An override is STATE=LINE, STATE=none or none=LINE. Those states and rows leave the ranking.
    """
    if table is None:
        if overrides:
            raise AtspError("--match needs the table of --observed")
        return [None] * len(merged.states)
    if not isinstance(table, PathLike):
        raise AtspError(f"observed must be the name of a file, not a {type(table).__name__}")
    whole, candidates = merged.whole_files(), _candidates(read_levels(table))
    found: dict[int, _Levels | None] = {}
    for text in overrides or ():
        try:
            found |= _overridden(str(text), whole, candidates, found)
        except AtspError as error:
            raise AtspError(f"{table}: --match {text}: {error}") from None
    ranked = [place for place in range(len(whole.states)) if place not in found]
    for place in sorted(ranked, key=lambda place: energy_of(whole.states[place])):
        waiting = candidates.get(symmetry(whole.states[place]))
        found[place] = waiting.pop(0) if waiting else None
    if not any(found.values()):
        raise AtspError(f"{table}: no row matches a level in parity and J; is it of another ion?")

    warn_of_twins(whole, ranked, f"the ranks that match the levels with {table} are off")
    used = {place: levels for place in range(len(merged.states)) if (levels := found[place])}
    _warn_of_other_names(table, whole, {place: used[place][0] for place in ranked if place in used})
    if gaps := [k for k, levels in used.items() if len(levels) < len(whole.states[k].levels)]:
        warn(f"{table} lacks a J of the terms {whole.titles(gaps)}, so their means are of the rest")
    rows = {place: _mean(levels) for place, levels in used.items()}
    return [rows.get(place) for place in range(len(merged.states))]


def _candidates(rows: list[Row]) -> dict[Symmetry, list[_Levels]]:
    """By rising energy, each row under its J, and the rows of each LS term under its L and S."""
    found: dict[Symmetry, list[_Levels]] = {}
    terms: dict[tuple[str, str], _Levels] = {}
    for row in rows:
        found.setdefault((row.odd, row.j), []).append([row])
        if row.ls:
            key = row.configuration.rstrip("?"), row.term.rstrip("?")
            if key not in terms or any(other.j == row.j for other in terms[key]):
                terms[key] = []
                found.setdefault((row.odd, row.ls), []).append(terms[key])
            if all(other.offset == row.offset for other in terms[key]):
                terms[key].append(row)
    return {key: sorted(several, key=_mean_energy) for key, several in found.items()}


def _mean_energy(levels: _Levels) -> float:
    weights = [float(2 * row.j + 1) for row in levels]
    first = levels[0].energy  # so that a single level keeps its energy to the last bit
    return first + float(np.average([row.energy - first for row in levels], weights=weights))


def _mean(levels: _Levels) -> Row:
    marks = "".join(dict.fromkeys(row.marks for row in levels))
    return replace(levels[0], energy=_mean_energy(levels), marks=marks)


def _overridden(
    text: str,
    whole: Merged,
    candidates: dict[Symmetry, list[_Levels]],
    settled: dict[int, _Levels | None],
) -> dict[int, _Levels | None]:
    """What one override settles. Its row is taken out of the candidates."""
    which, _, line = text.rpartition("=")
    if not which or not (line.isdecimal() or line == "none"):
        raise AtspError("write FILE:STATE=LINE, FILE:STATE=none or none=LINE")
    place = None if which == "none" else _place(which, whole)
    if place in settled:
        raise AtspError("that state has a match already")
    taken = None
    for key in candidates if place is None else [symmetry(whole.states[place])]:
        for levels in candidates.get(key, [])[:]:
            if any(str(row.line) == line for row in levels):
                candidates[key].remove(taken := levels)
    if taken is None and line != "none":
        wanted = "level" if place is None else "level of that state's parity and J, or term,"
        raise AtspError(f"line {line} holds no {wanted} that is still free")
    return {} if place is None else {place: taken}


def _place(which: str, whole: Merged) -> int:
    """Of FILE:STATE. A single file needs no name."""
    file, colon, state = which.rpartition(":")
    files = list(dict.fromkeys(whole.files))
    file = file.removeprefix("example:") if colon or files[1:] else files[0]
    if file not in files:
        raise AtspError(f"write FILE:STATE, where FILE is one of {', '.join(files)}")
    own = {s: place for place, s in enumerate(whole.states) if whole.files[place] == file}
    return own[pick_state(sorted(own, key=lambda s: s.index), state)]


def _warn_of_other_names(table: Path, whole: Merged, rows: dict[int, Row]) -> None:
    doubts = [
        f"{whole.title(place)} ({name}) gets line {row.line} ({described(row)})"
        for place, row in rows.items()
        if _disagree(name := whole.states[place].name, row)
    ]
    if doubts:
        cause = "by rank, a level gets a row of another term or configuration"
        warn(f"{table}: {cause}: {first_few(doubts, '; ')}; --match overrides that")


def _disagree(name: str, row: Row) -> bool:
    """Whether the LS terms or the open shells differ, as far as both are known."""
    terms = ls_term(name.rpartition("_")[2]), row.ls
    # NIST's parent terms stand in brackets between the shells.
    shells = _open_shells(name), _open_shells(re.sub(r"\.?\([^()]*\)", "", row.configuration))
    return any(None not in (ours, theirs) and ours != theirs for ours, theirs in (terms, shells))


def _open_shells(configuration: str) -> set[tuple[str, int]] | None:
    """Full shells are left out, since either side may keep them in its core."""
    found = set()
    for part in configuration.split("."):
        if not (shell := _SHELL.match(part)) or re.search("[-<, ]", part):
            return None
        n, letter, electrons = shell.groups("")
        if int(electrons or 1) < 4 * _ORBITAL_LETTERS.index(letter) + 2:
            found.add((n + letter, int(electrons or 1)))
    return found
