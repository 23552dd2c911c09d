"""The main job: all that the original `density` gives, gathered from the other plugins."""

from collections.abc import Callable

from atsp_analysis import (
    Result,
    State,
    analyze,
    expectation,
    hookimpl,
)
from atsp_plugins.common.density import Density


def density(state: State) -> Density:
    """D(r), the density at the nucleus, the density matrix and the natural orbitals.

    For each state -o writes the files of the family's own program: the .d, .plt, .matrix, .n and
    .nw of ATSP2K's density, or the .d and .nw of GRASP's rdensity.
    """
    natural, nucleus = analyze(state, "natural-orbitals"), analyze(state, "nucleus")
    return Density(
        natural.occupations,
        natural.natural_orbitals,
        natural.density_matrix,
        state.orbitals,
        len(state.csfs.closed),
        electrons=sum(row[a] for a, row in natural.density_matrix.items()),
        density_at_nucleus=nucleus.density_at_nucleus,
        modified_density_at_nucleus=nucleus.modified_density_at_nucleus,
        r=state.r,
        radial_distribution=expectation(state, "radial-density"),
        _states=(state,),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"density": density}
