import numpy as np
import pytest

import capcover
from capcover.api import enclose as enclosing
from capcover.approx.rebuild import spiral
from capcover.approx.transform import to_vectors
from capcover.rigorous.exact import float_upper, rational


def centres(enclosure):
    return to_vectors(np.array([[float(x) for x in box.centre] for box in enclosure.boxes]).T)


@pytest.mark.parametrize("degree", [10, 20])
def test_the_reference_centres_are_rebuilt_from_maximum_determinant_points(shared, degree):
    made = capcover.enclose(shared / f"maxdet/md{degree:03d}.{(degree + 1) ** 2:05d}")
    reference = capcover.read_enclosure(shared / f"enclosures/t{degree:03d}.txt")
    for other in (reference, capcover.load_catalogue(degree)):
        assert np.abs(centres(made) - centres(other)).max() < 1e-8


@pytest.mark.parametrize("degree", [1, 2, 3, 11])
def test_a_degree_alone_gives_tight_boxes_that_hold_doubles_and_a_design(degree):
    enclosure = capcover.enclose(degree=degree)
    certificate = capcover.certify(enclosure)
    assert certificate.proved and certificate.to_dict()["design_in_rectangles"] == "proved"
    assert certificate.bounds["inverse_norm"].upper <= 5
    assert certificate.bounds["radius"].upper <= 2e-15
    for box in enclosure.boxes:
        assert rational(float_upper(box.theta_lo)) <= box.theta_hi
        assert rational(float_upper(box.phi_lo)) <= box.phi_hi


def test_the_seed_decides_the_design():
    first, again, other = (capcover.enclose(degree=4, seed=seed).sha256 for seed in (1, 1, 2))
    assert first == again != other


def test_starting_points_in_any_position_and_a_wider_radius(run):
    np.savetxt("start.txt", to_vectors(spiral(36, 0.07, np.random.default_rng(0))))
    result = run("enclose", "start.txt", "--radius", "1e-9", "-o", "boxes.txt.gz")
    assert result.exit_code == 0 and "proved to lie inside" in result.stdout
    assert 0.9e-9 < capcover.certify("boxes.txt.gz").bounds["radius"].upper <= 1e-9


def test_high_degrees_take_plain_newton_steps(monkeypatch):
    monkeypatch.setattr(enclosing, "LAST_PUBLISHED_DEGREE", 4)
    steps = []
    made = capcover.enclose(capcover.export(5).xyz.round(2), progress=steps.append)
    assert not any("Gauss" in step for step in steps)
    assert capcover.certify(made).to_dict()["design_in_rectangles"] == "proved"


@pytest.mark.parametrize(
    "options", [{}, {"degree": 0}, {"degree": 300}, {"degree": 2, "radius": "1e-20"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(capcover.InputError):
        capcover.enclose(**options)


def test_hopeless_starting_points_write_nothing(run, tmp_path):
    np.savetxt("five.txt", np.eye(3)[[0, 1, 2, 0, 1]])
    np.savetxt("same.txt", np.eye(3)[[0] * 9])
    assert run("enclose", "five.txt", "-o", "boxes.txt").exit_code == 2
    assert run("enclose", "same.txt", "-o", "boxes.txt").exit_code == 1
    assert not (tmp_path / "boxes.txt").exists()
