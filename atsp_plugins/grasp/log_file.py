"""The answers that rangular and rci were given: NAME.alog or rangular.log, and NAME.clog."""

import re
from collections.abc import Sequence
from pathlib import Path

from atsp_analysis import AtspError, CSFList, decode_text, read_bytes, unpacked_name, warn

# How many CSFs of a block make its zero-order space, and the block's number.
_CUT = re.compile(r"^\s*(\d{1,9})\s*!\s*ICCUT FOR BLOCK\s*(\d{1,9})", re.I | re.MULTILINE)


def zero_first_blocks(path: Path, blocks: Sequence[CSFList]) -> list[CSFList]:
    """The blocks in which some CSFs were treated as perturbations."""
    try:
        text = decode_text(read_bytes(path, head=2**16))
    except AtspError as error:  # the wave function is whole without its log
        warn(f"{error}; it is not known whether this was a zero-first run")
        text = ""
    if cuts := {int(block): int(cut) for cut, block in _CUT.findall(text)}:
        return [csfs for k, csfs in enumerate(blocks, 1) if cuts.get(k, len(csfs)) < len(csfs)]
    # The first question of rangular is "Full interaction?", but that of rci is another.
    is_partial = text.lstrip()[:1].lower() == "n" and not unpacked_name(path).endswith(".clog")
    return list(blocks) if is_partial else []
