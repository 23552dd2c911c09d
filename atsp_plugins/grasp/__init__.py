"""GRASP's files: the reader and the writers."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path

import atsp_analysis
from atsp_analysis import State, Wavefunction, hookimpl
from atsp_plugins.grasp.locating import locate

__all__ = ["save"]


def save(
    wavefunction: Wavefunction | State | Sequence[State], stem: str | PathLike[str]
) -> list[Path]:
    """`atsp_analysis.save` in GRASP's format, which holds only states in jj coupling."""
    return atsp_analysis.save(wavefunction, stem, format="grasp")


@hookimpl
def atsp_read_wavefunction(
    source: str, files: Mapping[str, str], partner: State | None
) -> Wavefunction | None:
    """GRASP's NAME.c, NAME.w and NAME.m or NAME.cm with isodata, or the folder of a run."""
    if not (found := locate(source, files, partner)):
        return None
    from atsp_plugins.grasp.loading import load

    return load(found)


@hookimpl
def atsp_writers(state: State) -> dict[str, Callable[..., Mapping[str, bytes]]] | None:
    """GRASP's .c, .w, .m or .cm, isodata, .d or .cd, .nw and .lsj.lbl, for any jj state."""
    if not state.relativistic:
        return None
    from atsp_plugins.grasp.label_file import label_files
    from atsp_plugins.grasp.saving import density_files, wavefunction_files

    return {
        "wavefunction": wavefunction_files,
        "density": density_files,
        "composition": label_files,
    }
