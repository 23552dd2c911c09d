from hypothesis import given, settings
from hypothesis import strategies as st

from atsp_analysis import Lines

TEXTS = st.lists(st.sampled_from(["", " ", "a", "é", "\0", "eight ch", "  2s( 2)  2p( 1)", "\n"]))


@settings(max_examples=200)
@given(TEXTS.map("".join))
def test_split_is_that_of_python(text):
    lines = Lines.split(text)
    assert list(lines) == text.split("\n")
    assert lines.where(str.strip).tolist() == [bool(line.strip()) for line in text.split("\n")]


@given(TEXTS)
def test_each_text_is_kept_once_in_order_of_appearance(items):
    for part in items, Lines.of(items)[::2]:
        found = Lines.of(part)
        assert (list(found), found.texts) == (list(part), list(dict.fromkeys(part)))
