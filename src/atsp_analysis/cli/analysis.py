"""The commands that compute: read, run a plugin on each state, write, and report."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from atsp_analysis.api import analyze, read
from atsp_analysis.base.errors import warn
from atsp_analysis.base.progress import track
from atsp_analysis.base.text import unpacked_name
from atsp_analysis.cli import report
from atsp_analysis.host import registry
from atsp_analysis.host.entries import POST_PROCESSOR
from atsp_analysis.host.options import bind
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.output.files import write_files
from atsp_analysis.output.terminal import progress_bar

OPTION = "option:"  # marks a post-processor's options among the parsed arguments
PARTS = "csfs", "vectors", "orbitals"  # the files of a wave function that can be named singly


class Outcome(NamedTuple):
    text: str
    failure: str = ""  # an error to end with, after the text


def read_states(args: Namespace) -> tuple[Wavefunction, Sequence[State]]:
    files = {name: getattr(args, name) for name in PARTS}
    found = read(args.name, **files, normalize=args.normalize, only=args.state)
    return found, found.states if args.state is None else [found.state(args.state)]


def post_process(args: Namespace) -> Outcome:
    entry = registry.current().find(POST_PROCESSOR, args.command)
    given = {k.removeprefix(OPTION): v for k, v in vars(args).items() if k.startswith(OPTION)}
    singly = {
        option.name: {
            part: file for part in PARTS if (file := getattr(args, f"{option.name}:{part}", None))
        }
        for option in entry.options
    }
    given |= {name: given.get(name, "") for name, files in singly.items() if files}
    inputs: list[Path] = []

    def read_other(option: str, name: str) -> Wavefunction:
        other = read(name, **singly[option], normalize=args.normalize)
        inputs.extend(other.files)
        return other

    with progress_bar():
        options = bind(entry.name, entry.options, given, read_other)
        wavefunction, states = read_states(args)
        results: report.Results
        if not entry.takes_all_states:
            results = [(s, analyze(s, entry.name, **options)) for s in track(states, "States")]
        elif isinstance(found := analyze(states, entry.name, **options), list):
            results = list(zip(states, found, strict=True))
        else:
            results = [(None, found)]
        return deliver(args, wavefunction, states, results, inputs)


def deliver(
    args: Namespace,
    wavefunction: Wavefunction,
    states: Sequence[State],
    results: report.Results,
    other_inputs: list[Path],
) -> Outcome:
    """Write what was asked for, and return what is to be said."""
    text = report.as_json(states, results) if args.json else report.as_text(results)
    stem = Path(wavefunction.name).name if args.stem is None else args.stem
    files = report.files(args.output, stem, len(wavefunction) > 1, results) if args.output else {}
    if files and args.stem is None and _may_collide(args, stem, list(files)):
        cause = f"the output is named {stem}, like that of any other state on the same list"
        warn(f"{cause}, so one overwrites the other in {args.output}; give each its --name")
    if args.csv:
        files[args.csv] = report.as_table(results).csv()
    if args.plot:
        files[args.plot] = report.picture(results, args.plot.suffix[1:].lower())
    if files:
        write_files(files, [*wavefunction.files, *other_inputs])
    return Outcome(text, report.failure(results))


def _may_collide(args: Namespace, stem: str, outputs: list[Path]) -> bool:
    """Whether the name leaves out what tells this state from others: its vectors or orbitals."""
    if args.vectors:
        return Path(unpacked_name(Path(args.vectors))).stem != stem
    return bool(args.orbitals) and any(path.exists() for path in outputs)
