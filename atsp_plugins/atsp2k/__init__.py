"""ATSP2K's files: readers, writers, and the stand-in for its `density` program."""

# `atsp-density` runs this file before it can catch Ctrl-C, so nothing slow is imported here.
from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from os import PathLike
    from pathlib import Path

    from atsp_analysis import State, Wavefunction

__all__ = ["save"]


def save(
    wavefunction: Wavefunction | State | Sequence[State], stem: str | PathLike[str]
) -> list[Path]:
    """`atsp_analysis.save` in ATSP2K's format, which holds only states in LS coupling."""
    import atsp_analysis

    return atsp_analysis.save(wavefunction, stem, format="atsp2k-writer")
