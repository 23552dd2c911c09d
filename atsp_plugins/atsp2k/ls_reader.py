"""The reader of NAME.l and of mchf's term files."""

from collections.abc import Mapping

from atsp_analysis import State, Wavefunction, hookimpl
from atsp_plugins.atsp2k.loading import load
from atsp_plugins.atsp2k.locating import locate


@hookimpl
def atsp_read_wavefunction(
    source: str, files: Mapping[str, str], partner: State | None
) -> Wavefunction | None:
    """ATSP2K's NAME.c, NAME.w and NAME.l, or an mchf directory."""
    found = locate(source, files, partner)
    return load(found) if found and not found.holds_levels else None
