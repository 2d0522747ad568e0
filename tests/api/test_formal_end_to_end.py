from decimal import Decimal

import numpy as np
import pytest

import capcover
from support import coq

pytestmark = pytest.mark.usefixtures("library")
both_tiers = pytest.mark.parametrize("tier", coq.TIERS)


@pytest.fixture
def library():
    return coq.built_library()


@both_tiers
def test_both_theorems_hold_with_intervals_of_width_zero(tier):
    enclosure = capcover.load_catalogue(3)
    assert not any(enclosure.boxes[0])
    result = capcover.formal(enclosure, existence=True, tier=tier)
    assert result and result.tier == tier and result.sha256 == enclosure.sha256
    assert result.theorems[1] == "some_choice_is_a_design 3 rectangles"
    bounds = capcover.certify(enclosure, sharp=True).bounds
    assert bounds["sharp_epsilon"].lower <= result.epsilon <= bounds["epsilon"].lower
    assert "Classical_Prop.classic" in result.axioms
    assert ("kernel" in str(result)) == (tier == "kernel")
    assert ("extraction, OCaml with Zarith, and our OCaml" in str(result)) == (tier == "extracted")


@both_tiers
@pytest.mark.parametrize("make", [coq.around_a_pole_and_wrapped, coq.in_sevenths])
def test_awkward_rectangles_are_proved(tier, make):
    result = capcover.formal(make(), epsilon=0.001, tier=tier)
    assert result and result.epsilon == Decimal("0.001")


@both_tiers
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (coq.too_wide, "too wide for this estimate"),
        (coq.repeated_point, "is singular"),
        (coq.on_one_circle, "is singular"),
    ],
)
def test_a_refusal_says_which_estimate_failed(tier, make, words, tmp_path):
    result = capcover.formal(make(), existence=True, tier=tier, output=tmp_path)
    assert not result and result.epsilon is None and result.theorems == result.axioms == ()
    assert words in str(result) and "Theorem" not in str(result)
    assert not list(tmp_path.iterdir())


@both_tiers
def test_an_epsilon_below_the_true_best_one_is_refused(tier):
    enclosure = capcover.load_catalogue(2)
    best = capcover.certify(enclosure, sharp=True).bounds["sharp_epsilon"].lower
    for epsilon in (best * Decimal("0.99"), 0):
        result = capcover.formal(enclosure, epsilon=epsilon, tier=tier)
        assert not result and "that was demanded" in str(result)


@both_tiers
def test_rectangles_without_a_design_get_only_the_first_theorem(tier, tmp_path):
    result = capcover.formal(coq.without_a_design(), existence=True, tier=tier, output=tmp_path)
    assert not result and 1e-4 < result.epsilon < 1e-2 and len(result.theorems) == 1
    assert "existence NOT PROVED" in str(result)
    if tier == "kernel":
        assert "Theorem existence" not in (tmp_path / "Result.v").read_text()


def test_points_get_the_rectangles_of_certify():
    points = capcover.export(capcover.load_catalogue(3)).xyz.round(8)
    for radius in (None, 1e-6):
        result = capcover.formal(points, radius=radius, tier="extracted")
        assert result and result.sha256 == capcover.certify(points, radius=radius).sha256


def test_a_radius_of_our_own_choice_grows_until_existence_is_proved(monkeypatch):
    points = capcover.export(capcover.load_catalogue(3)).xyz.round(8)
    narrow = capcover.certify(points, radius=2e-9)
    monkeypatch.setattr("capcover.api.formal_rectangles.certify", lambda *_, **__: narrow)
    assert not capcover.formal(points, radius=2e-9, existence=True, tier="extracted")
    result = capcover.formal(points, existence=True, tier="extracted")
    assert result and result.sha256 != narrow.sha256


def test_a_wrong_count_and_an_empty_rectangle_are_bad_input():
    rows = capcover.load_catalogue(2).to_array()
    empty = np.vstack([rows[:-1], [1.1, 1.0, 2.0, 2.1]])
    for bad in (rows[:-1], empty):
        with pytest.raises(capcover.InputError):
            capcover.formal(bad)
