"""A number that does not belong to the claim is rejected by every check."""

import json
import shutil
from pathlib import Path

import pytest

import capcover

FAULTS = Path(__file__).parents[1] / "faults/certificates"
BOUND = {"lower": "0", "upper": "1"}
LEVELS = [[], ["--quick"], ["--independent", "--strict"], ["--upgrade", "-o", "new/"]]


@pytest.fixture
def forged(run):
    shutil.copytree(FAULTS / "false-bound", ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    return json.loads(Path("forged.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("level", LEVELS)
def test_a_claim_for_equal_weights_bounds_no_change_of_the_weights(run, forged, level):
    result = run("check", *level, "forged.json")
    assert result.exit_code == 1
    assert "bounds.weight_distance does not belong here" in result.output


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("key", "name", "value"),
    [
        ("bounds", "refined_distance", BOUND),
        ("bounds", "defect", BOUND),
        ("witness", "refined_shift_upper", "0"),
        ("witness", "least_weight_lower", "1"),
        ("witness", "least_weight_upper", "1"),
        ("witness", "greatest_weight_upper", "1"),
        (None, "defective_degree", 2),
    ],
)
def test_any_other_stray_number_of_a_design(run, forged, level, key, name, value):
    del forged["bounds"]["weight_distance"], forged["witness"]["weight_shift_upper"]
    Path("true.json").write_text(json.dumps(forged))
    assert run("check", *level, "true.json").exit_code == 0
    forged.get(key, forged)[name] = value
    Path("stray.json").write_text(json.dumps(forged))
    result = run("check", *level, "stray.json")
    assert result.exit_code == 1
    assert f"{name} does not belong here" in result.output


def test_a_sharp_bound_that_was_not_asked_for():
    boxes = capcover.load_catalogue(2)
    document = capcover.certify(boxes, sharp=True).to_dict()
    document["options"]["sharp"] = False
    reasons = capcover.check(capcover.Certificate(document), boxes, quick=True).reasons
    assert reasons[0].startswith("bounds.sharp_epsilon does not belong here")
    assert len(reasons) == 5
