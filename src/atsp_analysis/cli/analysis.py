"""The commands that compute: read, run a plugin on each state, write, and report."""

from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from atsp_analysis.api import analyze, read
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.base.progress import track
from atsp_analysis.base.text import read_bytes, unpacked_name
from atsp_analysis.cli import report
from atsp_analysis.host import registry, writers
from atsp_analysis.host.entries import POST_PROCESSOR, Entry
from atsp_analysis.host.options import bind
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.output.files import Content, minding_other_stems, write_files
from atsp_analysis.output.results import has_own
from atsp_analysis.output.terminal import progress_bar

OPTION = "option:"  # marks a post-processor's options among the parsed arguments
# The files of a wave function that can be named singly
PARTS = "csfs", "vectors", "orbitals", "isodata"


class Outcome(NamedTuple):
    text: str
    failure: str = ""  # an error to end with, after the text


class Inputs:
    """The wave functions of one command line. `states` are those that it asks about."""

    def __init__(self, args: Namespace) -> None:
        self._args, self.names = args, list[str]()
        self.files: list[Path] = []
        self.first = self._read(args.name, "", only=args.state)
        self.states = list(self.first if args.state is None else [self.first.state(args.state)])
        for name in getattr(args, "further_names", ()):
            if args.state is not None:
                raise AtspError("--state needs a single NAME; lines take the others from --to")
            self.states += self._read(name, "", ["isodata"], partner=self.states[0])

    def of_option(self, option: str, name: str) -> Wavefunction:
        return self._read(name, f"{option}:", partner=self.states[0])

    def add_files(self, values: Iterable[Any]) -> None:
        """Those among the values of options, such as --observed, which no output may overwrite."""
        for value in values:
            if isinstance(value, list | tuple):
                self.add_files(value)
            elif isinstance(value, Path) and value.is_file():
                self.files.append(value)
                self.names.append(str(value))

    def _read(
        self, name: str, prefix: str, parts: Sequence[str] = PARTS, **more: Any
    ) -> Wavefunction:
        singly = {part: getattr(self._args, prefix + part, None) for part in parts}
        found = read(name, **singly, normalize=self._args.normalize, **more)
        self.names += filter(None, [name, *singly.values()])
        self.files += found.files
        return found


def post_process(args: Namespace) -> Outcome:
    entry = registry.current().find(POST_PROCESSOR, args.command)
    with progress_bar():
        inputs = Inputs(args)
        options = bind(entry.name, entry.options, _given(args, entry), inputs.of_option)
        states = inputs.states
        inputs.add_files(options.values())
        results: report.Results
        if not entry.takes_all_states:
            results = [(s, analyze(s, entry.name, **options)) for s in track(states, "States")]
        elif isinstance(found := analyze(states, entry.name, **options), list):
            results = list(zip(states, found, strict=True))
        else:
            results = [(None, found)]
        return deliver(args, inputs, results)


def _given(args: Namespace, entry: Entry) -> dict[str, Any]:
    """The texts of a plugin's options. A list that is given several times adds up."""
    given = {}
    for option in entry.options:
        value = getattr(args, OPTION + option.name, None)
        if isinstance(value, list) and not option.takes_several_wavefunctions:
            value = ",".join(value)
        if value is None and any(getattr(args, f"{option.name}:{part}", None) for part in PARTS):
            value = ""  # --to-csfs and the like stand in for --to
        if value is not None:
            given[option.name] = value
    return given


def deliver(args: Namespace, inputs: Inputs, results: report.Results) -> Outcome:
    """Write what was asked for, and return what is to be said."""
    _check_outputs(args, results[0][1])
    shown = report.with_new_states(results)
    text = (
        report.as_json(inputs.states, shown, inputs.names) if args.json else report.as_text(shown)
    )
    stem = Path(inputs.first.name).name if args.stem is None else args.stem
    with writers.chosen(args.format):
        files = report.files(args.output, stem, results) if args.output else {}
    _warn_of_overwriting(args, stem, files)
    in_folder = list(files)
    if args.csv:
        files[args.csv] = report.as_csv(shown)
    if args.latex:
        files[args.latex] = report.as_latex(shown)
    if args.plot:
        from atsp_analysis.cli.picture import picture  # with matplotlib

        files[args.plot] = picture(results, args.plot.suffix[1:].lower())
    if files:
        # New states may have further inputs, such as the list of `ci --list`.
        protected = inputs.files + [f for state, _ in shown if state for f in state.files]
        with minding_other_stems(in_folder, stem):
            write_files(files, protected)
    return Outcome(text, report.failure(results))


def _check_outputs(args: Namespace, result: Any) -> None:
    """Refuse what would be dropped in silence."""
    if args.format and not args.output:
        raise AtspError("--format chooses the writer of -o, which is not given")
    if args.format and not has_own(result, "files"):
        raise AtspError(f"{args.command} writes only a CSV file, so it takes no --format")
    singly = [path.resolve() for path in (args.csv, args.latex, args.plot) if path]
    if len(set(singly)) < len(singly):
        raise AtspError("--csv, --latex and --plot each need a file of their own")


def _warn_of_overwriting(args: Namespace, stem: str, files: Mapping[Path, Content]) -> None:
    if files and args.stem is None and _may_collide(args, stem, list(files)):
        cause = f"the output is named {stem}, like that of any other state on the same list"
        warn(f"{cause}, so one overwrites the other in {args.output}; give each its --name")
    for path, new in files.items():
        if path.suffix == ".csv" and isinstance(new, bytes) and path.is_file():
            old_heads = _heads(read_bytes(path, head=4096))
            if old_heads != _heads(new)[: len(old_heads)]:  # later releases add columns
                warn(f"{path} holds another table, which is overwritten; give each its --name")
                return


def _heads(table: bytes) -> list[bytes]:
    """Those of a CSV file's columns; for a list of quantities, the name of the first."""
    heads, first_row = [line.split(b",") for line in [*table[:4096].splitlines(), b"", b""][:2]]
    return first_row[:1] if heads[0] == b"quantity" else heads


def _may_collide(args: Namespace, stem: str, outputs: list[Path]) -> bool:
    """Whether the name leaves out what tells this state from others: its vectors or orbitals."""
    if args.vectors:
        return Path(unpacked_name(Path(args.vectors))).stem != stem
    return bool(args.orbitals) and any(path.exists() for path in outputs)
