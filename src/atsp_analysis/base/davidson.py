"""The lowest eigenvectors of a large symmetric matrix, from its products alone: Davidson's method.

SciPy's solvers fall short here. `eigsh` takes no preconditioner, and needs three times the
products. `lobpcg` does as well for one root, but needs two or three times as many for ten, and
stalls short of the tolerance on some lists with close roots.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track

Product = Callable[[Floats], Floats]  # the matrix times vectors, which are rows here

TOLERANCE = 1e-7  # on the norm of each residual
STEPS = 1000
_SPARE = 2  # roots beyond the wanted ones, lest one that starts too high is missed
_ROOM = 6  # vectors for each root, before a restart
_GAP = 0.05  # the smallest denominator of the preconditioner
_NOTHING_NEW = 1e-6  # of a unit vector, outside the space so far


class Roots(NamedTuple):
    """Eigenvalues in rising order, their vectors as rows, and the norm of A x - value x of each."""

    values: Floats
    vectors: Floats
    residuals: Floats


class Guess(NamedTuple):
    """A matrix that is easy to invert: exact among a few rows, and diagonal elsewhere."""

    diagonal: Floats
    rows: Ints
    values: Floats  # the eigenvalues among those rows
    vectors: Floats  # [root, row]

    def start(self, count: int) -> Floats:
        """The lowest roots among the rows, as vectors of the full length."""
        vectors = np.zeros((min(count, len(self.rows)), len(self.diagonal)))
        vectors[:, self.rows] = self.vectors[:count]
        return vectors

    def corrections(self, values: Floats, residuals: Floats) -> Floats:
        """residual / |guess - value| for each root."""
        steps = residuals / np.maximum(np.abs(self.diagonal - values[:, None]), _GAP)
        gaps = np.maximum(np.abs(self.values - values[:, None]), _GAP)
        steps[:, self.rows] = (residuals[:, self.rows] @ self.vectors.T / gaps) @ self.vectors
        return np.asarray(steps)


def lowest_roots(product: Product, guess: Guess, count: int) -> Roots:
    """The lowest roots, each with a residual below `TOLERANCE`; or an error."""
    steps = islice(_steps(product, guess, count), STEPS)
    roots, excess = next(steps)
    for goal in track([10**digits for digits in range(6, -1, -1)], "Finding the roots"):
        while not excess < goal:
            if (step := next(steps, None)) is None:
                worst = roots.residuals.max()
                raise AtspError(f"the roots do not converge: a residual of {worst:.1e} is left")
            roots, excess = step
    return Roots(*(field[:count] for field in roots))


def _steps(product: Product, guess: Guess, count: int) -> Iterator[tuple[Roots, float]]:
    """Ever better roots, and the largest ratio of a residual to its limit."""
    start = guess.start(count + _SPARE)
    carried = used = len(start)
    basis, images = np.empty((2, _ROOM * carried, len(guess.diagonal)))
    basis[:used], images[:used] = start, product(start)
    small = basis[:used] @ images[:used].T  # the matrix in the basis; `eigh` reads the lower half
    previous = np.eye(used)
    while True:
        values, columns = np.linalg.eigh(small)
        values, current = values[:carried], columns.T[:carried]
        vectors = current @ basis[:used]
        residuals = current @ images[:used]
        residuals -= values[:, None] * vectors
        norms = np.sqrt(np.einsum("ij,ij->i", residuals, residuals))
        # A spare root has only to show that it lies above the wanted ones.
        excess = norms / np.maximum((values - values[count - 1]) / 3, TOLERANCE)
        yield Roots(values, vectors, norms), float(excess.max())

        unfinished = excess >= 1
        if used + unfinished.sum() > len(basis):
            # The roots of the step before keep most of what the search has learnt.
            both = np.vstack([current, np.pad(previous, ((0, 0), (0, used - previous.shape[1])))])
            kept = np.linalg.qr(both.T)[0].T
            basis[: len(kept)], images[: len(kept)] = kept @ basis[:used], kept @ images[:used]
            used, current = len(kept), current @ kept.T
            small = basis[:used] @ images[:used].T
        steps = guess.corrections(values[unfinished], residuals[unfinished])
        if not len(new := _orthonormal(steps, basis[:used])):
            return
        added, used, previous = slice(used, used + len(new)), used + len(new), current
        basis[added], images[added] = new, product(new)
        small = np.pad(small, (0, len(new)))
        small[added] = images[added] @ basis[:used].T


def _orthonormal(vectors: Floats, basis: Floats) -> Floats:
    """Orthonormal rows for what these vectors add to an orthonormal basis."""
    vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    for _ in range(2):  # the second round removes what rounding left in the first
        vectors -= vectors @ basis.T @ basis
        weights, directions = np.linalg.eigh(vectors @ vectors.T)
        new = weights > _NOTHING_NEW**2
        vectors = (directions[:, new] / np.sqrt(weights[new])).T @ vectors
    return np.asarray(vectors)
