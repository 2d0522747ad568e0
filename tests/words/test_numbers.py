from flint import fmpq

from capcover.words.numbers import compare, high, low

DOCUMENT = {"bounds": {"x": {"lower": "1.23999", "upper": "4.56001"}}}


def test_each_end_is_rounded_outward():
    assert (low(DOCUMENT, "x"), high(DOCUMENT, "x")) == ("1.23", "4.57")
    assert (low(DOCUMENT, "x", 2), high(DOCUMENT, "x", 2)) == ("1.2", "4.6")


def test_a_margin_is_understated_and_given_only_for_what_is_proved():
    claim = "a ≤ 0.334, needed below b"
    assert compare("a ≤", fmpq(1, 3), "b", fmpq(13, 7), "proved") == f"{claim} (margin ×5.5)"
    assert compare("a ≤", fmpq(1, 3), "b", fmpq(13, 7), "undecided") == claim
    assert compare("a ≤", fmpq(0), "b", fmpq(1), "proved") == "a ≤ 0, needed below b"
