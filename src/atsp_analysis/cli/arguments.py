"""The arguments of the commands, in groups that a command's parser is given."""

import argparse
import textwrap
from argparse import ArgumentParser
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from atsp_analysis.cli.analysis import OPTION, PARTS
from atsp_analysis.host.entries import OPERATOR, Entry
from atsp_analysis.host.registry import Registry


def as_epilog(text: str) -> str:
    """argparse would fill in a plugin's %(prog)s, and stumble over any other % beside it."""
    return text.replace("%(", "% (")


def add_input(parser: ArgumentParser) -> None:
    add = parser.add_argument
    sources = "a stem, file, folder, example:NAME or atom:Fe"
    add("name", nargs="?", default="", metavar="NAME", help=sources)
    add(
        "--state", metavar="K", help="one state, by its number from 1, name or label (default: all)"
    )
    add("--normalize", action="store_true", help="scale each vector to norm 1")
    add("--csfs", metavar="FILE", help="the list of CSFs, if it is not NAME's")
    add("--vectors", metavar="FILE", help="the coefficients, likewise")
    add("--orbitals", metavar="FILE", help="the radial functions, likewise")
    _add_if_free(parser, "--isodata", metavar="FILE", help="GRASP's nucleus, likewise")


def add_further_names(parser: ArgumentParser) -> None:
    parser.add_argument("further_names", nargs="*", metavar="NAME", help="more of the same ion")


def add_element(parser: ArgumentParser) -> None:
    meaning = "a symbol, such as Sr (default: all)"
    parser.add_argument("element", nargs="?", default="", metavar="ELEMENT", help=meaning)


def add_output(parser: ArgumentParser) -> None:
    add: Any = parser.add_argument
    add("-o", "--output", type=Path, metavar="DIR", help="write the result's files there")
    add("--plot", type=_picture, metavar="FILE", help="draw the result: .png, .svg or .pdf")
    add("--csv", type=Path, metavar="FILE", help="save the result's table")
    parser.set_defaults(latex=None, stem=None, format=None)
    add = partial(_add_if_free, parser)
    add("--latex", type=Path, metavar="FILE", help="save the main table for a paper")
    add("--name", dest="stem", type=_stem, help="name the files of -o (default: NAME)")
    add("--format", metavar="PLUGIN", help="the writer of -o, such as atsp2k or grasp")


def _add_if_free(group: Any, flag: str, **settings: Any) -> None:
    """A plugin may have had an option of this name first."""
    with suppress(argparse.ArgumentError):
        group.add_argument(flag, **settings)


def _stem(text: str) -> str:
    if text in ("", ".", "..") or Path(text).name != text:
        raise argparse.ArgumentTypeError(f"{text!r} must be a name without a folder: -o gives that")
    return text


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{text} must end in .png, .svg or .pdf")
    return Path(text)


def add_operators(registry: Registry, parser: ArgumentParser) -> None:
    lines = []
    for entry in registry.of_kind(OPERATOR).values():
        lines.append(f"  {entry.name}: {entry.summary}")
        lines += [f"    {option.name}=  {option.help}" for option in entry.options]
    lines = [textwrap.fill(line, 79, subsequent_indent=" " * 6) for line in lines]
    parser.epilog = as_epilog("\n".join(["operators:", *lines]))
    parser.add_argument("words", nargs="*", metavar="OPERATOR [key=value]", help="see below")
    parser.add_argument("--j", help="the level of an LS term (default: L+S)")


def add_options(entry: Entry, parser: ArgumentParser) -> None:
    """Values stay text here: `options.bind` reads them, as it does for Python callers."""
    paragraphs = entry.doc.split("\n\n")
    parser.description = "\n\n".join(p if "\n " in p else textwrap.fill(p, 79) for p in paragraphs)
    group = parser.add_argument_group(f"options of {entry.name}")
    for option in entry.options:
        shape: Any = {
            "metavar": option.name.upper(),
            "action": "append" if option.takes_list else None,
        }
        if option.is_switch:
            shape = {"action": argparse.BooleanOptionalAction}
        group.add_argument(
            _flag(option.name),
            dest=OPTION + option.name,
            default=argparse.SUPPRESS,
            required=option.required and not option.takes_wavefunction,
            help=option.help.replace("%", "%%"),
            **shape,
        )
    for name in (option.name for option in entry.options if option.takes_wavefunction):
        for part in PARTS:
            flag, meaning = _flag(f"{name}-{part}"), f"as --{part}, for {_flag(name)}"
            _add_if_free(group, flag, dest=f"{name}:{part}", metavar="FILE", help=meaning)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
