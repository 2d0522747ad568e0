from flint import fmpq

from capcover.words.numbers import compare


def test_a_margin_is_understated_and_given_only_for_what_is_proved():
    claim = "a ≤ 0.334, needed below b"
    assert compare("a ≤", fmpq(1, 3), "b", fmpq(13, 7), "proved") == f"{claim} (margin ×5.5)"
    assert compare("a ≤", fmpq(1, 3), "b", fmpq(13, 7), "undecided") == claim
    assert compare("a ≤", fmpq(0), "b", fmpq(1), "proved") == "a ≤ 0, needed below b"
