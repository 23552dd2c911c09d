"""The same state on rotated orbitals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.base.progress import track
from atsp_analysis.basis.closure import missing_csf
from atsp_analysis.basis.generator import Generator
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State

_NEGLIGIBLE = 1e-10  # mixing that is rounding error; files hold coefficients to 1e-8


class NotClosedError(AtspError):
    """The rotated state needs a CSF that the list lacks."""


def rotate_state(state: State, rotation: ArrayLike) -> State:
    """The state over the same list, on the orbitals P'_a = sum over b of rotation[a, b] P_b.

    `rotation` is orthogonal, in the order of `state.csfs.subshells`, and mixes equal l, or kappa,
    only. It is split into signs and exp(k), so the coefficients change by exp(sum of k[a, b] E_ab).

    A list that the rotation leads out of raises `NotClosedError`. CSFs that even ATSP2K's
    complete active spaces omit are exempt: see `closure`.
    """
    check_type("rotate_state", State, state)
    state.check()
    csfs, matrix = state.csfs, as_floats("rotate_state", rotation)
    alike = np.equal.outer(csfs.symmetry, csfs.symmetry)
    if matrix.shape != alike.shape or not (
        np.allclose(matrix @ matrix.T, np.eye(len(matrix)), rtol=0, atol=1e-9)
        and np.allclose(matrix[~alike], 0, atol=_NEGLIGIBLE)
    ):
        raise AtspError("a rotation must be an orthogonal matrix that mixes only equal l, or kappa")
    signs, k = _split(matrix)
    coefficients = state.coefficients
    if k.any():
        if missing := missing_csf(state, k):
            raise NotClosedError(f"the list is not closed under the rotation: it lacks {missing}")
        moving = (csfs.occupation * (np.abs(k).sum(axis=1) > 0)[csfs.orbital]).sum(axis=1).max()
        apply = partial(Generator(csfs).apply, k)
        bound = np.linalg.norm(k, 2) * moving
        coefficients = _exponential(apply, bound, coefficients[:, None])[:, 0]
    flips = (csfs.occupation * (signs < 0)[csfs.orbital]).sum(axis=1)[csfs.configuration]

    old, new = [state.orbitals[shell.label] for shell in csfs.subshells], {}
    for p, row, parts in zip(old, matrix, alike, strict=True):
        new[p.label] = Orbital.combination(p.label, row[parts], list(compress(old, parts)))
    return replace(
        state, coefficients=coefficients * (-1) ** flips, orbitals={**state.orbitals, **new}
    )


def _split(rotation: Floats) -> tuple[Floats, Floats]:
    """Signs and an antisymmetric k with rotation = diag(signs) exp(k)."""
    from scipy.linalg import schur
    from scipy.sparse.csgraph import connected_components

    signs, k = np.where(rotation.diagonal() < 0, -1.0, 1.0), np.zeros_like(rotation)
    # Each set of orbitals that mix is taken alone, so that k joins no others.
    count, component = connected_components(np.abs(rotation) > _NEGLIGIBLE, directed=False)
    for members in (np.flatnonzero(component == c) for c in range(count)):
        square = np.ix_(members, members)
        if np.linalg.det(signs[members, None] * rotation[square]) < 0:
            signs[members[np.abs(rotation.diagonal()[members]).argmin()]] *= -1
        # The real Schur form is plane rotations, and 1s and -1s; the -1s pair up as half turns.
        form, basis = schur(signs[members, None] * rotation[square])[:2]
        angles = np.zeros_like(form)
        planes = np.flatnonzero(form.diagonal(-1))
        angles[planes + 1, planes] = np.arctan2(form[planes + 1, planes], form[planes, planes])
        turns = np.setdiff1d(np.flatnonzero(form.diagonal() < 0), [planes, planes + 1])
        angles[turns[1::2], turns[::2]] = np.pi
        half = basis @ angles @ basis.T
        k[square] = half - half.T
    return signs, k


def _exponential(apply: Callable[[Floats], Floats], bound: float, vector: Floats) -> Floats:
    """exp(A) vector, for an antisymmetric A of norm at most `bound`, by its Chebyshev series.

    That takes little more than `bound` products. SciPy's expm_multiply would go by the 1-norm.
    """
    from scipy.special import jv

    weights = 2 * jv(np.arange(int(1.5 * bound) + 40), bound)
    weights = weights[: max(2, np.flatnonzero(np.abs(weights) > 1e-17)[-1] + 1)]
    previous, current = vector, apply(vector) / bound
    total: Floats = weights[0] / 2 * previous + weights[1] * current
    for weight in track(weights[2:].tolist(), "Rotating the state"):
        previous, current = current, 2 * apply(current) / bound + previous
        total += weight * current
    return total
