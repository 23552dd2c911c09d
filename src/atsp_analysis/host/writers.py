"""Which plugin writes a kind of files."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from atsp_analysis.base.errors import AtspError
from atsp_analysis.host import registry
from atsp_analysis.host.entries import WRITER
from atsp_analysis.model.state import State

# A result's `files` asks for its writer itself, so the choice of the command line goes past it.
_chosen: ContextVar[str | None] = ContextVar("format", default=None)


@contextmanager
def chosen(format: str | None) -> Iterator[None]:
    """Make this plugin the default writer meanwhile."""
    token = _chosen.set(format and _plugin_name(format))
    try:
        yield
    finally:
        _chosen.reset(token)


def find(kind: str, state: State, format: str | None) -> Callable[..., Mapping[str, bytes]]:
    """The writer of the named plugin, or else of the latest that has one for this state."""
    manager, name = registry.current().manager, _plugin_name(format) if format else _chosen.get()
    others = [plugin for own, plugin in manager.list_name_plugin() if name and own != name]
    for offered in manager.subset_hook_caller("atsp_writers", others)(state=state):
        if kind in offered:
            writer: Callable[..., Mapping[str, bytes]] = offered[kind]
            return writer
    who = f"the plugin {name} writes no" if name else "no plugin writes"
    raise state.error(f"{who} {kind} files for this {state.csfs.scheme}-coupled state")


def _plugin_name(format: str) -> str:
    """A name may leave out "-writer"."""
    known = list(registry.current().of_kind(WRITER))
    for name in format, f"{format}-writer":
        if name in known:
            return name
    raise AtspError(f"unknown format {format!r}; the writers are {', '.join(known) or 'none'}")
