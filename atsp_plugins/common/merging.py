"""The states of several files as the levels of one ion, and the slips that spoil such a union."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path

import numpy as np

from atsp_analysis import AtspError, Floats, State, check_pair, reduced_matrix_elements, warn
from atsp_plugins.common.one_electron import multipole_operator
from atsp_plugins.common.states import symmetry, with_siblings

_SAME_LEVEL = 0.5  # the overlap above which two states stand for one level


@dataclass(frozen=True)
class Merged:
    """Each state once, even that of a file which was read twice. A place counts in `states`."""

    states: list[State]
    files: list[str]  # of each state: see `file_names`
    chosen: list[int]  # the place of each state that was asked about
    others: list[int]  # and of each partner

    def title(self, place: int) -> str:
        """A state as messages and `--match` name it."""
        return f"{self.files[place]}:{self.states[place].index}"

    def titles(self, places: Iterable[int]) -> str:
        return first_few([self.title(place) for place in places])

    def pairs(self, places: Sequence[int], others: Sequence[int]) -> np.ndarray:
        """A mask [place, other place] that holds these."""
        mask = np.zeros((len(self.states),) * 2, bool)
        mask[np.ix_(places, others)] = True
        np.fill_diagonal(mask, False)
        return mask

    def whole_files(self) -> "Merged":
        """The same states in the same places, followed by the rest of their files."""
        return _merged(self.states, with_siblings(self.states))


def merge(chosen: Sequence[State], others: Sequence[State]) -> Merged:
    """Refuse states of two ions or two families, and warn of two Hamiltonians."""
    merged = _merged(chosen, others)
    for state in merged.states:
        check_pair(chosen[0], state)
    warn_of_two_hamiltonians(merged.states)
    return merged


def _merged(chosen: Sequence[State], others: Sequence[State]) -> Merged:
    given = [*chosen, *others]
    keys = [(own or s, s.index, s.energy) for s, own in zip(given, _inputs(given), strict=True)]
    first: dict[object, State] = {}
    for key, state in zip(keys, given, strict=True):
        first.setdefault(key, state)
    place_of = {key: place for place, key in enumerate(first)}
    states, places = list(first.values()), [place_of[key] for key in keys]
    return Merged(states, file_names(states), places[: len(chosen)], places[len(chosen) :])


def _inputs(states: Sequence[State]) -> list[frozenset[Path]]:
    """The files of each state, in a form that does not depend on how they were named."""
    resolved = {files: frozenset(f.resolve() for f in files) for files in {s.files for s in states}}
    return [resolved[state.files] for state in states]


def first_few(texts: Sequence[str], between: str = ", ") -> str:
    """A list that keeps a message to one line."""
    more = f" and {len(texts) - 3} more" if len(texts) > 3 else ""
    return between.join(texts[:3]) + more


def file_names(states: Sequence[State]) -> list[str]:
    """The name of each state's wave function, with as much as tells it from those of the others.

    That is the stem, or else odd/n3 beside even/n3, n3.m beside n3.cm, or n3#1 beside n3#2.
    """
    origins = _origins(states)
    by_stem: dict[str, list[State]] = {}
    for origin in dict.fromkeys(origins):
        by_stem.setdefault(origin.source, []).append(origin)
    names: dict[State, str] = {}
    for namesakes in by_stem.values():
        names.update(zip(namesakes, _told_apart(namesakes), strict=True))
    return [names[origin] for origin in origins]


def _origins(states: Sequence[State]) -> list[State]:
    """For each state, one that stands for its wave function, however often that was read or copied.

    What `ci` makes has the files of its input, but other energies, and is another wave function.
    """
    firsts = list(dict.fromkeys(state.siblings[0] for state in states))
    known: dict[object, list[tuple[State, dict[int, float | None]]]] = {}
    origins: dict[State, State] = {}
    for first, inputs in zip(firsts, _inputs(firsts), strict=True):
        energies = {state.index: state.energy for state in first.siblings}
        versions = known.setdefault((first.source, inputs or first), [])
        for origin, seen in versions:
            if all(seen.get(index, energy) == energy for index, energy in energies.items()):
                origins[first] = origin
                seen |= energies
                break
        else:
            origins[first] = first
            versions.append((first, energies))
    return [origins[state.siblings[0]] for state in states]


def _told_apart(namesakes: list[State]) -> list[str]:
    stem = namesakes[0].source
    if len(namesakes) == 1:
        return [stem]
    paths = [state.vector_file for state in namesakes if state.vector_file]
    folders = [path.parent.resolve().parts[1:] for path in paths]
    depths = range(max(map(len, folders), default=0) + 1)
    for ends, depth in product(([stem] * len(paths), [path.name for path in paths]), depths):
        names = [
            "/".join([*folder[max(len(folder) - depth, 0) :], end])
            for folder, end in zip(folders, ends, strict=True)
        ]
        if len(set(names)) == len(namesakes):
            return names
    return [f"{stem}#{number}" for number in range(1, len(namesakes) + 1)]


def warn_of_two_hamiltonians(states: Iterable[State], quantity: str = "energy") -> None:
    """For states whose values will be subtracted: a .m against a .cm, or a .l against a .j."""
    kinds = {state.coulomb_only: state for state in states}
    if True in kinds and False in kinds:
        plain, corrected = (
            s.vector_file or f"state {s.index} of {s.source}" for s in (kinds[True], kinds[False])
        )
        program = "rci" if kinds[False].relativistic else "bpci"
        warn(
            f"{corrected} and {plain} are of different Hamiltonians: only the first can hold the "
            f"corrections of {program}, so the {quantity} between them may be far off; "
            "name two files of one kind"
        )


def warn_of_twins(merged: Merged, places: Iterable[int], consequence: str) -> None:
    """Warn where two of these states, from different files, are one level."""
    states, files = merged.states, merged.files
    symmetries = {place: symmetry(states[place]) for place in places}
    suspects = merged.pairs([], [])
    for a, b in combinations(sorted(symmetries), 2):
        suspects[a, b] = files[a] != files[b] and symmetries[a] == symmetries[b]
    overlaps = np.abs(monopoles(states, suspects, 0)) / states[0].csfs.electrons
    twins = [
        f"{merged.title(a)} and {merged.title(b)}"
        for a, b in np.argwhere(suspects)
        if overlaps[a, b] > _SAME_LEVEL
        or (np.isnan(overlaps[a, b]) and states[a].name == states[b].name)
    ]
    if twins:
        warn(f"a level stands in two files, so {consequence}: {first_few(twins, '; ')}")


def monopoles(states: Sequence[State], wanted: np.ndarray, power: int) -> Floats:
    """<a| sum of r^power |b> for the wanted pairs [a, b], which have one symmetry.

    It is NaN between lists that cannot be joined, since a mere check must not stop a command.
    """
    found = np.zeros(wanted.shape)
    for rows, columns in by_orbitals(states, wanted):
        bras, kets = ([states[k] for k in side] for side in (rows, columns))
        try:
            reduced = reduced_matrix_elements(bras, multipole_operator(0, power), kets)
        except AtspError:
            reduced = np.nan
        found[np.ix_(rows, columns)] = reduced / np.sqrt([2.0 * s.level() + 1 for s in kets])
    return np.where(wanted, found, 0)


def by_orbitals(states: Sequence[State], wanted: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
    """The places of the bras and kets of the wanted pairs, for one pair of orbital sets at a time.

    Each such pair costs a transformation, so those that hold no wanted pair are left out.
    """
    sets: dict[object, list[int]] = {}
    for place, state in enumerate(states):
        sets.setdefault(tuple(state.orbitals.values()), []).append(place)
    for rows, columns in product(map(np.array, sets.values()), repeat=2):
        part = wanted[np.ix_(rows, columns)]
        if part.any():
            yield rows[part.any(axis=1)], columns[part.any(axis=0)]
