"""ATSP2K's orbital labels, in which n is one character: `:` is 10 and `?` is 15."""

HIGH_N = dict(zip(":;<=>?", range(10, 16), strict=True))


def spell_out(text: str) -> str:
    """` :s` as ` 10s`, wherever it occurs."""
    for character, n in HIGH_N.items():
        if character in text:
            text = text.replace(character, str(n))
    return text


def cell(label: str) -> str:
    """A label in its three columns."""
    n = int(label[:-1])
    return f"{chr(48 + n) if n in HIGH_N.values() else n}{label[-1]}".rjust(3)
