import struct
from pathlib import Path

import pytest

from atsp_analysis import AtspError, read_records, record_bytes

RECORDS = [b"MARK", b"", b"twelve bytes"]


def records_of(data):
    return read_records(Path("f"), data, lambda start, size, _: start[:size] == b"MARK")


@pytest.mark.parametrize("marker", ["<i", ">i", "<q", ">q"])
def test_markers_of_either_size_and_order(marker):
    data = b"".join(size + r + size for r in RECORDS for size in [struct.pack(marker, len(r))])
    found, order = records_of(data)
    assert (list(map(bytes, found)), order) == (RECORDS, marker[0])
    assert (record_bytes(RECORDS) == data) == (marker == "<i")


def test_another_kind_of_file_is_none_and_a_cut_one_an_error():
    assert records_of(b"some text, and no record") is None
    with pytest.raises(AtspError, match="f, record 3: the file is cut short"):
        records_of(record_bytes(RECORDS)[:-1])
