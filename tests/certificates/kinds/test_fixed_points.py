"""Forged certificates for points that do not move, before the quick check and the replay."""

from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest
from flint import fmpq

from capcover import Certificate, InputError, PointSet, check, read_points
from capcover.api.proof import Proof
from capcover.api.prove import RefinedTable, prove
from capcover.certificates import quick
from capcover.certificates.issuing import statement
from capcover.certificates.kinds import FixedPointsClaim
from capcover.rigorous.exact import decimal_upper, rational
from support.own_points import fibonacci

BARE = read_points(fibonacci(12))
WEIGHTED = replace(BARE, weights=(fmpq(1, 12),) * 12, weight_total="1")


@cache
def proved(table):
    refined = RefinedTable("rule.txt")
    return Proof(prove(table, 2, epsilon="0.5", max_move=0, refined=refined), refined.table)


def edited(document, changes):
    """None deletes a key, and a function changes its value."""
    for path, value in changes.items():
        *parents, key = path.split(".")
        place = document
        for parent in parents:
            place = place[parent]
        if value is None:
            del place[key]
        else:
            place[key] = value(place[key]) if callable(value) else value
    return document


def times(factor):
    return lambda text: f"{Decimal(text) * Decimal(factor):e}"


def reasons(table, changes, refined=None, **method):
    certificate, own = proved(table)
    document = edited(certificate.to_dict(), changes)
    document["statement"] = statement(document)
    if refined is not None:
        document["refined"]["sha256"] = refined.sha256
    return " ".join(check(Certificate(document), table, refined=refined or own, **method).reasons)


@pytest.mark.parametrize("table", [BARE, WEIGHTED])
def test_an_honest_certificate_is_accepted(table):
    assert reasons(table, {}) == reasons(table, {}, quick=True) == ""
    assert check(prove(table, 2, max_move=0), table)


ROOMY = {f"bounds.{name}_distance.upper": "9" for name in ("weight", "refined")}
ROOMY |= {"certified_epsilon": "0.5"}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"witness.sigma_lower": times("2.01")}, "witness.sigma_lower"),
        ({"witness.sums_upper": times("0.01")}, "witness.sums_upper"),
        ({"witness.separation_lower": times("1.002")}, "witness.separation_lower"),
        ({"witness.weight_shift_upper": times("0.98")}, "witness.weight_shift_upper"),
        ({"witness.refined_shift_upper": "1e-30"}, "witness.refined_shift_upper"),
        ({"witness_weights": lambda v: [v[1], v[0], *v[2:]], **ROOMY}, "witness.sums_upper"),
        ({"degree": 1, "witness.sigma_lower": "5"}, "witness.sigma_lower"),
    ],
)
def test_only_the_replay_finds_a_false_number(changes, field):
    assert reasons(WEIGHTED, changes, quick=True) == ""
    assert f"does not confirm {field}" in reasons(WEIGHTED, changes)


def test_a_refined_table_must_have_the_inputs_rows_and_weights():
    own = proved(BARE).refined
    for forged in (replace(own, rows=own.rows[::-1]), PointSet(own.rows)):
        assert "the input's own rows" in reasons(BARE, {}, forged, quick=True)
    assert "refined_shift_upper" in reasons(BARE, {}, replace(own, weights=own.weights[::-1]))


@pytest.mark.parametrize(
    "changes",
    [
        {"witness_weights": None},
        {"witness_weights": ["1e0"] * 12},
        {"format_version": 3, "input.resolved": None},
        {"options.max_move": "1e-4"},
        {"symmetry": {"group": "Ci", "orbits": {"2": 6}, "frame": ["1", "0", "0", "0"]}},
        {"weights": "equal"},
        {"weights_ignored": True},
        {"witness.shift_upper": "0"},
        {"hypotheses.contraction": "proved"},
    ],
)
def test_the_schema_keeps_the_two_forms_apart(changes):
    document = edited(proved(BARE).certificate.to_dict(), changes)
    with pytest.raises(InputError, match="the certificate, at"):
        check(Certificate(document), BARE, refined=proved(BARE).refined)


def tight(**changes):
    """A document with ϱ = 0.01, in which every inequality is an equality."""
    document = {
        "kind": "design",
        "format_version": 4,
        "verdict": "proved",
        "degree": 1,
        "points": 4,
        "input": {"weight_total": "1"},
        "refined": {},
        "options": {"epsilon": "0.2", "max_move": "0"},
        "certified_epsilon": "0.2",
        "weights": "positive",
        "hypotheses": dict.fromkeys(["distinct", "regular", "weights"], "proved"),
        "witness_weights": ["1.0", "0.81", "1.24", "1.0"],
        "witness": {"sigma_lower": "0.25", "sums_upper": "0.0025", "separation_lower": "1e-99"}
        | {"weight_shift_upper": "0.3", "refined_shift_upper": "0.5"},
        "bounds": {
            name: {"lower": "0", "upper": end}
            for name, end in [
                ("distance", "0"),
                ("weight_distance", "0.31"),
                ("refined_distance", "0.51"),
            ]
        },
    }
    return " ".join(quick.failures(edited(document, changes)))


ANY = {"options": {"epsilon": None, "max_move": "0"}, "hypotheses.weights": None}
SIGNS = ANY | {"certified_epsilon": lambda _: None}
BARE_INPUT = {"input.weight_total": None, "witness.weight_shift_upper": None}


def with_least(weight, signs):
    return SIGNS | {"witness_weights": ["1.0", weight, "2.0", "1.0"], "weights": signs}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        ANY,
        BARE_INPUT | {"bounds.weight_distance.upper": "0.01"},
        {"refined": None, "bounds.refined_distance": None, "witness.refined_shift_upper": None},
        with_least("0.0101", "positive"),
        with_least("0.0", "undecided"),
        with_least("-0.01", "not_all_positive"),
    ],
)
def test_the_quick_check_accepts_what_just_follows(changes):
    assert tight(**changes) == ""


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"verdict": "conditional"}, "need the verdict proved"),
        ({"witness.sigma_lower": "0"}, "σ > 0"),
        ({"witness.separation_lower": "0"}, "a separation above 0"),
        ({"points": 5}, "one weight for each"),
        ({"points": 3}, "one weight for each"),
        ({"points": 3, "witness_weights": ["1.0"] * 3}, "at least (t+1)²"),
        ({"bounds.distance.upper": "1e-99"}, "bounds.distance should be 0"),
        ({"bounds.weight_distance.upper": "0.3099"}, "bounds.weight_distance is not implied"),
        ({"bounds.weight_distance.lower": "0.1"}, "bounds.weight_distance is not implied"),
        ({"bounds.refined_distance.upper": "0.5099"}, "bounds.refined_distance is not implied"),
        (BARE_INPUT | {"bounds.weight_distance.upper": "0.0099"}, "weight_distance is not implied"),
        ({"input.weight_total": None}, "the input has no weights"),
        ({"witness.weight_shift_upper": None}, "weight_shift_upper is needed"),
        ({"refined": None}, "there is no refined table"),
        ({"witness_weights": ["1.0", "0.8099", "1.24", "1.0"]}, "certified_epsilon does not allow"),
        ({"witness_weights": ["1.0", "0.81", "1.2401", "1.0"]}, "certified_epsilon does not allow"),
        (ANY | {"certified_epsilon": "1"}, "certified_epsilon does not allow"),
        ({"weights": "undecided"}, "certified_epsilon does not allow"),
        ({"options.epsilon": "0.1999"}, "options.epsilon should be"),
        ({"options.epsilon": "1"}, "options.epsilon should be"),
        ({"certified_epsilon": lambda _: None}, "options.epsilon should be"),
        (with_least("0.01", "positive"), "that the weights are positive"),
        (with_least("-0.0099", "not_all_positive"), "that the weights are not_all_positive"),
        (with_least("1.0", "equal"), "that the weights are equal"),
        ({"hypotheses.regular": "undecided"}, "not every hypothesis"),
        ({"hypotheses.weights": None}, "not every hypothesis"),
    ],
)
def test_the_quick_check_rejects_what_just_does_not(changes, reason):
    assert reason in tight(**changes)


def test_the_statement_names_what_the_weights_are_near_to():
    on_the_sphere = replace(BARE, weights=(fmpq(1),) * 12)
    endings = {
        BARE: "the one that the certificate lists",
        WEIGHTED: "its given weight times 4π",
        on_the_sphere: "its given weight",
    }
    for table, ending in endings.items():
        certificate = proved(table).certificate
        change = decimal_upper(rational(certificate.bounds["weight_distance"].upper), 3)
        assert certificate.statement == (
            "A rule of 12 distinct points that is exact to degree 2 exists at the given points "
            f"themselves, with each weight within {change}·4π/N of {ending}. All its weights are "
            f"positive, and it is a t_ε-design with ε = {certificate.certified_epsilon}."
        )


@pytest.mark.parametrize(
    "changes", [{"kind": "enclosure"}, {"format_version": 3}, {"options.max_move": "0.1"}]
)
def test_no_other_certificate_is_taken_for_one_of_these(changes):
    document = proved(BARE).certificate.to_dict()
    assert FixedPointsClaim.fits(document)
    assert not FixedPointsClaim.fits(edited(document, changes))
