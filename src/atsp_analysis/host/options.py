"""A plugin function's keyword options: listing and explaining them, and checking their values."""

import inspect
import re
import sys
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from os import PathLike
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any, Literal

from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.host.values import (
    expected,
    from_text,
    has_fixed_length,
    has_text_form,
    is_list,
    like,
    members,
    names_in,
)
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction

_EMPTY = inspect.Parameter.empty
# What plugins often import for type checkers only
_USUAL_NAMES: dict[str, Any] = {
    "State": State, "Wavefunction": Wavefunction, "Fraction": Fraction, "Path": Path,
    "Sequence": Sequence, "Literal": Literal, "Annotated": Annotated, "Any": Any,
    "Optional": typing.Optional, "Union": typing.Union,
}  # fmt: skip
UNREADABLE = object()

Reader = Callable[[str, str], Wavefunction]  # from an option's name and its text


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    kind: Any  # the annotation, None, or UNREADABLE
    meaning: str = ""

    @property
    def required(self) -> bool:
        return self.default is _EMPTY

    @property
    def is_switch(self) -> bool:
        return isinstance(self.default, bool)

    @property
    def kinds(self) -> tuple[Any, ...]:
        """The types that it may have."""
        return members(like(self.default) if self.kind in (None, UNREADABLE) else self.kind)

    @property
    def takes_list(self) -> bool:
        return any(is_list(kind) and not has_fixed_length(kind) for kind in self.kinds)

    @property
    def takes_several_wavefunctions(self) -> bool:
        lists = (typing.get_args(kind) for kind in self.kinds if is_list(kind))
        return any(inner and Wavefunction in members(inner[0]) for inner in lists)

    @property
    def takes_wavefunction(self) -> bool:
        return Wavefunction in self.kinds or self.takes_several_wavefunctions

    @property
    def help(self) -> str:
        """Its meaning, its choices or type, and its default."""
        values = "" if self.is_switch else expected(self.kinds)
        if self.takes_wavefunction:
            values = "a wave function"
        parts = [self.meaning.rstrip("."), values if not self.meaning or "one of" in values else ""]
        if not self.required and self.default is not None:
            several = self.default if isinstance(self.default, tuple | list) else [self.default]
            words = (one.name if isinstance(one, Enum) else str(one) for one in several)
            parts.append(f"default: {','.join(words)}")
        return "; ".join(filter(None, parts))

    def __str__(self) -> str:
        return self.name if self.required else f"{self.name}={self.default}"


def signature(function: Callable[..., object]) -> inspect.Signature:
    """As `inspect` has it. Python 3.14 would stop at a name that only type checkers import."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.FORWARDREF)
    return inspect.signature(function)


def type_hint(function: Callable[..., object], annotation: Any) -> Any:
    """One annotation, resolved on its own so that another's fault cannot spoil it."""
    if annotation is _EMPTY:
        return None
    inner = inspect.unwrap(getattr(function, "func", function))
    names = _USUAL_NAMES | getattr(inner, "__globals__", vars(inspect.getmodule(inner) or typing))
    holder = SimpleNamespace(__annotations__={"hint": annotation})
    try:
        return typing.get_type_hints(holder, names, include_extras=True)["hint"]
    except Exception:  # free text, or a name that exists only for type checkers
        return UNREADABLE


def option_line(name: str) -> re.Pattern[str]:
    """`name: meaning` or `:param name: meaning` in a docstring, with its indented lines."""
    return re.compile(
        rf"^( *)(?::param )?{name}(?: \(.*?\))? ?: (.*(?:\n\1 +\S.*)*)\n?", re.MULTILINE
    )


def options_of(function: Callable[..., object]) -> list[Option]:
    found, doc = [], inspect.getdoc(function) or ""
    for p in signature(function).parameters.values():
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            kind, notes = type_hint(function, p.annotation), []
            if typing.get_origin(kind) is Annotated:
                kind, *notes = typing.get_args(kind)
            if f"{p.name}:" in doc.replace(" :", ":") or f"{p.name} (" in doc:
                notes += [line[2] for line in option_line(p.name).finditer(doc)]
            meaning = next((" ".join(note.split()) for note in notes if isinstance(note, str)), "")
            found.append(Option(p.name, p.default, kind, meaning))
    return found


def bind(
    owner: str, options: Sequence[Option], given: Mapping[str, Any], read: Reader
) -> dict[str, Any]:
    """Check the names in `given`, and turn text into what each option is annotated as."""
    known = {option.name: option for option in options}
    for name in given:
        if name not in known:
            valid = f"its parameters are {', '.join(known)}" if known else "it has none"
            raise AtspError(f"{owner} has no parameter {name!r}; {valid}")
    if missing := [o.name for o in options if o.required and o.name not in given]:
        raise AtspError(f"{owner} needs a value for {', '.join(missing)}")
    return {name: _value(owner, known[name], value, read) for name, value in given.items()}


def _value(owner: str, option: Option, value: Any, read: Reader) -> Any:
    def loaded(one: Any) -> Any:
        if isinstance(one, str | PathLike):
            return read(option.name, str(one))
        if not isinstance(one, State | Wavefunction):
            raise AtspError(
                f"{owner}: {option.name} must be a wave function or its name, not {one!r:.40}"
            )
        return one

    if option.takes_several_wavefunctions and value is not None:
        given = value if isinstance(value, list | tuple) else [value]
        cut = (names_in(one) if isinstance(one, str) else [one] for one in given)
        return [loaded(one) for some in cut for one in some]
    if option.takes_wavefunction and isinstance(value, str | PathLike):
        return loaded(value)
    if not isinstance(value, str) or isinstance(value, Enum):
        return value
    if not has_text_form(option.kinds):
        warn(
            f"{owner}: text cannot give the type of {option.name}, so it gets a number or the text"
        )
    try:
        return from_text(value, option.kinds)
    except ValueError as error:
        raise AtspError(f"{owner}: {option.name} must be {error}, not {value!r}") from None
