"""An ASE calculator that answers from a stored wave function."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from ase import Atoms
from ase.calculators.calculator import Calculator, all_changes, all_properties
from ase.outputs import all_outputs

from atsp_analysis.api import analyze
from atsp_analysis.ase_bridge.fields import PropertyNames, result_with, standard_results
from atsp_analysis.ase_bridge.grids import density_on_grid, point_counts
from atsp_analysis.ase_bridge.source import Source
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.host import registry
from atsp_analysis.host.entries import POST_PROCESSOR
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.molecules.promolecule import Given
from atsp_analysis.output.results import plain

__all__ = ["ATSP"]

# Trajectories and databases store the parameters as JSON.
_AS_JSON: dict[str, Callable[[Any], Any]] = {"m": str, "isodata": str, "gpts": point_counts}


class ATSP(Calculator):
    """One state of one atom, given by name, by path, or as a loaded state or wave function.

    Without a name it is the bundled atom, or by its initial charge the ion, of the `Atoms` at hand.

    Parameters: `state` (a number from 1, a name or a label), `normalize` and `isodata` as in
    `read`, `m` (the highest by default), and for the density on a grid either the spacing `h` in
    angstrom or the counts `gpts`.
    """

    default_parameters: ClassVar[dict[str, Any]] = {  # type: ignore[misc]
        "name": None, "state": 1, "normalize": False, "m": None, "h": 0.2, "gpts": None,
        "isodata": None,
    }  # fmt: skip
    implemented_properties: Any = PropertyNames()

    def __init__(
        self,
        name: Given | None = None,
        state: int | str | None = None,
        *,
        atoms: Atoms | None = None,
        **parameters: Any,
    ) -> None:
        self._source = Source()
        self._attached: Atoms | None = None  # the last that was attached or asked about
        super().__init__()
        self.set(name=name, **parameters, **({} if state is None else {"state": state}))
        if atoms is not None:
            atoms.calc = self

    # ASE's own `set` and `todict` compare a label with a number, which fails in NumPy 2.0.0.
    def set(self, **parameters: Any) -> dict[str, Any]:
        """Change parameters, which drops all results. A refused change leaves all as it was."""
        if unknown := [key for key in parameters if key not in self.default_parameters]:
            known = ", ".join(self.default_parameters)
            raise AtspError(f"ATSP has no parameter {unknown[0]!r}; its parameters are {known}")
        if "name" in parameters:
            parameters.setdefault("isodata", None)  # the old one went with the old name
        source = self._source.changed(dict(self.parameters), parameters)
        stored = {
            key: _AS_JSON[key](value) if key in _AS_JSON and value is not None else value
            for key, value in (parameters | source.parameters()).items()
        }
        changed = {key: value for key, value in stored.items() if value != self.parameters[key]}
        if changed or source.states is not self._source.states:
            self._source = source
            self.parameters.update(changed)
            self.reset()
        return changed

    def todict(self, skip_default: bool = True) -> dict[str, Any]:
        defaults = self.default_parameters
        return {k: v for k, v in self.parameters.items() if not skip_default or v != defaults[k]}

    def reset(self) -> None:
        super().reset()
        self._source = replace(self._source)

    def set_atoms(self, atoms: Atoms) -> None:
        """ASE calls this on `atoms.calc = ...`, which lets methods without `atoms` see changes."""
        self._attached = atoms
        if self.check_state(atoms):  # some of ASE's writers take `results` without asking
            super().reset()

    def _follow(self, atoms: Atoms | None = None) -> State:
        """The state for these atoms, or for the attached ones. Every answer starts here."""
        atoms = self._attached if atoms is None else atoms
        if atoms is not None:
            source, self._attached = self._source.following(atoms), atoms
            if source is not self._source:
                self._source = source
                self.reset()
        return self._source.state

    @property
    def state(self) -> State:
        return self._follow() if self._source.given is None else self._source.state

    def calculate(
        self,
        atoms: Atoms | None = None,
        properties: Sequence[str] = ("energy",),
        system_changes: Sequence[str] = all_changes,
    ) -> None:
        state = self._follow(atoms)
        with_moment = any(name in ("magmom", "magmoms") for name in properties or ())
        self.results = standard_results(state, self.parameters["m"], with_moment)
        super().calculate(atoms, properties, system_changes)

    def get_property(
        self, name: str, atoms: Atoms | None = None, allow_calculation: bool = True
    ) -> Any:
        """One of ASE's properties, or a result field in atomic units, as `FIELD` or `NAME.FIELD`.

        Fields are kept out of `results`, where they would break `atoms.get_properties`.
        """
        atoms = self._attached if atoms is None else atoms
        if name in all_properties:
            if allow_calculation:
                state = self._follow(atoms)
                atoms = Atoms(numbers=[round(state.z)]) if atoms is None else atoms
            return super().get_property(name, atoms, allow_calculation)
        self._follow(atoms)
        found = result_with(
            name, self._source.analyses, self.analyze if allow_calculation else None
        )
        value = None if found is None else getattr(found, name.rpartition(".")[2])
        return value if isinstance(value, Wavefunction) else plain(value)

    def calculation_required(self, atoms: Atoms, properties: Sequence[str]) -> bool:
        standard = [name for name in properties if name in all_properties]
        if standard and super().calculation_required(atoms, standard):
            return True
        self._follow(atoms)
        fields, kept = [name for name in properties if name not in standard], self._source.analyses
        try:
            return any(result_with(name, kept, None) is None for name in fields)
        except AtspError:  # as in ASE, for a name that it does not have
            return True

    def calculate_properties(self, atoms: Atoms, properties: Sequence[str]) -> Any:
        """For `atoms.get_properties`. With a result's field among them it is a plain dict."""
        ours = {*self.implemented_properties} - {*all_properties}  # ASE has `occupations` too
        fields = [name for name in properties if name in ours or name not in all_outputs]
        standard = super().calculate_properties(atoms, [n for n in properties if n not in fields])
        values = {name: self.get_property(name, atoms) for name in fields}
        return {**standard, **values} if values else standard

    def analyze(self, name: str, /, **options: Any) -> Any:
        """Run any post-processor on this state, with its options. It gets the calculator's `m`."""
        takes_m = any(o.name == "m" for o in registry.current().find(POST_PROCESSOR, name).options)
        if takes_m and self.parameters["m"] is not None:
            options.setdefault("m", self.parameters["m"])
        return analyze(self._follow(), name, **options)

    def get_all_electron_density(
        self, atoms: Atoms | None = None, gridrefinement: int = 2
    ) -> Floats:
        """The density in electrons/angstrom^3 on the cell's grid: see `density_in_cell`."""
        state = self._follow(atoms)
        return density_on_grid(state, self._attached, self.parameters, gridrefinement, spin=False)

    def get_spin_density(self, atoms: Atoms | None = None, gridrefinement: int = 2) -> Floats:
        """Spin up minus spin down, on the same grid. It sums to the magnetic moment."""
        state = self._follow(atoms)
        return density_on_grid(state, self._attached, self.parameters, gridrefinement, spin=True)
