"""The bundled wave functions, which are read as `example:NAME`."""

import tomllib
from pathlib import Path

from atsp_analysis.base.errors import AtspError

PREFIX = "example:"
_FOLDER = Path(__file__).with_name("examples")


def catalogue() -> dict[str, str]:
    """What each example is, by name."""
    return tomllib.loads((_FOLDER / "index.toml").read_text())


def resolve(source: str) -> str:
    """The stem of an example's files, for the readers. Any other source is left as it is."""
    if not source.startswith(PREFIX):
        return source
    name = source.removeprefix(PREFIX)
    if name not in catalogue():
        raise AtspError(f"unknown example {name!r}; the examples are {', '.join(catalogue())}")
    return str(_FOLDER / name)
