"""The fields of post-processors' results, as properties of the ASE calculator."""

import dataclasses
import inspect
import typing

from atsp_analysis.api import expectation
from atsp_analysis.host import registry
from atsp_analysis.host.entries import POST_PROCESSOR, Entry
from atsp_analysis.host.options import type_hint
from atsp_analysis.model.integrals import radial_integral
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.operators.one_body import OneBodyOperator
from atsp_analysis.operators.one_electron import reduced_s
from atsp_analysis.output.results import field_names


def automatic() -> list[Entry]:
    """The post-processors that need no options."""
    entries = registry.current().of_kind(POST_PROCESSOR).values()
    return [entry for entry in entries if not any(option.required for option in entry.options)]


def declared_fields(entry: Entry) -> list[str] | None:
    """The fields of the annotated result, or None if only running it will tell."""
    result = type_hint(entry.function, inspect.signature(entry.function).return_annotation)
    if typing.get_origin(result) is list:  # one for each state
        (result,) = typing.get_args(result)
    return field_names(result) if dataclasses.is_dataclass(result) else None


def spin_moment(state: State) -> float:
    """<2 S_z> in M = J, the excess of spin-up electrons: 2S for a term."""
    if state.relativistic:
        return float(expectation(state, OneBodyOperator(0, 1, 1, None, dirac=_sigma)) / state.norm)
    if state.j is None:
        return float(2 * state.term[1])
    j = state.j
    return sum(
        weight / state.norm * float((j * (j + 1) + s * (s + 1) - l * (l + 1)) / (j + 1))
        for (l, s), weight in state.term_weights.items()
    )


def _sigma(p: Orbital, q: Orbital) -> float:
    return sum(
        2 * reduced_s(p, q, components=c) * radial_integral(p, q, components=c)
        for c in ("PP", "QQ")
    )
