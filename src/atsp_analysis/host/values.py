"""Reading an option's value from text, by its type."""

import cmath
import glob
import math
import os
import re
import types
import typing
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

# The types that hold several values, and what is built for each
LISTS: dict[Any, type] = {list: list, set: set, frozenset: frozenset}
LISTS |= dict.fromkeys((tuple, Sequence, Collection, Iterable), tuple)
_ANY_TEXT = int, float, str

Reading = tuple[str, Callable[[str], Any]]  # what is expected, in words, and how it is read


def members(kind: Any) -> tuple[Any, ...]:
    """The plain types in an annotation, through unions, aliases and `Annotated`."""
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        return tuple(member for one in inner for member in members(one))
    if origin is typing.Annotated:
        return members(inner[0])
    for meaning in "__value__", "__supertype__":  # of a `type` statement, and of a NewType
        if hasattr(kind, meaning):
            return members(getattr(kind, meaning))
    return _ANY_TEXT if kind in (Any, object) else (kind,)


def like(default: Any) -> Any:
    """The type of an option that has no annotation."""
    if isinstance(default, Path):
        return Path
    if isinstance(default, bool | str | float | complex | Fraction | Enum):
        return float if isinstance(default, float) else type(default)
    for container in tuple, list, set, frozenset:  # a named tuple counts as a plain one
        if isinstance(default, container):
            items = tuple(dict.fromkeys(map(like, default))) or (float,)
            return types.GenericAlias(container, typing.Union[items])  # noqa: UP007
    return int | float if isinstance(default, int) else Any


def _as_typed(text: str) -> str:
    """A number without the minus signs of print, and without Fortran's D."""
    return re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", re.sub("[\u2212\u2013]", "-", text))


def _number(text: str) -> float:
    text = _as_typed(text)
    number = float(Fraction(text) if "/" in text else text)
    if not math.isfinite(number):
        raise ValueError
    return number


def _fraction(text: str) -> Fraction:
    _number(text)  # 1e999999999 would keep Fraction busy
    return Fraction(_as_typed(text))


def _complex(text: str) -> complex:
    if not cmath.isfinite(number := complex(_as_typed(text))):
        raise ValueError
    return number


def _switch(text: str) -> bool:
    return ["false", "true", "no", "yes", "0", "1"].index(text.lower()) % 2 == 1


def _words(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip())


def names_in(text: str) -> list[str]:
    """Cut a list at its commas, except those within the name of a file or a stem."""
    pieces, names = text.split(","), []
    while pieces:
        joined = [",".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1)]
        count = max((k for k, name in enumerate(joined[1:], 2) if _is_on_disk(name)), default=1)
        names.append(joined[count - 1])
        del pieces[:count]
    return list(filter(None, names)) or [""]  # files that are named singly need no name


def _is_on_disk(name: str) -> bool:
    return os.path.lexists(name) or bool(glob.glob(glob.escape(name) + ".*"))  # noqa: PTH207


def _paths(text: str) -> list[str]:
    """As `_words`, but the name of a file stays whole, with its commas and blanks."""
    cut = ([name] if _is_on_disk(name) else _words(name) for name in names_in(text))
    return [path for some in cut for path in some]


def _any_number_of(container: type, kinds: tuple[Any, ...], text: str) -> Any:
    words = _paths(text) if Path in kinds else _words(text)
    return container(from_text(word, kinds) for word in words)


def _one_of_each(places: list[tuple[Any, ...]], text: str) -> tuple[Any, ...]:
    return tuple(from_text(word, kinds) for word, kinds in zip(_words(text), places, strict=True))


def _choice(choices: dict[str, Any], text: str) -> Any:
    spelt = list(choices)
    return choices[text if text in spelt else spelt[[c.lower() for c in spelt].index(text.lower())]]


_SIMPLE: dict[Any, Reading] = {  # narrowest first
    bool: ("true or false", _switch),
    int: ("a whole number", lambda text: int(_as_typed(text))),
    Fraction: ("a number such as 3/2", _fraction),
    float: ("a number", _number),
    complex: ("a number such as 1+2j", _complex),
    Path: ("a path", Path),
    str: ("text", str),
}


def is_list(kind: Any) -> bool:
    return (typing.get_origin(kind) or kind) in LISTS


def has_fixed_length(kind: Any) -> bool:
    """Whether a list is like tuple[int, float], which has a type for each place."""
    inner = typing.get_args(kind)
    return len(inner) > 1 and ... not in inner


def _readings(kinds: tuple[Any, ...]) -> list[Reading]:
    """Choices come first, since any text would pass as a `str`."""
    choices, lists = list[Reading](), list[Reading]()
    for kind in kinds:
        if typing.get_origin(kind) is typing.Literal:
            choices.append(_choosing({str(value): value for value in typing.get_args(kind)}))
        elif isinstance(kind, type) and issubclass(kind, Enum):
            by_value = {str(member.value): member for member in kind}
            choices.append(_choosing(dict(kind.__members__), also=by_value))
        elif is_list(kind):
            lists.append(_listing(kind))
    return choices + [reading for kind, reading in _SIMPLE.items() if kind in kinds] + lists


def _choosing(choices: dict[str, Any], also: dict[str, Any] | None = None) -> Reading:
    return f"one of {', '.join(choices)}", partial(_choice, (also or {}) | choices)


def _listing(kind: Any) -> Reading:
    container, inner = LISTS[typing.get_origin(kind) or kind], typing.get_args(kind)
    if has_fixed_length(kind):
        places = list(map(members, inner))
        each = ", then ".join(expected(place) or "a value" for place in places)
        return f"a list of {len(places)}: {each}", partial(_one_of_each, places)
    items = members(inner[0]) if inner else (float,)
    each = f"of which each is {expected(items) or 'a value'}"
    wanted = "such as 0,0.5,1" if float in items else each
    return f"a list {wanted}", partial(_any_number_of, container, items)


def expected(kinds: tuple[Any, ...]) -> str:
    """In words, what text these types take. A list of choices stands for a single one too."""
    texts = [] if kinds == _ANY_TEXT else [text for text, _ in _readings(kinds)]
    return " or ".join(a for a in texts if not any(a != b and b.endswith(a) for b in texts))


def has_text_form(kinds: tuple[Any, ...]) -> bool:
    """Whether one of the types can be read from text; for a list, whether its items can."""
    items = (item for kind in kinds if is_list(kind) for item in typing.get_args(kind) or [float])
    plain = tuple(kind for kind in kinds if not is_list(kind))
    return bool(_readings(plain)) or any(has_text_form(members(item)) for item in items)


def from_text(text: str, kinds: tuple[Any, ...]) -> Any:
    """The first of the types that fits. The `ValueError` otherwise says what was expected."""
    for _, reader in _readings(kinds) or _readings(_ANY_TEXT):
        with suppress(ValueError, ArithmeticError):
            return reader(text)
    raise ValueError(expected(kinds))
