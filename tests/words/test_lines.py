from hypothesis import given
from hypothesis import strategies as st

from capcover.words.lines import fitted

texts = st.text(st.sampled_from("ab =語ε\u0332"), max_size=60)


def test_a_line_hangs_under_its_indent_or_its_last_column():
    assert fitted("  one two three four\n\nshort", 14) == "  one two\n    three four\n\nshort"
    assert fitted("  a  b  one two three", 16) == "  a  b  one two\n        three"


def test_an_equation_and_a_long_word_stay_whole():
    assert fitted("so that t = 40", 11) == "so that\n  t = 40"
    assert fitted("in a/very/long/path", 8) == "in\n  a/very/long/path"


@given(texts, st.integers(2, 30))
def test_no_word_is_lost_or_broken(text, width):
    assert fitted(text, width).split() == text.split()
