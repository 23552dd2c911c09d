"""A plugin function's keyword options: listing them, checking them, and reading them from text."""

import inspect
import math
import re
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.wavefunction import Wavefunction

_EMPTY = inspect.Parameter.empty


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    kind: Any  # the annotation, or None

    @property
    def required(self) -> bool:
        return self.default is _EMPTY

    @property
    def is_switch(self) -> bool:
        return isinstance(self.default, bool)

    def __str__(self) -> str:
        return self.name if self.required else f"{self.name}={self.default}"


def type_hints(function: Callable[..., object]) -> dict[str, Any]:
    """The annotations, or none if they name something that exists only for type checkers."""
    try:
        return typing.get_type_hints(function)
    except (NameError, TypeError):
        return {}


def options_of(function: Callable[..., object]) -> list[Option]:
    hints = type_hints(function)
    return [
        Option(p.name, p.default, hints.get(p.name))
        for p in inspect.signature(function).parameters.values()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def bind(
    owner: str,
    options: Sequence[Option],
    given: Mapping[str, Any],
    read: Callable[[str], Wavefunction],
) -> dict[str, Any]:
    """Check the names in `given`, and turn text into what each option is annotated as."""
    known = {option.name: option for option in options}
    for name in given:
        if name not in known:
            valid = f"its parameters are {', '.join(known)}" if known else "it has none"
            raise AtspError(f"{owner} has no parameter {name!r}; {valid}")
    if missing := [o.name for o in options if o.required and o.name not in given]:
        raise AtspError(f"{owner} needs a value for {', '.join(missing)}")
    bound = dict(given)
    for name, value in given.items():
        kinds = _members(known[name].kind or _like(known[name].default))
        if Wavefunction in kinds and isinstance(value, str | PathLike):
            bound[name] = read(str(value))
        elif isinstance(value, str):
            try:
                bound[name] = _from_text(value, kinds)
            except ValueError as error:
                raise AtspError(f"{owner}: {name} must be {error}, not {value!r}") from None
    return bound


def _members(kind: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(kind) in (typing.Union, types.UnionType)
    return typing.get_args(kind) if is_union else (kind,)


def _like(default: Any) -> Any:
    """The type of an option that has no annotation."""
    if isinstance(default, bool | str | float):
        return type(default)
    if isinstance(default, tuple | list):
        return list[float]
    return int | float if isinstance(default, int) else int | float | str


def _number(text: str) -> float:
    number = float(Fraction(text) if "/" in text else text)
    if not math.isfinite(number):
        raise ValueError
    return number


def _fraction(text: str) -> Fraction:
    _number(text)  # 1e999999999 would keep Fraction busy
    return Fraction(text)


def _switch(text: str) -> bool:
    return ["false", "true", "no", "yes", "0", "1"].index(text.lower()) % 2 == 1


def _items(kinds: tuple[Any, ...], text: str) -> tuple[Any, ...]:
    return tuple(_from_text(item, kinds) for item in re.split(r"\s*,\s*|\s+", text.strip()))


def _choice(choices: tuple[Any, ...], text: str) -> Any:
    return choices[[str(choice).lower() for choice in choices].index(text.lower())]


_SIMPLE: dict[Any, tuple[str, Callable[[str], Any]]] = {  # narrowest first
    bool: ("true or false", _switch),
    int: ("a whole number", int),
    Fraction: ("a number such as 3/2", _fraction),
    float: ("a number", _number),
    Path: ("a path", Path),
    str: ("text", str),
}


def _from_text(text: str, kinds: tuple[Any, ...]) -> Any:
    """The first of the types that fits. The `ValueError` otherwise says what was expected."""
    readers = [reader for kind, reader in _SIMPLE.items() if kind in kinds]
    for kind in kinds:
        origin, inner = typing.get_origin(kind) or kind, typing.get_args(kind)
        if origin is typing.Literal:
            readers.insert(0, (f"one of {', '.join(map(str, inner))}", partial(_choice, inner)))
        elif origin in (list, tuple, Sequence):
            readers.append(("a list such as 0,0.5,1", partial(_items, inner[:1] or (float,))))
    for _, reader in readers:
        with suppress(ValueError, ArithmeticError):
            return reader(text)
    if readers:
        raise ValueError(" or ".join(expected for expected, _ in readers))
    return _from_text(text, (int, float, str))
