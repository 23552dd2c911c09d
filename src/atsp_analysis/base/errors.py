"""The package's own error and warning."""

import warnings
from os import PathLike
from pathlib import Path


class AtspError(ValueError):
    """Bad input or an impossible request. The message is one line, written for the user."""


class AtspWarning(UserWarning):
    """Something the user should know about a result that is still given."""


class CSFError(AtspError):
    """A fault in one CSF, which a reader can turn into a line of its file.

    `index` counts CSFs from 0. `part` is 0 for the configuration and 1 for the coupling.
    `subshell` is the label of one that does not fit the list's `order`, if that is the fault.
    """

    def __init__(self, cause: str, index: int, part: int = 0, subshell: str = "") -> None:
        super().__init__(cause, index, part, subshell)
        self.cause, self.index, self.part, self.subshell = cause, index, part, subshell

    def __str__(self) -> str:
        return f"CSF {self.index + 1}: {self.cause}"


def warn(message: str) -> None:
    """Give an `AtspWarning`."""
    warnings.warn(message, AtspWarning, stacklevel=3)


_ADVICE = {
    "State": "a state, such as read(NAME).states[0]",
    "Orbital": 'an orbital, such as state.orbitals["2p"]',
    "str": "a name",
    "CSFList": "a list of CSFs, such as state.csfs",
}


def check_type(function: str, kind: type, *arguments: object) -> None:
    """Explain an argument of the wrong type, before it fails somewhere deep inside."""
    for argument in arguments:
        if not isinstance(argument, kind):
            wanted = _ADVICE.get(kind.__name__, f"a {kind.__name__}")
            raise AtspError(f"{function} needs {wanted}, not a {type(argument).__name__}")


def as_path(function: str, name: object) -> Path:
    if not isinstance(name, str | PathLike):
        raise AtspError(f"{function} needs a file's name, not a {type(name).__name__}")
    return Path(name)
