"""The calculator's properties: ASE's own, and the fields of post-processors' results."""

import dataclasses
import typing
from collections.abc import Callable
from typing import Any

import numpy as np
from ase import units
from ase.calculators.calculator import PropertyNotImplementedError, all_properties

from atsp_analysis.algebra import reduced_c_sigma
from atsp_analysis.api import expectation
from atsp_analysis.base.errors import AtspError
from atsp_analysis.host import registry
from atsp_analysis.host.discovery import BUNDLED
from atsp_analysis.host.entries import POST_PROCESSOR, Entry
from atsp_analysis.host.options import signature, type_hint
from atsp_analysis.model.integrals import radial_integral
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.operators.one_body import OneBodyOperator
from atsp_analysis.operators.space import projection
from atsp_analysis.output.results import field_names

_STANDARD = ["energy", "free_energy", "charges", "magmom", "magmoms"]
# A shared field is that of the first of these, then of a user's plugin, and only then of another
# bundled command. So adding a command never changes what a property's name means.
_FIRST = [
    "density", "natural-orbitals", "nucleus", "lande", "hyperfine", "transition", "multipoles",
    "compare", "form-factor", "information", "natural-basis", "check", "average-density",
    "momentum", "similarity", "lifetimes", "hyperfine-coupling", "isotope-shift",
]  # fmt: skip


class PropertyNames:
    """The names, on the class or an instance. They depend on the plugins of the moment."""

    def __get__(self, instance: object, owner: type) -> list[str]:
        return _names()


class _Unavailable(AtspError, PropertyNotImplementedError):
    """A result's field that this state does not have, or not without options."""


def result_with(name: str, kept: dict[str, Any], analyze: Callable[[str], Any] | None) -> Any:
    """The result that holds `FIELD` or `NAME.FIELD`; None if that needs `analyze` and it is None.

    `kept` holds the results so far, and the error of each post-processor that gave none.
    """
    owner, _, field = name.rpartition(".")
    for entry in _automatic():
        declared = _declared_fields(entry)
        if owner not in ("", entry.name) or (declared is not None and field not in declared):
            continue
        is_meant = bool(owner or declared)  # otherwise it is only tried, and must block no other
        if entry.name not in kept or (is_meant and isinstance(kept[entry.name], Exception)):
            if analyze is None:
                return None
            try:
                kept[entry.name] = analyze(entry.name)
            except Exception as error:
                if is_meant and isinstance(error, AtspError):
                    raise _Unavailable(f"{name}: {error}") from None
                if is_meant:
                    raise
                kept[entry.name] = error
        result = kept[entry.name]
        if not isinstance(result, Exception) and field in field_names(result):
            return result
    known = ", ".join(_names())
    failed = [f"; {key} failed: {e}" for key, e in kept.items() if isinstance(e, Exception)]
    raise _Unavailable(f"{name} is not among {known}{''.join(failed)}")


def _names() -> list[str]:
    fields = [  # ASE's own names keep ASE's meaning and units
        f"{entry.name}.{name}" if name in all_properties else name
        for entry in _automatic()
        for name in _declared_fields(entry) or []
    ]
    return list(dict.fromkeys(_STANDARD + fields))


def _automatic() -> list[Entry]:
    """The post-processors that need no options, in the order in which they answer."""

    def precedence(entry: Entry) -> int:
        if entry.origin != BUNDLED:
            return len(_FIRST)
        return _FIRST.index(entry.name) if entry.name in _FIRST else len(_FIRST) + 1

    entries = sorted(registry.current().of_kind(POST_PROCESSOR).values(), key=precedence)
    return [entry for entry in entries if not any(option.required for option in entry.options)]


def _declared_fields(entry: Entry) -> list[str] | None:
    """The fields of the annotated result, or None if only running it will tell."""
    kinds = [type_hint(entry.function, signature(entry.function).return_annotation)]
    for kind in kinds:
        kinds += typing.get_args(kind)  # of a list or a union
    results = list(filter(dataclasses.is_dataclass, kinds))
    return [name for result in results for name in field_names(result)] if results else None


def standard_results(state: State, m: Momentum | None, with_moment: bool) -> dict[str, Any]:
    """ASE's own properties, in its units. An impossible m matters only `with_moment`."""
    results: dict[str, Any] = {"charges": np.array([state.z - state.csfs.electrons])}
    if state.energy is not None:
        results["energy"] = results["free_energy"] = state.energy * units.Hartree
    try:
        moment = _spin_moment(state, m)
    except AtspError:
        if with_moment:
            raise
        return results
    return results | {"magmom": moment, "magmoms": np.array([moment])}


def _spin_moment(state: State, m: Momentum | None) -> float:
    """<2 S_z>, the excess of spin-up electrons: 2S for a term, and in M_J = m for a level."""
    j, m = projection(state, m)
    if state.j is None:
        return float(2 * state.term[1])
    if state.relativistic:
        highest = expectation(state, OneBodyOperator(0, 1, 1, None, dirac=_sigma))
    else:
        highest = sum(
            weight * float((j * (j + 1) + s * (s + 1) - l * (l + 1)) / (j + 1))
            for (l, s), weight in state.term_weights.items()
        )
    return float(highest / state.norm * (m / j)) if m else 0.0


def _sigma(p: Orbital, q: Orbital) -> float:
    return sum(
        reduced_c_sigma(0, 1, p, q, components=c) * radial_integral(p, q, components=c)
        for c in ("PP", "QQ")
    )
