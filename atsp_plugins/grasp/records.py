"""GRASP's binary files, which start with a record that names their kind."""

from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis import AtspError, read_records


class Records:
    """The records after the first, taken one at a time."""

    def __init__(self, path: Path, data: bytes, mark: str, content: str) -> None:
        found = read_records(path, data, lambda start, size, _: start[:size] == mark.encode())
        if not found:
            cause = f"not a file of GRASP's {content}, or its first record is damaged"
            raise AtspError(f"{path}: {cause if data else 'the file is empty'}")
        self.path, (self._records, self._order), self.number = path, found, 1

    @property
    def left(self) -> int:
        return len(self._records) - self.number

    def error(self, cause: str) -> AtspError:
        """An error in the record that was taken last."""
        return AtspError(f"{self.path}, record {self.number}: {cause}")

    def take(self, kind: str, count: int, content: str) -> Any:
        """The next record, which must hold that many items of a NumPy type."""
        self.number += 1
        if self.left < 0:
            raise self.error(f"the file is cut short before {content}")
        record, item = self._records[self.number - 1], np.dtype(kind)
        if len(record) != count * item.itemsize:
            raise self.error(
                f"expected {content}, of size {count * item.itemsize}, not {len(record)}"
            )
        stored = item.newbyteorder("<" if self._order == "<" else ">")
        values = np.frombuffer(record, stored).astype(item)
        values.flags.writeable = False
        return values
