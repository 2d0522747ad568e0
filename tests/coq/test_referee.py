"""The README of a referee's folder says what this folder holds, and overwrites nobody's."""

from dataclasses import replace

import pytest

import capcover
from capcover.coq import session
from capcover.coq.verdicts import Shortcut
from capcover.formats.read.cover import cover
from support.stand_in import EXISTENCE, NO_DESIGN, RULE, answer

BY_SHORTCUT = replace(EXISTENCE, shortcut=Shortcut("1e-9", ()))


def readme(folder, *verdicts, tier):
    session.write_referee_folder(answer(*verdicts, tier=tier), folder, [])
    return (folder / "README.md").read_text(encoding="utf-8")


def test_it_claims_only_what_the_last_run_proved(tmp_path):
    both = readme(tmp_path, RULE, EXISTENCE, tier="kernel")
    assert "`some_choice_is_a_design 1 rectangles`" in both and "kernel accepts" in both
    one = readme(tmp_path, RULE, NO_DESIGN, tier="kernel")
    assert "rule 1 epsilon rectangles`, with ε = 1e-9." in one and "some_choice" not in one


@pytest.mark.parametrize(
    ("last", "commands"),
    [
        (NO_DESIGN, ["rule"]),
        (EXISTENCE, ["rule", "existence"]),
        (BY_SHORTCUT, ["rule", "longitudes"]),
    ],
)
def test_an_extracted_run_gets_its_own_commands_and_no_kernel(tmp_path, last, commands):
    text = readme(tmp_path, RULE, last, tier="extracted")
    assert [part.split()[0] for part in text.split("`Extraction/check ")[1:]] == commands
    assert "kernel" not in text


def test_a_readme_of_the_users_is_kept(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    for _ in range(2):
        session.require_referee_folder(tmp_path, [])
        assert readme(tmp_path, RULE, tier="kernel") == "mine"
    assert "What is claimed" in (tmp_path / "README-capcover.md").read_text(encoding="utf-8")


def test_it_says_if_the_points_seem_to_have_a_higher_degree(tmp_path):
    for points, is_higher in ((capcover.export(2, epsilon=0).xyz, True), (None, False)):
        boxes = None if points is None else cover(capcover.read_points(points), "1e-9")
        session.write_referee_folder(answer(RULE, enclosure=boxes), tmp_path, [])
        assert ("the higher degree 2." in (tmp_path / "README.md").read_text("utf-8")) == is_higher
