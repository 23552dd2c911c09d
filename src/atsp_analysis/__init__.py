"""Densities, spectra and other properties of the wave functions of ATSP2K and GRASP.

The public interface is the names in `__all__`, which `__init__.pyi` lists, the modules `algebra`
and `constants`, and `calculator.ATSP`. Plugins, the bundled ones too, use nothing else. Each name
is imported on first use. A command thus loads only what it needs, and is in charge of Ctrl-C and of
threads before NumPy is loaded.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
# Through `import *` the two modules would hide a plugin's own `constants`.
__all__ = [name for name in _names if name not in ("algebra", "constants")]
