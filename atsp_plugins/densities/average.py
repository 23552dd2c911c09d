"""The mean density of several states, as GRASP's rdensity forms it."""

from collections.abc import Callable, Sequence
from typing import Any

from atsp_analysis import (
    Result,
    State,
    analyze,
    hookimpl,
)
from atsp_plugins.common.density import Density
from atsp_plugins.common.mean import mean_natural_orbitals
from atsp_plugins.common.states import statistical_weights


def average_density(states: Sequence[State]) -> Density:
    """What `density` gives, for the mean of the states weighted by their degeneracy.

    The weights are 2J+1, or (2L+1)(2S+1) for terms. The states must share their orbitals.
    """
    natural, weights = mean_natural_orbitals(states), statistical_weights(states)
    each = [analyze(state, "density") for state in states]

    def mean(name: str) -> Any:
        values = [getattr(one, name) for one in each]
        return None if values[0] is None else weights @ values

    return Density(
        **vars(natural),
        electrons=mean("electrons"),
        density_at_nucleus=mean("density_at_nucleus"),
        modified_density_at_nucleus=mean("modified_density_at_nucleus"),
        r=states[0].r,
        radial_distribution=mean("radial_distribution"),
        _states=tuple(states),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"average-density": average_density}
