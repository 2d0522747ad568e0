"""The independent checker. True values come from exact integers, or from mpmath's own harmonics."""

import ast
import copy
import ctypes
import ctypes.util
import gc
import gzip
import hashlib
import json
import os
import platform
import random
import runpy
import shutil
import subprocess
import sys
import weakref
from decimal import ROUND_CEILING, Context
from fractions import Fraction as F
from functools import cache, cached_property
from itertools import combinations, islice, product
from math import ceil, isqrt
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

import capcover
from capcover.independent import independent as ind

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/released/files"
LAYOUT = b"# theta_lo theta_hi phi_lo phi_hi\n"
INPUTS = {"sharp": "wide.txt.gz", "not-proved": "wide.txt.gz"}
mp = mpmath.mp.clone()
mp.prec = 300
pytestmark = pytest.mark.filterwarnings("error")


def rows_of(path):
    return list(ind.parse(ind.read(path)))


def released(name):
    certificate = json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))
    return certificate, rows_of(RELEASED / INPUTS.get(name, "boxes.txt"))


def catalogue(t):
    text = (ROOT / f"reports/certificates/t{t:03}.json").read_text(encoding="utf-8")
    return json.loads(text), rows_of(ROOT / f"enclosures/t{t:03}.txt.gz")


def certified(rows, **options):
    return capcover.certify(np.array(rows, object), **options).to_dict(), rows


def blamed(certificate, rows):
    return [reason.split()[0] for reason in ind.check(certificate, rows).reasons]


def put(certificate, name, value):
    """Set a field by its dotted name. The value ... removes it."""
    *path, last = name.split(".")
    for key in path:
        certificate = certificate[key]
    if value is ...:
        del certificate[last]
    else:
        certificate[last] = value


# The oracle


def real(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, F) else mp.mpf(x)


def exact(x):
    return F(int(mp.nint(mp.ldexp(x, 280))), 2**280)


def labels(t):
    """(m, ℓ) in the checker's order. A negative m stands for a sine."""
    orders = [*range(t + 1), *range(-1, -t - 1, -1)]
    return [(m, n) for m in orders for n in range(abs(m), t + 1)]


@cache
def on_meridian(m, n, theta):
    return (-1) ** m * mp.spherharm(n, m, theta, 0, zeroprec=600).real * mp.sqrt(2 if m else 1)


def harmonic(m, n, theta, phi):
    """For 0 ≤ θ ≤ π."""
    return on_meridian(abs(m), n, theta) * (mp.cos(m * phi) if m >= 0 else mp.sin(-m * phi))


@cache
def vector(theta, phi):
    return np.array([mp.sin(theta) * mp.cos(phi), mp.sin(theta) * mp.sin(phi), mp.cos(theta)])


def arc(x, y):
    x, y = vector(*map(real, x)), vector(*map(real, y))
    return 2 * mp.atan2(mp.sqrt((d := x - y) @ d), mp.sqrt((s := x + y) @ s))


def centre(row):
    return (row[0] + row[1]) / 2, (row[2] + row[3]) / 2


def gamma(row):
    """The distance to the farthest vertex, or to the far side of a ring."""
    middle = centre(row)
    phi = real(middle[1]) + min(real(row[3] - middle[1]), mp.pi)
    return max(arc(middle, (theta, phi)) for theta in row[:2])


def around(points, h_theta, h_phi):
    return [[a - h_theta, a + h_theta, b - h_phi, b + h_phi] for a, b in points]


class Truth:
    """What a certificate bounds, straight from the definitions."""

    def __init__(self, rows):
        self.rows, self.t = rows, isqrt(len(rows)) - 1
        self.centres = [tuple(map(real, centre(row))) for row in rows]
        self.gamma = [gamma(row) for row in rows]
        self.y = self.matrix(0, 0)
        self.weyl = self.y.sum(axis=0)
        self.weyl[0] = mp.zero
        self.inverse = np.array((mp.matrix(self.y.tolist()) ** -1).tolist())

    @cached_property
    def slopes(self):
        step = mp.mpf(2) ** -130
        return [(self.matrix(*d) - self.y) / step for d in ((step, 0), (0, step))]

    def matrix(self, south, east):
        moved = [(theta + south, phi + east) for theta, phi in self.centres]
        return np.array([[harmonic(*h, *x) for h in labels(self.t)] for x in moved])

    def norm(self, r):
        return abs(r).sum()

    def length(self, r):
        return mp.sqrt(r @ r)

    def shift(self, r):
        return abs(self.weyl @ r)

    def variation(self, r):
        t, total = self.t, 0
        top = self.length(r) * (t + 1) / mp.sqrt(4 * mp.pi)
        for j, row in enumerate(self.rows):
            h, k = real(row[1] - row[0]) / 2, min(real(row[3] - row[2]) / 2, mp.pi)
            linear = h * abs(self.slopes[0][j] @ r) + k * abs(self.slopes[1][j] @ r)
            total += min(linear + (t * (h + k)) ** 2 / 2 * top, t * self.gamma[j] * top)
        return total

    def largest(self, seminorm):
        return exact(max(getattr(self, seminorm)(r) for r in self.inverse.T))

    def gap(self, caps):
        return exact(
            min(
                arc(self.centres[i], self.centres[j]) - caps * (self.gamma[i] + self.gamma[j])
                for i, j in combinations(range(len(self.rows)), 2)
            )
        )


def points(rows, bits):
    reals = ind.Reals(bits)
    angles = np.array([[reals.real(a) for a in centre(row)] for row in rows], object)
    return ind.Points(ind.Basis(reals, isqrt(len(rows)) - 1), angles)


def caps_of(x, rows):
    return np.array([ind.cap(x.reals, row) for row in rows], object).T


def inverse_of(rows, bits=80, sharp=True, progress=lambda phrase: None):
    x = points(rows, bits)
    with np.errstate(all="ignore"):
        return ind.Inverse(x, caps_of(x, rows), sharp, progress)


def scattered(t, seed):
    """Rectangles of all shapes around no design, the first of them all round the pole."""
    draw = random.Random(seed).randrange
    rows = [[F(0), F(1, 500), F(-4), F(4)]]
    while len(rows) < (t + 1) ** 2:
        point = F(draw(200, 2900), 1000), F(draw(-3000, 9000), 1000)
        rows += around([point], F(draw(1, 99), 10**5), F(draw(1, 99), 10**5))
    return rows


@cache
def truth_of(name):
    return Truth(scattered(2, 5) if name == "scattered" else released(name)[1])


# Whole certificates


@pytest.mark.parametrize("name", ["both-routes", "corollary", "arb", "sharp", "conditional"])
def test_released_certificates_are_accepted(name):
    certificate, rows = released(name)
    report = ind.check(certificate, rows)
    assert report.reasons == []
    assert report.conditional is (name == "conditional")
    assert ("hypotheses.existence" in report.unchecked) is (name == "conditional")
    assert "witness" not in report.unchecked
    assert ("hypotheses.width" in report.unchecked) is (name == "sharp")
    assert ("bounds.epsilon.upper" in report.confirmed) is (name != "sharp")


def test_each_field_is_listed_as_confirmed_or_as_unchecked():
    def ends(names):
        return {f"bounds.{name}.{end}" for name in names.split() for end in ("lower", "upper")}

    certificate, rows = released("both-routes")
    report = ind.check(certificate, rows)
    assert set(report.confirmed) == {
        *["format", "format_version", "kind", "verdict", "statement", "degree", "points"],
        *["certified_epsilon", "routes", "input.sha256", "conventions", "design_in_rectangles"],
        *(f"hypotheses.{name}" for name in certificate["hypotheses"]),
        *ends("radius separation centre_separation inverse_norm amplification epsilon"),
        *["bounds.sharp_epsilon.upper", "witness.variation_upper", "witness.centre_shift_upper"],
    }
    assert set(report.unchecked) == {
        *["input.name", "input.reading", "notes", "software"],
        *["options.engine", "options.assume_existence", "options.sharp"],
        *ends("largest_neighbour_distance centre_residual centre_epsilon design_distance"),
        *["witness.sigma_lower", "witness.residual_upper", "witness.shift_upper"],
        *["witness.path_upper", "witness.corner_epsilon_lower", "bounds.sharp_epsilon.lower"],
        "input.options",
    }


def test_what_does_not_belong_to_the_claim_is_rejected():
    certificate, rows = released("both-routes")
    certificate["options"]["sharp"] = False
    certificate["bounds"]["defect"] = {"upper": "0"}
    certificate["witness"]["separation_lower"] = "9"
    certificate["bounds.radius.upper"] = certificate["notes2"] = "0"
    certificate["deep"] = {"a": {"b": {"c": 1}}}
    certificate["the design is unique"] = {}
    reasons = ind.check(certificate, rows).reasons
    assert all(reason.endswith("but it does not belong to this claim") for reason in reasons)
    assert {reason.rpartition(" is ")[0] for reason in reasons} == {
        *["bounds.defect.upper", "witness.separation_lower", "notes2", "deep.a.b"],
        *["bounds.sharp_epsilon.lower", "witness.corner_epsilon_lower"],
        *["'bounds.radius.upper'", "'the design is unique'"],
    }


@pytest.mark.parametrize("t", [1, 2, 10])
def test_the_catalogue_is_confirmed(t):
    phrases = []
    assert ind.check(*catalogue(t), phrases.append).reasons == []
    assert {phrase.split()[0] + phrase.split()[1] for phrase in phrases} == {
        *["tabulatingthe", "proposingan", "multiplyingby", "measuringcolumn", "measuringthe"],
        "provingthat",
    }
    assert sum("column" in phrase for phrase in phrases) <= 4


def design(t):
    return [centre(row) for row in catalogue(t)[1]]


def covering(t, radius):
    """The φ-intervals grow towards the poles, and the first goes all round."""
    rows = [around([x], radius, radius / F(max(np.sin(float(x[0])), 1e-30)))[0] for x in design(t)]
    return [[*rows[0][:2], F(-4), F(4)], *rows[1:]]


@pytest.mark.parametrize(
    "rows",
    [
        covering(3, F(1, 10**3)),
        covering(4, F(1, 10**9)),
        around(design(3), 0, 0),
        around(design(2), F(1, 10**40), 0),
        around(
            [(exact(8 * mp.pi) - a, b + exact(999 * mp.pi)) for a, b in design(2)], F(1, 999), 0
        ),
    ],
    ids=["wide cover", "narrow cover", "points", "hairlines", "angles out of range"],
)
@pytest.mark.parametrize("assume", [False, True])
def test_other_shapes_are_confirmed(rows, assume):
    assert blamed(*certified(rows, sharp=True, assume_existence=assume)) == []


def tetrahedron(south, radius):
    """A regular one, with each point moved south. No 1-design is nearer than the regular one."""
    theta, quarter = exact(mp.acos(1 / mp.sqrt(3))), exact(mp.pi / 2)
    corners = [((2 * quarter - theta if k % 2 else theta) + south, k * quarter) for k in range(4)]
    return around(corners, radius, 0)


def decimal(x, rounding=ROUND_CEILING):
    return f"{Context(30, rounding).divide(x.numerator, x.denominator):e}"


def set_epsilon(certificate, epsilon):
    old, certificate["certified_epsilon"] = certificate["certified_epsilon"], decimal(epsilon)
    certificate["statement"] = certificate["statement"].replace(old, decimal(epsilon))


def test_existence_is_confirmed_just_up_to_the_truth():
    for factor, expected in (F(100001, 10**5), []), (F(99999, 10**5), ["hypotheses.existence"]):
        rows = tetrahedron(F(1, 10**8), factor / 10**8)
        certificate, _ = certified(rows, assume_existence=True)
        certificate["verdict"] = certificate["hypotheses"]["existence"] = "proved"
        certificate["statement"] = "E" + certificate["statement"].partition("then e")[2]
        assert blamed(certificate, rows) == expected


@pytest.mark.parametrize("field", ["bounds.radius.upper", "witness.centre_shift_upper"])
def test_the_precision_follows_the_claims(field, monkeypatch):
    bits, reals = [], ind.Reals
    monkeypatch.setattr(ind, "Reals", lambda n: bits.append(n) or reals(n))
    for value in "1e-30", "1e-9999", "0":
        certificate, rows = released("sharp")
        put(certificate, field, value)
        assert field in blamed(certificate, rows)
    assert bits[:2] == [64 + 100, 64 + 400] and bits[2] <= 64 + 56


# Forgeries


@cache
def true_bounds():
    truth = truth_of("both-routes")
    rad, nu = exact(max(truth.gamma)), truth.largest("norm")
    g, delta = truth.largest("variation"), truth.largest("shift")
    a = exact(mp.sqrt(7 / (4 * mp.pi))) * 4**3 * rad * nu
    both = {
        "radius": rad,
        "separation": truth.gap(1),
        "centre_separation": truth.gap(0),
        "inverse_norm": nu,
        "amplification": a,
        "epsilon": 2 * a / (1 - 4 * a),
    }
    return {f"bounds.{name}.{end}": x for name, x in both.items() for end in ("lower", "upper")} | {
        "witness.variation_upper": g,
        "witness.centre_shift_upper": delta,
        "bounds.sharp_epsilon.upper": (delta + g) / (1 - g),
    }


def tight(name):
    """A certificate whose bounds are all within 1e-9 of the truth."""
    certificate, rows = released(name)
    for field, x in true_bounds().items():
        margin = F(1, 10**11 if "radius" in field else 10**9)
        if name == "both-routes" or not ("sharp" in field or "witness" in field):
            put(certificate, field, decimal(x * (1 + (-margin if "lower" in field else margin))))
    return certificate, rows


BOUNDS = [
    *(
        f"bounds.{name}.{end}"
        for name in ["radius", "separation", "centre_separation", "inverse_norm", "amplification"]
        for end in ("lower", "upper")
    ),
    *["bounds.epsilon.lower", "bounds.epsilon.upper", "bounds.sharp_epsilon.upper"],
    *["witness.variation_upper", "witness.centre_shift_upper"],
]


def test_tight_bounds_are_accepted():
    assert blamed(*tight("both-routes")) == []


@pytest.mark.parametrize("field", BOUNDS)
def test_a_bound_just_past_the_truth_is_rejected_and_the_advice_works(field):
    certificate, rows = tight("both-routes")
    side = 1 if "lower" in field else -1
    put(certificate, field, value := decimal(true_bounds()[field] * (1 + F(side, 10**25))))
    report = ind.check(certificate, rows)
    (reason,) = report.reasons
    words = "at most" if side > 0 else "at least"
    assert reason.startswith(f"{field} is '{value}', but is not confirmed: it should be {words} ")
    assert report.confirmed == [] and field not in report.unchecked
    put(certificate, field, reason.split()[-1])
    assert blamed(certificate, rows) == []
    put(certificate, field, ...)
    assert blamed(certificate, rows) == [field]


def derive(certificate):
    """Make the derived bounds and the statement follow from the other numbers."""
    bounds, witness = certificate["bounds"], certificate["witness"]
    tau = exact(mp.sqrt(7 / (4 * mp.pi))) * 4**3
    for end, side in ("lower", -1), ("upper", 1):
        margin = 1 + F(side, 10**15)
        a = tau * F(bounds["radius"][end]) * F(bounds["inverse_norm"][end]) * margin
        bounds["amplification"][end] = decimal(a)
        bounds["epsilon"][end] = decimal(2 * a / (1 - 4 * a) * margin)
    epsilon = F(bounds["epsilon"]["upper"])
    if "variation_upper" in witness:
        g = F(witness["variation_upper"])
        epsilon = (F(witness["centre_shift_upper"]) + g) / (1 - g)
        bounds["sharp_epsilon"]["upper"] = decimal(epsilon)
    set_epsilon(certificate, epsilon * (1 + F(1, 10**15)))


@pytest.mark.parametrize("field", [*BOUNDS[:2], *BOUNDS[6:8], *BOUNDS[-2:]])
def test_a_consistent_forgery_passes_the_quick_check_but_not_this_one(field, tmp_path):
    certificate, rows = released("both-routes")
    side = 1 if "lower" in field else -1
    put(certificate, field, decimal(true_bounds()[field] * (1 + F(side, 10**9))))
    derive(certificate)
    (path := tmp_path / "forged.json").write_text(json.dumps(certificate))
    assert capcover.check(path, RELEASED / "boxes.txt", quick=True).reasons == ()
    assert field in blamed(certificate, rows)


@pytest.mark.parametrize(
    ("routes", "route"),
    [
        (["corollary"], "epsilon"),
        (["sharp"], "sharp_epsilon"),
        (["corollary", "sharp"], "sharp_epsilon"),
    ],
)
def test_the_stated_epsilon_is_above_that_of_a_named_route_and_below_1(routes, route):
    x = true_bounds()[f"bounds.{route}.upper"]
    for epsilon, good in (
        (x * (1 + F(1, 10**9)), True),
        (x * (1 - F(1, 10**25)), False),
        (F(1), False),
    ):
        certificate, rows = tight("both-routes")
        certificate["routes"] = routes
        set_epsilon(certificate, epsilon)
        reasons = ind.check(certificate, rows).reasons
        assert [reason.split()[0] for reason in reasons] == ([] if good else ["certified_epsilon"])
        assert good or abs(F(reasons[0].split()[-4]) / x - 1) < 1e-9


def test_a_route_that_is_not_named_gives_no_epsilon():
    certificate, rows = certified(
        around([(a + F(1, 999), b) for a, b in design(2)], 0, 0), sharp=True
    )
    assert certificate["hypotheses"]["width"] == "proved" and blamed(certificate, rows) == []
    set_epsilon(certificate, F(1, 10**9))
    assert blamed(certificate, rows) == ["certified_epsilon"]


@pytest.mark.parametrize("hypothesis", ["separation", "width"])
def test_a_hypothesis_is_tested_with_the_stated_radius(hypothesis):
    certificate, rows = released("sharp")
    truth, bounds = truth_of("sharp"), certificate["bounds"]
    tau = exact(mp.sqrt(9 / (4 * mp.pi))) * 5**3
    limit = (
        truth.gap(0) / 6 if hypothesis == "separation" else 1 / (6 * tau * truth.largest("norm"))
    )
    certificate["hypotheses"][hypothesis] = "proved"
    for side in -1, 1:
        bounds["radius"]["upper"] = decimal(limit * (1 + F(side, 10**9)))
        reasons = [r for r in ind.check(certificate, rows).reasons if f"ses.{hypothesis}" in r]
        assert len(reasons) == (side > 0)
    shown = limit if hypothesis == "separation" else F(1, 6)
    assert abs(F(reasons[0].split()[-1]) / shown - 1) < 1e-8
    assert (F(reasons[0].split()[-1]) < shown) is (hypothesis == "separation")


R, TAU, ONE = F(1, 100), 1000, 2**14


@pytest.fixture
def theorems(monkeypatch):
    """Run check_numbers on wide, given enclosures. Return the bounds and the fields that fail."""

    def run(apart=F(1), nu=F(3), g=F(1, 4), epsilon="0.9"):
        found, certificate = {}, released("both-routes")[0]
        largest = {"norm": (F(2), nu), "variation": (0, g), "shift": (0, F(1, 8))}
        fakes = {
            "Reals": SimpleNamespace(one=ONE, real=F, root_over_pi=lambda p, q: TAU),
            "Inverse": SimpleNamespace(largest=largest.get, sigma_lower=F),
            "cap": (0, 0, 5, 7),
            "least_gap": (apart, F(2)),
            "design_distances": [R],
            "Basis": None,
            "Points": None,
        }
        for name, fake in fakes.items():
            monkeypatch.setattr(ind, name, lambda *arguments, fake=fake: fake)
        put(certificate, "bounds.radius.upper", decimal(R))
        claims = ind.Claims(certificate | {"certified_epsilon": epsilon, "design_in_rectangles": 0})
        claims.upper = claims.enclose = lambda name, *ends: found.update({name: ends})
        ind.check_numbers(claims, [[F(0)] * 4], ind.SILENT)
        return found, [reason.split()[0] for reason in claims.reasons]

    return run


def test_the_theorems_take_the_right_end_of_each_enclosure(theorems):
    a = F((TAU - 1) * 5 * 2, ONE**2), (TAU + 1) * R * 3 / ONE
    found, failed = theorems()
    assert found["radius"] == (F(5, ONE), F(7, ONE)) and failed == []
    assert found["amplification"] == a
    assert found["epsilon"] == tuple(2 * end / (1 - 4 * end) for end in a)
    assert found["bounds.sharp_epsilon.upper"] == (F(1, 2),)


@pytest.mark.parametrize(
    ("given", "failed"),
    [
        ({"apart": 6 * R}, ["hypotheses.separation"]),
        ({"nu": ONE / (6 * R * (TAU + 1))}, ["hypotheses.width"]),
        ({"g": F(1)}, ["hypotheses.sharp"]),
        ({"nu": ONE / (7 * R * (TAU + 1)), "epsilon": "0.5"}, ["certified_epsilon"]),
    ],
)
def test_the_inequalities_of_the_theorems_are_strict(theorems, given, failed):
    found, fields = theorems(**given)
    assert fields == failed
    assert ("epsilon" in found) is (failed != ["hypotheses.width"])


def test_a_bound_may_equal_the_computed_one_and_advice_is_rounded_outward():
    certificate, _ = released("sharp")
    claims = ind.Claims(certificate | {"bounds": {"x": {"lower": "0.5", "upper": "0.6"}}})
    claims.enclose("x", F(1, 2), F(3, 5))
    assert claims.reasons == []
    claims.enclose("x", F(1, 3), F(2, 3))
    assert [r.split()[-1] for r in claims.reasons] == ["0.333333333333", "0.666666666667"]


def test_what_is_not_called_proved_is_not_tried():
    (certificate, rows), phrases = released("both-routes"), []
    certificate["routes"] = ["sharp"]
    certificate["hypotheses"] |= {"width": "undecided", "existence": "undecided"}
    certificate["design_in_rectangles"] = "not_proved"
    report = ind.check(certificate, rows, phrases.append)
    assert report.reasons == [] and "bounds.epsilon.upper" in report.unchecked
    assert not any(phrase.startswith("proving") for phrase in phrases)


def test_a_width_that_fails_gives_no_epsilon():
    certificate, rows = released("sharp")
    certificate["hypotheses"]["width"] = "proved"
    certificate["routes"] = ["corollary"]
    assert blamed(certificate, rows) == ["hypotheses.width", "certified_epsilon"]


def test_a_variation_above_1_gives_no_epsilon():
    certificate, rows = certified(around(design(2), F(1, 5), F(1, 5)), sharp=True)
    model, _ = released("sharp")
    certificate |= {key: model[key] for key in ("verdict", "routes", "certified_epsilon")}
    certificate["statement"] = model["statement"].replace("25 r", "9 r").replace("t = 4", "t = 2")
    certificate["hypotheses"]["sharp"] = "proved"
    certificate["witness"] |= {"variation_upper": "99", "centre_shift_upper": "1"}
    assert blamed(certificate, rows) == ["hypotheses.sharp", "certified_epsilon"]


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("both-routes", "input.sha256", "0" * 64),
        ("both-routes", "degree", 4),
        ("both-routes", "points", 17),
        ("both-routes", "verdict", "not_proved"),
        ("both-routes", "verdict", ...),
        ("both-routes", "statement", "Every choice of points is a design."),
        ("both-routes", "conventions.matrix", "the 1-norm is the largest row sum"),
        ("both-routes", "conventions.more", "ε is in per cent"),
        ("both-routes", "routes", []),
        ("both-routes", "routes", ["sharp", "sharp"]),
        ("both-routes", "routes", ["sharp", {}]),
        ("both-routes", "hypotheses.sharp", "undecided"),
        ("sharp", "hypotheses.nonsingular", "undecided"),
        ("corollary", "hypotheses.separation", "false"),
        ("corollary", "hypotheses.existence", "assumed"),
        ("conditional", "hypotheses.width", ...),
    ],
)
def test_a_wrong_word_is_rejected(name, field, value):
    certificate, rows = released(name)
    put(certificate, field, value)
    assert blamed(certificate, rows) == [field.removesuffix(".matrix").removesuffix(".more")]


def test_the_sentence_goes_with_the_verdict_and_the_numbers():
    certificate, rows = released("conditional")
    assert blamed(certificate | {"verdict": "proved"}, rows) == [
        "statement",
        "hypotheses.existence",
    ]
    assert blamed(certificate | {"certified_epsilon": "0.5"}, rows) == ["statement"]
    assert "certified_epsilon" in blamed(certificate | {"certified_epsilon": None}, rows)
    assert blamed(released("corollary")[0] | {"verdict": "conditional"}, rows) == ["statement"]
    put(certificate, "bounds.radius.upper", "1e-9")
    assert blamed(certificate, rows) == ["statement"]
    assert ind.check(*released("not-proved")).reasons == [
        "verdict is 'not_proved', but should be proved or conditional"
    ]


@pytest.mark.parametrize("apart", [0, F(1, 10**17)])
def test_a_singular_matrix_is_not_confirmed(apart):
    certificate, rows = released("corollary")
    rows[5] = [x + apart for x in rows[4]]
    certificate["design_in_rectangles"] = "not_proved"
    text = "".join(" ".join(f"{x.numerator}/{x.denominator}" for x in r) + "\n" for r in rows)
    certificate["input"]["sha256"] = hashlib.sha256(text.encode()).hexdigest()
    assert "not confirmed: Y is singular, or" in ind.check(certificate, rows).reasons[-1]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("format", ..., "format is missing, but this checker knows only 'capcover-certificate'"),
        ("format_version", 2, "format_version is 2, but this checker knows only 1, 3, 4"),
        ("format_version", True, "format_version is True"),
        ("kind", "design", "kind is 'design', but this checker knows only 'enclosure'"),
        ("degree", 3.0, "degree is 3.0, but should be of type int"),
        ("routes", "sharp", "routes is 'sharp'"),
        ("bounds.radius.upper", 1e-9, "bounds.radius.upper is 1e-09, but should be a decimal"),
        ("witness.sigma_lower", "1e99999", "witness.sigma_lower is '1e99999'"),
        ("certified_epsilon", "1/2", "certified_epsilon is '1/2'"),
    ],
)
def test_what_is_no_enclosure_certificate_is_refused(field, value, words):
    certificate, rows = released("corollary")
    put(certificate, field, value)
    with pytest.raises(ind.Refused, match=words):
        ind.check(certificate, rows)


def test_what_is_no_enclosure_is_refused():
    certificate, rows = released("corollary")
    for count in 0, 1, 15:
        with pytest.raises(ind.Refused, match=f"there are {count} rectangles, .* t ≥ 1"):
            ind.check(certificate, rows[:count])
    for row in [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0], [0, 0, -(2**30) - 1, 0]:
        with pytest.raises(ind.Refused, match="rectangle 16 is not"):
            ind.check(certificate, [*rows[:15], row])
    assert blamed(certificate, [*rows[:15], [0, 0, 0, 2**30]]) == ["input.sha256"]


# Faults


@pytest.mark.parametrize("fault", [1, -(2.0**32), 2.0**64, np.nan])
def test_one_wrong_entry_in_any_product_is_caught(fault, monkeypatch):
    certificate, rows = catalogue(1)
    matmul, calls, draw = np.matmul, [], random.Random(0).randrange

    def faulty(a, b):
        calls.append(c := matmul(a, b))
        if len(calls) == wrong:
            c.flat[draw(c.size)] += fault
        return c

    monkeypatch.setattr(np, "matmul", faulty)
    wrong = 0
    assert blamed(certificate, rows) == [] and len(calls) > 10
    for wrong in range(1, len(calls) + 1):  # noqa: B007
        calls.clear()
        assert ind.check(certificate, rows).reasons == [
            "verdict is 'proved', but is not confirmed: BLAS gave a wrong product"
        ]


@pytest.mark.parametrize("fault", [0.5, 2.0**53, 2.0**63])
def test_a_product_must_be_whole_and_small_whatever_the_probes(fault, monkeypatch):
    monkeypatch.setattr(os, "urandom", bytes)
    monkeypatch.setattr(np, "matmul", lambda a, b: np.array([[-fault, 0]]))
    with pytest.raises(ArithmeticError, match="wrong product"):
        ind.Factor(np.zeros((1, 2), np.int64)).times(np.zeros((1, 1), np.int64))


def test_errors_that_cancel_in_a_row_are_caught(monkeypatch):
    monkeypatch.setattr(np, "matmul", lambda a, b: a @ b + [1, -1])
    with pytest.raises(ArithmeticError, match="wrong product"):
        ind.Factor(np.ones((1, 2), np.int64)).times(np.ones((1, 1), np.int64))


MODES = {"x86_64": [0x400, 0x800, 0xC00], "aarch64": [0x400000, 0x800000, 0xC00000]}


@pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc" or platform.machine() not in MODES, reason="needs fesetround"
)
@pytest.mark.parametrize("mode", range(3))
def test_the_rounding_mode_does_not_matter(mode):
    libm, (true, rows) = ctypes.CDLL("libm.so.6"), tight("both-routes")
    forged, field, tiny = copy.deepcopy(true), "bounds.inverse_norm.upper", 1e-30
    put(forged, field, decimal(true_bounds()[field] * (1 - F(1, 10**25))))
    assert libm.fesetround(MODES[platform.machine()][mode]) == 0
    try:
        assert 1 + tiny != 1 - tiny
        found = blamed(true, rows), blamed(forged, rows), blamed(*catalogue(10))
    finally:
        libm.fesetround(0)
    assert found == ([], [field], [])


def test_lack_of_memory_confirms_nothing(monkeypatch):
    def full(x):
        raise MemoryError

    monkeypatch.setattr(ind, "approx_inverse", full)
    assert ind.check(*catalogue(1)).reasons[0].endswith("not confirmed: memory ran out")


@pytest.mark.parametrize(
    "spoil", [lambda r: r * np.nan, lambda r: r * np.inf, lambda r: 0 * r, lambda r: r[:, ::-1]]
)
def test_a_useless_inverse_gives_no_bound(spoil, monkeypatch):
    propose = ind.approx_inverse
    monkeypatch.setattr(ind, "approx_inverse", lambda x: spoil(propose(x)))
    assert "not confirmed: Y is singular, or" in ind.check(*catalogue(2)).reasons[0]


def test_nothing_wraps_unnoticed(monkeypatch):
    one = np.ones((1, 1), np.int64)
    assert ind.product(np.array([[2 ** (26 * 1023)]]), one) == 2 ** (26 * 1023)
    assert ind.Factor(-one).times(one * (2**53 - 1)) == 1 - 2**53
    for a, b in ([[2**26]], [[-(2**27)]]), ([[-(2**51), 0]], [[2], [-2]]), ([[2**32]], [[2**32]]):
        with pytest.raises(ArithmeticError, match="53 bits"):
            ind.Factor(np.array(b)).times(np.array(a))
    for b in [[2**62], [-(2**62)]], [[-(2**63)]]:
        with pytest.raises(ArithmeticError, match="column's sum"):
            ind.Factor(np.array(b))
    with pytest.raises(ArithmeticError, match="products of digits"):
        ind.product(np.array([[2 ** (26 * 1024)]]), one.astype(object))
    inverse = inverse_of(catalogue(1)[1])
    inverse.x.phi *= 64
    with pytest.raises(ArithmeticError, match="Y does not fit"):
        inverse.coarse()
    monkeypatch.setattr(ind, "approx_scaled", lambda r, norm: np.eye(4) * 2**31)
    with pytest.raises(ArithmeticError, match="sum of squares"):
        inverse.coarse()


# The building blocks


@pytest.mark.parametrize(
    ("inner", "bits"), [(1, 0), (3, 1), (5, 21), (7, 64), (2047, 130), (2**13, 60)]
)
def test_products_are_exact(inner, bits):
    draw, top = random.Random(inner).randint, 2**bits - 1
    a = np.array([[top] * inner, [draw(-top, top) for _ in range(inner)]], object)
    b = np.array([[-(top**2), draw(-top, top), 0] for _ in range(inner)], object)
    assert ind.product(a, b).tolist() == (a @ b).tolist()


def test_shortening_rounds_to_nearest():
    assert [ind.shorten(n, 2) for n in (-3, -2, 1, 2, 5)] == [-1, 0, 0, 1, 1]
    assert ind.shorten(-7, 0) == -7


@pytest.mark.parametrize("bits", [3, 70])
def test_tables_are_within_a_unit(bits):
    angles = [mp.mpf(a) for a in (0, 1e-3, 0.02, 1, 3.14, -7, 2**30)]
    for t in 1, 127:
        table = ind.multiples(ind.Reals(bits), angles, t)
        true = [
            [f(k * a) * 2**bits for f in (mp.cos, mp.sin) for k in range(t + 1)] for a in angles
        ]
        assert abs(table - np.array(true)).max() <= 1


@pytest.mark.parametrize(("t", "bits", "stride"), [(5, 4, 1), (6, 100, 1), (40, 60, 97)])
def test_harmonics_and_their_derivatives_are_those_of_mpmath(t, bits, stride):
    basis, theta, phi = ind.Basis(ind.Reals(bits), t), mp.mpf(0.7), mp.mpf(-2.1)
    x = ind.Points(basis, np.array([[theta, phi]]))
    assert (basis.c != 0).sum(axis=1).max() <= t // 2 + 1
    assert basis.degree.tolist() == [n for _, n in labels(t)]
    error, step = real(basis.error(bits, bits, bits)), mp.mpf(2) ** -140
    assert error < 5 * t * 2.0**-bits
    for h in range(0, (t + 1) ** 2, stride):
        y = [harmonic(*labels(t)[h], theta + a, phi + b) for a, b in ((0, 0), (step, 0), (0, step))]
        for u, v, true, factor in [
            (x.theta, x.phi, y[0], 1),
            (ind.derivative(x.theta), x.phi, (y[1] - y[0]) / step, t),
            (x.theta, ind.derivative(x.phi), (y[2] - y[0]) / step, t),
        ]:
            computed = mp.ldexp(basis.c[h] @ u[0] * v[0, basis.order[h]], -3 * bits)
            assert abs(computed - true) <= factor * error


def test_coefficients_are_within_a_unit():
    fine = ind.Basis(ind.Reals(100), 12).c
    for bits in 1, 2, 9:
        assert ind.peak((ind.Basis(ind.Reals(bits), 12).c << 100 - bits) - fine) <= 2 ** (
            100 - bits
        )


@pytest.mark.parametrize("sign", [1, -1])
def test_the_error_of_a_harmonic_is_the_formula(sign, monkeypatch):
    legendre = ind.legendre
    monkeypatch.setattr(ind, "legendre", lambda n, t: (sign * p for p in legendre(n, t)))
    basis = ind.Basis(ind.Reals(30), 7)
    size = F(max(sum(map(abs, row)) for row in basis.c), 2**30)
    assert basis.error(3, 1, 2) == F(4, 8) + (size + F(4, 8)) * (F(1, 2) + F(1, 4) + F(1, 8))


@pytest.mark.parametrize("bits", [4, 90])
def test_weyl_sums_are_enclosed(bits):
    truth = truth_of("scattered")
    sums, error = (x := points(truth.rows, bits)).weyl
    assert abs(sums - truth.weyl * 2**bits).max() <= error
    assert error == ceil(9 * x.basis.error(bits, bits, bits) * 2**bits) + 1


@pytest.mark.parametrize("bits", [5, 9, 80])
def test_caps_are_enclosed(bits):
    reals, sizes = ind.Reals(bits), [F(0), F(1, 70), F(2, 7), F(10, 7), F(5)]
    for theta, h, k in product([F(0), F(1, 99), F(1), F(3), F(-2), F(-2, 7)], sizes, sizes):
        (row,) = around([(theta, F(1))], h, k)
        h_upper, k_upper, lower, upper = ind.cap(reals, row)
        assert 0 <= h_upper - h * 2**bits < 1
        assert 0 <= k_upper - min(real(k), mp.pi) * 2**bits < 2
        far = exact(max(gamma(row), real(min(h, 1)))) * 2**bits
        b = exact(real(h) + min(real(k), mp.pi) * abs(mp.sin(real(theta)))) * 2**bits
        assert 0 <= lower <= min(b, upper) and far <= upper + F(1, 2**99)
        if b < F(3, 2) * 2**bits - 9:
            assert lower <= far + F(1, 2**99) and upper - lower <= 2
        if b > F(158, 100) * 2**bits:
            assert b <= upper < b + 9
        assert (upper == 0) is (b == 0)


def test_distances_hold_at_zero_and_at_pi():
    reals = ind.Reals(60)
    for theta in map(reals.mp.mpf, np.linspace(0.1, 3, 40)):
        for other in (-theta, reals.mp.pi + 1), (reals.mp.pi - theta, reals.mp.pi + 1), (2, 5):
            assert abs(reals.distance((theta, 1), other) - arc((theta, 1), other) * 2**60) <= 1


def test_an_arc_near_pi_keeps_all_its_bits_and_rounding_leaves_it_real():
    reals, tiny = ind.Reals(200), mp.mpf(2) ** -190
    pi = reals.fixed(mp.pi)
    assert reals.arc(reals.mp.pi - tiny, 0, 0) == pi - 2**10
    assert (reals.arc(0, -tiny, 1), reals.arc(+reals.mp.pi, tiny, 1)) == (0, pi)


@pytest.mark.parametrize("chord", [117, 118])
def test_a_pair_is_ruled_out_only_beyond_all_rounding(chord):
    """In units of 2^−28: the least arc is 100, a cap 10, three roundings up 1 each, a chord's 4."""
    unit, pairs, table = 2**12, [], np.zeros((3, 4), object)
    table[:, 1] = [0, 5 * unit, (5 + chord) * unit]
    reals = SimpleNamespace(bits=40, one=2**40, distance=lambda *a: pairs.append(a) or 100 * unit)
    x = SimpleNamespace(reals=reals, t=1, theta=table, phi=table, angles="abc")
    ind.least_gap(x, np.zeros(3, object), np.array([0, 0, 10 * unit], object))
    assert (("b", "c") in pairs) is (chord == 117)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("size", [0, 2**30, 2**38, 2**75])
def test_the_least_gap_is_that_of_all_pairs(seed, size):
    """Odd seeds give neighbours whose distances differ by less than the chords can tell."""
    draw = random.Random(seed).randint
    rows = scattered(3, seed)
    if seed % 2:
        rows = around([(1 + F(k, 999) + F(draw(0, 99), 10**11), F(1)) for k in range(16)], 0, 0)
    x = points(rows, 40)
    upper = np.array([draw(0, size) for _ in rows], object)
    lower = np.array([draw(0, u) for u in upper], object)
    arcs = {(i, j): x.reals.distance(*x.angles[[i, j]]) for i, j in combinations(range(16), 2)}
    low = min(d - 1 - upper[i] - upper[j] for (i, j), d in arcs.items())
    high = min(d + 1 - lower[i] - lower[j] for (i, j), d in arcs.items())
    assert ind.least_gap(x, lower, upper) == (F(low, 2**40), F(high, 2**40))


def test_few_pairs_are_measured():
    x, calls = points(catalogue(10)[1], 40), []
    distance, zeros = x.reals.distance, np.zeros(121, object)
    x.reals.distance = lambda *pair: calls.append(pair) or distance(*pair)
    ind.least_gap(x, zeros, zeros)
    assert len(calls) < 2 * 121


@pytest.mark.parametrize("noise", [0, 1e-4, 2e-3])
def test_the_columns_of_any_proposal_give_true_bounds(noise, monkeypatch):
    truth, vectors, scaled = truth_of("scattered"), [], ind.approx_scaled
    proposal = truth.inverse.astype(float) * (
        1 + noise * np.random.default_rng(0).normal(size=(9, 9))
    )
    monkeypatch.setattr(ind, "approx_inverse", lambda x: proposal)
    monkeypatch.setattr(ind, "approx_scaled", lambda *a: vectors.append(scaled(*a)) or vectors[-1])
    inverse = inverse_of(truth.rows)
    coarse = list(inverse.coarse())
    matrix = vectors[-1]
    for i in range(9):
        for column, r, slack in (
            (coarse[i], matrix[:, i], 0.02),
            (inverse.fine(i, True), vectors[-1], 1e-9),
        ):
            r = np.array([mp.mpf(v) for v in r])
            residual = truth.y @ r
            residual[i] -= real(column.own)
            assert 0 <= real(column.residual) - truth.norm(residual) < slack * real(column.own)
            assert column.norm == truth.norm(r)
            for name in "length", "variation", "shift":
                assert 1 <= real(getattr(column, name)) / getattr(truth, name)(r) < 1 + slack
    for name in "norm", "variation", "shift":
        assert 1 <= inverse.largest(name)[1] / truth.largest(name) < 1 + 1e-9 + 500 * noise
    assert 1 - 1e-9 - 200 * noise < inverse.largest("norm")[0] / truth.largest("norm") <= 1
    frobenius = exact(truth.length(truth.inverse.ravel()))
    assert 1 - 1e-3 - 200 * noise < inverse.sigma_lower() * frobenius <= 1


@pytest.mark.parametrize("name", ["scattered", "both-routes"])
def test_the_error_terms_of_a_column_are_the_formulas(name, monkeypatch):
    """They are too small for containment to see. This is docs/independent-checker.md, densely."""
    rows, vectors, scaled, one = truth_of(name).rows, [], ind.approx_scaled, 2**80
    monkeypatch.setattr(ind, "approx_scaled", lambda *a: vectors.append(scaled(*a)) or vectors[-1])
    inverse = inverse_of(rows)
    x, basis, n, t, i = inverse.x, inverse.x.basis, len(rows), inverse.x.t, 2
    (h, k, _, radii), (weyl, weyl_error) = caps_of(x, rows), x.weyl
    height = F(int(mp.nint((t + 1) / mp.sqrt(4 * mp.pi) * one)) + 1, one)
    curvature = (t * (h + k)) ** 2 // (2 * one) + 1

    def values(theta, phi):
        polar = ind.shorten(theta, 46) @ ind.shorten(basis.c, 48).T >> 36
        return ind.shorten(polar * ind.shorten(phi, 51)[:, basis.order], 35) @ r

    r = np.array([int(v) for v in vectors[0][:, i]], object)
    norm, length, q = sum(abs(r)), isqrt(r @ r) + 1, values(x.theta, x.phi) * F(1, 2**24)
    error, variation = norm * (basis.error(32, 34, 29) + F(1, 2**29) + F(1, 2**25)), 0
    slopes = (
        values(ind.derivative(x.theta) // t, x.phi),
        values(x.theta, ind.derivative(x.phi) // t),
    )
    taylor = [j for j in range(n) if curvature[j] < t * radii[j]]
    step = 2 ** (max(*h[taylor], *k[taylor]).bit_length() - 27)
    for width, slope in zip((h, k), slopes, strict=True):
        for j in taylor:
            variation += (
                ceil(F(width[j], step)) * step * t * (abs(slope[j]) // 2**28 * 16 + 16 + error)
            )
    variation += sum(map(min, curvature, t * radii)) * height * length
    drop = ind.peak(weyl).bit_length() - 21
    shift = F((abs(ind.shorten(weyl, drop) @ r) + norm) * 2**drop + weyl_error * norm, one)
    residual = sum(abs(q)) - q[i] + n * error
    assert inverse.columns[i] == (q[i], residual, norm, length, variation / one, shift)

    column, unit = inverse.fine(i, True), F(1, 2**124)
    r = np.array([int(v) for v in vectors[-1]], object)
    norm, length, a = sum(abs(r)), isqrt(r @ r) + 1, ind.shorten(basis.expand(basis.c, r), 80)
    theta, phi = ind.shorten(x.theta, 18), ind.shorten(x.phi, 18)
    pairs = (theta, phi), (ind.derivative(theta), phi), (theta, ind.derivative(phi))
    q, q_theta, q_phi = ((u @ a @ v.T).diagonal() * unit for u, v in pairs)
    error = ceil((norm * basis.error(80, 62, 62) + (2 * t + 2) ** 2) / unit) * unit
    top = ceil(height * length / unit) * unit
    forms = h * (abs(q_theta) + t * error) + k * (abs(q_phi) + t * error) + curvature * top
    variation = sum(map(min, forms, t * radii * top)) / one
    shift = F(abs(weyl @ r) + weyl_error * norm, one)
    assert column == (q[i], sum(abs(q)) - q[i] + n * error, norm, length, variation, shift)


def test_lemma_7_on_given_columns():
    def column(norm, residual):
        return ind.Column(F(10), F(residual), norm, norm)

    measured, fine = [], [column(9, 1), column(36, 2), column(35, 0), None, column(30, 0)]
    inverse = SimpleNamespace(
        columns=[column(9, 1), column(40, 4), column(35, 3), column(27, 4), column(34, 3)],
        fine=lambda i, sharp: measured.append((i, sharp)) or fine[i],
    )
    assert ind.Inverse.largest(inverse, "norm") == (F(35, 10), F(36, 8))
    assert measured == [(1, False), (2, False), (4, False)]
    lengths = [ceil((c.length + c.residual * F(40, 6)) / 10 * 2**40) for c in inverse.columns]
    assert ind.Inverse.sigma_lower(inverse) == F(2**40, isqrt(sum(n * n for n in lengths)) + 1)


def test_columns_that_are_too_coarse_are_measured_again():
    rows, phrases = catalogue(2)[1], []
    rows[5] = [x + F(1, 10**8) for x in rows[4]]
    inverse = inverse_of(rows, sharp=False, progress=phrases.append)
    assert {"measuring column 5 of the inverse", "measuring column 6 of the inverse"} < set(phrases)
    assert {column.variation for column in inverse.columns} == {None}
    lower, upper = inverse.largest("norm")
    assert 10**8 < lower <= Truth(rows).largest("norm") <= upper < lower * (1 + 1e-5)


def test_a_vector_that_proves_nothing_is_refused(monkeypatch):
    inverse = inverse_of(catalogue(1)[1])
    monkeypatch.setattr(ind, "approx_scaled", lambda r, norm: 0 * r)
    monkeypatch.setattr(inverse.x.basis, "error", lambda *bits: 0)
    with pytest.raises(ArithmeticError, match="singular"):
        inverse.fine(0, False)


def test_the_inverse_is_freed_before_the_next_certificate():
    gc.disable()
    try:
        proposal = weakref.ref(inverse_of(catalogue(1)[1]).proposal)
        assert proposal() is None
    finally:
        gc.enable()


def test_the_blocks_of_rows_change_nothing(monkeypatch):
    rows, phrases = catalogue(3)[1], []
    whole = inverse_of(rows).columns
    assert ind.Inverse.BLOCK * 2**53 <= 2**63
    monkeypatch.setattr(ind.Inverse, "BLOCK", 7)
    assert inverse_of(rows, progress=phrases.append).columns == whole
    assert phrases[1:] == [f"multiplying by the inverse, row {i} of 16" for i in (1, 8, 15)]


def distances(x, sigma):
    with np.errstate(all="ignore"):
        return list(islice(ind.design_distances(x, sigma), 20))


def test_design_distances_fall_to_the_truth_and_stop():
    found = distances(points(tetrahedron(F(1, 10**9), 0), 100), F(1, 4))
    assert 3 <= len(found) < 9
    assert F(1, 10**9) < min(found) < F(1, 10**9) + F(1, 10**17)


@pytest.mark.parametrize("turn", [0, exact(mp.pi)], ids=["north", "south"])
def test_newton_steps_converge_fast_at_a_pole_too(turn):
    rows = around([(a * (1 + F(1, 10**9)) - turn, b) for a, b in design(5)], 0, 0)
    with np.errstate(all="ignore"):
        x = points(rows, 100)
        moved = ind.Points(x.basis, ind.approx_newton(x))
    assert ind.peak(moved.weyl[0]) < 1e-7 * ind.peak(x.weyl[0])


def test_design_distances_are_lemma_15(monkeypatch):
    x, one = points(around([(a * F(9999, 10**4), b) for a, b in design(2)], 0, 0), 30), 2**30
    target = points(catalogue(2)[1], 30)
    monkeypatch.setattr(ind, "approx_newton", lambda x: target.angles)
    k = F(int(mp.nint(3 * mp.sqrt(8 / (16 * mp.pi)) * one)) + 1, one)
    shifts = [
        int(mp.nint(arc(*pair) * one)) + 1 for pair in zip(x.angles, target.angles, strict=True)
    ]

    def eta(x):
        terms = zip(x.weyl[0][1:], labels(2)[1:], strict=True)
        return F(
            isqrt(sum((abs(f) + x.weyl[1]) ** 2 // (n * n + n) + 1 for f, (_, n) in terms)) + 1, one
        )

    s, path = F(1, 4) - k / one, F(isqrt(sum(d * d for d in shifts)) + 1, one)
    second = F(max(shifts), one) + 2 * eta(target) / (F(1, 4) - k * path)
    assert distances(x, F(1, 4)) == [2 * eta(x) / s, second, second]
    least = exact(mp.sqrt(real(2 * k * eta(x)))) + k / one
    assert len(distances(x, least + F(1, 10**20))) == 3
    assert len(distances(x, least - F(1, 10**20))) == 2
    assert distances(x, F(-1)) == distances(x, k * path) == []


def test_lemma_15_rounds_each_term_up_and_is_strict(monkeypatch):
    """K = 6, and η = 3 from eight terms below 1. So s must be above 6."""
    reals = SimpleNamespace(one=1, root_over_pi=lambda p, q: 5, distance=lambda x, y: 99)
    x = SimpleNamespace(reals=reals, t=2, weyl=(np.zeros(9, object), 1), angles=[0])
    x.basis = SimpleNamespace(degree=np.array([n for _, n in labels(2)]))
    monkeypatch.setattr(ind, "approx_newton", lambda x: None)
    monkeypatch.setattr(ind, "Points", lambda basis, angles: copy.copy(x))
    assert (distances(x, F(6 + 7)), distances(x, F(6 + 6))) == ([F(6, 7)], [])


# A design inside the rectangles


def inside(rows, sigma=F(1, 8)):
    with np.errstate(all="ignore"):
        return ind.design_inside(points(rows, 70), sigma, rows)


def test_a_design_is_found_inside_just_if_there_is_one():
    """Around a tetrahedron that was moved south, they hold a 1-design only if they reach back."""
    shift = F(1, 10**8)
    centres = [centre(row) for row in tetrahedron(shift, 0)]
    assert inside(around(centres, shift * F(1001, 1000), shift / 100))
    assert not inside(around(centres, shift * F(999, 1000), shift / 100))
    assert not inside(around(centres, 2 * shift, 0))


@pytest.mark.parametrize("turns", [0, 4])
def test_a_narrow_rectangle_is_spared_the_step(turns):
    """The shortest step would move the third point by a good part of the others' error."""
    error, rows = F(1, 10**9), []
    for j, (a, b) in enumerate(design(2)):
        a, b = (a + error * (j > 2), b) if j else (a, b + 1)
        a, b = (exact(2 * turns * mp.pi) - a, b + exact(mp.pi)) if turns and j > 1 else (a, b)
        rows += around([(a, b)], *[error / 1000 if j == 2 else 4 * error] * 2)
    rows[0][2:] = F(1), F(1)
    assert inside(rows)
    rows[0][0], rows[1][3] = F(0), F(0)  # now their centres are not the pinned angles
    assert inside(rows)


def test_a_cap_round_a_pole_needs_no_pinned_design():
    rows = [[*row[:2], row[2] + 1, row[3] + 1] for row in covering(2, F(1, 10**9))]
    assert inside(rows)
    rows[0][2:] = F(1), F(1)
    assert not inside(rows)


def test_lemma_16_on_given_numbers():
    """In units of 2⁻¹⁰, with sines of at least ½, ¼ and ⅛."""
    reals, unit = ind.Reals(10), F(1, 1024)

    def holds(rho, pinned, change=(0, 0, 0), start=(0, 0)):
        angles = np.array([[start[0], 1], [1, start[1]], [2, 3]], object) * reals.mp.mpf(1)
        x = SimpleNamespace(
            reals=reals,
            t=0,
            angles=angles,
            theta=np.c_[[[0, 0]] * 3, [513, 257, -129]].astype(object),
        )
        delta = 18 * rho if pinned else rho
        rows = [
            around([(F(int(a)), F(int(b)))], (delta + 1) * unit, (2 * delta * k + 1) * unit)[0]
            for (a, b), k in zip(angles, (2, 4, 8), strict=True)
        ]
        if pinned:
            rows[0], rows[1][2:] = [0, 0, 5, 5], [0, 0]
        rows[change[0]][change[1]] += change[2] * unit
        return ind.holds_design(x, rho * unit, rows, pinned)

    assert holds(1, False) and holds(1, True)
    for j, k in product(range(3), range(4)):
        inward = F((-1) ** k, 99)
        assert not holds(1, False, (j, k, inward))
        assert holds(1, True, (j, k, inward)) is (j == 0 and k > 1)
    assert not any(holds(1, True, start=start) for start in [(1, 0), (0, 1), (1, 1)])
    assert holds(F(6399, 100), False) and not holds(64, False)
    assert holds(F(32, 9) - unit, True) and not holds(F(32, 9), True)


def test_a_whole_turn_and_the_second_point_of_lemma_16():
    reals, unit = ind.Reals(10), F(1, 1024)
    angles, sines = np.array([[0, 0], [1, 0]], object), np.array([[0, 0, 0], [0, 0, 257]], object)
    x, turn = SimpleNamespace(reals=reals, t=0, angles=angles, theta=sines), 6435 * unit
    rows = [[-9, 9, 3, 3 + turn], [-9, 9, -9, 9]]
    assert ind.holds_design(x, 63 * unit, rows, True)
    assert not ind.holds_design(x, 64 * unit, rows, True)
    assert ind.holds_design(x, unit, rows, False)
    rows[0][3] -= unit / 99
    assert not ind.holds_design(x, unit, rows, False)


def test_the_least_distance_to_a_design_is_lemma_14():
    x = points(tetrahedron(0, 0), 10)
    x.weyl = np.array([0, -105, 2, 55], object), 5
    speed = int(mp.nint(mp.sqrt(3 / (8 * mp.pi)) * 1024)) + 1
    assert ind.least_design_distance(x) == F(isqrt((100**2 + 50**2) // 2), 4 * speed)
    x.basis = SimpleNamespace(degree=np.array([0, 2, 2, 2]))
    assert ind.least_design_distance(x) == F(isqrt(100**2 // 6 + 50**2 // 6), 4 * speed)


def test_rectangles_that_are_too_far_from_every_design_refute_the_claim():
    certificate, rows = certified(tetrahedron(F(1, 10**5), F(1, 10**7)), sharp=True)
    assert ind.check(certificate, rows).reasons == []
    (reason,) = ind.check(certificate | {"design_in_rectangles": "proved"}, rows).reasons
    assert reason.startswith("design_in_rectangles is 'proved', but is false: no design is within")
    assert 10**-6 < float(reason.split()[-4]) < 10**-5


def test_a_claim_that_is_undecided_fails_only_a_strict_check(tmp_path, capsys):
    certificate, rows = certified(around(design(2), F(1, 10**9), 0))
    certificate |= {"design_in_rectangles": "proved"}
    certificate["input"]["points_sha256"] = "0" * 64
    report = ind.check(certificate, rows)
    assert {"design_in_rectangles", "input.points_sha256"} < set(report.unchecked)
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    lines = (" ".join(map(decimal, row)) for row in rows)
    (tmp_path / "boxes").write_bytes(LAYOUT + "\n".join(lines).encode())
    paths = [str(tmp_path / "c.json"), str(tmp_path / "boxes")]
    assert ind.main(paths) == 0 and ind.main([*paths, "--strict"]) == 1
    said = "c.json: rejected\n  design_in_rectangles is 'proved', but is not confirmed\n"
    assert capsys.readouterr().out.endswith(said)
    (tmp_path / "c.json").write_text(json.dumps(certificate | {"points": 10}))
    assert ind.main([*paths, "--strict"]) == 1 and "points is 10" in capsys.readouterr().out
    assert ind.main([*paths, "--strikt"]) == ind.main([*paths, *paths]) == 2
    assert capsys.readouterr().err.count("CERTIFICATE INPUT") == 2


def test_the_precision_follows_the_narrowest_interval(monkeypatch):
    (certificate, rows), bits, reals = released("corollary"), [], ind.Reals
    monkeypatch.setattr(ind, "Reals", lambda n: bits.append(n) or reals(n))
    for claim, k, width in ("proved", 1, 99), ("proved", 3, 199), ("not_proved", 3, 299):
        rows[5][k] = rows[5][k - 1] + F(1, 2**width)
        certificate["input"]["sha256"] = ind.sha256(rows)
        ind.check(certificate | {"design_in_rectangles": claim}, rows)
    assert bits[:2] == [64 + 100, 64 + 200] and bits[2] < 64 + 100


# The file and its command


def test_the_file_is_small_and_stands_alone():
    source = Path(ind.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {"." * n.level + n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"numpy", "mpmath"}
    assert sum(map(bool, source.splitlines())) <= 750
    assert not any(isinstance(node, ast.Assert) for node in nodes)


def test_importing_leaves_the_path_alone(monkeypatch):
    monkeypatch.setattr(sys, "path", [*(before := sys.path)])
    runpy.run_path(ind.__file__)
    assert sys.path == before


def test_finding_the_checker_for_designs_leaves_the_package_alone():
    package = sys.modules["capcover.independent"]
    assert ind.design_checker().__name__ == "capcover.independent.independent_design"
    assert sys.modules["capcover.independent"] is package


def command(capsys, *paths):
    status = ind.main([str(RELEASED / path) for path in paths])
    return status, *capsys.readouterr()


def test_the_command_says_what_it_found(capsys):
    status, out, err = command(capsys, "sharp.json", "wide.txt.gz")
    head, statement, confirmed, unchecked = out.splitlines()
    assert (status, err) == (0, "") and head.endswith("sharp.json: accepted")
    assert statement == "  " + released("sharp")[0]["statement"]
    assert confirmed.startswith("  Confirmed: format, ") and "hypotheses.width" in unchecked
    assert unchecked.startswith("  Not checked: ") and out.endswith("\n")
    status, out, _ = command(capsys, "conditional.json", "boxes.txt")
    assert status == 0 and "conditional.json: accepted as conditional\n  If an exact" in out
    status, out, _ = command(capsys, "sharp.json", "boxes.txt")
    assert status == 1 and "sharp.json: rejected\n  input.sha256 is '50e0" in out
    status, out, err = command(capsys, "sharp.json")
    assert (status, out) == (2, "") and "CERTIFICATE INPUT" in err


def test_a_refined_table_is_not_passed_over_for_an_enclosure(tmp_path, capsys):
    certificate = released("corollary")[0] | {"refined": {"sha256": "0" * 64}}
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    status, _, err = command(capsys, tmp_path / "c.json", "boxes.txt", "boxes.txt")
    assert status == 2 and "so leave out" in err


def test_a_terminal_sees_progress_and_may_interrupt(capsys, monkeypatch):
    def interrupt(x):
        raise KeyboardInterrupt

    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr(ind, "approx_inverse", interrupt)
    phrases = "tabulating the harmonics\nproposing an inverse\n"
    assert command(capsys, "sharp.json", "wide.txt.gz") == (130, phrases, "")


@pytest.mark.parametrize(
    ("place", "content", "words"),
    [
        (0, None, "No such file"),
        (0, b"[" * 10**5, "recursion"),
        (0, b"[]", "format is missing"),
        (0, b'{"kind": 1, "kind": 2}', "a key is repeated"),
        (0, (RELEASED / "wce.json").read_bytes(), "kind is 'worst_case_error'"),
        (1, b"# x y z\n\n0 0 1\n", "line 3 is not four decimals"),
        (1, b"0 0 0 nan\n", "line 1 is not four decimals"),
        (1, b"0 0 0 1e99999999\n", "line 1 is not four decimals"),
        (1, LAYOUT + b"\n0 .5 -1. +2E-1 # a remark\n", "there are 1 rectangles"),
        (1, LAYOUT + "0 0 0 0 # \f0 0 0 0\u20280 0 0 0".encode(), "there are 1 rectangles"),
        (1, b"0 0 0 0\n", "last comment above line 1 is not `# theta_lo theta_hi phi_lo phi_hi`"),
        (1, LAYOUT + b"# phi_lo phi_hi theta_lo theta_hi\r\n0 0 0 0", "comment above line 3"),
        (1, b"# caf\xe9\n\x93NUMPY", "line 2 is not four decimals"),
        (1, (LAYOUT.decode() + "0 0 0 0\r0 0 0 0\r\n").encode("utf-16"), "there are 2 rectangles"),
        (1, gzip.compress(b"0 0 0 0\n" * 99)[:-9], "ended before"),
        (1, gzip.compress(b"")[:10] + b"\xff" * 9, "decompressing"),
        (1, gzip.compress(bytes(2**20)) * 64 + gzip.compress(b"0"), "above 64 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named(place, content, words, tmp_path, capsys):
    paths = ["corollary.json", "boxes.txt"]
    paths[place] = tmp_path / "bad"
    if content is not None:
        paths[place].write_bytes(content)
    status, out, err = command(capsys, *paths)
    assert (status, out) == (2, "") and err.startswith(f"error: {paths[place]}: ") and words in err


def test_copied_out_it_runs_without_capcover(tmp_path):
    (libraries := tmp_path / "libraries").mkdir()
    script = shutil.copy(ind.__file__, tmp_path)
    (tmp_path / "fractions.py").write_text("raise SystemExit('imported a neighbour')")

    def run(*paths, flags="-S"):
        environment = os.environ | {"PYTHONPATH": str(libraries), "PYTHONIOENCODING": "ascii"}
        arguments = [sys.executable, flags, script, *(RELEASED / path for path in paths)]
        done = subprocess.run(arguments, env=environment, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    status, _, err = run("sharp.json", "wide.txt.gz")
    assert status == 2 and err.endswith("pip install numpy mpmath\n")
    for module in np, mpmath:
        for path in Path(module.__file__).parents[1].glob(f"{module.__name__}*"):
            (libraries / path.name).symlink_to(path)
    status, out, err = run("sharp.json", "wide.txt.gz")
    assert (status, err) == (0, "") and "sharp.json: accepted" in out
    assert run("corollary.json", "wide.txt.gz", flags="-SP")[::2] == (1, "")
