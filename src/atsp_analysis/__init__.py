"""Densities, spectra and other properties of the wave functions of ATSP2K and GRASP.

The names in `__all__`, which `public.py` lists, and `atsp_analysis.calculator.ATSP` are the public
interface. Plugins, the bundled ones too, use nothing else. Each is imported on first use. A command
thus loads only what it needs, and is in charge of Ctrl-C and of threads before NumPy is loaded.
"""

import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from atsp_analysis.public import *  # noqa: F403
else:
    _IMPORTS = r"^from (\S+) import (\([^)]*|.*)"
    _HOMES = {
        name: module
        for module, names in re.findall(
            _IMPORTS, Path(__file__).with_name("public.py").read_text(), re.M
        )
        for name in re.findall(r"\w+", names)
    }
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(_HOMES[name]), name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
