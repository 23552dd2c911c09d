"""Fortran's unformatted files: each record stands between two copies of its length."""

import struct
from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path

from atsp_analysis.base.errors import AtspError, check_type


def read_records(
    path: Path, data: bytes, is_first: Callable[[bytes, int, str], bool]
) -> tuple[list[memoryview], str] | None:
    """The records of a file and their byte order, "<" or ">"; None for another kind of file.

    Compilers write lengths of 4 or 8 bytes in either order. `is_first(start, size, order)` says
    whether a record of that size, which starts with those bytes, can be the file's first.
    """
    check_type("read_records", bytes, data)
    for order, kind in product("<>", "iq"):
        marker = struct.Struct(order + kind)
        if len(data) > marker.size:
            (size,) = marker.unpack_from(data)
            if is_first(data[marker.size : marker.size + 64], size, order):
                return _split(path, memoryview(data), marker), order
    return None


def _split(path: Path, data: memoryview, marker: struct.Struct) -> list[memoryview]:
    records, start = list[memoryview](), 0
    while start < len(data):
        where, first = f"{path}, record {len(records) + 1}", start + marker.size
        size = marker.unpack_from(data, start)[0] if first <= len(data) else 0
        if size < 0:
            raise AtspError(f"{where}: its size is damaged")
        if first + size + marker.size > len(data):
            raise AtspError(f"{where}: the file is cut short, or the record's size is damaged")
        if marker.unpack_from(data, first + size)[0] != size:
            raise AtspError(f"{where}: its two length markers disagree, so its size is damaged")
        records.append(data[first : first + size])
        start = first + size + marker.size
    return records


def record_bytes(records: Iterable[bytes]) -> bytes:
    """Records with little-endian lengths of 4 bytes, as gfortran writes them."""
    parts = []
    for record in records:
        check_type("record_bytes", bytes, record)
        parts += [size := struct.pack("<i", len(record)), record, size]
    return b"".join(parts)
