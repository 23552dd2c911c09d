"""Physical constants, fetched on use because importing SciPy is slow."""

from functools import cache


@cache
def codata(name: str) -> float:
    """A value from `scipy.constants`, in its SI unit."""
    from scipy.constants import physical_constants

    return float(physical_constants[name][0])


def spin_g_factor() -> float:
    return -codata("electron g factor")


def hartree_in_mhz() -> float:
    return codata("hartree-hertz relationship") / 1e6


def alpha() -> float:
    return codata("fine-structure constant")


def femtometre() -> float:
    """In bohr."""
    return 1e-15 / codata("Bohr radius")
