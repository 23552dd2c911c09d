"""The proof that a list, a vector and orbitals belong together: their energy is the stored one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement

from atsp_analysis import Result, State, Table, density_matrix, hookimpl, radial_integral, warn
from atsp_plugins import energy
from atsp_plugins.constants import ALPHA

_CAUSES = (
    "the orbitals may be of another run or term, or natural orbitals with the old vector, or the "
    "list was sorted or cut after the vector was made"
)


@dataclass(frozen=True)
class Check(Result):
    """Energies are in hartree."""

    computed_energy: float
    kinetic: float
    nuclear_attraction: float
    repulsion: float
    virial_ratio: float
    difference: float | None  # computed minus stored
    tolerance: float
    verdict: str  # "holds", "undecided" or "fails"
    reason: str
    _state: State = field(repr=False)

    def _quantities(self) -> list[tuple[str, float | None, str]]:
        return [
            ("kinetic energy (hartree)", self.kinetic, ".9f"),
            ("nuclear attraction (hartree)", self.nuclear_attraction, ".9f"),
            ("electron repulsion (hartree)", self.repulsion, ".9f"),
            ("computed energy (hartree)", self.computed_energy, ".9f"),
            ("computed minus stored (hartree)", self.difference, ".1e"),
            ("tolerance (hartree)", self.tolerance, ".1e"),
            ("virial ratio -V/T", self.virial_ratio, ".9f"),
        ]

    def tables(self) -> list[Table]:
        rows = [(name, format(x, form)) for name, x, form in self._quantities() if x is not None]
        verdict = f"Verdict: {self.verdict}" + f", since {self.reason}" * bool(self.reason)
        return [Table(["", ""], rows), Table([], [], verdict)]

    def data(self) -> Table:
        rows = [row[:2] for row in self._quantities()]
        return Table(["quantity", "value"], [*rows, ("verdict", self.verdict)])

    def exit_error(self) -> str:
        if self.verdict != "fails":
            return ""
        state = self._state
        files = ", ".join(path.name for path in state.files) or "its parts"
        causes = _CAUSES + ", or isodata is of another nucleus" * state.relativistic
        return f"state {state.index}: {files} do not belong together: {self.reason}; {causes}"


def check(state: State) -> Check:
    """Recompute the energy from the list, the vector and the orbitals, and compare the stored one.

    The verdict "holds" proves that the files belong together, and "fails" that they do not, which
    ends the command in an error. It is "undecided" where the stored energy may hold more than the
    Coulomb Hamiltonian, as after bpci or rci, and the difference is of that size.
    """
    parts = energy.kinetic(state), energy.nuclear_attraction(state), energy.repulsion(state)
    total = sum(parts)
    tolerance = _tolerance(state, abs(total if state.energy is None else state.energy))
    difference = None if state.energy is None else total - state.energy
    verdict = _verdict(state, difference, tolerance)
    return Check(total, *parts, -sum(parts[1:]) / parts[0], difference, tolerance, *verdict, state)


def _tolerance(state: State, size: float) -> float:
    """What the programs' own quadrature leaves: a part of the energy, and more for a high n."""
    relative = 2e-7 if state.relativistic and state.nucleus.is_point else 1e-8
    charge = max(1, state.z - state.csfs.electrons + 1)
    nodes = density_matrix(state).diagonal() @ [p.n**5 for p in state.orbitals.values()]
    return float(relative * size + 1e-11 * charge**2 * nodes)


def _verdict(state: State, difference: float | None, tolerance: float) -> tuple[str, str]:
    # The energy is stationary, so it sees wrong orbitals in second order only; Ssms in first.
    ssms = state.notes.get("ssms")
    if ssms and abs(off := energy.specific_mass_shift(state) - ssms) > 10 * tolerance:
        also = "" if difference is None else f", and the energy by {difference:.1e}"
        return "fails", f"the mass-polarisation energy (Ssms) is off by {off:.1e} hartree{also}"
    if difference is None or state.energy is None:
        return "undecided", "no energy is stored"
    if abs(difference) <= tolerance:
        return "holds", ""
    off_by, excuses = f"the energy is off by {difference:.1e} hartree", {}
    if ssms or not state.notes.get("coulomb_only"):  # mchf too has a relativistic option
        beyond_coulomb = (ALPHA * state.z) ** 2 + 1e-3 / state.z
        excuses["relativistic, Breit or QED terms in the stored energy"] = beyond_coulomb
    if state.relativistic:
        excuses["the coarse grid of the orbitals"] = 20 * _overlap_error(state)
    if abs(difference) <= tolerance + sum(excuses.values()) * abs(state.energy):
        return "undecided", f"{off_by}, which {max(excuses, key=excuses.__getitem__)} could explain"
    return "fails", off_by


def _overlap_error(state: State) -> float:
    pairs = combinations_with_replacement(state.orbitals.values(), 2)
    return max(abs(radial_integral(p, q) - (p is q)) for p, q in pairs if p.kappa == q.kappa)


def with_own_energy(part: State, whole: State) -> State:
    """A state that was cut from another, with its own energy and Ssms if those can be computed."""
    if whole.energy is not None and (result := check(whole)).verdict != "holds":
        cause = f"the energy of the kept vector cannot be computed, since {result.reason}"
        warn(str(whole.error(f"{cause}; it keeps the energy of the full state")))
    elif whole.energy is not None:
        own = energy.kinetic(part) + energy.nuclear_attraction(part) + energy.repulsion(part)
        part = replace(part, energy=own)
    if whole.notes.get("ssms"):
        part = replace(part, notes={**part.notes, "ssms": energy.specific_mass_shift(part)})
    return part


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"check": check}
