"""The command `expect`: an operator by its name, on each state."""

from argparse import Namespace
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from atsp_analysis.api import expectation, get_operator
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track
from atsp_analysis.cli.analysis import Inputs, Outcome, deliver
from atsp_analysis.host import registry
from atsp_analysis.host.entries import OPERATOR
from atsp_analysis.model.state import State
from atsp_analysis.output.plots import as_label, plot_radial
from atsp_analysis.output.results import Result
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import progress_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Expectation(Result):
    def data(self) -> Table:
        return Result.tables(self)[-1]  # its heads are the JSON keys


@dataclass(frozen=True)
class _Value(_Expectation):
    value: Any
    _name: str

    def tables(self) -> list[Table]:
        if np.ndim(self.value):
            return super().tables()
        head = f"<{self._name}>"
        return [Table(["quantity", "value"], [(head, self.value)], formats={head: ".10g"})]


@dataclass(frozen=True)
class _ValueOnGrid(_Expectation):
    r: Floats
    value: Floats
    _name: str

    def tables(self) -> list[Table]:
        rows = list(zip(self.r, self.value, strict=True))
        return [Table(["r (bohr)", f"{self._name} (atomic units)"], rows, shown=25)]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        curves = {as_label(self._name): self.value}
        return plot_radial(ax, self.r, curves, f"{self._name.split()[0]} (atomic units)")


def expect(args: Namespace) -> Outcome:
    words = args.words
    if (not words or "=" in words[0]) and (args.csfs or args.vectors or args.orbitals):
        words, args.name = [args.name, *words], ""  # the files were named singly
    if not words or not words[0]:
        known = ", ".join(registry.current().of_kind(OPERATOR))
        raise AtspError(f"expect needs NAME and an operator; the operators are {known}")
    parameters: dict[str, str] = {}
    for word in words[1:]:
        key, equals, text = word.partition("=")
        if not equals or key.replace("-", "_") in parameters:
            raise AtspError(f"expected each parameter once, as key=value, but found {word!r}")
        parameters[key.replace("-", "_")] = text
    operator, name = get_operator(words[0], **parameters), " ".join(words)
    with progress_bar():
        inputs = Inputs(args)
        results: list[tuple[State, Result]] = []
        for state in track(inputs.states, "States"):
            value = expectation(state, operator, j=args.j)
            on_grid = np.shape(value) == state.r.shape
            results.append(
                (state, _ValueOnGrid(state.r, value, name) if on_grid else _Value(value, name))
            )
        return deliver(args, inputs, results)
