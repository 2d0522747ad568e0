import pytest

from capcover.words.explanation import given
from support import claims


def claim(points_sha256=None, **options):
    recorded = {"options": options, "points_sha256": points_sha256}
    return claims.claim({"points": 14, "input": recorded})


def test_a_file_that_is_taken_as_it_stands_needs_no_paragraph():
    assert not list(given.paragraphs(claim(layout="x,y,z")))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"skip": "1,4-5"}, "nothing is claimed of them: 1,4-5."),
        ({"orbits": "Oh"}, "completed to 14 points by their images under a group (--orbits Oh)"),
        ({"radius": "1e-6"}, "for the radius 1e-6"),
        ({"skip": "$\\qed$"}, "of them: (see the options below)."),
    ],
)
def test_each_change_to_the_file_is_told(options, words):
    (paragraph,) = given.paragraphs(claim(**options))
    assert words in paragraph.text


@pytest.mark.parametrize(
    ("recorded", "words"),
    [
        ({}, "of the exact numbers as they were read"),
        ({"orbits": "Oh"}, "of the completed table's numbers"),
        ({"radius": "1e-6"}, "therefore not the one that capcover inspect shows"),
        ({"radius": "1e-6", "points_sha256": "a" * 64}, "That of the points themselves"),
    ],
)
def test_the_note_says_what_the_hash_is_of(recorded, words):
    assert words in given.hash_note(claim(**recorded))
