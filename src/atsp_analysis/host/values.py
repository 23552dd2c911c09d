"""Reading an option's value from text, by its type."""

import math
import re
import types
import typing
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

LISTS = list, tuple, Sequence


def members(kind: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(kind) in (typing.Union, types.UnionType)
    return typing.get_args(kind) if is_union else (kind,)


def like(default: Any) -> Any:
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
    return tuple(from_text(item, kinds) for item in re.split(r"\s*,\s*|\s+", text.strip()))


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


def _readers(kinds: tuple[Any, ...]) -> list[tuple[str, Callable[[str], Any]]]:
    """What each of the types expects, and how it is read."""
    readers = [reader for kind, reader in _SIMPLE.items() if kind in kinds]
    for kind in kinds:
        origin, inner = typing.get_origin(kind) or kind, typing.get_args(kind)
        if origin is typing.Literal:
            readers.insert(0, (f"one of {', '.join(map(str, inner))}", partial(_choice, inner)))
        elif origin in LISTS:
            items = members(inner[0]) if inner else (float,)
            wanted = (
                "such as 0,0.5,1"
                if float in items
                else f"of which each is {expected(items) or 'a value'}"
            )
            readers.append((f"a list {wanted}", partial(_items, items)))
    return readers


def expected(kinds: tuple[Any, ...]) -> str:
    """In words, what text these types take. A list of choices stands for a single one too."""
    texts = [text for text, _ in _readers(kinds)]
    return " or ".join(a for a in texts if not any(a != b and b.endswith(a) for b in texts))


def from_text(text: str, kinds: tuple[Any, ...]) -> Any:
    """The first of the types that fits. The `ValueError` otherwise says what was expected."""
    if not (readers := _readers(kinds)):
        return from_text(text, (int, float, str))
    for _, reader in readers:
        with suppress(ValueError, ArithmeticError):
            return reader(text)
    raise ValueError(expected(kinds))
