"""An ASE calculator that answers from a stored wave function."""

from collections.abc import Sequence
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
from ase.outputs import all_outputs

from atsp_analysis.api import analyze, read
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.host import registry
from atsp_analysis.host.entries import POST_PROCESSOR
from atsp_analysis.library.catalogue import atom_name
from atsp_analysis.model.picking import pick_state
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.molecules.cell import density_in_cell
from atsp_analysis.molecules.promolecule import Source
from atsp_analysis.molecules.properties import automatic, declared_fields, spin_moment
from atsp_analysis.operators.space import spatial_density
from atsp_analysis.output.results import field_names, plain

__all__ = ["ATSP"]

_STANDARD = ["energy", "free_energy", "charges", "magmom", "magmoms"]


class _Properties:
    """The property names, on the class or an instance. They depend on the plugins of the moment."""

    def __get__(self, instance: object, owner: type) -> list[str]:
        fields = [  # ASE's own names keep ASE's meaning and units
            f"{entry.name}.{name}" if name in all_properties else name
            for entry in automatic()
            for name in declared_fields(entry) or []
        ]
        return list(dict.fromkeys(_STANDARD + fields))


class _Unavailable(AtspError, PropertyNotImplementedError):
    """A result's field that this state does not have, or not without options."""


class ATSP(Calculator):
    """One state of one atom, given by name, by path, or as a loaded state or wave function.

    Without a name it is the bundled atom, or by its initial charge the ion, of the `Atoms` at hand.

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
        name: Source | None = None,
        state: int | str | None = None,
        *,
        atoms: Atoms | None = None,
        **parameters: Any,
    ) -> None:
        self._analyses: dict[str, Any] = {}
        self._states: Sequence[State] = ()
        self._source = name
        self._attached: Atoms | None = None  # the last that was attached or asked about
        self._bundled = ""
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
            states = () if source is None else _load(source, new["normalize"], new["state"])
        if states:
            pick_state(states, new["state"]).check()
        stored = {key: _storable(key, value) for key, value in parameters.items()}
        if states is not self._states:
            self.reset()
        self._source, self._states = source, states
        return dict(super().set(**stored))

    @property
    def state(self) -> State:
        if self._source is None:
            self._follow(self._attached)
        if not self._states:
            raise AtspError("ATSP has no name and no atom yet: attach it to an Atoms")
        return pick_state(self._states, self.parameters["state"])

    def reset(self) -> None:
        super().reset()
        self._analyses = {}

    def calculate(
        self,
        atoms: Atoms | None = None,
        properties: Sequence[str] = ("energy",),
        system_changes: Sequence[str] = all_changes,
    ) -> None:
        self._follow(atoms)
        super().calculate(atoms, properties, system_changes)
        charge, moment = self.state.z - self.state.csfs.electrons, spin_moment(self.state)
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
                self._follow(atoms)
            if atoms is None and self.atoms is None and allow_calculation:
                atoms = self._attached or Atoms(numbers=[round(self.state.z)])
            return super().get_property(name, atoms, allow_calculation)
        self._follow(atoms)
        owner, _, field = name.rpartition(".")
        for entry in automatic():
            declared = declared_fields(entry)
            if owner not in ("", entry.name) or (declared is not None and field not in declared):
                continue
            if entry.name not in self._analyses:
                if not allow_calculation:
                    return None
                try:
                    self._analyses[entry.name] = self.analyze(entry.name)
                except AtspError as error:
                    raise _Unavailable(f"{name}: {error}") from None
            if field in field_names(result := self._analyses[entry.name]):
                return plain(getattr(result, field))
        raise PropertyNotImplementedError(
            f"{name} is not among {', '.join(self.implemented_properties)}"
        )

    def calculation_required(self, atoms: Atoms, properties: Sequence[str]) -> bool:
        standard = [name for name in properties if name in all_properties]
        if standard and super().calculation_required(atoms, standard):
            return True
        self._follow(atoms)
        known = {
            n
            for owner, result in self._analyses.items()
            for f in field_names(result)
            for n in (f, f"{owner}.{f}")
        }
        return not {*properties} <= {*standard, *known}

    def calculate_properties(self, atoms: Atoms, properties: Sequence[str]) -> Any:
        """For `atoms.get_properties`. With a result's field among them it is a plain dict."""
        standard = super().calculate_properties(atoms, [n for n in properties if n in all_outputs])
        fields = {n: self.get_property(n, atoms) for n in properties if n not in all_outputs}
        return {**standard, **fields} if fields else standard

    def analyze(self, name: str, /, **options: Any) -> Any:
        """Run any post-processor on this state, with its options. It gets the calculator's `m`."""
        takes_m = any(o.name == "m" for o in registry.current().find(POST_PROCESSOR, name).options)
        if takes_m and self.parameters["m"] is not None:
            options.setdefault("m", self.parameters["m"])
        return analyze(self.state, name, **options)

    def get_all_electron_density(
        self, atoms: Atoms | None = None, gridrefinement: int = 2
    ) -> Floats:
        """The density in electrons/angstrom^3 on the cell's grid: see `density_in_cell`."""
        return self._on_grid(atoms, gridrefinement, spin=False)

    def get_spin_density(self, atoms: Atoms | None = None, gridrefinement: int = 2) -> Floats:
        """Spin up minus spin down, on the same grid. It sums to the magnetic moment of this `m`."""
        return self._on_grid(atoms, gridrefinement, spin=True)

    def _on_grid(self, atoms: Atoms | None, refinement: int, spin: bool) -> Floats:
        atoms = next((a for a in (atoms, self._attached, self.atoms) if a is not None), None)
        if atoms is None or atoms.cell.rank < 3:
            raise AtspError(
                "the density on a grid needs an atom with a cell: try atoms.center(vacuum=4)"
            )
        self._follow(atoms)
        h, counts = self.parameters["h"], self.parameters["gpts"]
        if not h > 0:
            raise AtspError(f"the grid spacing h must be positive, not {h}")
        counts = counts or [max(1, round(length / h)) for length in atoms.cell.lengths()]
        shape = tuple(int(n * refinement) for n in counts)
        density = spatial_density(self.state, self.parameters["m"], spin=spin)
        cell, position = atoms.cell.array / units.Bohr, atoms.positions[0] / units.Bohr
        return density_in_cell(density, cell, position, shape, atoms.pbc) / float(units.Bohr) ** 3

    def set_atoms(self, atoms: Atoms) -> None:
        """ASE calls this on `atoms.calc = ...`, which lets methods without `atoms` see changes."""
        self._attached = atoms

    def _follow(self, atoms: Atoms | None) -> None:
        """Refuse atoms that the state does not describe; without a name, take their state."""
        if atoms is None:
            return
        if self._source is None and len(atoms) == 1:
            charge = float(atoms.get_initial_charges()[0])
            if charge % 1:
                raise AtspError(
                    f"the initial charge picks an ion, so it must be whole, not {charge}"
                )
            name = atom_name(atoms.symbols[0], round(charge))
            if name != self._bundled or not self._states:
                self._states, self._bundled = read(name).states, name
                self.reset()
        if len(atoms) != 1:
            raise AtspError(f"ATSP describes one atom, not {len(atoms)} atoms: see Promolecule")
        if atoms.numbers[0] != (z := round(self._states[0].z)):
            element = chemical_symbols[z] if z < len(chemical_symbols) else f"Z = {z}"
            raise AtspError(
                f"the wave function is of {element}, but the atom is {atoms.symbols[0]}"
            )
        self._attached = atoms


def _load(source: Source, normalize: bool, which: int | str) -> Sequence[State]:
    if not isinstance(source, State | Wavefunction):
        return read(source, normalize=normalize, only=which).states
    states = source.siblings if isinstance(source, State) else source.states
    return Wavefunction(states).normalized().states if normalize else states


def _storable(key: str, value: Any) -> Any:
    """A parameter in a form that trajectories and databases can store as JSON."""
    if isinstance(value, State | Wavefunction):  # never None, which means the bundled atom
        return getattr(value, "name", "a loaded state")
    if value is None or key not in ("name", "m", "gpts"):
        return value
    return [int(n) for n in value] if key == "gpts" else str(value)
