"""What a plugin offers: readers, writers, operators and post-processors, each by name."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pluggy

from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.host.discovery import BUNDLED
from atsp_analysis.host.options import UNREADABLE, Option, option_line, options_of, signature

READER, OPERATOR, POST_PROCESSOR, WRITER = "reader", "operator", "post-processor", "writer"
HOOKS = {
    "atsp_read_wavefunction": READER,
    "atsp_one_body_operators": OPERATOR,
    "atsp_post_processors": POST_PROCESSOR,
    "atsp_writers": WRITER,
}
_HOST_COMMANDS = "expect", "states", "plugins", "examples"
_HOST_OPTIONS = {"state", "json", "csv", "plot", "output", "normalize", "plugins", "help"}
_HOST_OPTIONS |= {"csfs", "vectors", "orbitals"}


@dataclass(frozen=True)
class Entry:
    kind: str
    name: str
    function: Callable[..., Any]
    plugin: str
    origin: str

    @property
    def is_named(self) -> bool:
        """Whether users ask for it by name. A reader or a writer has the name of its plugin."""
        return self.kind in (OPERATOR, POST_PROCESSOR)

    @property
    def doc(self) -> str:
        """The docstring, without the lines that explain options."""
        doc = inspect.getdoc(self.function) or ""
        for option in self.options:
            doc = option_line(option.name).sub("", doc)
        return doc.strip()

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    @cached_property
    def options(self) -> list[Option]:
        return options_of(self.function)[self.kind == POST_PROCESSOR :] if self.is_named else []

    @cached_property
    def _first_parameter(self) -> str:
        return next(iter(signature(self.function).parameters))

    @property
    def takes_all_states(self) -> bool:
        return self._first_parameter == "states" or self.takes_several_names

    @property
    def takes_several_names(self) -> bool:
        return self._first_parameter == "merged_states"

    def check(self) -> None:
        """Find now what would otherwise stop every command. The tests do that for bundled ones."""
        if not self.is_named or self.origin == BUNDLED:
            return
        what = f"the {self.kind} name {self.name!r}"
        if not isinstance(self.name, str) or not re.fullmatch(r"\w[\w-]*", self.name):
            raise AtspError(f"{what} may hold only letters, digits, - and _")
        if not callable(self.function):
            raise AtspError(f"{what} must map to a function, not {type(self.function).__name__}")
        if self.kind == POST_PROCESSOR:
            if self.name in _HOST_COMMANDS:
                raise AtspError(f"{what} is already in use by a built-in command")
            if not signature(self.function).parameters:
                raise AtspError(f"{self.name} must take a state")
            if taken := _HOST_OPTIONS.intersection(option.name for option in self.options):
                raise AtspError(
                    f"the option name {min(taken)!r} is already in use by every command"
                )
        for option in self.options:
            if option.kind is UNREADABLE:
                cause = f"the annotation of {self.name}'s option {option.name} cannot be resolved"
                warn(
                    f"plugin {self.plugin} ({self.origin}): {cause}, so it is read like its default"
                )


def entries_of(
    manager: pluggy.PluginManager, plugin: object, name: str, origin: str
) -> list[Entry]:
    hooks = manager.get_hookcallers(plugin) or []
    if not hooks:
        raise AtspError("it has no function marked with @hookimpl")
    found = []
    for hook in hooks:
        for own in (i for i in hook.get_hookimpls() if i.plugin is plugin):
            if hook.name not in HOOKS and not own.optionalhook:
                raise AtspError(f"there is no hook {hook.name}; the hooks are {', '.join(HOOKS)}")
            if hook.name not in HOOKS or own.wrapper or own.hookwrapper:
                continue
            kind = HOOKS[hook.name]
            offered = {name: own.function} if kind in (READER, WRITER) else own.function() or {}
            if not isinstance(offered, Mapping):
                raise AtspError(f"{hook.name} must return a dict of functions by name")
            found += [Entry(kind, key, value, name, origin) for key, value in offered.items()]
    return found
