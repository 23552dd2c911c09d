"""The command line: the host's own commands, and one for each post-processor."""

import argparse
import re
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, NoReturn

from atsp_analysis import __version__
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.base.text import printable
from atsp_analysis.cli import analysis
from atsp_analysis.cli.arguments import (
    add_element,
    add_further_names,
    add_input,
    add_operators,
    add_options,
    add_output,
    as_epilog,
)
from atsp_analysis.host.entries import POST_PROCESSOR, Entry
from atsp_analysis.host.registry import Registry, start

PROGRAM = "atsp-analysis"
_TOPICS = "Levels", "Lines", "Splittings and shifts", "Densities and orbitals"  # these come first


class _Command(NamedTuple):
    topic: str  # its heading in --help
    summary: str
    run: Callable[[argparse.Namespace], analysis.Outcome]
    add_arguments: Sequence[Callable[[argparse.ArgumentParser], None]] = ()


class _Last(argparse.Action):
    """Stores a value, and says so if that drops an earlier one."""

    earlier: Any = None

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: Any = None) -> None:
        if flag and self.earlier not in (None, value):
            warn(f"{flag} takes one value, so {value} is used and {self.earlier} is not")
        self.earlier = value
        setattr(args, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **kwargs)
        self.register("action", None, _Last)
        self.add_argument(
            "--plugins", action="append", metavar="FILE", help="a plugins.toml to use"
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {printable(message)} (see {self.prog} --help)\n")


def run(arguments: list[str]) -> None:
    # Plugins add commands, so they are loaded before the rest of the line is read.
    args = _parse(arguments, start(_plugin_files(arguments)))
    text, failure = args.run(args)
    print(text, flush=True)
    if failure:
        raise AtspError(failure)


def _plugin_files(arguments: list[str]) -> list[str]:
    return _Parser(prog=PROGRAM, add_help=False).parse_known_args(arguments)[0].plugins or []


def _parse(arguments: list[str], registry: Registry) -> argparse.Namespace:
    parser = _Parser(
        prog=PROGRAM,
        description="Densities, spectra and other properties of ATSP2K and GRASP wave functions.",
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True, help="one of those below")
    # Only the command that is named is built in full: building all would slow every start.
    if arguments and (named := registry.lookup(POST_PROCESSOR, arguments[0])):
        commands = {named.name: _of_plugin(registry, named)}
    else:
        commands = _all_commands(registry)
        parser.epilog = _overview(commands)
    for name, command in commands.items():
        sub = subparsers.add_parser(name, description=command.summary)
        if name in arguments:
            sub.add_argument("--json", action="store_true", help="print everything, as JSON")
            sub.set_defaults(command=name, run=command.run)
            for add in command.add_arguments:
                add(sub)

    args, extra = parser.parse_known_args(_attach_negatives(arguments))
    words = getattr(args, "words", getattr(args, "further_names", None))
    if words is not None and not any(word.startswith("-") for word in extra):
        words += extra  # argparse gives up on positionals that follow an option
    elif extra:
        subparsers.choices[args.command].error(f"unrecognized arguments: {' '.join(extra)}")
    return args


def _of_plugin(registry: Registry, entry: Entry) -> _Command:
    topic = registry.topic(entry) or f"From the plugin {entry.plugin}"
    options = partial(add_options, entry)  # first, so that they keep their flags
    names = [add_input, add_further_names] if entry.takes_several_names else [add_input]
    return _Command(topic, entry.summary, analysis.post_process, [options, *names, add_output])


def _all_commands(registry: Registry) -> dict[str, _Command]:
    from atsp_analysis.cli import expect, listings

    entries = registry.of_kind(POST_PROCESSOR)
    commands = {name: _of_plugin(registry, entry) for name, entry in entries.items()}
    commands["expect"] = _Command(
        "Operators of your own",
        "The expectation value of an operator, component 0 in M = J.",
        expect.expect,
        [add_input, partial(add_operators, registry), add_output],
    )
    listing = partial(_Command, "Listings")
    own = {
        "states": listing("List the states of a wave function.", listings.states, [add_input]),
        "plugins": listing(
            "List the readers, operators, post-processors and writers.", listings.plugins
        ),
        "examples": listing("List the bundled wave functions.", listings.examples),
        "atoms": listing("List the bundled Hartree-Fock atoms and ions.", listings.atoms),
        "nuclei": listing("List the bundled nuclei.", listings.nuclei, [add_element]),
    }
    # A user's plugin may have had the name of a newer listing first.
    return commands | {name: command for name, command in own.items() if name not in commands}


def _overview(commands: dict[str, _Command]) -> str:
    """The commands by task, each with its summary."""
    topics: dict[str, list[str]] = {topic: [] for topic in _TOPICS}
    for name, command in commands.items():
        line = textwrap.fill(f"  {name:19} {command.summary}", 79, subsequent_indent=" " * 22)
        topics.setdefault(command.topic, []).append(line)
    groups = ["\n".join([f"{topic}:", *lines]) for topic, lines in topics.items() if lines]
    return as_epilog("\n\n".join([*groups, f"Try: {PROGRAM} examples"]))


def _attach_negatives(arguments: list[str]) -> list[str]:
    """`--m -3/2` as `--m=-3/2`, since argparse would take -3/2 for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
