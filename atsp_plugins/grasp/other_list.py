"""Another list of CSFs on the orbitals of a file that has been read: `State.list_reader`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from atsp_analysis import CSFList, Orbital
from atsp_plugins.grasp.csf_file import parse_blocks, read_listing
from atsp_plugins.grasp.orbital_file import Record, pick_orbitals


@dataclass(frozen=True, eq=False)
class ListReader:
    orbital_file: Path
    records: Mapping[str, Record]

    def __call__(
        self, path: Path, at_hand: Mapping[str, Orbital]
    ) -> tuple[list[CSFList], dict[str, Orbital]]:
        # As records, the orbitals at hand are put on one grid with the others, which may be longer.
        records = dict(self.records)
        for label, orbital in at_hand.items():
            p, q, r = (np.append(0, a) for a in (orbital.values, orbital.component("Q"), orbital.r))
            records[label] = Record(0, 0.0, orbital.az, p, q, r)
        blocks = parse_blocks(read_listing(path), records, self.orbital_file)
        labels = [shell.label for shell in blocks[0].closed + blocks[0].subshells]
        one = next(iter(at_hand.values()))
        return blocks, pick_orbitals(self.orbital_file, records, labels, one.z, one.nucleus)
