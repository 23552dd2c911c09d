"""The home of plugins that are named by a path.

Each becomes a module below this one, with its path in its name. So a process that has not loaded
the plugin can still import it, as it must to unpickle one of its results.
"""

import importlib
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from urllib.parse import quote, unquote

__path__: list[str] = []  # makes this a package
_sources: dict[str, bytes] = {}


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, file = name.rpartition(".")
        if package != __name__:
            return None
        location = Path(unquote(file, errors="surrogateescape"))
        _sources[name] = location.read_bytes()
        return importlib.util.spec_from_file_location(name, location)


sys.meta_path.append(_Finder())


def import_file(path: Path) -> ModuleType:
    """The module of a file. It is run again only if it has changed."""
    if path.suffix != ".py":
        raise ImportError(f"{path} is not a Python file")
    file = quote(str(path.resolve()), safe="", errors="surrogateescape").replace(".", "%2E")
    name = f"{__name__}.{file}"
    if _sources.get(name) != path.read_bytes():
        sys.modules.pop(name, None)
    return importlib.import_module(name)
