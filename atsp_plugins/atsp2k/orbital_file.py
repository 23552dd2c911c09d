"""The radial orbitals: NAME.w, wfn.out, or the text that w_format makes of them."""

import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Orbital,
    State,
    decode_text,
    printable,
    radial_grid,
    read_bytes,
    read_records,
    record_bytes,
    warn,
)
from atsp_plugins.atsp2k.labels import cell, spell_out

_HEAD = "6s6s3si4d"  # atom, term, label, M, Z, two energies, AZ; then M values of P / sqrt(r)
_HEAD_SIZE, _POINTS = 51, 220
_REAL = re.compile(r"([-+]?\d\.\d+)[ED]?([-+]\d{2,3})", re.I)  # three digits push out the E


class Record(NamedTuple):
    atom: str
    term: str
    label: str
    z: float
    energies: tuple[float, float]
    az: float
    f: Floats


def read_orbital_file(path: Path) -> list[Record]:
    data = read_bytes(path, max_bytes=2**26)
    if not data:
        raise AtspError(f"{path}: the file is empty")
    if b"G92RWF" in data[:20]:
        raise AtspError(f"{path}: these are Dirac orbitals from GRASP, not orbitals from ATSP2K")
    if found := read_records(path, data, _is_orbital):
        return [_binary_record(path, *numbered, found[1]) for numbered in enumerate(found[0], 1)]
    if _REAL.search((text := decode_text(data))[:400]):
        return list(_text_records(path, text))
    raise AtspError(f"{path}: not a file of ATSP2K orbitals, or its first record is damaged")


def _is_orbital(start: bytes | memoryview, size: int, order: str) -> bool:
    points = struct.unpack_from(order + _HEAD, start)[3] if len(start) >= _HEAD_SIZE else 0
    return bool(0 < points <= _POINTS and size == _HEAD_SIZE + 8 * points)


def _binary_record(path: Path, number: int, data: memoryview, order: str) -> Record:
    if not _is_orbital(data, len(data), order):
        raise AtspError(f"{path}, record {number}: its size or number of points is damaged")
    *names, points, z, energy, auxiliary, az = struct.unpack_from(order + _HEAD, data)
    atom, term, label = (name.decode("latin-1") for name in names)
    f = np.frombuffer(data, order + "f8", points, _HEAD_SIZE).astype(float)
    return Record(atom, term, _label(label), z, (energy, auxiliary), az, f)


def _text_records(path: Path, text: str) -> Iterator[Record]:
    def reals(line: str) -> list[float]:
        if _REAL.sub("", line).strip():
            raise ValueError
        return [float(f"{mantissa}e{exponent}") for mantissa, exponent in _REAL.findall(line)]

    lines = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    for number, head in lines:
        line = head
        try:
            points, z, values = int(head[18:24]), float(head[24:30]), list[float]()
            energy, auxiliary, az = reals(head[30:])
            while len(values) < points <= _POINTS:
                number, line = next(lines)
                values += reals(line)
            if not 0 < len(values) == points:
                raise ValueError
        except ValueError:
            raise AtspError(f"{path}, line {number}: cannot read {line.strip()[:40]!r}") from None
        except StopIteration:
            raise AtspError(f"{path}, line {number}: the file is cut short") from None
        yield Record(
            head[:6], head[6:12], _label(head[12:18]), z, (energy, auxiliary), az, np.array(values)
        )


def _label(text: str) -> str:
    return spell_out(text).strip(" \0").lower()


def _on_grid(record: Record, closed: bool) -> Floats:
    """P(r). As in the original, an open orbital ends in a zero; but a Rydberg orbital that fills
    the grid needs its last value for its norm."""
    with np.errstate(all="ignore"):  # Orbital refuses what a damaged record gives
        r, f = radial_grid(record.z), record.f
        if not closed and abs(f[-1] * r[len(f) - 1]) < 1e-5:
            f = f[:-1]
        return np.append(f, np.zeros(_POINTS - len(f))) * np.sqrt(r)


def _record_of(orbital: Orbital) -> Record | None:
    """The record that an orbital was read from, unless the orbital has been changed since."""
    record: Record | None = orbital.notes.get("record")
    if record is None or (record.z, record.az) != (orbital.z, orbital.az):
        return None
    same = any((_on_grid(record, closed) == orbital.values).all() for closed in (False, True))
    return record if same else None


def pick_orbitals(
    path: Path, records: Sequence[Record], closed: Sequence[str], others: Sequence[str]
) -> dict[str, Orbital]:
    """The orbitals that a list needs. Of records with one label the first counts, as in mchf."""
    found, missing = {}, []
    for label in [*closed, *others]:
        matches = [record for record in records if record.label == label]
        if not matches:
            missing.append(label)
            continue
        if len(matches) > 1:
            message = f"{path}: orbital {label} is stored {len(matches)} times; the first is used"
            warn(message)
        record = matches[0]
        values = _on_grid(record, label in closed)
        found[label] = Orbital(label, record.z, values, record.az, str(path), {"record": record})
    if missing:
        raise AtspError(f"{path}: no orbital {', '.join(missing)}, which the list of CSFs needs")
    return found


def stored_values(orbital: Orbital) -> Floats:
    """P / sqrt(r) at as many points as were read, or else to one past the last that is not zero."""
    record = _record_of(orbital)
    points = len(record.f) if record else np.flatnonzero(orbital.values).max(initial=0) + 2
    return np.asarray(orbital.values / np.sqrt(orbital.r))[:points]


def orbital_file_bytes(state: State, orbitals: Iterable[Orbital]) -> bytes:
    """Little-endian records with 4-byte markers, as gfortran writes them. Those read are copied."""
    atom, term = (printable(state.notes.get(key, "")) for key in ("atom", "term"))
    parts = []
    for p in orbitals:
        record = _record_of(p) or Record(atom, term, p.label, p.z, (0, 0), p.az, stored_values(p))
        names = (
            f"{name:6}".encode("latin-1", "replace")
            for name in (record.atom, record.term, cell(p.label))
        )
        head = struct.pack(
            "<" + _HEAD, *names, len(record.f), record.z, *record.energies, record.az
        )
        parts.append(head + record.f.astype("<f8").tobytes())
    return record_bytes(parts)
