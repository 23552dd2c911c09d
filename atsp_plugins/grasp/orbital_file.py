"""The Dirac orbitals: NAME.w or rwfn.out."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import AtspError, Floats, Nucleus, Orbital, read_bytes, record_bytes, warn
from atsp_plugins.grasp.records import Records

_LETTERS = "spdfghiklmnoqrtuvwxyz"


class Record(NamedTuple):
    """P, Q and r start at r = 0. PZ is meant as P's leading coefficient, but is often stale."""

    place: int
    energy: float
    pz: float
    p: Floats
    q: Floats
    r: Floats


def read_orbital_file(path: Path) -> dict[str, Record]:
    """The records by label. Of two with one label the first counts."""
    records = Records(path, read_bytes(path, max_bytes=2**28), "G92RWF", "orbitals")
    found: dict[str, Record] = {}
    while records.left:
        ((n, kappa, energy, points),) = records.take("i4,i4,f8,i4", 1, "an orbital's head").tolist()
        l = kappa if kappa > 0 else -kappa - 1
        if not 0 <= l < min(n, len(_LETTERS)) or points < 2:
            raise records.error("its n, kappa or number of points is damaged")
        values = records.take("f8", 2 * points + 1, "P and Q")
        r = records.take("f8", points, "the grid")
        label = f"{n}{_LETTERS[l]}" + ("-" if kappa > 0 else "")
        if label in found:
            warn(f"{path}: orbital {label} is stored twice; the first is used")
        else:
            p, q = values[1:].reshape(2, -1)
            found[label] = Record(len(found), energy, float(values[0]), p, q, r)
    return found


def pick_orbitals(
    path: Path, records: dict[str, Record], labels: Sequence[str], z: float, nucleus: Nucleus
) -> dict[str, Orbital]:
    """The orbitals that a list needs, on the longest of their grids."""
    if missing := [label for label in labels if label not in records]:
        raise AtspError(f"{path}: no orbital {', '.join(missing)}, which the list of CSFs needs")
    r, found = max((records[label].r for label in labels), key=len), {}
    for label in labels:
        record = records[label]
        with np.errstate(all="ignore"):  # Orbital refuses what a damaged record gives
            if not np.allclose(record.r, r[: len(record.r)], rtol=1e-10, atol=0):
                raise AtspError(f"{path}: orbital {label} is on another grid than the others")
            p, q = (np.append(part, np.zeros(len(r) - len(part))) for part in (record.p, record.q))
            try:
                made = Orbital.from_values(label, z, r, p, small=q, nucleus=nucleus)
            except AtspError as error:
                raise AtspError(f"{path}: {error}") from None
        found[label] = replace(made, origin=str(path))
    return found


def _record_of(orbital: Orbital, old: Record | None) -> Record:
    """The old record if the orbital is unchanged; else a new one with its place and energy."""
    points = min(np.flatnonzero(orbital.values).max(initial=0) + 3, len(orbital.r) + 1)
    p, q, r = (np.append(0, a) for a in (orbital.values, orbital.component("Q"), orbital.r))
    if old and points <= len(old.r) + 1:
        stored = slice(1, len(old.r))
        if np.array_equal([old.p[stored], old.q[stored]], [p[stored], q[stored]]):
            return old
    place, energy = old[:2] if old else (0, 0.0)
    return Record(place, energy, orbital.az, p[:points], q[:points], r[:points])


def orbital_file_bytes(orbitals: Iterable[Orbital], old: Mapping[str, Record]) -> bytes:
    """`old` has the records that were read, whose order and energies these keep."""
    parts = [b"G92RWF"]
    records = [(orbital, _record_of(orbital, old.get(orbital.label))) for orbital in orbitals]
    for orbital, record in sorted(records, key=lambda pair: pair[1].place):
        head = struct.pack("<2idi", orbital.n, orbital.kappa, record.energy, len(record.r))
        values = np.append(record.pz, [record.p, record.q])
        parts += [head, values.astype("<f8").tobytes(), record.r.astype("<f8").tobytes()]
    return record_bytes(parts)
