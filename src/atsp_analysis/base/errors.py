"""The package's own error and warning."""

import warnings


class AtspError(ValueError):
    """Bad input or an impossible request. The message is one line, written for the user."""


class AtspWarning(UserWarning):
    """Something the user should know about a result that is still given."""


class CSFError(AtspError):
    """A fault in one CSF, which a reader can turn into a line of its file.

    `index` counts CSFs from 0. `part` is 0 for the configuration and 1 for the coupling.
    """

    def __init__(self, cause: str, index: int, part: int = 0) -> None:
        super().__init__(cause, index, part)
        self.cause, self.index, self.part = cause, index, part

    def __str__(self) -> str:
        return f"CSF {self.index + 1}: {self.cause}"


def warn(message: str) -> None:
    """Give an `AtspWarning`."""
    warnings.warn(message, AtspWarning, stacklevel=3)
