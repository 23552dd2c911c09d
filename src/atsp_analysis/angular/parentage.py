"""Coefficients of fractional parentage (CFP), in ATSP2K's phases.

reduced_cfp.csv holds the reduced coefficients R of the s, p, d and f shells as exact signed
squares, from G. Gaigalas, Z. Rudzikas and C. Froese Fischer, At. Data Nucl. Data Tables 70, 1
(1998), as ATSP2K evaluates them. A row pairs a term of odd seniority with one of even seniority.
"""

from functools import cache
from math import copysign, sqrt
from pathlib import Path

from atsp_analysis.angular.wigner import sign
from atsp_analysis.model.terms import shell_terms, two_l_of, two_s_of


@cache
def _signed_squares() -> dict[tuple[str, str, str], str]:
    lines = Path(__file__).with_name("reduced_cfp.csv").read_text().splitlines()
    rows = (line.split(",") for line in lines[1:])
    return {(l, odd, even): square for l, odd, _, even, _, square in rows}


def _reduced(l: int, odd: str, even: str) -> float:
    top, _, bottom = _signed_squares().get((str(l), odd, even), "0").partition("/")
    return copysign(sqrt(abs(int(top)) / int(bottom or 1)), int(top))


@cache
def parents(l: int, electrons: int, term: int) -> dict[int, float]:
    """The CFP of a term of l^N to each of its parent terms in l^(N-1).

    With the quasispin Q = (2l+1-v)/2 and M = (N-2l-1)/2, and primes for the parent,

        CFP = (-1)^(N+1) <Q' M', 1/2 1/2|Q M> R(term, parent) / sqrt(N [Q] [L] [S])
        R(even, odd) = (-1)^(Q+L+S-Q'-L'-S'+l) R(odd, even)
    """
    candidates = shell_terms(l, electrons - 1)
    if electrons <= 2:
        return dict.fromkeys(candidates, 1.0)
    own = shell_terms(l, electrons)[term]
    two_q, two_m = 2 * l + 1 - own.seniority, electrons - 2 * l - 1
    weight = electrons * (two_q + 1) * (two_l_of(term) + 1) * (two_s_of(term) + 1)
    found = {}
    for code, parent in candidates.items():
        step = parent.seniority - own.seniority  # 2Q - 2Q'
        if electrons % 2:
            reduced = _reduced(l, own.name, parent.name)
        else:
            change = two_l_of(term) + two_s_of(term) - two_l_of(code) - two_s_of(code)
            reduced = -sign(step + change + 2 * l) * _reduced(l, parent.name, own.name)
        if reduced:
            clebsch = step * sqrt((two_q + 1 - step + step * two_m) / (2 * (two_q + 1 - step)))
            found[code] = clebsch * reduced / sqrt(weight)
    return found
