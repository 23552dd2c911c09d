"""The plugins in use, and the operators and post-processors that they offer by name."""

import inspect
import os
import threading
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pluggy

from atsp_analysis.base.errors import AtspError, as_path, warn
from atsp_analysis.host import discovery, hookspecs
from atsp_analysis.host.entries import HOOKS, OPERATOR, POST_PROCESSOR, READER, Entry, entries_of
from atsp_analysis.model.state import State


class Registry:
    def __init__(self) -> None:
        self.manager = pluggy.PluginManager("atsp_analysis")
        self.manager.add_hookspecs(hookspecs)
        self.entries: list[Entry] = []
        self._origins: dict[str, str] = {}
        self._bundled: dict[str, discovery.Declaration] = {}  # in the order of their commands
        self._waiting: set[str] = set()  # bundled plugins that are imported on demand
        # Plugins that were only half imported, each with the modules whose import was under way
        self._postponed: list[tuple[discovery.Declaration, set[str]]] = []

    def topic(self, entry: Entry) -> str:
        """The heading of a bundled command in --help."""
        return self._bundled[entry.plugin].topic if entry.origin == discovery.BUNDLED else ""

    def _yields(self, plugin: str) -> bool:
        return self._origins[plugin] == discovery.BUNDLED and self._bundled[plugin].yields

    def of_kind(self, kind: str) -> dict[str, Entry]:
        if kind in (OPERATOR, POST_PROCESSOR):
            self._wake(self._waiting)
        entries = {entry.name: entry for entry in self.entries if entry.kind == kind}
        hook = getattr(self.manager.hook, next(name for name in HOOKS if HOOKS[name] == kind))
        wrappers = [i.plugin_name for i in hook.get_hookimpls() if i.wrapper or i.hookwrapper]
        if not wrappers or kind not in (OPERATOR, POST_PROCESSOR):
            return entries
        # A wrapper may change what all plugins offer.
        offered = {name: function for some in reversed(hook()) for name, function in some.items()}
        own = Entry(kind, "", print, wrappers[-1], self._origins[wrappers[-1]])
        return {a: replace(entries.get(a, own), name=a, function=f) for a, f in offered.items()}

    def lookup(self, kind: str, name: str) -> Entry | None:
        """Most commands have the name of their plugin, so that the others need not be imported."""
        self._wake([name])
        own = (e for e in self.entries if (e.kind, e.name) == (kind, name) and self._waiting)
        return next(own, None) or self.of_kind(kind).get(name)

    def find(self, kind: str, name: str) -> Entry:
        if not (entry := self.lookup(kind, name)):
            known = ", ".join(self.of_kind(kind))
            raise AtspError(f"unknown {kind} {name!r}; the {kind}s are {known}")
        return entry

    def read(self, source: str, files: Mapping[str, str], partner: State | None) -> object:
        """Ask the readers. One of a user's that crashes on what is not its own stops no other."""
        arguments = {"source": source, "files": files, "partner": partner}
        try:
            return self.manager.hook.atsp_read_wavefunction(**arguments)
        except AtspError:
            raise
        except Exception as error:
            names = [
                e.plugin for e in self.of_kind(READER).values() if e.origin != discovery.BUNDLED
            ]
            outside, found = list(map(self.manager.get_plugin, names)), None
            with suppress(AtspError):
                bundled = self.manager.subset_hook_caller("atsp_read_wavefunction", outside)
                found = outside and bundled(**arguments)
            if not found:
                raise
            warn(f"a reader of plugin {' or '.join(names)} failed on {source}: {error!r}")
            return found

    def _wake(self, names: Collection[str]) -> None:
        with _lock:
            order = list(self._bundled)
            if woken := [name for name in order if name in self._waiting and name in names]:
                self._waiting = self._waiting - set(woken)
                for name in woken:
                    self._import(self._bundled[name])
                self.entries = sorted(self.entries, key=lambda entry: order.index(entry.plugin))

    def load(self, declarations: list[discovery.Declaration]) -> None:
        """Import and add plugins. One that fails is reported and left out."""
        self._wake(self._waiting)
        off = {d.name for d in declarations if d.load is None}
        offered = {d.name for d in declarations if d.load}
        for name in sorted(off):
            if name not in offered and not self.manager.has_plugin(name):
                warn(f"there is no plugin {name} to switch off")
            self.remove(name)
            self._postponed = [item for item in self._postponed if item[0].name != name]
        # A user's plugin may clash with any other, so beside one nothing waits.
        alone = all(d.origin == discovery.BUNDLED for d in declarations)
        self._bundled |= {d.name: d for d in declarations if d.origin == discovery.BUNDLED}
        for declaration in (d for d in declarations if d.name not in off):
            if alone and declaration.on_demand:
                self._waiting.add(declaration.name)
            else:
                self._import(declaration)

    def _import(self, declaration: discovery.Declaration) -> None:
        """A plugin that uses the registry while it is imported is not whole yet, and must wait."""
        assert declaration.load
        unfinished = discovery.modules_being_imported()
        try:
            plugin = declaration.load()
            if getattr(plugin, "__name__", None) in unfinished:
                raise ImportError("it is being imported")
            self.add(plugin, declaration.name, declaration.origin)
        except (Exception, SystemExit) as error:
            if unfinished and type(error) in (ImportError, AttributeError):  # as a cycle gives
                self._postponed.append((declaration, unfinished))
                return
            kind = "" if isinstance(error, AtspError) else f"{type(error).__name__}: "
            warn(f"plugin {declaration.name} ({declaration.origin}) is not loaded: {kind}{error}")

    def catch_up(self) -> None:
        """Try the postponed plugins again, once an import that they waited for is over."""
        running = discovery.modules_being_imported() if self._postponed else set()
        ready = [item for item in self._postponed if item[1] - running]
        self._postponed = [item for item in self._postponed if item not in ready]
        for declaration, _ in ready:
            self._import(declaration)

    def add(self, plugin: object, name: str, origin: str) -> None:
        """Add all of a plugin or, raising an error, none of it.

        It replaces one of the same name and origin, as when a notebook's cell is run again.
        """
        if origin != discovery.BUNDLED:
            self._wake(self._waiting)
        old, entries, origins = self.manager.get_plugin(name), self.entries, dict(self._origins)
        if old is not None and origins[name] != origin and not self._yields(name):
            raise AtspError(f"the plugin name {name} is already in use")
        if (other := self.manager.get_name(plugin)) not in (None, name):
            raise AtspError(f"it is already registered as {other}")
        self.remove(name)
        try:
            self.manager.register(plugin, name)
            self._origins[name] = origin
            for entry in entries_of(self.manager, plugin, name, origin):
                entry.check()
                self._take_name(entry)
            if origin != discovery.BUNDLED:  # a faulty wrapper must fail here, and not later
                self.of_kind(OPERATOR), self.of_kind(POST_PROCESSOR)
        except BaseException:
            self.remove(name)
            if old is not None:
                self.manager.register(old, name)
            self.entries, self._origins = entries, origins
            raise

    def remove(self, name: str) -> None:
        self.manager.unregister(name=name)
        self.entries = [entry for entry in self.entries if entry.plugin != name]

    def _take_name(self, entry: Entry) -> None:
        same = (e for e in self.entries if (e.kind, e.name) == (entry.kind, entry.name))
        if (other := next(same, None)) and entry.is_named and not self._yields(other.plugin):
            what = f"the {entry.kind} name {entry.name!r}"
            raise AtspError(f"{what} is already in use by plugin {other.plugin}")
        self.entries = [*(e for e in self.entries if e is not other), entry]


_lock = threading.RLock()  # a plugin may use the registry while it is being loaded
_current: Registry | None = None


def start(files: Iterable[str] = ()) -> Registry:
    """Begin anew from the bundled plugins, entry points, ATSP_ANALYSIS_PLUGINS and these files."""
    global _current
    named = [*os.environ.get("ATSP_ANALYSIS_PLUGINS", "").split(os.pathsep), *files]
    declarations = discovery.bundled() + discovery.from_entry_points()
    for path in {Path(file).resolve(): Path(file) for file in named if file}.values():
        declarations += discovery.from_file(path)
    with _lock:
        _current = Registry()
        _current.load(declarations)
        return _current


def current() -> Registry:
    """The registry of this process, which is filled on first use."""
    with _lock:
        registry = _current or start()
        registry.catch_up()
        return registry


def register_plugin(plugin: object, name: str | None = None) -> None:
    """Add a module or an object with `@hookimpl` functions. Raises `AtspError` if it is faulty.

    One that was added in this way under the same name is replaced.
    """
    name = name or str(getattr(plugin, "__name__", type(plugin).__name__))
    try:
        with _lock:
            current().add(plugin() if inspect.isclass(plugin) else plugin, name, "Python")
    except (AtspError, pluggy.PluginValidationError) as error:
        raise AtspError(f"plugin {name} is not loaded: {error}") from None


def load_plugins(file: str | os.PathLike[str]) -> None:
    """Add, or switch off, the plugins of a plugins.toml. A faulty one gives a warning."""
    with _lock:
        current().load(discovery.from_file(as_path("load_plugins", file)))
