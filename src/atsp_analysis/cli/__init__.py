"""The `atsp-analysis` command."""

import gc
import os
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> None:
    # The work runs in threads of its own, which those of BLAS would only get in the way of.
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if argv is None:
        gc.disable()  # the work makes many objects, and next to no cycles
    try:  # nothing slow is imported before, so Ctrl-C is quiet at once
        from atsp_analysis.output.terminal import command
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    with command("atsp-analysis"):
        from atsp_analysis.cli.heap import keep_freed_memory
        from atsp_analysis.cli.parser import run

        if argv is None:
            keep_freed_memory()
        run(list(sys.argv[1:] if argv is None else argv))
    if argv is None:
        gc.freeze()  # spares the collection on the way out
