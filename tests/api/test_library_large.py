"""The route of the designs above degree 214, at a degree where it takes seconds."""

import json
from dataclasses import replace

import numpy as np
import pytest

import capcover
from capcover.api.formal_large import large_problem
from capcover.api.library_large import add_large_design
from capcover.coq.tables import session
from capcover.coq.tables.tiers import Outcome, TableChecker
from capcover.formats.shipped.rules import Library
from capcover.progress import silent
from support import coq
from support.own_points import fibonacci
from support.symmetric import lebedev, scrambled

DEGREE = 100


def test_a_run_goes_on_after_a_stop_and_keeps_only_what_is_proved(tmp_path, monkeypatch):
    coq.built_library()
    with monkeypatch.context() as patch:
        patch.setattr(TableChecker, "extracted", lambda *_: Outcome("Too_far"))
        with pytest.raises(
            capcover.NotProvedError, match=r"(?s)within 1e-20 of .* delete the folder"
        ):
            add_large_design(tmp_path, DEGREE, 1, silent)
    assert not list((tmp_path / "large").glob("t*"))

    entry = add_large_design(tmp_path, DEGREE, 1, (said := []).append)
    assert not any("the cost is" in step for step in said)
    assert set(entry.folder.iterdir()) == {entry.path, entry.record_path}
    record, table = json.loads(entry.record_path.read_bytes()), capcover.read_points(entry.path)
    assert (record["sha256"], record["file_sha256"]) == (table.sha256, entry.file_sha256())
    assert np.array_equal(entry.orbits().doubles(""), np.array(table.rows, float))
    assert capcover.prove(table, DEGREE).bounds["distance"].upper < 1e-20


def test_doubles_in_any_frame_are_proved_but_not_for_a_higher_degree():
    table = capcover.read_points(scrambled(capcover.export(8, epsilon=0).xyz))
    problem = large_problem(table, 8, silent)
    assert (problem.distance, problem.start.name) == ("1e-14", "T")

    def is_proved(problem):
        return session.ask(coq.built_library(), problem, "extracted", 1, progress=silent).proved

    assert is_proved(problem)
    assert large_problem(Library().smallest(8, "0").read(), 8, silent).distance == "1e-20"
    assert not is_proved(replace(problem, degree=9))


def test_what_this_route_cannot_prove_is_refused():
    with pytest.raises(capcover.InputError, match="the weights are unequal"):
        large_problem(capcover.read_points(lebedev(7)), 7, silent)
    with pytest.raises(capcover.NotProvedError, match="fewer unknowns than degree 9"):
        large_problem(capcover.read_points(fibonacci(30)), 9, silent)
    with pytest.raises(capcover.InputError, match="proofs end at 1000"):
        large_problem(capcover.read_points(fibonacci(30)), 1001, silent)


@pytest.mark.parametrize("flags", ["--antipodal", "--epsilon 0.1"])
def test_only_equal_weights_are_sought(run, flags):
    result = run("library", "--degree", 250, *flags.split())
    assert result.exit_code == 2 and "above degree 214 the weights are equal" in result.stderr
