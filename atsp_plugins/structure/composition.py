"""What each level is: its largest LS components, its heaviest configurations and its name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from atsp_analysis import Result, State, Table, format_files, hookimpl, ls_composition, warn
from atsp_plugins.common.columns import Columns, tabulated

_COMPONENTS: Columns = {
    "component": "name",
    "coefficient": "coefficient:.6f",
    "weight": "weight:.6f",
}
_CONFIGURATIONS: Columns = {"configuration": "configuration", "weight": "weight:.6f"}
_DATA: Columns = {**_COMPONENTS, "configuration": "configuration", "term": "term", "CSF": "label"}


@dataclass(frozen=True)
class Composition(Result):
    """The fields are those that `ls_composition` gives."""

    shares_files: ClassVar[bool] = True

    name: str
    components: list[Any]  # each with label, name, configuration, term, coefficient and weight
    named: Any  # the component that gives the name, which need not be among those; or None
    configurations: list[Any]  # each with configuration and weight
    unresolved: float  # the weight of the configurations that have no LS components
    _state: State = field(repr=False)
    _top: int = field(repr=False)

    def _shown(self) -> list[Any]:
        is_missing = self.named and self.named not in self.components
        return [*self.components, self.named] if is_missing else self.components

    def tables(self) -> list[Table]:
        return [
            tabulated(_COMPONENTS, self._shown(), keys=0),
            tabulated(_CONFIGURATIONS, self.configurations, detail=True),
        ]

    def data(self) -> Table:
        return tabulated(_DATA, self._shown())

    def files(self, stem: str) -> Mapping[str, bytes]:
        """Of all levels of the file, since GRASP's programs find a label by its position."""
        states = self._state.siblings
        results = [_composition_of(state, self._top) for state in states]
        if self._state.relativistic:
            return format_files("composition", states, stem, results)
        rows = [
            [state.index, state.name, state.j, *row]
            for state, result in zip(states, results, strict=True)
            for row in result.data().rows
        ]
        return {f"{stem}.csv": Table(["state", "name", "J", *_DATA], rows).csv()}


def _composition_of(state: State, top: int) -> Composition:
    if state.problem:  # a damaged sibling keeps its place in the files
        return Composition(state.name, [], None, [], 1.0, state, top)
    return Composition(**vars(ls_composition(state, top)), _state=state, _top=top)


def composition(states: Sequence[State], top: int = 5) -> list[Composition]:
    """The name of each level, its largest LS components and its heaviest configurations.

    GRASP's levels are transformed from jj coupling, with no cut-off. For them -o writes the
    .lsj.lbl of jj2lsj, and for ATSP2K's states a .csv. Both hold all states of the file.

    top: how many components and configurations to give
    """
    results = [_composition_of(state, top) for state in states]
    if doubtful := [result for result in results if _may_hide_a_component(result)]:
        worst = max(doubtful, key=lambda result: result.unresolved)
        others = f" (this holds for {len(doubtful)} states)" if doubtful[1:] else ""
        warn(
            f"state {worst._state.index}: configurations with three or more electrons in a shell "
            f"beyond f have no LS components, and their weight of {worst.unresolved:.3g} is more "
            f"than that of the last one shown{others}"
        )
    return results


def _may_hide_a_component(result: Composition) -> bool:
    return bool(result.unresolved > (result.components[-1].weight if result.components else 0))


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., list[Composition]]]:
    return {"composition": composition}
