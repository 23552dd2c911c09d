"""The command line: the host's own commands, and one for each post-processor."""

import argparse
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from atsp_analysis.base.text import printable
from atsp_analysis.cli import analysis, listings
from atsp_analysis.host.options import Option
from atsp_analysis.host.registry import OPERATOR, POST_PROCESSOR, Registry

PROGRAM = "atsp-analysis"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **kwargs)
        self.add_argument(
            "--plugins", action="append", metavar="FILE", help="a plugins.toml to use"
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {printable(message)} (see {self.prog} --help)\n")


def plugin_files(arguments: list[str]) -> list[str]:
    return _Parser(prog=PROGRAM, add_help=False).parse_known_args(arguments)[0].plugins or []


def parse(arguments: list[str], registry: Registry) -> argparse.Namespace:
    parser = _Parser(
        prog=PROGRAM,
        description="Densities, natural orbitals and any one-body property of ATSP2K states.",
        epilog=f"Try: {PROGRAM} examples",
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {version(PROGRAM)}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    parsers: dict[str, argparse.ArgumentParser] = {}

    def add(name: str, summary: str, doc: str = "", **defaults: Any) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary.replace("%", "%%"), description=doc or summary)
        sub.add_argument("--json", action="store_true", help="print everything, as JSON")
        sub.set_defaults(command=name, **defaults)
        parsers[name] = sub
        return sub

    for name, entry in registry.of_kind(POST_PROCESSOR).items():
        sub = add(name, entry.summary, entry.doc, run=analysis.post_process)
        _add_input(sub)
        _add_output(sub)
        group = sub.add_argument_group(f"options of {name}")
        for option in entry.options:
            _add_option(group, option)

    summary = "The expectation value of an operator, component 0 in M = J."
    operators = ", ".join(registry.of_kind(OPERATOR))
    sub = add("expect", summary, f"{summary}\n\nOperators: {operators}", run=analysis.expect)
    _add_input(sub)
    _add_output(sub)
    sub.add_argument("words", nargs="*", metavar="OPERATOR [key=value]")
    sub.add_argument("--j", help="the level of an LS term (default: L+S)")
    _add_input(add("states", "List the states of a wave function.", run=listings.states))
    add("plugins", "List the readers, operators and post-processors.", run=listings.plugins)
    add("examples", "List the bundled wave functions.", run=listings.examples)

    arguments = _attach_negatives(arguments)
    args, extra = parser.parse_known_args(arguments)
    if extra and args.command == "expect" and not any(word.startswith("-") for word in extra):
        args.words += extra  # argparse gives up on positionals that follow an option
    elif extra:
        parsers[args.command].error(f"unrecognized arguments: {' '.join(extra)}")
    return args


def _add_input(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", nargs="?", default="", metavar="NAME", help="a stem, file, folder or example:NAME")
    add("--state", metavar="K", help="one state, by its number from 1 or its label (default: all)")
    add("--normalize", action="store_true", help="scale each vector to norm 1")
    add("--csfs", metavar="FILE", help="the list of CSFs, if it is not NAME's")
    add("--vectors", metavar="FILE", help="the coefficients, likewise")
    add("--orbitals", metavar="FILE", help="the radial functions, likewise")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="DIR", help="write the result's files there")
    add("--plot", type=_picture, metavar="FILE", help="draw the result: .png, .svg or .pdf")
    add("--csv", type=Path, metavar="FILE", help="save the result's table")


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{text} must end in .png, .svg or .pdf")
    return Path(text)


def _add_option(group: Any, option: Option) -> None:
    """Values stay text here: `options.bind` reads them, as it does for Python callers."""
    shown = not option.required and option.default is not None
    group.add_argument(
        "--" + option.name.replace("_", "-"),
        dest=analysis.OPTION + option.name,
        default=argparse.SUPPRESS,
        required=option.required,
        help=f"default: {option.default}".replace("%", "%%") if shown else None,
        **{"action": argparse.BooleanOptionalAction}
        if option.is_switch
        else {"metavar": option.name.upper()},
    )


def _attach_negatives(arguments: list[str]) -> list[str]:
    """`--m -3/2` as `--m=-3/2`, since argparse would take -3/2 for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
