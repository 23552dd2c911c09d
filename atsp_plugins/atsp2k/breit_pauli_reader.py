"""The reader of NAME.j, from bpci or bp_eiv."""

from collections.abc import Mapping

from atsp_analysis import State, Wavefunction, hookimpl
from atsp_plugins.atsp2k.loading import load
from atsp_plugins.atsp2k.locating import locate


@hookimpl
def atsp_read_wavefunction(
    source: str, files: Mapping[str, str], partner: State | None
) -> Wavefunction | None:
    """ATSP2K's Breit-Pauli levels: NAME.c, NAME.w and NAME.j."""
    found = locate(source, files, partner)
    return load(found) if found and found.holds_levels else None
