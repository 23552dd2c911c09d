"""The proof that a list, a vector and orbitals belong together: their energy is the stored one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from atsp_analysis import Result, State, Table, hookimpl, warn
from atsp_plugins.common import energy
from atsp_plugins.common.columns import quantities
from atsp_plugins.common.verdict import judge, judge_vector

_CAUSES = (
    "the orbitals may be of another run or term, or natural orbitals with the old vector, or the "
    "list was sorted or cut after the vector was made, or the vector is from a zero-first run"
)
_PARTS = {
    "kinetic energy (hartree)": "kinetic:.9f",
    "nuclear attraction (hartree)": "nuclear_attraction:.9f",
    "electron repulsion (hartree)": "repulsion:.9f",
}
_ENERGY = {
    "computed energy (hartree)": "computed_energy:.9f",
    "computed minus stored (hartree)": "difference:.1e",
    "tolerance (hartree)": "tolerance:.1e",
}
_VIRIAL = {"virial ratio -V/T": "virial_ratio:.9f"}
_RESIDUAL = {"residual (hartree)": "residual:.1e"}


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
    # These two are set only where the energy leaves the verdict undecided.
    residual: float | None = None  # the norm of H c - (c.H c) c
    consistent: bool | None = None  # whether the vector is nearly an eigenvector; None if unclear

    def tables(self) -> list[Table]:
        verdict = "consistent" if self.consistent else self.verdict
        nearly = "the vector is nearly an eigenvector; " if self.consistent else ""
        why = f", since {nearly}{self.reason}" if self.reason else ""
        residual = {} if self.residual is None else _RESIDUAL
        return [
            quantities(_PARTS | _VIRIAL, self, detail=True),
            quantities({**_ENERGY, **residual, "verdict": lambda _: verdict}, self),
            Table([], [], f"Verdict: {verdict}{why}", detail=True),
        ]

    def data(self) -> Table:
        verdicts = {"verdict": "verdict", **_RESIDUAL, "consistent": "consistent"}
        return quantities(_PARTS | _ENERGY | _VIRIAL | verdicts, self)

    def exit_error(self) -> str:
        if self.verdict != "fails":
            return ""
        state = self._state
        files = ", ".join(path.name for path in state.files) or "its parts"
        causes = _CAUSES + (", or isodata is of another nucleus" if state.relativistic else "")
        return f"state {state.index}: {files} do not belong together: {self.reason}; {causes}"


def check(state: State) -> Check:
    """Recompute the energy from the list, the vector and the orbitals, and compare the stored one.

    The verdict "holds" proves that the files belong together, and "fails" that they do not, which
    ends the command in an error. It is "undecided" where the stored energy may hold more than the
    Coulomb Hamiltonian, as after bpci or rci, and the difference is of that size. The vector is
    then "consistent" if it is nearly an eigenvector, and gets a warning if it is far from one.
    """
    kinetic, attraction = energy.kinetic(state), energy.nuclear_attraction(state)
    repulsion = energy.repulsion(state)
    total, virial_ratio = kinetic + attraction + repulsion, -(attraction + repulsion) / kinetic
    result = Check(total, kinetic, attraction, repulsion, virial_ratio, *judge(state, total), state)
    if result.verdict != "undecided" or state.zero_first:
        return result
    residual, consistent = judge_vector(state)
    if consistent is False:
        cause = "the vector is no eigenvector on this list and these orbitals"
        unless = "the files are mixed up, unless the vector is from a zero-first run or was cut"
        warn(str(state.error(f"{cause} (residual {residual:.1e} hartree): {unless}")))
    return replace(result, residual=residual, consistent=consistent)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"check": check}
