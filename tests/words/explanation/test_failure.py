from capcover.words.explanation import failure
from support.claims import claim


def test_a_failure_without_a_defect_says_nothing_of_the_table():
    (paragraph,) = failure.paragraphs(claim({"verdict": "not_proved"}))
    assert paragraph.text.startswith("The attempt for 16 points at degree 3 failed.")
