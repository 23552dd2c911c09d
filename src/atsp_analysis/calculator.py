"""An ASE calculator that answers from a stored wave function."""

import dataclasses
from collections.abc import Sequence
from os import PathLike
from typing import Any, ClassVar

import numpy as np
from ase import Atoms, units
from ase.calculators.calculator import (
    Calculator,
    PropertyNotImplementedError,
    all_changes,
    all_properties,
)
from ase.data import chemical_symbols

from atsp_analysis import api
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.host import registry
from atsp_analysis.host.options import type_hints
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction, pick_state
from atsp_analysis.molecules.cell import density_in_cell
from atsp_analysis.operators.space import check_grid, spatial_density
from atsp_analysis.output.results import field_names, plain

__all__ = ["ATSP"]

Source = str | PathLike[str] | Wavefunction | State
_STANDARD = ["energy", "free_energy", "charges", "magmom", "magmoms"]


class _Properties:
    """The property names, on the class or an instance. They depend on the plugins of the moment."""

    def __get__(self, instance: object, owner: type) -> list[str]:
        fields = [name for entry in _automatic() for name in _declared_fields(entry) or []]
        return list(dict.fromkeys(_STANDARD + fields))


class ATSP(Calculator):
    """One state of one atom, given by name, by path, or as a loaded state or wave function.

    Parameters: `state` (a number from 1 or a label), `normalize`, and for the density on a grid
    `m` (the highest by default) and either the spacing `h` in angstrom or the counts `gpts`.
    """

    default_parameters: ClassVar[dict[str, Any]] = {  # type: ignore[misc]
        "name": None, "state": 1, "normalize": False, "m": None, "h": 0.2, "gpts": None,
    }  # fmt: skip
    discard_results_on_any_change = True
    implemented_properties: Any = _Properties()

    def __init__(
        self,
        name: Source,
        state: int | str | None = None,
        *,
        atoms: Atoms | None = None,
        **parameters: Any,
    ) -> None:
        self._analyses: dict[str, Any] = {}
        self._states: Sequence[State] = ()
        self._source = name
        self._attached: Atoms | None = None
        super().__init__()
        self.set(name=name, **parameters, **({} if state is None else {"state": state}))
        if atoms is not None:
            atoms.calc = self

    def set(self, **parameters: Any) -> dict[str, Any]:
        """Change parameters, which drops all results. A refused change leaves all as it was."""
        if not parameters:
            return {}
        if unknown := [key for key in parameters if key not in self.default_parameters]:
            known = ", ".join(self.default_parameters)
            raise AtspError(f"ATSP has no parameter {unknown[0]!r}; its parameters are {known}")
        source, states = parameters.get("name", self._source), self._states
        if "name" in parameters and isinstance(source, State):
            parameters.setdefault("state", source.siblings.index(source) + 1)
        new = {**self.parameters, **parameters}
        if "name" in parameters or "normalize" in parameters:
            states = _load(source, new["normalize"], new["state"])
        state = pick_state(states, new["state"])
        state.check()
        stored = {key: _storable(key, value) for key, value in parameters.items()}
        if states is not self._states:
            self.reset()
        self._source, self._states, self.state = source, states, state
        return dict(super().set(**stored))

    def reset(self) -> None:
        super().reset()
        self._analyses = {}

    def calculate(
        self,
        atoms: Atoms | None = None,
        properties: Sequence[str] = ("energy",),
        system_changes: Sequence[str] = all_changes,
    ) -> None:
        self._check(atoms)
        super().calculate(atoms, properties, system_changes)
        charge, moment = self.state.z - self.state.csfs.electrons, _spin_moment(self.state)
        self.results = {
            "charges": np.array([charge]),
            "magmom": moment,
            "magmoms": np.array([moment]),
        }
        if self.state.energy is not None:
            self.results["energy"] = self.results["free_energy"] = self.state.energy * units.Hartree

    def get_property(
        self, name: str, atoms: Atoms | None = None, allow_calculation: bool = True
    ) -> Any:
        """One of ASE's properties, or a result field in atomic units, as `FIELD` or `NAME.FIELD`.

        Fields are kept out of `results`, where they would break `atoms.get_properties`.
        """
        if name in all_properties:
            if allow_calculation:
                self._check(atoms)
            if atoms is None and self.atoms is None and allow_calculation:
                atoms = self._attached or Atoms(numbers=[round(self.state.z)])
            return super().get_property(name, atoms, allow_calculation)
        self._check(atoms)
        owner, _, field = name.rpartition(".")
        for entry in _automatic():
            declared = _declared_fields(entry)
            if owner not in ("", entry.name) or (declared is not None and field not in declared):
                continue
            if entry.name not in self._analyses:
                if not allow_calculation:
                    return None
                self._analyses[entry.name] = self.analyze(entry.name)
            if field in field_names(result := self._analyses[entry.name]):
                return plain(getattr(result, field))
        raise PropertyNotImplementedError(
            f"{name} is not among {', '.join(self.implemented_properties)}"
        )

    def analyze(self, name: str, /, **options: Any) -> Any:
        """Run any post-processor on this state, with its options."""
        return api.analyze(self.state, name, **options)

    def get_all_electron_density(
        self, atoms: Atoms | None = None, gridrefinement: int = 2
    ) -> Floats:
        """The density in electrons/angstrom^3 on the cell's grid, with any periodic images.

        No such grid resolves the cusp. So, as in PAW codes, the point nearest the nucleus is
        adjusted to make the charge around it right; all others hold the true density.
        """
        atoms = next((a for a in (atoms, self._attached, self.atoms) if a is not None), None)
        if atoms is None or atoms.cell.rank < 3:
            raise AtspError(
                "the density on a grid needs an atom with a cell: try atoms.center(vacuum=4)"
            )
        self._check(atoms)
        h, counts = self.parameters["h"], self.parameters["gpts"]
        if not h > 0:
            raise AtspError(f"the grid spacing h must be positive, not {h}")
        counts = counts or [max(1, round(length / h)) for length in atoms.cell.lengths()]
        shape = tuple(int(n * gridrefinement) for n in counts)
        check_grid(shape)
        density = spatial_density(self.state, self.parameters["m"])
        cell, scaled = atoms.cell.array / units.Bohr, atoms.get_scaled_positions()[0]
        return density_in_cell(density, cell, scaled, atoms.pbc, shape) / float(units.Bohr) ** 3

    def set_atoms(self, atoms: Atoms) -> None:
        """ASE calls this on `atoms.calc = ...`, which lets methods without `atoms` see changes."""
        self._attached = atoms

    def _check(self, atoms: Atoms | None) -> None:
        if atoms is None:
            return
        z = round(self.state.z)
        element = chemical_symbols[z] if z < len(chemical_symbols) else f"Z = {z}"
        if len(atoms) != 1:
            raise AtspError(f"ATSP describes one {element} atom, not {len(atoms)} atoms")
        if atoms.numbers[0] != z:
            raise AtspError(
                f"the wave function is of {element}, but the atom is {atoms.symbols[0]}"
            )


def _load(source: Source, normalize: bool, which: int | str) -> Sequence[State]:
    if not isinstance(source, State | Wavefunction):
        return api.read(source, normalize=normalize, only=which).states
    states = source.siblings if isinstance(source, State) else source.states
    return Wavefunction(states).normalized().states if normalize else states


def _storable(key: str, value: Any) -> Any:
    """A parameter in a form that trajectories and databases can store as JSON."""
    if isinstance(value, State | Wavefunction):
        return getattr(value, "name", None)
    if value is None or key not in ("name", "m", "gpts"):
        return value
    return [int(n) for n in value] if key == "gpts" else str(value)


def _automatic() -> list[registry.Entry]:
    """The post-processors that need no options."""
    entries = registry.current().of_kind(registry.POST_PROCESSOR).values()
    return [entry for entry in entries if not any(option.required for option in entry.options)]


def _declared_fields(entry: registry.Entry) -> list[str] | None:
    """The fields of the annotated result, or None if only running it will tell."""
    result = type_hints(entry.function).get("return")
    return field_names(result) if dataclasses.is_dataclass(result) else None


def _spin_moment(state: State) -> float:
    """<2 S_z> in M = J, the excess of spin-up electrons: 2S for a term."""
    if state.j is None:
        return float(2 * state.term[1])
    j = state.j
    return sum(
        weight / state.norm * float((j * (j + 1) + s * (s + 1) - l * (l + 1)) / (j + 1))
        for (l, s), weight in state.term_weights.items()
    )
