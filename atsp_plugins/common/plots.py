"""What the plots of several results share."""

from collections.abc import Sequence

from atsp_analysis import AtspError


def check_kind(kind: str, kinds: Sequence[str]) -> None:
    if kind not in kinds:
        raise AtspError(f"unknown plot {kind!r}; the plots are {', '.join(kinds)}")
