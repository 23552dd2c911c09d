"""The `atsp-analysis` command."""

import sys
from collections.abc import Sequence

from atsp_analysis.cli.parser import PROGRAM, parse, plugin_files
from atsp_analysis.host import registry
from atsp_analysis.output.terminal import command


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    with command(PROGRAM):
        # Plugins add commands, so they are loaded before the rest of the line is read.
        args = parse(arguments, registry.start(plugin_files(arguments)))
        print(args.run(args))
