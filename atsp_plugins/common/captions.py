"""How a table's title speaks of a level."""

from fractions import Fraction


def level_caption(index: int, name: str, j: Fraction | None) -> str:
    """Such as "state 2 (2s.2p_3P, J = 1)". An LS term has no J."""
    details = [name] if name else []
    if j is not None:
        details.append(f"J = {j}")
    return f"state {index} ({', '.join(details)})" if details else f"state {index}"
