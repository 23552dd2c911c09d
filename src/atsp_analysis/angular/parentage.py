"""Coefficients of fractional parentage (CFP), in ATSP2K's and GRASP's phases.

The two tables hold the reduced coefficients R as exact signed squares. A row pairs a term of odd
seniority with one of even seniority.

- reduced_cfp.csv, for s, p, d and f shells: G. Gaigalas, Z. Rudzikas and C. Froese Fischer,
  At. Data Nucl. Data Tables 70, 1 (1998), as ATSP2K evaluates them.
- reduced_jj_cfp.csv, for j = 1/2 to 7/2: G. Gaigalas, S. Fritzsche and Z. Rudzikas, At. Data Nucl.
  Data Tables 76, 235 (2000), and G. Gaigalas and S. Fritzsche, Comput. Phys. Commun. 134, 86
  (2001), as GRASP2018 holds them.
"""

import re
from collections import defaultdict
from functools import cache
from math import copysign, sqrt
from pathlib import Path

from atsp_analysis.angular.wigner import sign
from atsp_analysis.model.codes import electrons_of, shell_code, two_l_of, two_s_of, which_of
from atsp_analysis.model.schemes import Scheme


@cache
def _signed_squares(table: str, momentum: int) -> dict[str, dict[str, str]]:
    """[term][other term] of one l or j, each as `name,seniority`, in both directions."""
    shell = f"{momentum}/2" if momentum % 2 else momentum // 2
    text = Path(__file__).with_name(table).read_text()
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for odd, even, square in re.findall(rf"\n{shell},([^,]+,\d),([^,]+,\d),(.*)", text):
        found[odd][even] = found[even][odd] = square
    return found


def _root(square: str) -> float:
    top, _, bottom = square.partition("/")
    return copysign(sqrt(abs(int(top)) / int(bottom or 1)), int(top))


@cache
def parents(scheme: Scheme, kind: int, term: int) -> dict[int, float]:
    """The CFP of a term of a shell with N electrons to each of its parent terms.

    For a shell that holds 2n electrons, with the quasispin Q = (n-v)/2 and M = (N-n)/2, and with
    primes for the parent,

        CFP = (-1)^(N+1) <Q' M', 1/2 1/2|Q M> R(term, parent) / sqrt(N [Q] [L] [S])
        R(even, odd) = (-1)^(Q+L+S-Q'-L'-S'+l) R(odd, even)

    In jj coupling L is J, S is 0 and l is j - 1/2.
    """
    momentum, electrons = which_of(kind), electrons_of(kind)
    candidates = scheme.terms(shell_code(momentum, electrons - 1))
    if electrons <= 2:
        return dict.fromkeys(candidates, 1.0)
    own, pairs = scheme.terms(kind)[term], scheme.capacity(momentum) // 2
    two_q, two_m = pairs - own.seniority, electrons - pairs
    weight = electrons * (two_q + 1) * (two_l_of(term) + 1) * (two_s_of(term) + 1)
    row, found = _signed_squares(scheme.parentage, momentum)[f"{own.name},{own.seniority}"], {}
    for code, parent in candidates.items():
        if (square := row.get(f"{parent.name},{parent.seniority}")) and (reduced := _root(square)):
            step = parent.seniority - own.seniority  # 2Q - 2Q'
            if electrons % 2 == 0:
                change = two_l_of(term) + two_s_of(term) - two_l_of(code) - two_s_of(code)
                reduced *= -sign(step + change + momentum // 2 * 2)
            clebsch = step * sqrt((two_q + 1 - step + step * two_m) / (2 * (two_q + 1 - step)))
            found[code] = clebsch * reduced / sqrt(weight)
    return found
