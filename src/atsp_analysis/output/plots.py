"""What plots have in common. matplotlib is imported only when one is drawn."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 40  # a longer legend would leave the axes no room


def as_label(text: str) -> str:
    """Text that matplotlib shows as it is, and does not take for a formula."""
    return printable(text).replace("$", r"\$")


def real_parts(name: str, numbers: Sequence[complex]) -> dict[str, Floats]:
    """The numbers by their name, or if they are complex, their two parts."""
    values = np.array(numbers, complex)
    if values.imag.any():
        return {f"Re {name}": values.real, f"Im {name}": values.imag}
    return {name: values.real}


def labelled_axes(ax: "Axes | None", xlabel: str, ylabel: str) -> "Axes":
    """Label the given axes, or those of a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    if not hasattr(ax, "set_xlabel"):
        raise AtspError(f"a plot needs matplotlib axes or None, not a {type(ax).__name__}")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    return ax


def plot_curves(ax: "Axes", x: Floats, curves: Mapping[str, Floats]) -> "Axes":
    """Straight from point to point. Points that no line reaches are marked."""
    for label, y in curves.items():
        known = np.pad(np.isfinite(x) & np.isfinite(y), 1)
        lone = known[1:-1] & ~known[:-2] & ~known[2:]
        ax.plot(x, y, label=label, marker="o" if lone.any() else None, markevery=lone.tolist())
    if len(curves) <= _MOST_LABELS:
        ax.legend(ncols=1 + len(curves) // 15)
    return ax


def plot_radial(ax: "Axes | None", r: Floats, curves: Mapping[str, Floats], ylabel: str) -> "Axes":
    """Draw functions of r, over the range in which any of them is visible.

    The axis is logarithmic if a linear one would squeeze the tallest peak against the origin.
    """
    from scipy.interpolate import CubicSpline

    ax = labelled_axes(ax, "$r$ (bohr)", ylabel)
    if (
        not isinstance(curves, Mapping)
        or not curves
        or any(np.shape(y) != np.shape(r) for y in curves.values())
    ):
        raise AtspError("plot_radial needs a dict from labels to values at each r")
    is_rising = len(r) > 1 and (np.diff(r) > 0).all()
    if not is_rising or not np.isfinite([r, *curves.values()]).all():  # no spline fits
        return plot_curves(ax, r, curves)
    x = np.interp(np.arange(4 * len(r) - 3) / 4, np.arange(len(r)), r)
    for label, y in curves.items():
        ax.plot(x, CubicSpline(r, y)(x), label=label)
    # Go by all the data on the axes, so that a second call does not crop the first.
    data = (
        np.asarray(line.get_xydata()) for line in ax.lines if line.get_transform() is ax.transData
    )
    drawn = [xy.T for points in data if len(xy := points[np.isfinite(points).all(axis=1)])]
    tallest = max(drawn, key=lambda xy: np.abs(xy[1]).max())
    height = np.abs(tallest[1])
    visible = np.concatenate([x[np.abs(y) > 0.004 * height.max()] for x, y in drawn])
    if len(visible) < 2:
        ax.set_xlim(0, min(r[-1], 10))
    elif visible.max() > 40 * tallest[0][height.argmax()] and visible.min() > 0:
        ax.set(xscale="log", xlim=(visible.min(), visible.max()))
    else:
        ax.set(xscale="linear", xlim=(0, visible.max()))
    if len(drawn) > 1:
        ax.legend(frameon=False, ncols=1 + len(drawn) // 7)
    return ax
