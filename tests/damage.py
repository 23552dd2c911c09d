"""Ways to damage the bytes of a file."""

import struct

from hypothesis import strategies as st

_PIECES = [b"", b"\n", b"*", b"(", b")", b"-", b"9", b"=", b"/", b";", b" ", b"\0", b"e9", b"."]
_LENGTHS = st.sampled_from([0, 1, 2, 8, 70, 10**6])
_CHANGE = st.tuples(
    st.integers(0, 2**17), _LENGTHS, st.sampled_from(_PIECES) | st.binary(max_size=8)
)
CHANGES = st.lists(_CHANGE, min_size=1, max_size=3)  # each a place, a length, and what replaces it


def changed(data, changes):
    for place, length, new in changes:
        place %= len(data) + 1
        data = data[:place] + new + data[place + length :]
    return data


def swap(old, new):
    return lambda data: data.replace(old, new, 1)


def put(offset, form, value):
    packed = struct.pack(form, value)
    return lambda data: data[:offset] + packed + data[offset + len(packed) :]
