"""The wave function that a folder stands for, if it has no run under the programs' own names."""

from collections.abc import Sequence
from pathlib import Path

from atsp_analysis import AtspError, unpacked_name

_LISTED = 12


def stems_in(folder: Path) -> list[str]:
    """The stem of each list NAME.c in a folder, with the folder in front."""
    names = {unpacked_name(path) for path in folder.glob("[!.]*.c*") if path.is_file()}
    return [str(folder / name).removesuffix(".c") for name in sorted(names) if name.endswith(".c")]


def only_stem(folder: Path, stems: Sequence[str]) -> str | None:
    """The one stem, if there is any. Of several, the user must choose."""
    if len(stems) > 1:
        names = [Path(stem).name for stem in stems[:_LISTED]]
        rest = f" and {len(stems) - _LISTED} more" if len(stems) > _LISTED else ""
        raise AtspError(
            f"{folder}: the folder holds several stems, so name one: {', '.join(names)}{rest}"
        )
    return stems[0] if stems else None
