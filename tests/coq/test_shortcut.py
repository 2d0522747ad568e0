"""Existence from the rule's own check, and the checker that serves where that fails."""

import pytest
from flint import fmpq

import capcover
from capcover.coq import extracted, source
from capcover.coq.library import CoqLibrary
from capcover.coq.start import fine_start
from capcover.coq.verdicts import FormalRequest, Shortcut
from capcover.errors import InputError
from capcover.progress import silent
from capcover.rigorous.exact import Point, precision
from capcover.rigorous.weyl import weyl_sums
from support import coq

both_tiers = pytest.mark.parametrize("tier", coq.TIERS)
BOXES = capcover.load_catalogue(2)


@pytest.fixture(autouse=True)
def library():
    return coq.built_library()


def with_fixed_longitudes(*places):
    """Those of these points are fixed too, and the other intervals are 2e-9 wide."""
    h = fmpq(1, 10**9)

    def change(index, b):
        if index == 0:
            return b
        phi = (b.centre.phi,) * 2 if index in (1, *places) else (b[2] - h, b[3] + h)
        return b[0] - h, b[1] + h, *phi

    return coq.changed(change)


def with_negative_angles():
    """No angle is fixed, and every point is named by −θ and φ − π, nearly."""
    half_turn, h = fmpq(314159265358979323846, 10**20), fmpq(1, 7 * 10**7)
    return coq.changed(
        lambda _, b: (-b[1] - h, -b[0] + h, b[2] - half_turn - h, b[3] - half_turn + h)
    )


def took_the_shortcut(folder, tier):
    if tier == "kernel":
        return "longitude_checker_is_sound" in (folder / "Result.v").read_text()
    return (folder / "start.txt").exists()


@both_tiers
@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: BOXES, True),
        (with_negative_angles, True),
        (lambda: with_fixed_longitudes(4), False),
    ],
)
def test_one_fixed_longitude_needs_no_second_product_and_two_do(tier, make, expected, tmp_path):
    result = capcover.formal(make(), existence=True, epsilon=0.5, tier=tier, output=tmp_path)
    assert result and str(result.epsilon) == "0.5"
    assert took_the_shortcut(tmp_path, tier) == expected


@both_tiers
def test_a_run_that_keeps_its_records_writes_the_folder_that_was_checked(tier, tmp_path):
    def folder_of_a_run(name):
        folder, records = tmp_path / name, tmp_path / "records"
        result = capcover.formal(BOXES, existence=True, tier=tier, output=folder, records=records)
        assert took_the_shortcut(folder, tier) and ("kept" in str(result)) == (name == "again")
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    assert folder_of_a_run("first") == folder_of_a_run("again")


def test_without_ocaml_coq_itself_tries_the_shortcut(monkeypatch, tmp_path):
    monkeypatch.setattr(CoqLibrary, "has_program", False)
    assert capcover.formal(BOXES, existence=True, output=tmp_path)
    assert took_the_shortcut(tmp_path, "kernel")


def test_only_the_second_product_needs_twice_the_memory(monkeypatch):
    needed = FormalRequest("extracted", ("rule",), None, 1).memory(len(BOXES))
    monkeypatch.setattr("capcover.limits.available_memory", lambda: needed)
    assert capcover.formal(BOXES, existence=True, tier="extracted", jobs=1)
    with pytest.raises(InputError, match="GiB is available"):
        capcover.formal(with_fixed_longitudes(4), existence=True, tier="extracted", jobs=1)


def test_the_start_is_nearly_a_design_and_keeps_the_fixed_angles():
    enclosure = capcover.load_catalogue(10)
    start = fine_start(enclosure)
    assert start[0] == (0, 0) and start[1].phi == 0
    with precision():
        assert all(abs(each) < 1e-28 for each in weyl_sums(start, 10, places=7))
    assert fine_start(coq.without_a_design()) is None


def trials():
    """The rectangles, an ε, a start, and whether the checker must accept them."""
    start, step = fine_start(BOXES), fmpq(1, 10**16)
    moved, two_fixed = coq.without_a_design(), with_fixed_longitudes(4)

    def nudged(theta, phi):
        return (*start[:5], Point(start[5].theta + theta, start[5].phi + phi), *start[6:])

    def without_room_to_spare(index, box):
        return box if index == 0 else (*box[:2], start[index].phi, start[index].phi + step)

    return [
        (BOXES, "1e-12", start, True),
        (BOXES, "0.5", start, True),
        (BOXES, "1e-12", start[:-1], False),
        (BOXES, "1e-12", start[::-1], False),
        (BOXES, "0.5", nudged(0, step), False),
        (BOXES, "0.5", nudged(step, 0), False),
        (BOXES, "1e-12", nudged(0, 100 * step), False),
        (moved, "1e-2", start, False),
        (moved, "1e-2", tuple(box.centre for box in moved.boxes), False),
        (with_fixed_longitudes(), "1e-6", start, True),
        (two_fixed, "1e-6", fine_start(two_fixed), False),
        (coq.changed(without_room_to_spare), "1e-12", start, False),
    ]


def test_the_program_refuses_a_bad_start_and_too_little_room(library, tmp_path):
    request = FormalRequest("extracted", ("rule", "existence"), None, 1)
    for enclosure, epsilon, start, expected in trials():
        checker = extracted.Checker(library, enclosure, request, tmp_path, silent)
        assert checker.accepts(Shortcut(epsilon, start)) == expected


def test_so_does_the_kernel(tmp_path):
    modules, expected = [source.IMPORTS, source.SHORTCUT_IMPORT, source.DECODING], []
    for number, (enclosure, epsilon, start, accepted) in enumerate(trials()):
        text = source.trial(enclosure, Shortcut(epsilon, start)).partition(source.DECODING)[2]
        modules.append(f"Module Trial{number}. {text} End Trial{number}.")
        expected += ["=", str(accepted).lower(), ":", "bool"]
    (tmp_path / "Trials.v").write_text("\n".join(modules))
    assert coq.coqc(tmp_path / "Trials.v").stdout.split() == expected
