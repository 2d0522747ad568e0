from dataclasses import replace

import pytest

from capcover.words.check import Checked, on_trust

GOOD = Checked("a.json", "accepted", "replay", (), (), "proved", "It holds.", "a\n.txt", "rows")


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("replay", "replayed"),
        ("quick", "quick check, no replay"),
        ("independent", "independent check"),
    ],
)
@pytest.mark.parametrize(("verdict", "tag"), [("proved", ""), ("conditional", ", CONDITIONAL")])
def test_an_acceptance_names_its_method_and_any_condition(method, words, verdict, tag):
    result, first = (
        replace(GOOD, method=method, verdict=verdict),
        f"a.json: accepted ({words}{tag})",
    )
    assert result.text(False, {}, None) == f"{first} for a\\n.txt"
    assert result.text(True, {}, None) == f"{first}\n  It holds.\n  Input: a\\n.txt, read as rows"


@pytest.mark.parametrize("details", [False, True])
def test_a_rejection_always_has_its_reasons(details):
    result = replace(GOOD, outcome="rejected", reasons=("one", "two"))
    assert result.text(details, {}, None) == "a.json: REJECTED\n  one\n  two"


def test_trust_is_put_in_words_once_and_an_unknown_name_stays():
    names = ("shift_upper", "path_upper", "new_bound")
    sentence = "Taken on trust: how far refining moved the points; new_bound."
    assert (
        replace(GOOD, method="quick", trusted=names)
        .text(True, {}, None)
        .endswith(f"\n  {sentence}")
    )
    fields = ["bounds.radius.lower", "bounds.radius.upper", "hypotheses.width", "witness.new"]
    assert on_trust("independent", fields) == [
        "Not checked: the radius rad of the caps; the status of the hypothesis width; witness.new."
    ]


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        (
            {"skip": "7", "orbits": "Ih", "weight_of": "image"},
            " --skip 7 --orbits Ih --weight-of image",
        ),
        ({"layout": "x,y,z,_"}, " --layout x,y,z,_"),
        ({"layout": "x y z w_rel"}, " --layout x y z w_rel"),
        ({"layout": "x,y,z,w_1", "unit": "degrees"}, ""),
    ],
)
def test_a_short_line_says_what_was_made_of_the_file(options, flags):
    assert GOOD.text(False, options, None).endswith(f".txt{flags}")


def test_an_upgrade_is_named_only_if_it_was_written():
    assert GOOD.text(False, {}, "new.json").endswith("\n  Written in the newest format to new.json")
    assert "Written" not in replace(GOOD, outcome="rejected").text(False, {}, "new.json")
