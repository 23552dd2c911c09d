"""Tables of observed levels. Those of C III are from the NIST Atomic Spectra Database."""

from pathlib import Path

C_III = """
1s2.2s2 1S 0 0.00
1s2.2s.2p 3P* 0 52367.06
1s2.2s.2p 3P* 1 52390.75
1s2.2s.2p 3P* 2 52447.11
1s2.2s.2p 1P* 1 102352.04
1s2.2p2 3P 0 137425.70
1s2.2s.3p 1P* 1 258931.29
"""


def nist_table(rows, name="nist.tsv"):
    """A file in NIST's tab form, from lines of configuration, term, J, energy and any suffix.

    The first row is its line 2.
    """
    cells = ([*row.split(), ""][:5] for row in rows.strip().splitlines())
    lines = ("".join(f'"{cell}"\t' for cell in row) for row in cells)
    Path(name).write_text("\n".join(["Configuration\tTerm\tJ\tLevel (cm-1)\tSuffix", *lines, ""]))
    return name
