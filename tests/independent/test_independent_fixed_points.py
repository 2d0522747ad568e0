"""The independent checker on weights at fixed points. The certificates are written below from
docs/witness.md, and their true values come from mpmath's own harmonics."""

import copy
import hashlib
import json
import random
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction as F
from functools import cache, reduce
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

from capcover.independent import independent as ind
from capcover.independent import independent_design as des

mp = mpmath.mp.clone()
mp.prec = 300
pytestmark = pytest.mark.filterwarnings("error")
SQUARE = "0 0 1, 9 0 -3, -5 8 -3, -4 -8 -4"
TALL = "0 0 2, 0 0 -1, 7 1 2, -8 1 1, 1 9 -1, 0 -7 2, 5 5 6, -5 -6 -5, 6 -5 -4, -5 6 -6, -4 -5 7"
SIGNED = "0 0 1, 9 0 3, -5 8 3, -4 -8 4"


def real(x):
    return mp.mpf(x.numerator) / x.denominator


def exact(x):
    return F(int(mp.nint(mp.ldexp(x, 280))), 2**280)


def text(x, rounding=ROUND_CEILING):
    return f"{Context(25, rounding).divide(x.numerator, x.denominator):e}"


def decimals(x, count):
    whole, rest = divmod(abs(round(x * 10**count)), 10**count)
    return f"{'-' if x < 0 else ''}{whole}.{rest:0{count}}"


def direction(row):
    return mp.matrix([*map(real, row)]) / mp.norm([*map(real, row)])


def harmonics(t, vector):
    """By order and degree: first all the cosines, then the sines."""
    theta, phi = mp.acos(vector[2]), mp.atan2(vector[1], vector[0])
    pairs = [(m, n) for m in range(t + 1) for n in range(m, t + 1)]
    y = {
        (m, n): mp.spherharm(n, m, theta, phi) * (-1) ** m * mp.sqrt(1 + (m > 0)) for m, n in pairs
    }
    return [mp.re(a) for a in y.values()] + [mp.im(a) for (m, _), a in y.items() if m]


def digest(table):
    rows, head = table.rows, "points"
    if table.weights is not None:
        rows = [[*row, w] for row, w in zip(rows, table.weights, strict=True)]
        head = f"rule {table.total}"
    lines = [head, *(" ".join(f"{x.numerator}/{x.denominator}" for x in row) for row in rows), ""]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def restate(c):
    origins = {"1": "its given weight times 4π", "4pi": "its given weight"}
    origin = origins.get(c["input"].get("weight_total"), "the one that the certificate lists")
    change, least = des.three_digits(F(c["bounds"]["weight_distance"]["upper"])), None
    if c["certified_epsilon"]:
        least = f", and it is a t_ε-design with ε = {c['certified_epsilon']}"
    signs = {
        "positive": f"All its weights are positive{least or ''}.",
        "not_all_positive": "Not all its weights are positive.",
        "undecided": "Its weights are not proved to be all positive.",
    }
    c["statement"] = (
        f"A rule of {c['points']} distinct points that is exact to degree {c['degree']} exists at "
        f"the given points themselves, with each weight within {change}·4π/N of {origin}. "
        + signs.get(c["weights"], signs["undecided"])
    )
    return c


def consequences(c):
    """What Lemma 27 gives from the certificate's witness, exactly."""
    witness, v = {k: F(x) for k, x in c["witness"].items()}, [*map(F, c["witness_weights"])]
    rho = witness["sums_upper"] / witness["sigma_lower"]
    found = {"bounds.weight_distance.upper": witness.get("weight_shift_upper", 0) + rho}
    if "refined" in c:
        found["bounds.refined_distance.upper"] = witness["refined_shift_upper"] + rho
    if min(v) > rho:
        found["certified_epsilon"] = max(1 - min(v) + rho, 1 - 1 / (max(v) + rho))
    return found


def derive(c):
    c["certified_epsilon"] = None
    for name, x in consequences(c).items():
        put(c, name, text(x))
    c["weights"] = "positive" if c["certified_epsilon"] else "undecided"
    return restate(c)


@cache
def _prove(points, total, refined_total, digits):
    rows = [[*map(F, row.split())] for row in points.split(",")]
    n, t = len(rows), int(len(rows) ** 0.5) - 1
    vectors = [direction(row) for row in rows]
    y, target = mp.matrix([harmonics(t, x) for x in vectors]), mp.zeros((t + 1) ** 2, 1)
    target[0] = n / mp.sqrt(4 * mp.pi)
    listed = [decimals(exact(x), digits) for x in y * mp.lu_solve(y.T * y, target)]
    v, values = mp.matrix([real(F(x)) for x in listed]), mp.svd_r(y, compute_uv=False)
    true = {
        "sigma_lower": min(values),
        "sums_upper": mp.norm(y.T * v - target),
        "separation_lower": min(mp.acos(mp.fdot(a, b)) for a, b in combinations(vectors, 2)),
    }

    def weighted(name, total, count):
        scale = n / (1 if total == "1" else 4 * mp.pi)
        weights = [F(decimals(exact(x / scale), count)) for x in v]
        true[name] = max(abs(real(w) * scale - x) for w, x in zip(weights, v, strict=True))
        return des.Points(rows, weights, total)

    table = weighted("weight_shift_upper", total, 4) if total else des.Points(rows)
    refined = refined_total and weighted("refined_shift_upper", refined_total, 9)
    true = {name: exact(x) for name, x in true.items()}
    witness = {k: x * (F(999, 1000) if "lower" in k else F(101, 100)) for k, x in true.items()}
    witness["sigma_lower"] = exact(0.5 / mp.norm([1 / x for x in values]))
    distances = ["distance", "weight_distance", *(["refined_distance"] if refined else [])]
    certificate = {
        "format": "capcover-certificate",
        "format_version": 4,
        "kind": "design",
        "verdict": "proved",
        "degree": t,
        "points": n,
        "symmetry": None,
        "input": {"sha256": digest(table), "resolved": {"layout": "x,y,z"}},
        "options": {"epsilon": None, "max_move": "0"},
        "hypotheses": {"distinct": "proved", "regular": "proved"},
        "bounds": {name: {"lower": "0", "upper": "0"} for name in distances},
        "witness": {name: text(x) for name, x in witness.items()},
        "witness_weights": listed,
        "conventions": ind.CONVENTIONS,
    }
    if total:
        certificate["input"]["weight_total"] = total
    if refined:
        certificate["refined"] = {"name": "fine.txt", "sha256": digest(refined)}
    return derive(certificate), table, refined, true


def prove(points=TALL, total=None, refined=None, digits=12):
    """A certificate, its table, its refined table, and the true values of its `witness`."""
    certificate, *rest = _prove(points, total, refined, digits)
    return copy.deepcopy(certificate), *rest


def put(certificate, name, value):
    """Set a field by its dotted name. The value ... removes it."""
    *path, last = name.split(".")
    inner = reduce(lambda outer, key: outer.setdefault(key, {}), path, certificate)
    if value is ...:
        del inner[last]
    else:
        inner[last] = value
    return certificate


def blamed(certificate, table, refined=None, *_):
    return [reason.split()[0] for reason in des.check(certificate, table, refined).reasons]


def staged(certificate, table, *names):
    stages = des.FixedPointsCheck(ind.Claims(certificate, ["design"]), table, None, ind.SILENT)
    for name in names:
        getattr(stages, name)()
    return stages


def derivation_blames(certificate, table):
    reasons = staged(restate(certificate), table, "words", "theorem").claims.reasons
    return [reason.split()[0] for reason in reasons]


def demand(certificate, epsilon):
    return put(put(certificate, "options.epsilon", epsilon), "hypotheses.weights", "proved")


# True certificates


@pytest.mark.parametrize(
    "case",
    [(SQUARE,), (SIGNED, "1"), (TALL, "4pi", "1"), (TALL, None, "4pi"), (SQUARE, None, None, 60)],
)
def test_a_true_certificate_is_confirmed_whole(case):
    report = des.check(*prove(*case)[:3])
    assert report.reasons == []
    assert set(report.unchecked) - {"refined.name"} == {"input.resolved.layout"}


def test_a_negative_weight_is_confirmed():
    certificate, table, *_ = prove(SIGNED)
    assert blamed(restate(put(certificate, "weights", "not_all_positive")), table) == []


@pytest.mark.parametrize("options", [[], ["--epsilon", 0.5, "--digits", 40, "--refined", "r.txt"]])
def test_the_prover_and_the_checker_read_the_manual_alike(run, options):
    rows = [f"{np.arccos(1 - (2 * k + 1) / 30):.6f} {k * 2.4:.1f}" for k in range(30)]
    Path("own.txt").write_text("\n".join(["# theta phi", *rows]))
    question = ["--max-move", 0, "--degree", 3, *options]
    assert run("prove", "own.txt", *question, "-o", "proof.json").exit_code == 0
    assert ind.main(["--strict", "proof.json", "own.txt"]) == 0
    assert run("check", "--independent", "--strict", "proof.json").exit_code == 0
    assert "needs about" in run("check", "--independent", "--memory", "1M", "proof.json").output
    forged = json.loads(Path("proof.json").read_text(encoding="utf-8"))
    forged["witness_weights"].reverse()
    Path("proof.json").write_text(json.dumps(forged))
    assert run("check", "--independent", "proof.json").exit_code == 1


# Forgeries


@pytest.mark.parametrize("totals", [("1", "4pi"), ("4pi", "1")])
@pytest.mark.parametrize(
    ("name", "room"),
    [
        ("sigma_lower", F(9, 10)),
        ("separation_lower", F(1, 10**20)),
        ("sums_upper", F(1, 10**9)),
        ("weight_shift_upper", F(1, 10**20)),
        ("refined_shift_upper", F(1, 10**20)),
    ],
)
def test_a_witness_is_accepted_up_to_the_truth_and_not_beyond(totals, name, room):
    certificate, table, refined, true = prove(TALL, *totals)
    weaker = -1 if "lower" in name else 1
    for change, expected in (room, []), (-F(1, 10**22), [f"witness.{name}"]):
        put(certificate, f"witness.{name}", text(true[name] * (1 + weaker * change)))
        assert blamed(derive(certificate), table, refined) == expected


@pytest.mark.parametrize("total", [None, "1"])
@pytest.mark.parametrize(
    "name", ["bounds.weight_distance.upper", "bounds.refined_distance.upper", "certified_epsilon"]
)
def test_a_consequence_just_beyond_the_lemma_is_rejected(total, name):
    certificate, table, refined, _ = prove(TALL, total, "4pi")
    put(certificate, name, text(consequences(certificate)[name], ROUND_FLOOR))
    assert blamed(restate(certificate), table, refined) == [name]


def with_weights(first, rho="0.125"):
    """Only its derivation is true."""
    certificate, table, *_ = prove(SQUARE)
    certificate["witness"] |= {"sigma_lower": "2", "sums_upper": text(2 * F(rho))}
    return derive(put(certificate, "witness_weights", ["1.0", first, "1.0", "1.0"])), table


@pytest.mark.parametrize(("weight", "epsilon"), [("0.625", "0.5"), ("3.875", "0.75")])
def test_epsilon_covers_both_ends_of_the_weights(weight, epsilon):
    certificate, table = with_weights(weight)
    less, more = (text(F(epsilon) + F(sign, 10**20)) for sign in (-1, 1))
    for certified, demanded, expected in [
        (epsilon, epsilon, []),
        (less, epsilon, ["certified_epsilon"]),
        (epsilon, less, ["hypotheses.weights"]),
        (more, epsilon, ["certified_epsilon"]),
        (None, epsilon, ["certified_epsilon"]),
    ]:
        put(demand(certificate, demanded), "certified_epsilon", certified)
        assert derivation_blames(certificate, table) == expected


@pytest.mark.parametrize(
    ("weight", "sign", "holds"),
    [
        ("0.12500000000000000001", "positive", True),
        ("0.125", "positive", False),
        ("-0.125", "not_all_positive", True),
        ("-0.12499999999999999999", "not_all_positive", False),
        ("1.0", "equal", False),
    ],
)
def test_a_sign_needs_a_weight_beyond_rho(weight, sign, holds):
    certificate, table = with_weights(weight)
    certificate |= {"weights": sign, "certified_epsilon": None}
    assert derivation_blames(certificate, table) == ([] if holds else ["weights"])


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        ("witness.sigma_lower", "0", "hypotheses.regular"),
        ("witness.separation_lower", "0", "hypotheses.distinct"),
        ("witness.sums_upper", "0", None),
        ("hypotheses.regular", "undecided", None),
        ("hypotheses.distinct", ..., None),
        ("options.epsilon", "0.9", "hypotheses.weights"),
        ("options.epsilon", "0", None),
        ("bounds.distance.lower", "1e-99", None),
        ("bounds.distance.upper", "-1e-99", None),
        ("bounds.weight_distance.lower", "1e-99", None),
        ("symmetry", "Oh", None),
        ("degree", 3, None),
        ("input.sha256", "0" * 64, None),
        ("witness_weights", ["1.0"] * 10, None),
        ("witness_weights", ["1.0"] * 12, None),
        ("symmetry", {"group": "Oh"}, "symmetry.group"),
        ("weights_ignored", True, None),
        ("witness.weight_shift_upper", "1", None),
        ("witness.refined_shift_upper", "1", None),
        ("witness.residual_upper", "1", None),
        ("bounds.refined_distance.upper", "1", None),
        ("hypotheses.contraction", "proved", None),
        ("hypotheses.weights", "proved", None),
    ],
)
def test_a_wrong_or_stray_field_is_rejected(field, value, expected):
    certificate, table, *_ = prove()
    assert blamed(restate(put(certificate, field, value)), table) == [expected or field]


def test_a_refined_table_has_the_rows_of_the_input_and_weights():
    certificate, table, refined, _ = prove(TALL, None, "1")
    moved = refined._replace(rows=[*refined.rows[:-1], [F(-4), F(-5), 7 + F(1, 10**50)]])
    for wrong in moved, table:
        put(certificate, "refined.sha256", digest(wrong))
        assert blamed(certificate, table, wrong) == ["refined.sha256"]


def test_a_repeated_point_is_rejected():
    certificate, table, *_ = prove(TALL + ", 0 0 5")
    put(certificate, "witness.separation_lower", "1e-40")
    assert blamed(certificate, table) == ["witness.separation_lower"]


def test_points_on_one_circle_are_rejected_though_they_have_exact_weights():
    certificate = prove(SQUARE)[0]
    table = des.Points([[F(x), F(y), F(0)] for x, y in [(1, 0), (0, 1), (-1, 0), (0, -1)]])
    certificate["witness"] |= {"sigma_lower": "1e-30", "sums_upper": "1e-60"}
    put(put(certificate, "witness_weights", ["1.0"] * 4), "witness.separation_lower", "1")
    put(certificate, "input.sha256", digest(table))
    assert blamed(derive(certificate), table) == ["witness.sigma_lower"]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("witness_weights", ..., "witness_weights is missing"),
        ("witness.sums_upper", ..., "sums_upper is missing"),
        ("format_version", 3, "format 3 has no such key"),
        ("options.max_move", "1e-9", "symmetry.group is missing"),
        *[
            ("witness_weights", [weight] * 4, "which is not a decimal")
            for weight in (1.0, "1/3", "1.0e1", "1" * 16 + ".0", "0." + "1" * 1201)
        ],
    ],
)
def test_a_malformed_certificate_is_refused(field, value, words):
    certificate, table, *_ = prove(SQUARE)
    with pytest.raises(ind.Refused, match=words):
        des.check(put(certificate, field, value), table)


def test_format_3_has_no_fixed_points():
    certificate, table, *_ = prove(SQUARE)
    with pytest.raises(ind.Refused, match=r"symmetry\.group is missing"):
        des.check(put(put(certificate, "input.resolved", ...), "format_version", 3), table)


# Error terms


def orbits(vectors, bits):
    held = np.array([[int(mp.nint(mp.ldexp(a, bits))) for a in x] for x in vectors], object)
    return [des.Orbit(x[None], np.empty(0), 0) for x in held]


@pytest.mark.parametrize("bits", [1, 16, 47, 48, 49, 51, 60, 62, 100])
def test_y_is_held_to_its_bits(bits, monkeypatch):
    monkeypatch.setattr(des, "BLOCK", 2)
    draw, basis = random.Random(bits).randint, ind.Basis(ind.Reals(bits + 16), 4)
    rows = [(0, 0, 1), (0, 0, -1), (1, 0, 10**9), *([draw(-99, 99) for _ in "xyz"] for _ in "ab")]
    vectors = [direction(row) for row in rows]
    y = des.harmonics(basis, orbits(vectors, bits + 16), bits)
    true = np.array([[exact(a) * 2**bits for a in harmonics(4, x)] for x in vectors])
    assert abs(y.astype(object) - true).max() <= 1
    assert (y.dtype == object) == (bits > 60)


@pytest.mark.parametrize("size", [4, 21, 22, 54])
@pytest.mark.parametrize("bits", [10, 11])
def test_y_has_the_guard_bits_of_its_error(size, bits, monkeypatch):
    t, asked, tables = 3, [], des.tables
    monkeypatch.setattr(des, "tables", lambda *given: asked.append(given[1]) or tables(*given))
    least = bits + (2 * (size + 1) + t + 16).bit_length() + 1
    working = least + least % 2

    def tabulate(fine):
        basis = ind.Basis(ind.Reals(fine), t)
        basis.size = F(size)
        return des.harmonics(basis, orbits([[0, 0, 1]], fine), bits)

    tabulate(fine := working + (2 * t * (size + 1)).bit_length())
    assert asked == [working]
    with pytest.raises(ArithmeticError, match="precision is too low for Y"):
        tabulate(fine - 1)


@pytest.mark.parametrize("v", [-100, 100])
@pytest.mark.parametrize("bits", range(4, 9))
def test_a_shift_allows_for_the_rounding_of_pi(bits, v):
    table, reals = des.Points([[], []], [F(1), F(3)]), ind.Reals(bits)
    true = max(abs(exact(2 * w / (4 * mp.pi)) - v) for w in (1, 3))
    found = des.weight_shift(reals, table, [F(v)] * 2)
    assert true + F(1, 2**bits) <= found <= true + F(9, 2**bits)


def test_a_shift_from_weights_that_sum_to_1_is_exact():
    table = des.Points([[], []], [F(1, 3), F(2, 3)], "1")
    assert des.weight_shift(SimpleNamespace(), table, [F(2, 3), F(4, 3)]) == 0


@pytest.mark.parametrize(("weight", "size"), [("-1000.0", 1000), ("1000.0", 1000), ("0.5", 1)])
def test_the_precision_follows_the_largest_weight(weight, size):
    certificate, table = with_weights(weight, "1e-200")
    certificate |= {"weights": "undecided", "certified_epsilon": None}
    stages = staged(restate(certificate), table, "words", "theorem", "geometry")
    assert stages.reals.bits == (10**200 // 2).bit_length() + (4 * size).bit_length() + 16 + 1


def test_memory_counts_one_column_for_each_point():
    certificate = prove()[0] | {"degree": 20, "points": 1000, "witness_weights": [""] * 1000}
    number = 64 + int(1 / F(certificate["witness"]["sums_upper"])).bit_length() // 7
    series = 21**3 * (64 + number) + (30 + 20 * 20) * 1000 * number
    assert des.memory(certificate) == 2**26 + 7 * 8 * 1000 * 441 + series
    assert des.memory(put(certificate, "witness_weights", ...)) == 0
