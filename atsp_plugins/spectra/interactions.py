"""The names of two operators behind the spectra, for experiments of your own."""

from collections.abc import Callable

from atsp_analysis import Operator, hookimpl
from atsp_plugins.common.hyperfine import magnetic_field
from atsp_plugins.common.radiation import magnetic


def magnetic_multipole(k: int = 1, omega: float = 0.0) -> Operator:
    """The operator of an Mk line in Bohr magnetons, whose squared element is S. M1 is L + 2S.

    k: the rank
    omega: the photon's energy in hartree, which only Dirac states feel; 0 for long wavelengths
    """
    return magnetic(k, omega)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"hyperfine-magnetic": magnetic_field, "magnetic-multipole": magnetic_multipole}
