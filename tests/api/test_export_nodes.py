"""`export` of a table's own points, and of rectangles that hold no doubles."""

from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

import capcover
from capcover import Enclosure, InputError, NotProvedError, check, export, read_points
from support.oracles import box_around, q, vector
from support.own_points import angles_of, exact_weights, fibonacci
from support.rules import assert_exact


@pytest.mark.parametrize("degree", [3, 4, 5])
@pytest.mark.parametrize("as_angles", [False, True])
def test_a_table_gets_the_weights_of_its_own_points(run, degree, as_angles):
    rows = fibonacci((degree + 1) ** 2)
    if as_angles:
        rows = np.column_stack([np.arccos(rows[:, 2]), np.arctan2(rows[:, 1], rows[:, 0]) % 6.283])
    np.savetxt("own.txt", rows)
    result = run("export", "own.txt", "-o", "rule.txt", *["--angles"] * as_angles)
    assert result.exit_code == 0
    for text in (result.stderr, Path("rule.txt").read_text()):
        assert "floating point" in text and "capcover prove TABLE --max-move 0" in text
    own, written = read_points("own.txt"), read_points("rule.txt")
    assert written.rows == own.rows
    true = np.array(exact_weights(own, degree), float) * 4 * np.pi / len(own)
    assert np.allclose(written.weight_array(), true, 1e-13, 0)
    for source in (own, "own.txt", rows):
        rule = export(source)
        assert rule.degree == degree and np.allclose(rule.weights, true, 1e-13, 0)
        assert_exact(rule.xyz, rule.weights, degree)


def test_a_tables_own_weights_are_said_to_be_replaced(run):
    np.savetxt("own.txt", np.column_stack([fibonacci(9).round(5), np.full(9, 1 / 9)]))
    Path("rule.txt").write_text(text := run("export", "own.txt").stdout)
    assert "replace the table's own" in text
    rule = read_points("rule.txt")
    assert_exact(np.array(rule.rows, float), rule.weight_array(), 2)


def test_tables_without_weights_to_export_get_their_cause():
    with pytest.raises(InputError, match=r"10 points, but export needs .* --max-move 0"):
        export(fibonacci(10))
    with pytest.raises(NotProvedError, match="Points 2 and 9 are the same"):
        export(fibonacci(9)[[*range(8), 1]])
    with pytest.raises(NotProvedError, match="one circle"):
        export(np.array([[np.cos(k), np.sin(k), 0] for k in range(9)]))


def test_rectangles_that_hold_no_doubles_get_decimals(run):
    centres = [
        [fmpq((x * 10**20).floor(), 10**20) for x in p]
        for p in angles_of(read_points(fibonacci(9)))
    ]
    boxes = Enclosure(tuple(box_around(centre, fmpq(1, 10**22), 0) for centre in centres))
    capcover.write_enclosure(boxes, "boxes.txt")
    assert run("export", "boxes.txt", "--angles", "-o", "angles.txt").exit_code == 0
    assert "hold no pair of doubles" in Path("angles.txt").read_text()
    assert "the nodes leave those" in run("export", "boxes.txt", "-o", "doubles.npy").stderr
    rule = read_points("angles.txt")
    assert rule.rows == tuple(box.centre for box in boxes.boxes)
    assert_exact(rule.to_array(), rule.weight_array(), 2)
    run("export", "boxes.txt", "-o", "xyz.txt")
    for row, box in zip(read_points("xyz.txt").rows, boxes.boxes, strict=True):
        pairs = zip(row, vector(box.centre), strict=True)
        assert max(abs(a - q(b)) for a, b in pairs) < fmpq(1, 10**29)
    assert export(boxes).theta.dtype == float


def test_the_shared_rectangles_are_exported(run, shared):
    assert run("export", shared / "enclosures/t010.txt", "--angles", "-o", "a.txt").exit_code == 0
    boxes = capcover.read_enclosure(shared / "enclosures/t010.txt").boxes
    for (theta, phi), box in zip(read_points("a.txt").rows, boxes, strict=True):
        assert box.theta_lo <= theta <= box.theta_hi and box.phi_lo <= phi <= box.phi_hi


def test_the_certificate_of_a_library_rule_is_checked_against_the_librarys_file(run):
    rule = export(6, epsilon=0.1)
    assert check(rule.certificate) and check(rule.certificate, independent=True)
    for doubles in (rule, rule.xyz):
        (reason,) = check(rule.certificate, doubles).reasons
        assert reason.startswith("these doubles are rounded from the decimals of the library's")
    assert "SHA-256 differs" in check(rule.certificate, rule.xyz[::-1]).reasons[0]
    assert check(capcover.prove(rule), rule)


def test_a_rule_with_digits_is_its_own_refined_table(run):
    rule = export(4, epsilon=0.1, digits=25)
    assert check(rule.certificate, refined=rule)
    with pytest.raises(InputError, match="the Rule itself"):
        check(rule.certificate)
