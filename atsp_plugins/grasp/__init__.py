"""GRASP's files: the reader and the writers."""

from collections.abc import Callable, Mapping

from atsp_analysis import State, Wavefunction, hookimpl, save
from atsp_plugins.grasp.locating import locate

__all__ = ["save"]


@hookimpl
def atsp_read_wavefunction(source: str, files: Mapping[str, str]) -> Wavefunction | None:
    """GRASP's NAME.c, NAME.w and NAME.m or NAME.cm with isodata, or the folder of a run."""
    if not (found := locate(source, files)):
        return None
    from atsp_plugins.grasp.loading import load

    return load(found)


@hookimpl
def atsp_writers(state: State) -> dict[str, Callable[..., Mapping[str, bytes]]] | None:
    """GRASP's .c, .w, .m or .cm and isodata, and rdensity's .d or .cd and .nw, for any jj state."""
    if not state.relativistic:
        return None
    from atsp_plugins.grasp.saving import density_files, wavefunction_files

    return {"wavefunction": wavefunction_files, "density": density_files}
