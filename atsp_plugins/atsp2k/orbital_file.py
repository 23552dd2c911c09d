"""The radial orbitals: NAME.w, wfn.out, or the text that w_format makes of them."""

import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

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
    warn,
)
from atsp_plugins.atsp2k.labels import cell, spell_out

_HEAD = "6s6s3si4d"  # atom, term, label, M, Z, two energies, AZ; then M values of P / sqrt(r)
_HEAD_SIZE, _POINTS = 51, 220
_REAL = re.compile(r"([-+]?\d\.\d+)[ED]?([-+]\d{2,3})", re.I)  # three digits push out the E


@dataclass(frozen=True)
class Record:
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
    for order, marker in product("<>", "iq"):
        head = struct.Struct(order + marker + _HEAD)
        if len(data) >= head.size:
            size, *_, points = head.unpack_from(data)[:5]
            if size == _HEAD_SIZE + 8 * points and points > 0:
                return list(_binary_records(path, data, order, marker))
    if _REAL.search((text := decode_text(data))[:400]):
        return list(_text_records(path, text))
    raise AtspError(f"{path}: not a file of ATSP2K orbitals, or its first record is damaged")


def _binary_records(path: Path, data: bytes, order: str, marker: str) -> Iterator[Record]:
    head, width = struct.Struct(order + marker + _HEAD), struct.calcsize(order + marker)
    start = number = 0
    while start < len(data):
        number += 1
        cut = AtspError(f"{path}, record {number}: the file is cut short")
        if start + head.size > len(data):
            raise cut
        size, *names, points, z, energy, auxiliary, az = head.unpack_from(data, start)
        if not 0 < points <= _POINTS or size != _HEAD_SIZE + 8 * points:
            raise AtspError(f"{path}, record {number}: its size or number of points is damaged")
        end = start + size + 2 * width
        if end > len(data):
            raise cut
        if data[end - width : end] != data[start : start + width]:
            raise AtspError(f"{path}, record {number}: its two length markers disagree")
        atom, term, label = (name.decode("latin-1") for name in names)
        f = np.frombuffer(data, order + "f8", points, start + head.size).astype(float)
        yield Record(atom, term, _label(label), z, (energy, auxiliary), az, f)
        start = end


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
    """P(r). As in the original, an open orbital has a zero for its last value of about 1e-9."""
    f = record.f if closed else record.f[:-1]
    with np.errstate(all="ignore"):  # Orbital refuses what a damaged record gives
        return np.pad(f, (0, _POINTS - len(f))) * np.sqrt(radial_grid(record.z))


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
        marker = struct.pack("<i", _HEAD_SIZE + 8 * len(record.f))
        parts += [marker, head, record.f.astype("<f8").tobytes(), marker]
    return b"".join(parts)
