"""The command line: the host's own commands, and one for each post-processor."""

import argparse
import re
import textwrap
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NoReturn

from atsp_analysis import __version__
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.base.text import printable
from atsp_analysis.cli import analysis
from atsp_analysis.host.discovery import BUNDLED
from atsp_analysis.host.entries import OPERATOR, POST_PROCESSOR, Entry
from atsp_analysis.host.registry import Registry, start

PROGRAM = "atsp-analysis"
_LISTINGS = "Listings"
_TOPICS = "Levels", "Lines", "Splittings and shifts", "Densities and orbitals"  # these come first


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
    commands = parser.add_subparsers(metavar="COMMAND", required=True, help="one of those below")
    parsers: dict[str, argparse.ArgumentParser] = {}
    topics: dict[str, dict[str, str]] = {topic: {} for topic in _TOPICS}

    def add(
        name: str,
        topic: str,
        summary: str,
        run: Any,
        *more: Callable[[argparse.ArgumentParser], None],
    ) -> None:
        """Only the command that is named gets its options: building all would slow every start."""
        if name in parsers:  # a user's plugin had the name first
            return
        topics.setdefault(topic, {})[name] = summary
        sub = parsers[name] = commands.add_parser(name, description=summary)
        if name in arguments:
            sub.add_argument("--json", action="store_true", help="print everything, as JSON")
            sub.set_defaults(command=name, run=run)
            for add_more in more:
                add_more(sub)

    named = arguments and registry.lookup(POST_PROCESSOR, arguments[0])
    for name, entry in ({named.name: named} if named else registry.of_kind(POST_PROCESSOR)).items():
        options, names = partial(_add_options, entry), partial(_add_further_names, entry)
        is_ours = entry.origin == BUNDLED and entry.plugin in registry.topics
        topic = registry.topics[entry.plugin] if is_ours else f"From the plugin {entry.plugin}"
        add(
            name,
            topic,
            entry.summary,
            analysis.post_process,
            options,
            _add_input,
            names,
            _add_output,
        )
    if not named:
        from atsp_analysis.cli import expect, listings, nuclei

        summary = "The expectation value of an operator, component 0 in M = J."
        operators = partial(_add_operators, registry)
        add(
            "expect",
            "Operators of your own",
            summary,
            expect.expect,
            _add_input,
            operators,
            _add_output,
        )
        add("states", _LISTINGS, "List the states of a wave function.", listings.states, _add_input)
        add(
            "plugins",
            _LISTINGS,
            "List the readers, operators, post-processors and writers.",
            listings.plugins,
        )
        add("examples", _LISTINGS, "List the bundled wave functions.", listings.examples)
        add("atoms", _LISTINGS, "List the bundled Hartree-Fock atoms and ions.", listings.atoms)
        add("nuclei", _LISTINGS, "List the bundled nuclei.", nuclei.nuclei, nuclei.add_element)
        parser.epilog = _overview(topics)

    arguments = _attach_negatives(arguments)
    args, extra = parser.parse_known_args(arguments)
    words = getattr(args, "words", getattr(args, "further_names", None))
    if words is not None and not any(word.startswith("-") for word in extra):
        words += extra  # argparse gives up on positionals that follow an option
    elif extra:
        parsers[args.command].error(f"unrecognized arguments: {' '.join(extra)}")
    return args


def _overview(topics: dict[str, dict[str, str]]) -> str:
    """The commands by task, each with its summary."""
    lines = []
    for topic, summaries in topics.items():
        if summaries:
            lines.append(f"\n{topic}:")
        for name, summary in summaries.items():
            lines.append(textwrap.fill(f"  {name:19} {summary}", 79, subsequent_indent=" " * 22))
    return "\n".join([*lines, f"\nTry: {PROGRAM} examples"]).lstrip().replace("%(", "% (")


def _add_input(parser: argparse.ArgumentParser) -> None:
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
    with suppress(argparse.ArgumentError):  # a plugin may have an option of this name
        add("--isodata", metavar="FILE", help="GRASP's nucleus, likewise")


def _add_further_names(entry: Entry, parser: argparse.ArgumentParser) -> None:
    if entry.takes_several_names:
        parser.add_argument("further_names", nargs="*", metavar="NAME", help="more of the same ion")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="DIR", help="write the result's files there")
    add("--plot", type=_picture, metavar="FILE", help="draw the result: .png, .svg or .pdf")
    add("--csv", type=Path, metavar="FILE", help="save the result's table")
    newer: dict[str, dict[str, Any]] = {
        "--latex": {"type": Path, "metavar": "FILE", "help": "save the main table for a paper"},
        "--name": {"dest": "stem", "type": _stem, "help": "name the files of -o (default: NAME)"},
        "--format": {"metavar": "PLUGIN", "help": "the writer of -o, such as atsp2k or grasp"},
    }
    parser.set_defaults(latex=None, stem=None, format=None)
    for flag, settings in newer.items():
        with suppress(argparse.ArgumentError):  # a plugin may have an option of this name
            add(flag, **settings)


def _stem(text: str) -> str:
    if text in ("", ".", "..") or Path(text).name != text:
        raise argparse.ArgumentTypeError(f"{text!r} must be a name without a folder: -o gives that")
    return text


def _picture(text: str) -> Path:
    if Path(text).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{text} must end in .png, .svg or .pdf")
    return Path(text)


def _add_operators(registry: Registry, parser: argparse.ArgumentParser) -> None:
    lines = []
    for entry in registry.of_kind(OPERATOR).values():
        lines.append(
            textwrap.fill(f"  {entry.name}: {entry.summary}", 79, subsequent_indent=" " * 6)
        )
        lines += [
            textwrap.fill(f"    {o.name}=  {o.help}", 79, subsequent_indent=" " * 6)
            for o in entry.options
        ]
    parser.epilog = "\n".join(["operators:", *lines]).replace("%(", "% (")
    parser.add_argument("words", nargs="*", metavar="OPERATOR [key=value]", help="see below")
    parser.add_argument("--j", help="the level of an LS term (default: L+S)")


def _add_options(entry: Entry, parser: argparse.ArgumentParser) -> None:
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
            dest=analysis.OPTION + option.name,
            default=argparse.SUPPRESS,
            required=option.required and not option.takes_wavefunction,
            help=option.help.replace("%", "%%"),
            **shape,
        )
    for name, part in product(
        (o.name for o in entry.options if o.takes_wavefunction), analysis.PARTS
    ):
        with suppress(argparse.ArgumentError):  # the plugin may have an option of this name
            meaning = f"as --{part}, for {_flag(name)}"
            group.add_argument(
                _flag(f"{name}-{part}"), dest=f"{name}:{part}", metavar="FILE", help=meaning
            )


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _attach_negatives(arguments: list[str]) -> list[str]:
    """`--m -3/2` as `--m=-3/2`, since argparse would take -3/2 for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
