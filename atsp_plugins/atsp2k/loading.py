"""Put a list, its vectors and its orbitals together as a `Wavefunction`."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path

import numpy as np

from atsp_analysis import (
    AtspError,
    CSFList,
    Orbital,
    State,
    Wavefunction,
    existing,
    unpacked_name,
    warn,
)
from atsp_plugins.atsp2k.csf_file import Block, read_csf_file
from atsp_plugins.atsp2k.labels import term_file_name
from atsp_plugins.atsp2k.locating import Files
from atsp_plugins.atsp2k.mix_ups import check_labels, check_stamps, check_weights
from atsp_plugins.atsp2k.orbital_file import Record, pick_orbitals, read_orbital_file
from atsp_plugins.atsp2k.other_list import ListReader
from atsp_plugins.atsp2k.vector_file import Vector, VectorFile, read_vector_file
from atsp_plugins.common.labels import term_label


def load(files: Files) -> Wavefunction:
    blocks = read_csf_file(files.csfs)
    if files.isodata:
        raise AtspError(
            f"{files.isodata}: isodata goes with GRASP's files only; {files.csfs} is from ATSP2K, "
            "whose orbitals hold Z and are for a point nucleus"
        )
    pairs = list(_pair_up(files, blocks))
    records = read_orbital_file(files.orbitals)
    closed = [shell.label for shell in blocks[0].csfs.closed]
    others = dict.fromkeys(shell.label for block, _ in pairs for shell in block.csfs.subshells)
    orbitals = pick_orbitals(files.orbitals, records, closed, list(others))
    states = []
    for (csfs, weights, line), stored in pairs:
        _check_header(files, csfs, stored, orbitals[csfs.subshells[0].label].z)
        own = [_state(files, csfs, orbitals, stored, v, records) for v in stored.vectors]
        check_weights(files, stored, own, weights, line)
        check_labels(files, own)
        if len(blocks) == 1:
            check_stamps(files, stored, own[0], records)
        states += own
    inputs = files.csfs, files.orbitals, *(stored.path for _, stored in pairs)
    return Wavefunction(
        states, files.name, tuple(dict.fromkeys(path.absolute() for path in inputs))
    )


def _pair_up(files: Files, blocks: list[Block]) -> Iterator[tuple[Block, VectorFile]]:
    """Each block with its term file, or the one file of vectors with the block that it fits."""
    names = [term_file_name(block.csfs) for block in blocks]
    if files.vectors:
        stored = read_vector_file(files.vectors)
        count, name = len(stored.vectors[0].coefficients), unpacked_name(files.vectors)
        fitting = [k for k, block in enumerate(blocks) if len(block.csfs) == (stored.csfs or count)]
        k = names.index(name) if name in names else next(iter(fitting), 0)
        if len(blocks) > 1 and name not in names and fitting:
            warn(
                f"{files.csfs} has {len(blocks)} blocks; {files.vectors} is taken for block {k + 1}"
            )
        yield blocks[k], stored
        return
    if len(set(names)) < len(names):
        raise AtspError(f"{files.csfs}: two blocks have the same term, so they have no term files")
    for block, name in zip(blocks, names, strict=True):
        path, wanted = files.csfs.with_name(name), files.default_vectors
        if len(blocks) == 1 and (wanted or not existing(path)):
            own = _from_the_list(files, block)
            if own and not _fits(existing(path), block):
                yield block, own
                continue
            if wanted and not existing(path):
                has_weights = block.weights is not None
                unsigned = f"; the weights in {files.csfs} have no signs" if has_weights else ""
                raise AtspError(f"{wanted}: no such file, nor {wanted.with_suffix('.j')}{unsigned}")
            if wanted:
                warn(f"there is no {wanted}, so the coefficients are taken from {path}")
        yield block, read_vector_file(existing(path) or path)


def _fits(term_file: Path | None, block: Block) -> bool:
    return term_file is not None and read_vector_file(term_file).csfs == len(block.csfs)


def _from_the_list(files: Files, block: Block) -> VectorFile | None:
    """The vector of a single CSF, or BSR's weights. Those of condens have lost their signs."""
    c = np.ones(1) if len(block.csfs) == 1 else block.weights
    if c is None or (len(c) > 1 and c.min() >= 0):
        return None
    vector = Vector(block.line, 0, None, term_label(block.csfs, c), 0.0, c, "")
    return VectorFile(files.csfs, None, 0, None, [vector], coulomb_only=True)


def _check_header(files: Files, csfs: CSFList, stored: VectorFile, z: float) -> None:
    where = f"{stored.path}, line 1"
    if stored.csfs not in (None, len(csfs)):
        raise AtspError(f"{where}: NCFG is {stored.csfs}, but {files.csfs} has {len(csfs)} CSFs")
    outside = csfs.electrons - sum(shell.capacity for shell in csfs.closed)  # as BSR counts
    if stored.electrons not in (None, 0, csfs.electrons, outside):
        raise AtspError(
            f"{where}: NEL is {stored.electrons}, but {files.csfs} has {csfs.electrons} electrons"
        )
    if stored.z is not None and abs(stored.z - z) > 0.051:
        raise AtspError(
            f"{where}: Z is {stored.z:g}, but the orbitals of {files.orbitals} have Z = {z:g}"
        )


def _state(
    files: Files,
    csfs: CSFList,
    orbitals: Mapping[str, Orbital],
    stored: VectorFile,
    vector: Vector,
    records: list[Record],
) -> State:
    origin = f"{stored.path}, line {vector.line}"
    coefficients, fault = vector.coefficients, vector.fault
    if not fault and len(coefficients) != len(csfs):
        counts = f"{len(coefficients)} coefficients, but {files.csfs} has {len(csfs)} CSFs"
        fault = f"{origin}: the state has {counts}"
    if fault:
        coefficients = np.broadcast_to(0.0, len(csfs))
    elif vector.energy is None and stored.path != files.csfs:
        warn(f"{origin}: the energy has overflowed into asterisks and is unknown")
    j = None if fault else _j(files, csfs, stored, vector)
    return State(
        csfs,
        orbitals,
        coefficients,
        vector.energy,
        j,
        vector.label,
        origin,
        fault,
        notes={"atom": records[-1].atom, "term": records[-1].term},
        coulomb_only=stored.coulomb_only,
        mass_polarization=vector.ssms or None,
        vector_file=stored.path,
        list_reader=ListReader(files.orbitals, records),
    )


def _j(files: Files, csfs: CSFList, stored: VectorFile, vector: Vector) -> Fraction | None:
    """J of a level, or None for an LS term. Users rename .j to .l, so the content comes first."""
    used = vector.coefficients != 0
    if stored.electrons == 0 or not used.any():  # only mchf writes NEL = 0
        return None
    two_l, two_s = (doubled[used] for doubled in csfs.momenta())
    j = Fraction(vector.two_j, 2)
    if np.ptp(two_l) or np.ptp(two_s):
        return j
    if vector.two_j not in range(abs(two_l[0] - two_s[0]), two_l[0] + two_s[0] + 1, 2):
        if j:
            warn(f"{stored.path}, line {vector.line}: its term has no J = {j}, so it is read as LS")
        return None
    return j if j or files.holds_levels else None
