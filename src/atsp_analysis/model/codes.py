"""The small integers that stand for terms and shells, so that lists of them are arrays.

This is the one module that knows their bits.

- A *term* holds two doubled momenta and a tag that tells equal ones of a shell apart. In LS
  coupling they are 2L and 2S. In jj coupling they are 2J and 0, so that the second space drops out
  of every formula. The term 0, which is 1S or J = 0, also pads arrays.
- A *shell* holds a number of electrons and one other integer: an orbital's index or, in a *kind*,
  its doubled l or j. A kind is all that the angular algebra sees of a shell. An empty shell is 0.
"""

from typing import TypeVar

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints

Code = TypeVar("Code", int, Ints)

MAX_MOMENTUM = 100  # doubled, in a list; there is room for what removing electrons adds


def term_code(two_l: Code, two_s: Code, tag: int = 0) -> Code:
    return tag << 13 | two_l << 5 | two_s


def two_l_of(term: Code) -> Code:
    """2L, or 2J in jj coupling."""
    return term >> 5 & 255


def two_s_of(term: Code) -> Code:
    return term & 31


SPACES = two_l_of, two_s_of


def tag_of(term: Code) -> Code:
    return term >> 13


def untagged(term: Code) -> Code:
    return term & 8191


def shell_code(which: Code, electrons: Code) -> Code:
    return (which << 4 | electrons) * (electrons > 0)


def which_of(shell: Code) -> Code:
    return shell >> 4


def electrons_of(shell: Code) -> Code:
    return shell & 15


def triangle(two_a: Ints | int, two_b: Ints | int, two_c: Ints | int) -> Bools:
    """Where a and b can couple to c."""
    within = (np.abs(two_a - two_b) <= two_c) & (two_c <= two_a + two_b)
    return np.asarray(within & ((two_a + two_b + two_c) & 1 == 0))


def can_couple(a: Ints, b: Ints, c: Ints) -> Bools:
    """Where the terms a and b can couple to c."""
    in_l, in_s = (triangle(space(a), space(b), space(c)) for space in SPACES)
    return in_l & in_s
