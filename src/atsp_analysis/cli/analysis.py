"""The commands that compute: read, run a plugin on each state, write, and report."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis import api
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track
from atsp_analysis.cli import report
from atsp_analysis.host import registry
from atsp_analysis.host.options import bind
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.output.files import write_files
from atsp_analysis.output.results import Result
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import progress_bar

OPTION = "option:"  # marks a post-processor's options among the parsed arguments


def read_states(args: Namespace) -> tuple[Wavefunction, Sequence[State]]:
    files = {name: getattr(args, name) for name in ("csfs", "vectors", "orbitals")}
    found = api.read(args.name, **files, normalize=args.normalize, only=args.state)
    return found, found.states if args.state is None else [found.state(args.state)]


def post_process(args: Namespace) -> str:
    entry = registry.current().find(registry.POST_PROCESSOR, args.command)
    given = {k.removeprefix(OPTION): v for k, v in vars(args).items() if k.startswith(OPTION)}
    inputs: list[Path] = []

    def read_other(name: str) -> Wavefunction:
        other = api.read(name, normalize=args.normalize)
        inputs.extend(other.files)
        return other

    with progress_bar():
        options = bind(entry.name, entry.options, given, read_other)
        wavefunction, states = read_states(args)
        if entry.takes_all_states:
            results = [(None, api.analyze(states, entry.name, **options))]
            return _deliver(args, wavefunction, states, results, inputs)
        each = [(s, api.analyze(s, entry.name, **options)) for s in track(states, "States")]
        return _deliver(args, wavefunction, states, each, inputs)


@dataclass(frozen=True)
class _Value(Result):
    value: Any
    _name: str

    def tables(self) -> list[Table]:
        if np.ndim(self.value):
            return super().tables()
        return [Table(["", ""], [(f"<{self._name}>", self.value)])]

    def data(self) -> Table:
        return super().tables()[-1]


@dataclass(frozen=True)
class _ValueOnGrid:
    r: Floats
    value: Floats


def expect(args: Namespace) -> str:
    words = args.words
    if (not words or "=" in words[0]) and (args.csfs or args.vectors or args.orbitals):
        words, args.name = [args.name, *words], ""  # the files were named singly
    if not words or not words[0]:
        known = ", ".join(registry.current().of_kind(registry.OPERATOR))
        raise AtspError(f"expect needs NAME and an operator; the operators are {known}")
    parameters: dict[str, str] = {}
    for word in words[1:]:
        key, equals, text = word.partition("=")
        if not equals or key.replace("-", "_") in parameters:
            raise AtspError(f"expected each parameter once, as key=value, but found {word!r}")
        parameters[key.replace("-", "_")] = text
    operator = api.get_operator(words[0], **parameters)
    with progress_bar():
        wavefunction, states = read_states(args)
        results = []
        for state in track(states, "States"):
            value = api.expectation(state, operator, j=args.j)
            on_grid = np.shape(value) == state.r.shape
            results.append(
                (state, _ValueOnGrid(state.r, value) if on_grid else _Value(value, " ".join(words)))
            )
        return _deliver(args, wavefunction, states, results, [])


def _deliver(
    args: Namespace,
    wavefunction: Wavefunction,
    states: Sequence[State],
    results: report.Results,
    other_inputs: list[Path],
) -> str:
    """Write what was asked for, and return what is to be printed."""
    text = report.as_json(states, results) if args.json else report.as_text(results)
    files = report.files(args.output, wavefunction, results) if args.output else {}
    if args.csv:
        files[args.csv] = report.as_table(results).csv()
    if args.plot:
        files[args.plot] = report.picture(results, args.plot.suffix[1:].lower())
    write_files(files, [*wavefunction.files, *other_inputs])
    return text
