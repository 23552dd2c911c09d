"""The plugins in use, and the operators and post-processors that they offer by name."""

import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pluggy

from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.host import discovery, hookspecs
from atsp_analysis.host.options import Option, options_of

READER, OPERATOR, POST_PROCESSOR = "reader", "operator", "post-processor"
_HOOKS = {
    "atsp_read_wavefunction": READER,
    "atsp_one_body_operators": OPERATOR,
    "atsp_post_processors": POST_PROCESSOR,
}
HOST_COMMANDS = "expect", "states", "plugins", "examples"
_HOST_OPTIONS = {"state", "json", "csv", "plot", "output", "normalize", "plugins", "help"}
_HOST_OPTIONS |= {"csfs", "vectors", "orbitals"}


@dataclass(frozen=True)
class Entry:
    """One reader, operator or post-processor."""

    kind: str
    name: str
    function: Callable[..., Any]
    plugin: str
    origin: str

    @property
    def doc(self) -> str:
        return inspect.getdoc(self.function) or ""

    @property
    def summary(self) -> str:
        return " ".join(self.doc.split("\n\n")[0].split())

    @property
    def options(self) -> list[Option]:
        if self.kind == READER:
            return []
        return options_of(self.function)[self.kind == POST_PROCESSOR :]

    @property
    def takes_all_states(self) -> bool:
        return options_of(self.function)[0].name == "states"


class Registry:
    def __init__(self) -> None:
        self.manager = pluggy.PluginManager("atsp_analysis")
        self.manager.add_hookspecs(hookspecs)
        self.entries: list[Entry] = []

    def of_kind(self, kind: str) -> dict[str, Entry]:
        return {entry.name: entry for entry in self.entries if entry.kind == kind}

    def find(self, kind: str, name: str) -> Entry:
        known = self.of_kind(kind)
        if name not in known:
            raise AtspError(f"unknown {kind} {name!r}; the {kind}s are {', '.join(known)}")
        return known[name]

    def load(self, declarations: list[discovery.Declaration]) -> None:
        """Import and add plugins. One that fails is reported and left out."""
        off = {d.name for d in declarations if d.load is None}
        for name in sorted(off):
            if not self.manager.has_plugin(name) and all(
                d.name != name or d.load is None for d in declarations
            ):
                warn(f"there is no plugin {name} to switch off")
            self.remove(name)
        for declaration in declarations:
            if declaration.load and declaration.name not in off:
                try:
                    self.add(declaration.load(), declaration.name, declaration.origin)
                except (Exception, SystemExit) as error:
                    kind = "" if isinstance(error, AtspError) else f"{type(error).__name__}: "
                    who = f"plugin {declaration.name} ({declaration.origin})"
                    warn(f"{who} is not loaded: {kind}{error}")

    def add(self, plugin: object, name: str, origin: str) -> None:
        """Add all of a plugin or, raising an error, none of it."""
        if self.manager.has_plugin(name):
            raise AtspError(f"the plugin name {name} is already in use")
        if other := self.manager.get_name(plugin):
            raise AtspError(f"it is already registered as {other}")
        try:
            self.manager.register(plugin, name)
            for entry in _entries(self.manager, plugin, name, origin):
                self._check(entry)
                self.entries.append(entry)
        except BaseException:
            self.remove(name)
            raise

    def remove(self, name: str) -> None:
        self.manager.unregister(name=name)
        self.entries = [entry for entry in self.entries if entry.plugin != name]

    def _check(self, entry: Entry) -> None:
        what = f"the {entry.kind} name {entry.name!r}"
        if entry.kind == READER:
            return
        if not isinstance(entry.name, str) or not re.fullmatch(r"\w[\w-]*", entry.name):
            raise AtspError(f"{what} may hold only letters, digits, - and _")
        if not callable(entry.function):
            raise AtspError(f"{what} must map to a function, not {type(entry.function).__name__}")
        if other := self.of_kind(entry.kind).get(entry.name):
            raise AtspError(f"{what} is already in use by plugin {other.plugin}")
        if entry.kind == POST_PROCESSOR:
            parameters = list(inspect.signature(entry.function).parameters)
            if entry.name in HOST_COMMANDS:
                raise AtspError(f"{what} is already in use by a built-in command")
            if not parameters:
                raise AtspError(f"{entry.name} must take a state")
            if taken := _HOST_OPTIONS.intersection(parameters[1:]):
                raise AtspError(
                    f"the option name {min(taken)!r} is already in use by every command"
                )


def _entries(manager: pluggy.PluginManager, plugin: object, name: str, origin: str) -> list[Entry]:
    hooks = manager.get_hookcallers(plugin) or []
    if not hooks:
        raise AtspError("it has no function marked with @hookimpl")
    found = []
    for hook in hooks:
        if hook.name not in _HOOKS:
            raise AtspError(f"there is no hook {hook.name}; the hooks are {', '.join(_HOOKS)}")
        kind = _HOOKS[hook.name]
        for function in (i.function for i in hook.get_hookimpls() if i.plugin is plugin):
            offered = {name: function} if kind == READER else function() or {}
            if not isinstance(offered, Mapping):
                raise AtspError(f"{hook.name} must return a dict of functions by name")
            found += [Entry(kind, key, value, name, origin) for key, value in offered.items()]
    return found


_current: Registry | None = None


def start(files: Iterable[str] = ()) -> Registry:
    """Begin anew from the bundled plugins, entry points, ATSP_ANALYSIS_PLUGINS and these files."""
    global _current
    named = [*os.environ.get("ATSP_ANALYSIS_PLUGINS", "").split(os.pathsep), *files]
    declarations = discovery.bundled() + discovery.from_entry_points()
    for path in {Path(file).resolve(): Path(file) for file in named if file}.values():
        declarations += discovery.from_file(path)
    _current = Registry()
    _current.load(declarations)
    return _current


def current() -> Registry:
    """The registry of this process, which is filled on first use."""
    return _current or start()


def register_plugin(plugin: object, name: str | None = None) -> None:
    """Add a module or an object with `@hookimpl` functions. Raises `AtspError` if it is faulty."""
    name = name or str(getattr(plugin, "__name__", type(plugin).__name__))
    try:
        current().add(plugin() if inspect.isclass(plugin) else plugin, name, "Python")
    except (AtspError, pluggy.PluginValidationError) as error:
        raise AtspError(f"plugin {name} is not loaded: {error}") from None


def load_plugins(file: str | os.PathLike[str]) -> None:
    """Add, or switch off, the plugins of a plugins.toml. A faulty one gives a warning."""
    current().load(discovery.from_file(Path(file)))
