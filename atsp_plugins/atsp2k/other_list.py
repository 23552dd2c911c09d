"""Another list of CSFs on the orbitals of a file that has been read: `State.list_reader`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from atsp_analysis import CSFList, Orbital
from atsp_plugins.atsp2k.csf_file import read_csf_file
from atsp_plugins.atsp2k.orbital_file import Record, pick_orbitals


@dataclass(frozen=True, eq=False)
class ListReader:
    orbital_file: Path
    records: Sequence[Record]

    def __call__(
        self, path: Path, at_hand: Mapping[str, Orbital]
    ) -> tuple[list[CSFList], dict[str, Orbital]]:
        blocks = [block.csfs for block in read_csf_file(path)]
        closed = [shell.label for shell in blocks[0].closed]
        others = dict.fromkeys(shell.label for csfs in blocks for shell in csfs.subshells)
        stored = pick_orbitals(self.orbital_file, self.records, closed, list(others))
        return blocks, {label: at_hand.get(label, p) for label, p in stored.items()}
