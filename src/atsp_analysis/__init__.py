"""Densities, spectra and other properties of the wave functions of ATSP2K and GRASP.

The names in `__all__`, which `public.py` lists, and `atsp_analysis.calculator.ATSP` are the public
interface. Plugins, the bundled ones too, use nothing else. The names are imported on first use, so
that the command is in charge of Ctrl-C and of threads before NumPy is loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from atsp_analysis.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        public = import_module("atsp_analysis.public")
        if name != "__all__" and name not in public.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(public, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
