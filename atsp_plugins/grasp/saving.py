"""The writers of GRASP's files, in its exact layout."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis import AtspError, CSFList, Orbital, SharedFile, State, expectation
from atsp_plugins.common.saving import one_set_of_orbitals
from atsp_plugins.grasp.csf_file import csf_file_text, parity_sign
from atsp_plugins.grasp.isodata import isodata_bytes, parse_isodata
from atsp_plugins.grasp.loading import Layout
from atsp_plugins.grasp.mixing_file import Levels, mixing_file_bytes
from atsp_plugins.grasp.orbital_file import orbital_file_bytes


def wavefunction_files(states: Sequence[State], stem: str) -> dict[str, bytes]:
    """STEM.c, STEM.w, STEM.m and isodata. Levels from rci get STEM.cm, as their energies may hold
    more than the Coulomb interaction."""
    first, orbitals = states[0], one_set_of_orbitals(states)
    layout: Layout | None = first.notes.get("layout")
    blocks = list(dict.fromkeys(state.csfs for state in states))
    peel, levels = _peel(blocks), dict[int, Levels]()
    if layout:
        filled = [layout.blocks[k] for k, one in layout.mixing.levels.items() if one.numbers]
        if blocks == filled:  # so the blocks without levels stay too
            peel, blocks, levels = layout.peel, layout.blocks, dict(layout.mixing.levels)
    for k, csfs in enumerate(blocks):
        if own := [state for state in states if state.csfs is csfs]:
            levels[k] = _levels(own, levels.get(k))
    if not (layout and blocks is layout.blocks and _same_vectors(levels, layout.mixing.levels)):
        # GRASP's programs misread a list whose peel has a subshell that no CSF uses.
        used = {label for csfs in blocks for label in csfs.used_subshells()}
        peel = [label for label in peel if label in used]
    subshells = len(first.csfs.closed) + len(peel)
    return {
        f"{stem}.c": csf_file_text(blocks, peel).encode(),
        f"{stem}.{_from_rci(states)}m": mixing_file_bytes(blocks, levels, subshells),
        f"{stem}.w": _orbital_file(first, orbitals),
        "isodata": SharedFile(_isodata(first, layout)),
    }


def _same_vectors(new: dict[int, Levels], old: dict[int, Levels]) -> bool:
    return all(np.array_equal(new[k].vectors, old[k].vectors) for k in old)


def _isodata(state: State, layout: Layout | None) -> bytes:
    if layout and parse_isodata(Path("isodata"), layout.isodata) == (state.z, state.nucleus):
        return layout.isodata
    return isodata_bytes(state.z, state.nucleus)


def _orbital_file(state: State, orbitals: dict[str, Orbital]) -> bytes:
    layout: Layout | None = state.notes.get("layout")
    return orbital_file_bytes(orbitals.values(), layout.orbitals if layout else {})


def density_files(states: Sequence[State], stem: str, result: Any) -> dict[str, bytes]:
    """As rdensity: r, D and D / r^2 of each level, and the natural orbitals of the result."""
    lines = ["      r [au]          D(r)=r^2*rho(r)       rho(r)", ""]
    for state in states:
        number, sign = state.root or state.index, parity_sign(state.csfs)
        lines.append(f"{number:4d}{state.j!s:>9} {sign}  ")
        r, d = state.r, expectation(state, "radial-density")
        rows = np.column_stack([r, d, d / r**2])[d > 0]
        lines += ["".join(map(_d_format, row)) for row in rows.tolist()]
    natural = _orbital_file(states[0], one_set_of_orbitals(states) | result.orbitals())
    return {f"{stem}.{_from_rci(states)}d": "\n".join([*lines, ""]).encode(), f"{stem}.nw": natural}


def _d_format(x: float) -> str:
    """Fortran's 1P,D20.10, in which a third digit of the exponent pushes out the D."""
    mantissa, exponent = f"{x:.10E}".split("E")
    return f"{mantissa}{'D' if len(exponent) == 3 else ''}{exponent}".rjust(20)


def _from_rci(states: Sequence[State]) -> str:
    return "c" if any(state.coulomb_only is False for state in states) else ""


def _peel(blocks: Sequence[CSFList]) -> list[str]:
    """An order of the subshells that every block follows."""
    if len({csfs.closed for csfs in blocks}) > 1:
        raise AtspError("lists with different core subshells cannot share a file")
    order = TopologicalSorter[str]()
    for csfs in blocks:
        order.add(csfs.subshells[0].label)
        for earlier, later in pairwise(csfs.subshells):
            order.add(later.label, earlier.label)
    try:
        return list(order.static_order())
    except CycleError:
        raise AtspError("lists with different orders of subshells cannot share a file") from None


def _levels(states: Sequence[State], old: Levels | None) -> Levels:
    """Energies that are unchanged keep their mean and offsets, and so every bit."""
    two_j = states[0].csfs.momenta()[0]
    if np.ptp(two_j):
        raise AtspError(
            "a block of GRASP holds the CSFs of one J: select those of each level first"
        )
    energies = [np.nan if state.energy is None else state.energy for state in states]
    mean = old.mean if old else next((e for e in energies if np.isfinite(e)), 0.0)
    known = {mean + offset: offset for offset in old.offsets} if old else {}
    numbers = [state.root or k for k, state in enumerate(states, 1)]
    vectors = np.array([state.coefficients for state in states])
    offsets = [known.get(energy, energy - mean) for energy in energies]
    return Levels(0, len(two_j), int(two_j[0]), numbers, mean, offsets, vectors)
