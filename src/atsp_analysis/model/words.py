"""The words of many lines as arrays. Each distinct word is made a string once."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Ints, distinct, first_rows


class Words(NamedTuple):
    vocabulary: list[str]  # by first appearance
    word: Ints  # [word in the text]: its place in the vocabulary
    counts: Ints  # [line]: how many words it has

    @property
    def line(self) -> Ints:
        """[word in the text]: its line."""
        return np.repeat(np.arange(len(self.counts)), self.counts)


def one_text(lines: list[str]) -> str:
    text = "\n".join(lines)
    if text.count("\n") >= len(lines):
        text = "\n".join(line.replace("\n", " ") for line in lines)
    return text


def split_words(text: str) -> Words:
    """No valid word is longer than 7 bytes, so words are compared as integers."""
    padded = f" {text}\n{'':8}".encode("ascii", "replace")
    data = np.frombuffer(padded, np.uint8)
    edges = np.flatnonzero(np.diff(data > ord(" "))) + 1
    start, length = edges[::2], edges[1::2] - edges[::2]
    eight_bytes = np.ndarray(len(data) - 7, "<i8", padded, strides=(1,))
    masks = np.array([(1 << 8 * size) - 1 for size in range(8)] + [0])
    members, word = distinct(eight_bytes[start] & masks[np.minimum(length, 8)])
    members = first_rows(word, len(members))
    first = np.sort(members)
    vocabulary = [padded[start[k] : start[k] + length[k]].decode() for k in first]
    counts = np.diff(np.searchsorted(start, np.flatnonzero(data == ord("\n"))), prepend=0)
    return Words(vocabulary, np.searchsorted(first, members)[word], counts)
