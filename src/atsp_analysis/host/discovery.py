"""Where plugins are declared: the bundled list, entry points, and users' files."""

import importlib
import importlib.machinery
import os
import sys
import tomllib
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import decode_text, read_bytes

BUNDLED, _GROUP = "bundled", "atsp_analysis"


class Declaration(NamedTuple):
    """A plugin that is not imported yet. One without `load` switches its name off."""

    name: str
    origin: str
    load: Callable[[], object] | None
    yields: bool = False  # its names go to a user's plugin that wants them
    on_demand: bool = False  # it only offers things by name, so it can wait until they are wanted
    topic: str = ""  # the heading of its commands in --help
    modules: tuple[str, ...] = ()  # a bundled plugin's module, then the names that it once had


def bundled() -> list[Declaration]:
    """A wheel has plugins.toml in the package; an editable install finds it in the checkout."""
    package = Path(__file__).parents[1]
    path = package / "plugins.toml"
    return from_file(path if path.exists() else package.parents[1] / path.name, BUNDLED)


def from_entry_points() -> list[Declaration]:
    if not _may_have_entry_points():
        return []
    from importlib.metadata import entry_points

    points = entry_points(group=_GROUP)
    return [
        Declaration(point.name, f"package {point.dist.name if point.dist else '?'}", point.load)
        for point in sorted(points, key=lambda point: point.name)
    ]


def _may_have_entry_points() -> bool:
    """A quick look where packages keep them: importlib.metadata takes a sixth of a small run."""
    finders = (f for f in sys.meta_path if f is not importlib.machinery.PathFinder)
    if any(hasattr(finder, "find_distributions") for finder in finders):
        return True
    for folder in map(Path, sys.path):
        if folder.is_file() or folder.suffix == ".egg":
            return True
        with suppress(OSError):
            infos = [name for name in os.listdir(folder) if name.lower().endswith("-info")]  # noqa: PTH208
            for name in infos:
                with suppress(OSError):
                    if _GROUP.encode() + b"]" in (folder / name / "entry_points.txt").read_bytes():
                        return True
    return False


def from_file(path: Path, origin: str = "") -> list[Declaration]:
    try:
        content = tomllib.loads(decode_text(read_bytes(path, max_bytes=2**20)))
    except tomllib.TOMLDecodeError as error:
        raise AtspError(f"{path}: {error}") from None
    tables = content.pop("plugins", {})
    if content or not isinstance(tables, dict):
        found = next(iter(content), "plugins")
        raise AtspError(f"{path}: expected only [plugins.NAME] tables, found {found!r}")
    found_plugins = (_declaration(path, origin or str(path), *item) for item in tables.items())
    return [declaration for declaration in found_plugins if declaration]


def _declaration(path: Path, origin: str, name: str, table: object) -> Declaration | None:
    match table:
        case {"enabled": False, **rest} if set(rest) <= {"module", "path"}:
            return Declaration(name, origin, None)
        case {"enabled": True, **rest}:
            return _declaration(path, origin, name, rest) if rest else None
        case dict() if origin == BUNDLED:
            load = partial(importlib.import_module, table["module"])
            yields, on_demand = table.get("yields", False), table.get("on_demand", True)
            modules = table["module"], *table.get("formerly", ())
            return Declaration(
                name, origin, load, yields, on_demand, table.get("topic", ""), modules
            )
        case {"module": str(module), **rest} if not rest:
            return Declaration(name, origin, partial(_import_module, module))
        case {"path": str(file), **rest} if not rest:
            location = path.absolute().parent / Path(file).expanduser()
            return Declaration(name, origin, partial(_import_file, name, location))
    expected = 'module = "NAME" or path = "FILE.py", and perhaps enabled = true or false'
    raise AtspError(f"{path}: [plugins.{name}] must have either {expected}; found {table!r}")


def _import_module(name: str) -> object:
    """Users' files may name a bundled plugin's module as an earlier release did."""
    today = (plugin.modules[0] for plugin in bundled() if name in plugin.modules)
    return importlib.import_module(next(today, name))


def _import_file(name: str, path: Path) -> object:
    from atsp_analysis.host.by_path import import_file

    module = sys.modules[f"_atsp_user_plugin_{name}"] = import_file(path)  # for older pickles
    return module


def modules_being_imported() -> set[str]:
    """Those whose top-level code has led to this call, and so has not run to its end."""
    frames = (
        frame for frame, _ in traceback.walk_stack(None) if frame.f_code.co_name == "<module>"
    )
    return {frame.f_globals.get("__name__", "__main__") for frame in frames} - {"__main__"}
