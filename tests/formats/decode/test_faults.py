"""Files that were once proved as another rule, or refused for a wrong reason."""

from pathlib import Path

import pytest

from capcover import InputError
from capcover.formats.read.values import read_values

TESTS = Path(__file__).parents[2]
GUESSED, CONTAINERS = TESTS / "released/d73c3db/guessed", TESTS / "faults/containers"


@pytest.mark.parametrize(
    ("path", "exit_code", "words"),
    [
        (GUESSED / "if0-points.h", 1, ["under #if 0 on line 1"]),
        (GUESSED / "if0-else.h", 2, ["sum to 0.856"]),
        (GUESSED / "if0-only.F90", 0, ["(t = 3", "r.w (14 numbers, under #if 0 on line 17)"]),
        (GUESSED / "hidden-backup.xlsx", 1, ["a hidden sheet"]),
        (GUESSED / "weights-by-slices.f90", 2, ["line 18: w is filled", "--variable r.p"]),
        (GUESSED / "linked-weights.h5", 2, ["a link to the file 'w.h5'"]),
        (CONTAINERS / "if0-brace.h", 0, ["(t = 5"]),
        (CONTAINERS / "default-real.f90", 0, ["to single precision", "up to 1.0e-08"]),
        (CONTAINERS / "elementwise.c", 2, ["piece by piece", "print its table", "--orbits"]),
        (CONTAINERS / "derived-type.f90", 2, ["a derived type", "print its table", "--orbits"]),
        (CONTAINERS / "generator-calls.c", 2, ["in statements", "print its table", "--orbits"]),
        (CONTAINERS / "unsaved-formula.xlsx", 2, ["the formula in D2 has no saved result"]),
    ],
    ids=lambda value: value.name if isinstance(value, Path) else "",
)
def test_prove(run, path, exit_code, words):
    result = run("prove", path)
    assert result.exit_code == exit_code
    assert all(each in " ".join(result.output.split()) for each in words)


def test_a_batch_names_later_changes(run):
    output = run("prove", *sorted(CONTAINERS.glob("changed-*"))).stdout
    for words in ("line 23 changes w", "line 24 changes w", "line 17 may change p"):
        assert words in output


def test_values_that_were_never_calculated_are_refused():
    with pytest.raises(InputError, match="the formula in A1 has not been calculated"):
        read_values(CONTAINERS / "uncalculated.xlsx", "values")
