from capcover.words.explanation import failure
from support.claims import claim


def test_a_failure_without_a_defect_says_nothing_of_the_table():
    paragraph, _ = failure.paragraphs(claim({"verdict": "not_proved"}))
    assert paragraph.text.startswith("The attempt for 16 points at degree 3 failed.")


def test_a_note_with_markup_stays_out_of_the_prose():
    document = {"verdict": "not_proved", "notes": ["$\\qed$"]}
    _, cause, _ = failure.paragraphs(claim(document | {"hypotheses": {"distinct": "undecided"}}))
    assert cause.text == "Two points are so near that they may be the same."
