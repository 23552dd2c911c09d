"""The writers of ATSP2K's files, in their exact columns."""

from collections.abc import Callable, Mapping, Sequence

from atsp_analysis import AtspError, State, hookimpl
from atsp_plugins.atsp2k.csf_file import csf_file_text
from atsp_plugins.atsp2k.density_files import density_files
from atsp_plugins.atsp2k.labels import term_file_name
from atsp_plugins.atsp2k.orbital_file import orbital_file_bytes
from atsp_plugins.atsp2k.vector_file import vector_file_text
from atsp_plugins.common.saving import one_set_of_orbitals


@hookimpl
def atsp_writers(state: State) -> dict[str, Callable[..., Mapping[str, bytes]]] | None:
    """ATSP2K's .c, .w and .l or .j, and the five files of its `density`, for any LS state."""
    if state.relativistic:
        return None
    return {"wavefunction": wavefunction_files, "density": density_files}


def wavefunction_files(states: Sequence[State], stem: str) -> dict[str, bytes]:
    """States on several lists become blocks of STEM.c, with a term file for each."""
    orbitals = one_set_of_orbitals(states)
    blocks = list(dict.fromkeys(state.csfs for state in states))
    levels = {state.j is not None for state in states}
    names = [stem + (".j" if any(levels) else ".l")]
    if len(blocks) > 1:
        names = list(map(term_file_name, blocks))
    if len(levels) > 1 or len(set(names)) < len(names) or (blocks[1:] and any(levels)):
        raise AtspError(
            "one set of files holds levels on one list, or terms on a list for each term"
        )
    if len({frozenset(block.closed) for block in blocks}) > 1:
        raise AtspError("lists with different closed shells cannot share a file")
    texts = {f"{stem}.c": "".join(map(csf_file_text, blocks))}
    for name, block in zip(names, blocks, strict=True):
        texts[name] = vector_file_text([state for state in states if state.csfs is block])
    files = {name: text.encode("ascii", "replace") for name, text in texts.items()}
    return files | {f"{stem}.w": orbital_file_bytes(states[0], orbitals.values())}
