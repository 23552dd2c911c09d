"""Which state the calculator answers for, and the parameters that lead back to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ase import Atoms
from ase.data import chemical_symbols

from atsp_analysis.api import read
from atsp_analysis.base.errors import AtspError
from atsp_analysis.library.catalogue import atom_name
from atsp_analysis.model.names import Name
from atsp_analysis.model.picking import pick_state
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.molecules.promolecule import Given

_LOADED = "a loaded state"  # the stored name where none leads back; None would be the bundled atom


@dataclass(frozen=True, eq=False)
class Source:
    """A state, and the results kept for it. A change makes a new source, which has no results."""

    given: Given | None = None  # None: the bundled atom or ion of the atoms at hand
    which: int | str = 1
    states: Sequence[State] = ()
    bundled: str = ""
    analyses: dict[str, Any] = field(default_factory=dict, init=False)

    @cached_property
    def state(self) -> State:
        if not self.states:
            raise AtspError("ATSP has no name and no atom yet: attach it to an Atoms")
        return pick_state(self.states, self.which)

    def changed(self, old: dict[str, Any], changes: dict[str, Any]) -> "Source":
        """The source after a change of the calculator's parameters."""
        given, new = changes.get("name", self.given), old | changes
        if isinstance(given, State) and "name" in changes and "state" not in changes:
            new["state"] = given.siblings.index(given) + 1
        if changes.get("isodata") and isinstance(given, State | Wavefunction | None):
            raise AtspError("isodata goes with the name of a file, so give both")
        source = replace(self, which=new["state"])
        if changes.keys() & {"name", "normalize", "isodata"}:
            source = Source(given, new["state"], _load(given, new))
        if source.states:
            source.state.check()
        return source

    def following(self, atoms: Atoms) -> "Source":
        """Refuse atoms that the state does not describe; without a name, take their state."""
        if len(atoms) != 1:
            raise AtspError(f"ATSP describes one atom, not {len(atoms)} atoms: see Promolecule")
        symbol, charge = atoms.symbols[0], float(atoms.get_initial_charges()[0])
        if self.given is None:
            if not charge.is_integer():
                raise AtspError(
                    f"the initial charge picks an ion, so it must be whole, not {charge}"
                )
            name = atom_name(symbol, round(charge))
            return self if name == self.bundled else Source(None, self.which, read(name)[:], name)
        if atoms.numbers[0] != (z := round(self.states[0].z)):
            element = chemical_symbols[z] if z < len(chemical_symbols) else f"Z = {z}"
            raise AtspError(f"the wave function is of {element}, but the atom is {symbol}")
        return self

    def parameters(self) -> dict[str, Any]:
        """Those that choose this state again. A bare stem would not do: it may find other files."""
        given, which = self.given, self.which
        if isinstance(which, Name) and self.states:  # as stored text it would forget its J
            which = self.states.index(self.state) + 1
        if not isinstance(given, State | Wavefunction):
            return {"name": None if given is None else str(given), "state": which}
        first = _states_of(given)[0]
        read_as = vars(first).get("_read_as", {}) if first.index == 1 else {}  # else a lone copy
        return {"name": _LOADED, "state": which} | {k: v for k, v in read_as.items() if v}


def _states_of(loaded: State | Wavefunction) -> Sequence[State]:
    return loaded.siblings if isinstance(loaded, State) else loaded.states


def _load(given: Given | None, parameters: dict[str, Any]) -> Sequence[State]:
    normalize, isodata = parameters["normalize"], parameters["isodata"]
    if isinstance(given, State | Wavefunction):
        states = _states_of(given)
        return Wavefunction(states).normalized().states if normalize else states
    if given is None:
        return ()
    if isinstance(given, str) and given == _LOADED:
        raise AtspError("these parameters are of a state that no name leads to: give it as `name`")
    return read(given, normalize=normalize, only=parameters["state"], isodata=isodata).states
