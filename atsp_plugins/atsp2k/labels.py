"""ATSP2K's labels. In that of an orbital n is one character: `:` is 10 and `?` is 15."""

from atsp_analysis import CSFList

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


def term_file_name(csfs: CSFList) -> str:
    """What mchf calls a block's coefficients, such as 2Po.l."""
    return csfs.notation(0)[1][-1][:2] + ("e" if csfs.parity > 0 else "o") + ".l"
