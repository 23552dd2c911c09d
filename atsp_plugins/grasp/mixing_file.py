"""The coefficients: NAME.m from rmcdhf, NAME.cm from rci, or rmix.out."""

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import AtspError, CSFList, Floats, read_bytes, record_bytes
from atsp_plugins.grasp.records import Records

_NO_J = 999  # of a block without levels


class Levels(NamedTuple):
    """Those of one block."""

    record: int  # where they start
    csfs: int
    two_j: int
    numbers: list[int]  # they count within the block, and need not start at 1
    mean: float  # an energy is this plus its offset
    offsets: list[float]
    vectors: Floats


class Mixing(NamedTuple):
    electrons: int
    csfs: int
    blocks: int
    levels: dict[int, Levels]  # by block, from 0; rmcdhf leaves out a block without levels


def read_mixing_file(path: Path) -> Mixing:
    records = Records(path, read_bytes(path), "G92MIX", "mixing coefficients")
    sizes = records.take("i4", 6, "the sizes, in blocks as since GRASP2K")
    electrons, csfs, _, count, _, blocks = sizes.tolist()
    if count < 1:
        raise records.error("the file counts no levels: its job did not finish")
    found: dict[int, Levels] = {}
    while records.left:
        block, size, levels, multiplicity, _ = records.take("i4", 5, "the head of a block").tolist()
        if not max(found, default=-1) + 1 < block <= blocks or min(size, levels) < 0:
            raise records.error(f"the head of block {block} is damaged")
        found[block - 1] = _levels(records, levels, size, multiplicity - 1)
    if (total := sum(len(levels.numbers) for levels in found.values())) != count:
        raise AtspError(
            f"{path}: the file is cut short or damaged: it counts {count} levels, but holds {total}"
        )
    return Mixing(electrons, csfs, blocks, found)


def _levels(records: Records, count: int, csfs: int, two_j: int) -> Levels:
    """The three records that follow the head of a block, if it has levels."""
    start = records.number
    if not count:
        return Levels(start, csfs, two_j, [], 0.0, [], np.zeros((0, csfs)))
    numbers = records.take("i4", count, "the level numbers").tolist()
    mean, *offsets = records.take("f8", count + 1, "the energies").tolist()
    vectors = records.take("f8", count * csfs, "the coefficients").reshape(count, csfs)
    return Levels(start, csfs, two_j, numbers, mean, offsets, vectors)


def mixing_file_bytes(
    blocks: Sequence[CSFList], levels: dict[int, Levels], subshells: int
) -> bytes:
    count = sum(len(one.numbers) for one in levels.values())
    coefficients = sum(one.vectors.size for one in levels.values())
    sizes = sum(map(len, blocks)), subshells, count, coefficients
    records = [b"G92MIX", struct.pack("<6i", blocks[0].electrons, *sizes, len(blocks))]
    for k, one in levels.items():
        symmetry = (one.two_j + 1, blocks[k].parity) if one.numbers else (_NO_J, _NO_J)
        records.append(struct.pack("<5i", k + 1, len(blocks[k]), len(one.numbers), *symmetry))
        if one.numbers:
            parts = (one.numbers, "<i4"), ([one.mean, *one.offsets], "<f8"), (one.vectors, "<f8")
            records += [np.asarray(values, kind).tobytes() for values, kind in parts]
    return record_bytes(records)
