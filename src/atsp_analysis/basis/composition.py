"""What a state is made of, in LS coupling."""

from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral

from atsp_analysis.angular.wigner import sign
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.basis.components import Leading, heaviest, largest_components
from atsp_analysis.basis.configurations import configurations_of
from atsp_analysis.basis.ls_notation import configuration_name, csf_name, occupied, shells_of
from atsp_analysis.basis.naming import naming_of
from atsp_analysis.model.codes import two_l_of, two_s_of
from atsp_analysis.model.names import Name
from atsp_analysis.model.state import State


@dataclass(frozen=True)
class Component:
    """An LS-coupled CSF. In a level its coefficient is that of |(S L) J>, as in ATSP2K's files."""

    label: str  # 3d(4) 4d(1)  5D4 2D1 4P
    name: Name  # 3d(4)5D.4d_4P
    configuration: Name  # 3d(4).4d
    term: str  # 4P
    coefficient: float
    weight: float
    _total: int = field(repr=False)

    def with_l_first(self, j: Fraction) -> float:
        """The coefficient of |(L S) J>, which differs by (-1)^(L+S-J)."""
        return self.coefficient * sign(two_l_of(self._total) + two_s_of(self._total) - int(2 * j))


@dataclass(frozen=True)
class Configuration:
    configuration: Name
    weight: float


@dataclass(frozen=True)
class LSComposition:
    name: Name
    components: list[Component]
    named: Component | None  # the one that gives the name
    configurations: list[Configuration]
    unresolved: float  # the weight of the configurations that have no components


def ls_composition(state: State, top: int = 5) -> LSComposition:
    """The `top` largest LS components of a state and its heaviest configurations, with no cut-off.

    Weights below 1e-20 are rounding, and are left out. A configuration with three or more electrons
    in a shell beyond f has no components, and counts as `unresolved`.

    >>> from atsp_analysis import read
    >>> found = ls_composition(read("example:c3_2s2p_dirac")[2], top=2)
    >>> [(component.name, round(component.weight, 2)) for component in found.components]
    [('2s.2p_1P', 0.98), ('2p.3d_1P', 0.02)]
    """
    check_type("ls_composition", State, state)
    if not isinstance(top, Integral) or top < 1:
        raise AtspError(f"top must be a whole number of at least 1, not {top!r:.40}")
    state.check()
    naming = naming_of(state)  # first, so that `top` cannot decide between equal weights
    every = configurations_of(state.csfs)
    weights = every.weights(state.coefficients)

    def configuration(k: int) -> Configuration:
        shells = occupied(every.subshells, every.orbital[k], every.occupation[k])
        return Configuration(Name(configuration_name(shells)), float(weights[k]))

    return LSComposition(
        state.name,
        list(map(_component, largest_components(state, top))),
        _component(naming.component) if naming else None,
        list(map(configuration, heaviest(weights, top).tolist())),
        float(weights[~every.resolved].sum()),
    )


def _component(leading: Leading) -> Component:
    csfs, row, coefficient = leading
    total = int(csfs.total[row])
    return Component(
        csfs.label(row),
        Name(csf_name(csfs, row), csfs.parity < 0),
        Name(configuration_name(shells_of(csfs, row))),
        csfs.scheme.term_label(total),
        coefficient,
        coefficient**2,
        total,
    )
