"""The name of a level or of an LS-coupled CSF, which tables can set as a paper does."""

from fractions import Fraction


class Name(str):
    """Text in the notation of GRASP's jj2lsj, such as `2s(2).2p(3)_4S`.

    It knows the parity and the J that the text leaves out. `j` is None for an LS term or a CSF.
    """

    odd: bool
    j: Fraction | None

    def __new__(cls, text: str, odd: bool = False, j: Fraction | None = None) -> "Name":
        name = super().__new__(cls, text)
        name.odd, name.j = odd, j
        return name
