"""The one path from a result dataclass to plain data, and on to JSON, tables and ASE.

A result needs no base class. `Result` adds methods for users, and a result of either kind can
define `tables`, `data`, `plot` or `files` to replace what is derived here from its fields.
"""

import dataclasses
import math
import textwrap
from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from atsp_analysis.base.errors import AtspError, as_path
from atsp_analysis.output.files import Content, write_files
from atsp_analysis.output.plots import as_label, labelled_axes, plot_curves, plot_radial, real_parts
from atsp_analysis.output.tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def field_names(result: Any) -> list[str]:
    """The public fields of a dataclass or its instance: those not starting with _."""
    return [field.name for field in dataclasses.fields(result) if not field.name.startswith("_")]


def plain(value: Any) -> Any:
    """A fresh copy made of dicts, lists, arrays and numbers."""
    if value is None or isinstance(value, float | int | str):  # most of a long list of lines
        return value
    if dataclasses.is_dataclass(value):
        return {name: plain(getattr(value, name)) for name in field_names(value)}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.copy() if isinstance(value, np.ndarray) else value


def jsonable(value: Any) -> Any:
    """Plain data in the types that JSON has. NaN becomes null, and a fraction text."""
    if value is None or isinstance(value, int | str):
        return value
    if type(value) is float:
        return value if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        ready = value.dtype.kind in "biuf" and np.isfinite(value).all()
        return value.tolist() if ready else jsonable(value.tolist())
    if isinstance(value, dict):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [jsonable(item) for item in value]
    if isinstance(value, complex):
        return jsonable({"real": value.real, "imag": value.imag})
    return jsonable(float(value)) if isinstance(value, float) else str(value)


def same(a: Any, b: Any) -> bool:
    """Whether two pieces of plain data are equal, arrays and NaN included."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(same(item, b[key]) for key, item in a.items())
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same, a, b))
    return np.shape(a) == np.shape(b) and bool(np.all((a == b) | ((a != a) & (b != b))))


def call(result: Any, method: str, *arguments: Any) -> Any:
    """The result's own method, or else that of `Result`."""
    own = getattr(result, method, None)
    return own(*arguments) if callable(own) else getattr(Result, method)(result, *arguments)


class Result:
    """A base for result dataclasses, which makes them print, plot and save themselves."""

    def __init_subclass__(cls) -> None:
        # Runs before @dataclass, whose own == would compare arrays and private fields.
        if "__eq__" not in vars(cls):
            cls.__eq__ = Result._equals  # type: ignore[method-assign, assignment]

    def _equals(self, other: object) -> bool:
        if not dataclasses.is_dataclass(self) or type(other) is not type(self):
            return self is other
        return same(plain(self), plain(other))

    def to_dict(self) -> dict[str, Any]:
        """The fields as `--json` gives them."""
        return dict(jsonable(plain(self)))

    def tables(self) -> list[Table]:
        """What a terminal or a notebook shows."""
        return tables_of_fields(plain(self))

    def data(self) -> Table:
        """What CSV holds: by default the longest table."""
        tables: list[Table] = call(self, "tables")
        return max(tables, key=lambda table: len(table.rows), default=Table([], []))

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Save `data`."""
        write_files({as_path("to_csv", path): call(self, "data").csv()})

    def exit_error(self) -> str:
        """A line with which the command ends in failure after printing the result, or nothing."""
        return ""

    def files(self, stem: str) -> Mapping[str, Content]:
        """What `-o` writes, by file name."""
        return {f"{stem}.csv": call(self, "data").csv()}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw on matplotlib axes, or on new ones. By default, arrays against the first of them."""
        if not (curves := curves_of(self)):
            raise AtspError("this result has no curve to plot")
        name, x = next(iter(curves.items()))
        curves = {key: y for key, y in curves.items() if len(y) == len(x)}
        if len(curves) == 1:
            name, x = "index", np.arange(len(x))
        curves.pop(name, None)
        labelled = {as_label(key): y for key, y in curves.items()}
        ylabel = textwrap.shorten(", ".join(labelled), 50, placeholder=" ...")
        if name == "r":
            return plot_radial(ax, x, labelled, f"{ylabel} (atomic units)")
        return plot_curves(labelled_axes(ax, as_label(name), ylabel), x, labelled)

    def __str__(self) -> str:
        return "\n\n".join(table.text() for table in call(self, "tables"))

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in call(self, "tables"))


def has_own(result: Any, method: str) -> bool:
    own = getattr(type(result), method, None)
    return callable(own) and own is not getattr(Result, method)


def curves_of(result: Any) -> dict[str, Any]:
    """Its arrays of numbers, by name. None is a gap, and a complex array gives two curves."""
    curves: dict[str, Any] = {}
    for name, column in leaves(plain(result)).items():
        known = [x for x in column if x is not None] if is_column(column) else []
        if known and all(map(_is_number, known)):
            curves |= real_parts(name, [np.nan if x is None else x for x in column])
    return curves


def _is_number(value: Any) -> bool:
    """Also a Fraction, or one of SymPy's."""
    is_real = hasattr(value, "__float__") and not isinstance(value, str)
    return is_real or isinstance(value, complex)


def is_column(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, list) and not any(isinstance(item, dict | list) for item in value)


def leaves(data: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """Nested data as one flat dict, with names such as `levels 3/2 g`."""
    found: dict[str, Any] = {}
    for key, value in data.items():
        name = f"{prefix}{key}"
        if isinstance(value, dict):
            found |= leaves(value, f"{name} ")
        elif (isinstance(value, list) or np.ndim(value)) and not is_column(value):
            found |= leaves(dict(enumerate(value)), f"{name} ")
        else:
            found[name] = value
    return found


def tables_of_fields(data: Mapping[str, Any]) -> list[Table]:
    """Single values in one table, and arrays side by side where their lengths agree."""
    singles, by_length = [], dict[int, dict[str, Any]]()
    for name, value in leaves(data).items():
        if is_column(value):
            by_length.setdefault(len(value), {})[name] = value
        else:
            singles.append((name, value))
    arrays = [
        Table(list(columns), list(zip(*columns.values(), strict=True)), shown=25)
        for columns in by_length.values()
    ]
    return [Table(["quantity", "value"], singles), *arrays] if singles else arrays
