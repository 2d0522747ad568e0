"""The independent checker of designs. The certificates come from a small prover in doubles below,
which follows docs/witness.md, and has its own groups and Lemma 24's harmonics."""

import ast
import copy
import hashlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F
from functools import cache, reduce
from math import factorial, isqrt, pi, sqrt
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from numpy.polynomial.legendre import Legendre
from scipy.linalg import qr

from capcover.independent import independent as ind
from capcover.independent import independent_design as des

mp = mpmath.mp.clone()
mp.prec = 400
pytestmark = pytest.mark.filterwarnings("error")
FRAME, VIEW = (5, -2, 3, 7), (851, 637, -511, 270)


# The oracle


def generators(name):
    name = {"Ci": "S2", "Cs": "C1h"}.get(name, name)
    half, mirror, g = np.diag([1.0, -1, -1]), np.diag([1.0, 1, -1]), (1 + sqrt(5)) / 2
    if name[0] in "TOI":
        more = {"T": [], "O": [[[0, -1, 0], [1, 0, 0], [0, 0, 1]]]}
        more["I"] = [np.array([[1, -g, 1 / g], [g, 1 / g, -1], [1 / g, 1, g]]) / 2]
        last = {"": [], "h": [-np.eye(3)], "d": [np.eye(3)[[1, 0, 2]]]}[name[1:]]
        return np.array([half, np.eye(3)[[2, 0, 1]], *more[name[0]], *last])
    letter, n, suffix = re.fullmatch(r"(.)(\d+)(.?)", name).groups()
    angle = (pi if suffix == "d" else 2 * pi) / int(n)
    z = np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    first = [
        z @ mirror if letter == "S" or suffix == "d" else z,
        *([half] if letter == "D" else []),
    ]
    return np.array(first + {"v": [np.diag([1, -1, 1])], "h": [mirror]}.get(suffix, []))


def distinct(arrays):
    return list({tuple(np.rint(a * 1e6).astype(int).flat): a for a in reversed(arrays)}.values())


def closure(matrices):
    elements = [np.eye(3)]
    while len(more := distinct([*elements, *(e @ g for e in elements for g in matrices)])) > len(
        elements
    ):
        elements = more
    return np.array(elements)


@cache
def subgroup(name, words):
    named = dict(zip("abcd", generators(name), strict=False))

    def matrix(word):
        powers = re.findall(r"(.)(\d*)", word)
        return reduce(np.matmul, [np.linalg.matrix_power(named[g], int(n or 1)) for g, n in powers])

    return closure([matrix(word) for word in words.split()])


@cache
def representatives(name, words):
    whole = subgroup(name, " ".join("abcd"[: len(generators(name))]))
    cosets = np.rint(whole[:, None] @ subgroup(name, words) * 1e6).astype(int)
    keys = [frozenset(map(bytes, coset)) for coset in cosets]
    return np.array(list(dict(zip(keys, whole, strict=True)).values()))


def turn(quaternion):
    w, *axis = np.array(quaternion) / np.linalg.norm(quaternion)
    cross = np.cross(np.eye(3), axis)
    return np.eye(3) + 2 * w * cross + 2 * cross @ cross


def labels(t):
    """(m, 0 for a cosine or 1 for a sine, ℓ), in the order of `equations`."""
    return [(m, s, n) for m in range(t + 1) for s in range(1 + (m > 0)) for n in range(m, t + 1)]


@cache
def polar(m, n):
    scale = sqrt((1 + (m > 0)) * (2 * n + 1) * factorial(n - m) / (4 * pi * factorial(n + m)))
    q = Legendre.basis(n).deriv(m) * scale / sqrt(max(1, n * n + n))
    return q.convert(kind=np.polynomial.Polynomial).coef[::-1]


def harmonics(t, x):
    """D⁻¹y at the rows of x. They are polynomials, so a complex step gives their derivatives."""
    powers = [(np.ones(len(x)), np.zeros(len(x)))]
    for _ in range(t):
        cos, sin = powers[-1]
        powers.append((cos * x[:, 0] - sin * x[:, 1], sin * x[:, 0] + cos * x[:, 1]))
    return np.array([np.polyval(polar(m, n), x[:, 2]) * powers[m][s] for m, s, n in labels(t)])


def direction(x):
    return x / np.linalg.norm(x, axis=-1, keepdims=True)


class Truth:
    """X′, f and B from the definitions, for orbits (words, vector, weight)."""

    def __init__(self, name, t, free, orbits, view=VIEW):
        self.orbits, self.moves, spans, tangents = [], [], [], []
        for u, (words, vector, weight) in enumerate(orbits):
            mean, g = subgroup(name, words).mean(axis=0), representatives(name, words)
            x = direction(mean @ vector)
            values, vectors = np.linalg.eigh(mean - np.outer(x, x))
            self.orbits.append((words, x, weight))
            for e in [*vectors.T[values > 0.5], *([None] if free else [])]:
                self.moves.append((u, e, len(g)))
                spans.append(g @ x)
                tangents.append(0 * g @ x if e is None else weight * g @ e)
        self.lists = [representatives(name, words) @ x for words, x, _ in self.orbits]
        self.points = np.vstack(self.lists)
        self.v = np.repeat([weight for *_, weight in orbits], [len(x) for x in self.lists])
        self.f = harmonics(t, self.points @ turn(view).T) @ self.v
        self.f[0] -= len(self.v) / sqrt(4 * pi)
        self.b = np.zeros(((t + 1) ** 2, 0))
        if spans:
            y = harmonics(t, (np.vstack(spans) + 1e-100j * np.vstack(tangents)) @ turn(view).T)
            parts = np.split(y, np.cumsum([n for *_, n in self.moves])[:-1], axis=1)
            self.b = np.array(
                [
                    (part.real if e is None else part.imag * 1e100).sum(axis=1) / sqrt(n)
                    for part, (_, e, n) in zip(parts, self.moves, strict=True)
                ]
            ).T

    def newton(self):
        orbits = [list(orbit) for orbit in self.orbits]
        step = np.linalg.lstsq(self.b, -self.f, rcond=1e-9)[0]
        for size, (u, e, n) in zip(step / max(1, np.linalg.norm(step)), self.moves, strict=True):
            if e is None:
                orbits[u][2] += size / sqrt(n)
            else:
                orbits[u][1] = orbits[u][1] + e * size / sqrt(n)
        return orbits


def text(x):
    return f"{float(x):.14e}"


def digest(table):
    rows, head = table.rows, "points"
    if table.weights is not None:
        rows = [[*row, w] for row, w in zip(rows, table.weights, strict=True)]
        head = f"rule {table.total}"
    lines = [head, *(" ".join(f"{x.numerator}/{x.denominator}" for x in row) for row in rows), ""]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def tabulate(truth, decimals, total, angles=False):
    """The rows in reverse, and the unit vectors and weights that they stand for."""
    x, scale = truth.points[::-1] @ turn(FRAME), len(truth.v) / (1 if total == "1" else 4 * pi)
    numbers = np.c_[np.arccos(x[:, 2]), np.arctan2(x[:, 1], x[:, 0])] if angles else 2 * x
    rows = [[F(f"{a:.{decimals}f}") for a in row] for row in numbers]
    x = np.array(rows, float)
    if angles:
        theta, phi = x.T
        x = np.c_[np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    weights = [F(f"{v / scale:.{decimals}f}") for v in truth.v[::-1]] if total else None
    v = np.array(weights, float) * scale if total else np.ones(len(x))
    return des.Points(rows, weights, total or "4pi"), direction(x)[::-1] @ turn(FRAME).T, v[::-1]


def restate(c):
    """Write the statement that goes with the other fields."""
    t, n, epsilon, group = c["degree"], c["points"], c["options"]["epsilon"], c["symmetry"]["group"]
    distance, change = (
        des.three_digits(F(c["bounds"].get(name, {"upper": 0})["upper"]))
        for name in ("distance", "weight_distance")
    )
    end = f"{n} distinct points exists, each within {distance} of its given point."
    if epsilon == "0":
        sentences = [f"An exact spherical {t}-design with {end}"]
    elif epsilon:
        sentences = [f"An exact spherical t_ε-design with t = {t}, ε = {epsilon} and {end}"]
    else:
        times = " times 4π" if c["input"].get("weight_total") == "1" else ""
        least = c["certified_epsilon"]
        design = f", and it is a t_ε-design with ε = {least}" if least else ""
        sentences = [
            f"A rule of {n} distinct points that is exact to degree {t} exists, each point within "
            f"{distance} of its given point, and each weight within {change}·4π/N of its given "
            f"weight{times}.",
            {
                "positive": f"All its weights are positive{design}.",
                "not_all_positive": "Not all its weights are positive.",
            }.get(c["weights"], "Its weights are not proved to be all positive."),
        ]
    if group != "C1":
        sentences.append(f"It has the symmetry {group}.")
    if "weights_ignored" in c:
        sentences.append("The table's weights were not used.")
    c["statement"] = " ".join(sentences)
    return c


def rho_of(c):
    """Lemmas 15 and 18."""
    t, w = c["degree"], {name: mp.mpf(x) for name, x in c["witness"].items()}
    s, eta, k = w["sigma_lower"], w["residual_upper"], (t + 1) * mp.sqrt(t * (t + 2) / (16 * mp.pi))
    if "least_weight_lower" in w:
        v = max(-w["least_weight_lower"], w["greatest_weight_upper"])
        k = (v + 2 * eta / s) * k + 2 * (t + 1) / mp.sqrt(4 * mp.pi)
    return 2 * eta / (s + mp.sqrt(s * s - 2 * k * eta)), k


def derive(c):
    """Make the bounds and the statement follow from the numbers in `witness`."""
    rho, w = rho_of(c)[0], c["witness"]
    for name in "", "weight_", "refined_":
        if f"{name}shift_upper" in w:
            upper = text((float(w[f"{name}shift_upper"]) + rho) * (1 + 1e-12))
            c["bounds"][f"{name}distance"] = {"lower": "0", "upper": upper}
    if c["options"]["epsilon"] != "0":
        least, greatest = float(w["least_weight_lower"]), float(w["greatest_weight_upper"])
        epsilon = max(1 - least + rho, 1 - 1 / (greatest + rho)) + 1e-12
        c["certified_epsilon"] = text(epsilon) if least > 0 else None
        c["weights"] = "positive" if least > 0 else "not_all_positive"
    return restate(c)


# The group, t, ε, the weights' total, and the orbits' subgroups
CASES = {
    "Cs": ("Cs", 2, None, "1", ["", "", "b", "b", "b"]),
    "C1": ("C1", 2, "0", None, [""] * 7),
    "Ci": ("Ci", 3, "0.5", None, [""] * 4),
    "C3": ("C3", 3, None, "4pi", ["a", "", "", ""]),
    "C4v": ("C4v", 3, "0.9", "4pi", ["a b", "b", "ab", "a2b"]),
    "C3h": ("C3h", 3, "0", None, ["", "", "b"]),
    "S4": ("S4", 3, "0", "1", ["", "", ""]),
    "D3": ("D3", 4, None, "4pi", ["a", "b", "", ""]),
    "D5h": ("D5h", 4, None, "1", ["b c", "bc", "a bc"]),
    "D2d": ("D2d", 4, None, "4pi", ["b", "ab", ""]),
    "T": ("T", 5, "0", None, ["", ""]),
    "Td": ("Td", 2, "0", None, ["b c"]),
    "Th": ("Th", 5, "0", None, ["ac"]),
    "O": ("O", 7, "0", None, [""]),
    "Oh": ("Oh", 5, None, "1", ["c ad", "b acd"]),
    "I": ("I", 9, None, "4pi", ["b", "c"]),
    "Ih": ("Ih", 5, "0", None, ["b abcad"]),
    "negative": ("D3h", 2, None, "4pi", ["a bc", "bc"]),
}


@cache
def solved(case):
    name, t, epsilon, _, subgroups = CASES[case]
    for seed in range(50):
        starts = np.random.default_rng(seed).normal(size=(len(subgroups), 3))
        orbits = [(words, x, 1.0) for words, x in zip(subgroups, starts, strict=True)]
        if case == "negative":
            orbits = [("a bc", np.array([0, 0, 1]), -3), ("bc", np.array([2, 0, sqrt(5)]), 7 / 3)]
        for _ in range(15):
            truth = Truth(name, t, epsilon != "0", orbits)
            if np.linalg.norm(truth.f) < 1e-13:
                if (truth.v.min() < 0) == (case == "negative"):
                    return truth
                break
            orbits = truth.newton()
    raise AssertionError("no rule was found")


@cache
def _prove(case, refine, angles):
    name, t, epsilon, total, _ = CASES[case]
    exact, free, decimals = solved(case), epsilon != "0", 10
    table, x, v = tabulate(exact, 6, total, angles)
    refined, base_x, base_v = tabulate(exact, 8, total or ("1" if free else None))
    if not refine:
        refined, base_x, base_v = None, x, v
    subgroups, lines, orbits, end = sorted({o[0] for o in exact.orbits}), [], [], 0
    for (words, vector, weight), points in zip(exact.orbits, exact.lists, strict=True):
        i, end = end + np.argmax(points @ vector), end + len(points)
        c = np.rint(np.r_[vector - base_x[i], weight - base_v[i]] * 10**decimals).astype(int)
        lines.append(" ".join(map(str, [len(x) - i, subgroups.index(words), *c[: 3 + free]])))
        c = c / 10**decimals
        orbits.append((words, base_x[i] + c[:3], base_v[i] + c[3] if free else 1))
    truth = Truth(name, t, free, orbits)
    m = np.linalg.matrix_rank(truth.b, 1e-6) if truth.b.size else 0
    rows = sorted(qr(truth.b.T, pivoting=True)[2][:m]) if m else []
    values = np.linalg.svd(truth.b[rows], compute_uv=False) if m else np.ones(1)
    chords = np.linalg.norm(truth.points[:, None] - truth.points, axis=2) + 2 * np.eye(len(x))
    true = {
        "sigma_lower": values.min(),
        "residual_upper": np.linalg.norm(truth.f),
        "shift_upper": np.linalg.norm(truth.points - x, axis=1).max(),
        "separation_lower": 2 * np.arcsin(chords.min() / 2),
    }
    if free:
        true |= {"weight_shift_upper": abs(truth.v - v).max(), "least_weight_lower": truth.v.min()}
        true |= {"least_weight_upper": truth.v.min(), "greatest_weight_upper": truth.v.max()}
    if refine:
        moves = np.linalg.norm(truth.points - base_x, axis=1)
        true["refined_shift_upper"] = max(moves.max(), abs(truth.v - base_v).max())
    witness = {k: a + (abs(a) * 1e-9 + 1e-14) * (1 - 2 * ("lower" in k)) for k, a in true.items()}
    witness["sigma_lower"] = 0.5 / np.linalg.norm(1 / values)
    hypotheses = ["refinement", "regular", "contraction", "distinct"]
    certificate = {
        "format": "capcover-certificate",
        "format_version": 3,
        "kind": "design",
        "verdict": "proved",
        "degree": t,
        "points": len(x),
        "certified_epsilon": "0",
        "weights": "equal",
        "symmetry": {
            "group": name,
            "orbits": dict(Counter(str(len(points)) for points in truth.lists)),
            "frame": list(map(str, FRAME)),
        },
        "input": {"name": "table.txt", "sha256": digest(table)},
        "options": {"epsilon": epsilon, "max_move": "1e-4"},
        "hypotheses": dict.fromkeys(hypotheses, "proved"),
        "bounds": {},
        "witness": {key: text(a) for key, a in witness.items()},
        "witness_set": {
            "decimals": decimals,
            "subgroups": subgroups,
            "orbits": lines,
            "view": list(map(str, VIEW)),
            "equations": ",".join(map(str, rows)),
        },
        "conventions": ind.CONVENTIONS,
    }
    if total:
        certificate["input"]["weight_total"] = total
    if total and not free:
        certificate["weights_ignored"] = True
    if free and epsilon:
        certificate["hypotheses"]["weights"] = "proved"
    if refine:
        certificate["refined"] = {"name": "fine.txt", "sha256": digest(refined)}
    return derive(certificate), table, refined, true


def prove(case, refine=False, angles=False):
    """A certificate, its table, its refined table, and the true values of its `witness`."""
    certificate, *rest = _prove(case, refine, angles)
    return copy.deepcopy(certificate), *rest


def put(certificate, name, value):
    """Set a field by its dotted name. The value ... removes it."""
    *path, last = name.split(".")
    inner = reduce(dict.get, path, certificate)
    if value is ...:
        del inner[last]
    else:
        inner[last] = value
    return certificate


def reasons(certificate, table, refined=None, *_):
    return des.check(certificate, table, refined).reasons


def blamed(*proof):
    return [reason.split()[0] for reason in reasons(*proof)]


def spy(monkeypatch, name, owner=des):
    """The arguments of each call from now on."""
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or function(*given))
    return calls


def staged(certificate, table, *names):
    """A check that has run these stages."""
    stages = des.Check(ind.Claims(certificate, ["design"]), table, None, ind.SILENT)
    for name in names:
        getattr(stages, name)()
    return stages


# Whole certificates


def test_each_field_is_listed_as_confirmed_or_as_unchecked():
    (certificate, table, refined, _), phrases = prove("C4v", refine=True), []
    report = des.check(certificate, table, refined, phrases.append)
    assert report.reasons == [] and not report.conditional
    assert set(report.unchecked) == {"input.name", "refined.name"}
    assert [phrase.split()[0] for phrase in phrases] == [
        *["building", "summing", "tabulating", "proposing", "multiplying"]
    ]


@pytest.mark.parametrize("case", CASES)
def test_every_family_and_kind_of_weights_is_confirmed(case):
    assert reasons(*prove(case)) == []


def test_angles_and_a_refined_table_without_weights_are_confirmed():
    assert reasons(*prove("S4", angles=True)) == reasons(*prove("C1", refine=True)) == []


def test_a_refined_table_is_needed_just_if_one_is_named():
    certificate, table, refined, _ = prove("C4v", refine=True)
    with pytest.raises(ind.Refused, match="the refined table that it names is needed"):
        des.check(certificate, table)
    assert reasons(prove("C4v")[0], table, refined) == []
    assert blamed(certificate, table, table) == ["refined.sha256"]
    short = des.Points(refined.rows[1:])
    assert blamed(put(certificate, "refined.sha256", digest(short)), table, short) == ["points"]
    with pytest.raises(ind.Refused, match="there are 0 points"):
        des.check(certificate, table, des.Points([]))


# Forgeries


def test_a_claim_for_equal_weights_bounds_no_change_of_the_weights(capsys):
    folder = Path(__file__).parents[1] / "faults/certificates/false-bound"
    assert ind.main([str(folder / "forged.json"), str(folder / "oct.txt")]) == 1
    assert "witness.weight_shift_upper is '0', but it does not belong" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        ("bounds.defect", {"upper": "1"}, "bounds.defect.upper"),
        ("bounds.refined_distance", {"upper": "1"}, "bounds.refined_distance.upper"),
        ("witness.least_weight_lower", "1", None),
        ("witness.sums_upper", "1", None),
        ("defective_degree", 2, None),
        ("witness_weights", ["1.0"], None),
    ],
)
def test_any_other_stray_field_is_rejected(field, value, expected):
    certificate, table, *_ = prove("Td")
    assert blamed(put(certificate, field, value), table) == [expected or field]


@pytest.mark.parametrize(
    ("case", "name", "margin"),
    [
        ("Cs", "sigma_lower", 1e-9),
        ("Cs", "residual_upper", 1e-4),
        ("Cs", "shift_upper", 1e-8),
        ("Cs", "separation_lower", 1e-12),
        ("Cs", "weight_shift_upper", 1e-8),
        ("Cs", "least_weight_lower", 1e-12),
        ("Cs", "least_weight_upper", 1e-12),
        ("Cs", "greatest_weight_upper", 1e-12),
        ("C4v", "refined_shift_upper", 1e-6),
        ("C1", "refined_shift_upper", 1e-6),
    ],
)
def test_a_witness_just_past_the_truth_is_rejected_and_the_advice_works(case, name, margin):
    certificate, table, refined, true = prove(case, refine="refined" in name)
    certificate["witness"][name] = text(true[name] * (1 + (margin if "lower" in name else -margin)))
    (reason,) = reasons(derive(certificate), table, refined)
    assert reason.startswith(f"witness.{name} is '") and "is not confirmed: it should be" in reason
    certificate["witness"][name] = reason.split()[-1]
    assert reasons(derive(certificate), table, refined) == []


def long(x):
    return mp.nstr(x, 55, min_fixed=0, max_fixed=0)


@pytest.mark.parametrize(
    ("case", "name"),
    [("C1", ""), ("negative", ""), ("C4v", ""), ("C4v", "weight_"), ("C4v", "refined_")],
)
def test_a_distance_is_its_shift_plus_rho(case, name):
    certificate, table, refined, _ = prove(case, refine=name == "refined_")
    exact = mp.mpf(certificate["witness"][f"{name}shift_upper"]) + rho_of(certificate)[0]
    bound, field = certificate["bounds"][f"{name}distance"], f"bounds.{name}distance"
    bound["upper"] = long(exact * (1 + mp.mpf(1e-50)))
    assert reasons(restate(certificate), table, refined) == []
    bound |= {"lower": "1e-99", "upper": long(exact * (1 - mp.mpf(1e-50)))}
    assert blamed(restate(certificate), table, refined) == [f"{field}.lower", f"{field}.upper"]


def derived(certificate, table):
    """The reasons of the two stages that take the numbers in `witness` on trust."""
    stages = staged(restate(certificate), table)
    return stages.claims.report(stages.words, stages.theorem).reasons


def fields(found):
    return [reason.split()[0] for reason in found]


def test_contraction_and_distinct_points_hold_just_up_to_their_limits():
    for side, expected in (1, []), (-1, ["hypotheses.contraction"]):
        certificate, table, *_ = prove("C1")
        least = mp.sqrt(
            2 * rho_of(certificate)[1] * mp.mpf(certificate["witness"]["residual_upper"])
        )
        certificate["witness"]["sigma_lower"] = long(least * (1 + side * mp.mpf(1e-50)))
        assert fields(derived(put(certificate, "bounds.distance.upper", "1"), table)) == expected
    for side, expected in (1, []), (-1, ["hypotheses.distinct"]):
        certificate, table, *_ = prove("C1")
        rho = rho_of(certificate)[0]
        certificate["witness"]["separation_lower"] = long(2 * rho * (1 + side * mp.mpf(1e-50)))
        assert fields(found := derived(certificate, table)) == expected
    assert float(found[0].split()[-1]) == pytest.approx(float(2 * rho), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("case", "eta", "separation", "expected"),
    [
        ("Td", "0.5", "3", ["hypotheses.contraction"]),
        ("Td", "0.375", "1", ["hypotheses.distinct"]),
        ("Td", "0.375", "1.001", []),
        ("Oh", "0.25", "3", ["hypotheses.contraction"]),
        ("Oh", "0.249", "3", []),
    ],
)
def test_constants_are_rounded_up_and_ties_fail(case, eta, separation, expected, monkeypatch):
    """Each root is held as ¾, and so counts as 1. K is 1, or 1.5 + 2η with weights, and σ is 1."""
    certificate, table, *_ = prove(case)
    monkeypatch.setattr(des, "Reals", lambda _: SimpleNamespace(one=4, root_over_pi=lambda p, q: 3))
    certificate["witness"] |= {"sigma_lower": "1", "residual_upper": eta}
    certificate["witness"] |= {"least_weight_lower": "0.5", "greatest_weight_upper": "0.5"}
    certificate["witness"]["separation_lower"] = separation
    for bound in certificate["bounds"].values():
        bound["upper"] = "1"
    certificate |= {"certified_epsilon": None, "weights": "equal" if case == "Td" else "undecided"}
    assert fields(derived(certificate, table)) == expected


def test_ties_of_the_weights():
    def found(case, least, greatest, **changes):
        certificate, table, *_ = prove(case)
        put(certificate, "witness.least_weight_upper", "-0.25")
        stages = staged(certificate | {"certified_epsilon": None} | changes, table)
        stages.weights(F(least), F(greatest), F(1, 4))
        return fields(stages.claims.reasons)

    assert found("Oh", 0, 2, weights="positive") == ["weights"]
    assert found("Oh", -1, 0, weights="not_all_positive") == []
    assert found("Ci", "0.5", 2, certified_epsilon="0.5") == []


@pytest.mark.parametrize(("least", "greatest"), [("0.5", "1.25"), ("0.75", "2"), ("0.5", "0.6")])
def test_epsilon_covers_both_ends_of_the_weights(least, greatest):
    certificate, table, *_ = prove("Ci")
    certificate["witness"] |= {"least_weight_lower": least, "greatest_weight_upper": greatest}
    rho = rho_of(derive(certificate))[0]
    exact = max(1 - mp.mpf(least) + rho, 1 - 1 / (mp.mpf(greatest) + rho))
    for side, expected in (1, []), (-1, ["hypotheses.weights", "certified_epsilon"]):
        epsilon = long(exact + side * mp.mpf(1e-50))
        certificate["certified_epsilon"] = certificate["options"]["epsilon"] = epsilon
        assert fields(derived(certificate, table)) == expected
    put(certificate, "options.epsilon", "0.9")
    assert fields(derived(certificate | {"certified_epsilon": "1"}, table)) == ["certified_epsilon"]


@pytest.mark.parametrize(
    ("sign", "name", "side"), [("positive", "lower", 1), ("not_all_positive", "upper", -1)]
)
def test_a_sign_needs_a_weight_beyond_rho(sign, name, side):
    certificate, table, *_ = prove("Cs")
    certificate |= {"certified_epsilon": None, "weights": sign}
    certificate["witness"]["least_weight_lower"] = "0"
    rho = rho_of(certificate)[0]
    for more, expected in (1e-50, []), (-1e-50, ["weights"]):
        certificate["witness"][f"least_weight_{name}"] = long(side * rho * (1 + mp.mpf(more)))
        assert fields(found := derived(certificate, table)) == expected
    assert found[0].endswith("it should be 'undecided'")
    assert derived(certificate | {"weights": "undecided"}, table) == []


@pytest.mark.parametrize(
    ("case", "field", "value"),
    [
        ("C1", "verdict", "not_proved"),
        ("C1", "input.sha256", "0" * 64),
        ("C1", "input.weight_total", "4pi"),
        ("C1", "conventions", {}),
        ("C1", "degree", 0),
        ("C1", "degree", 4),
        ("C1", "weights", "positive"),
        ("C1", "weights_ignored", True),
        ("C1", "certified_epsilon", "-1e-99"),
        ("C1", "hypotheses.refinement", "undecided"),
        ("C1", "hypotheses.regular", ...),
        ("C1", "hypotheses.contraction", "assumed"),
        ("C1", "hypotheses.distinct", "false"),
        ("C1", "witness.residual_upper", "0"),
        ("C1", "symmetry.orbits", {"1": 6}),
        ("Ci", "hypotheses.weights", ...),
        ("Ci", "options.epsilon", "1"),
        ("Ci", "options.epsilon", "-0.5"),
        ("Cs", "input.weight_total", "4pi"),
        ("Cs", "weights", "equal"),
        ("Cs", "weights_ignored", True),
        ("S4", "weights_ignored", False),
    ],
)
def test_a_wrong_word_is_rejected(case, field, value):
    certificate, table, *_ = prove(case)
    assert blamed(restate(put(certificate, field, value)), table) == [field]


def test_other_faults_are_named():
    def with_field(case, name, value):
        certificate, table, *_ = prove(case)
        return reasons(put(certificate, name, value), table)

    assert fields(with_field("C1", "statement", "All is well.")) == ["statement"]
    assert fields(with_field("C1", "points", 8)) == ["points"]
    assert fields(with_field("Cs", "options.epsilon", ...)) == ["options.epsilon"]
    assert fields(with_field("C1", "witness.sigma_lower", "0")) == ["hypotheses.regular"]
    assert fields(with_field("C1", "witness.sigma_lower", "-0.1")) == ["hypotheses.regular"]
    for eta in "0", "-1e-9":
        (reason,) = with_field("C1", "witness.residual_upper", eta)
        assert reason == f"witness.residual_upper is '{eta}', but should be above 0"
    (reason,) = with_field("C1", "options.max_move", "1e-9")
    assert reason.startswith("hypotheses.refinement is 'proved', but is not confirmed")
    assert with_field("C1", "options.max_move", reason.split()[-1]) == []


@pytest.mark.parametrize(
    ("x", "written"),
    [
        *[("0.001221", "0.00123"), ("0.00012", "1.2e-4"), ("4e-21", "4e-21"), ("0", "0")],
        *[("0.0009991", "0.001"), ("0.000999", "9.99e-4"), ("1201", "1210"), ("0.50", "0.5")],
    ],
)
def test_distances_are_rounded_up_to_three_digits(x, written):
    assert des.three_digits(F(x)) == written


@pytest.mark.parametrize(
    ("case", "field", "value", "words"),
    [
        ("T", "symmetry.group", "Th", "should list 1 rows, not 2"),
        ("C3", "symmetry.group", "C4", "should list 4 rows, not 6"),
        ("Td", "symmetry.group", "O", "points is 4, but the witness's orbits have 1"),
        ("Oh", "witness_set.subgroups", ["b", "c ad"], "the witness's orbits have more"),
        ("Oh", "witness_set.subgroups", ["c ad", "b acd"], "no point of theirs belongs to row"),
        ("T", "symmetry.frame", ["1", "0", "0", "0"], "no point of theirs belongs to row"),
        ("T", "symmetry.frame", ["5000", "-2000", "3000", "7001"], "witness.shift_upper"),
        ("C1", "witness_set.equations", "1-7", "should list 8 rows, not 7"),
        ("C1", "witness_set.equations", "0-7", "0-7 is out of order, or names no equation"),
        ("C1", "witness_set.equations", "2-9", "2-9 is out of order"),
        ("C1", "witness_set.equations", "1-4,4-7", "4-7 is out of order"),
        ("C1", "witness_set.equations", "1-8,8-7", "8-7 is out of order"),
        ("C1", "witness_set.equations", "1-999999999", "1-999999999 is out of order"),
        ("T", "witness_set.equations", "1,2", "witness.sigma_lower"),
        ("T", "witness_set.view", ["1", "0", "0", "0"], "witness.sigma_lower"),
    ],
)
def test_a_wrong_witness_is_rejected(case, field, value, words):
    certificate, table, *_ = prove(case)
    assert words in reasons(restate(put(certificate, field, value)), table)[0]


def test_ranges_of_rows_are_read():
    certificate, table, *_ = prove("C1")
    assert reasons(put(certificate, "witness_set.equations", "1-3,4,5-5,6-8"), table) == []


@pytest.mark.parametrize("column", [2, 3, 4, 5])
def test_a_wrong_vector_or_weight_is_rejected(column):
    certificate, table, *_ = prove("C3")
    certificate["witness"] |= {"shift_upper": "1e-4", "weight_shift_upper": "1e-4"}
    certificate["witness"] |= {"separation_lower": "1e-3", "least_weight_upper": "9"}
    certificate["witness"] |= {"least_weight_lower": "0.01", "greatest_weight_upper": "9"}
    numbers = certificate["witness_set"]["orbits"][-1].split()
    numbers[column] = str(int(numbers[column]) + 20)
    certificate["witness_set"]["orbits"][-1] = " ".join(numbers)
    assert blamed(derive(certificate), table) == ["witness.residual_upper"]


def test_a_vector_that_cancels_is_rejected():
    mean, one = np.diag([0, 0, 1]).astype(object) << 40, 2**40
    assert des.adapted_basis(mean, np.array([one, 0, -(2**30) - 1], object), 40).tolist() == [
        [0, 0, -one]
    ]
    with pytest.raises(ArithmeticError, match="sums to nearly 0"):
        des.adapted_basis(mean, np.array([one, 0, 2**30 - 1], object), 40)


def test_points_that_repeat_are_rejected():
    """The stabiliser of a vertex is given as its half, and the table lists each vertex twice."""
    certificate, table, *_ = prove("Td")
    twice = des.Points([*table.rows, *table.rows])
    certificate["input"]["sha256"], certificate["points"] = digest(twice), 8
    certificate["witness_set"]["subgroups"], certificate["symmetry"]["orbits"] = ["b"], {"8": 1}
    (reason,) = reasons(restate(certificate), twice)
    assert "no point of theirs belongs to row 5," in reason


def test_a_degree_one_too_high_is_rejected():
    for case, t, rows, field in [
        ("Ih", 6, "", "witness_set.equations"),
        ("Ih", 6, "9", "hypotheses.regular"),
        ("C1", 3, "1-15", "hypotheses.regular"),
        ("C3h", 4, "1-4", "witness.residual_upper"),
    ]:
        certificate, table, *_ = prove(case)
        certificate["degree"], certificate["witness_set"]["equations"] = t, rows
        assert blamed(derive(certificate), table) == [field]


@pytest.mark.parametrize("row", [0, 1, 9])
def test_a_moved_input_is_rejected_under_its_own_hash(row):
    certificate, table, *_ = prove("T")
    rows = [list(x) for x in table.rows]
    rows[row][0] += F(1, 10**5)
    certificate["input"]["sha256"] = digest(moved := des.Points(rows))
    assert "witness.shift_upper" in blamed(certificate, moved)


def test_a_coarse_witness_is_rejected_at_a_low_precision(monkeypatch):
    precisions = []
    monkeypatch.setattr(des, "Basis", lambda r, t: precisions.append(r.bits) or ind.Basis(r, t))
    certificate, table, _, true = prove("Cs")
    (reason,) = reasons(derive(put(certificate, "witness.residual_upper", "1e-160")), table)
    assert reason.startswith("witness.residual_upper is '1e-160', but ‖f‖₂ is above ")
    assert float(reason.split()[-1]) == pytest.approx(true["residual_upper"], rel=1e-4, abs=0)
    assert precisions == [256]


def octahedron(eta):
    """An exact table, whose view leaves two points at the poles."""
    certificate = prove("Td")[0]
    table = des.Points([[F(s * (i == j)) for j in range(3)] for i in range(3) for s in (1, -1)])
    certificate |= {"degree": 3, "points": 6, "input": {"sha256": digest(table)}}
    certificate["symmetry"] = {"group": "Oh", "orbits": {"6": 1}, "frame": list("1000")}
    certificate["witness_set"] |= {"subgroups": ["c ad"], "orbits": ["5 0 0 0 0"]}
    certificate["witness_set"] |= {"decimals": 0, "view": list("1000")}
    certificate["witness"] |= {"residual_upper": eta, "shift_upper": eta, "separation_lower": "1.5"}
    certificate["bounds"]["distance"]["upper"] = f"{int(eta[0]) * 9}{eta[1:]}"
    return restate(certificate), table


@pytest.mark.parametrize("eta", ["1e-3", "1e-60", "1e-200"])
def test_the_precision_follows_the_claims(eta):
    assert reasons(*octahedron(eta)) == []


@pytest.mark.parametrize(
    ("least", "greatest", "sigma", "eta", "bits"),
    [
        ("-100", "3", "1e-3", "1e-60", 200 + 13 + 16),  # N·t·V is 14·5·100
        ("-1e-70", "100", "1e-3", "1e-60", 233 + 13 + 16),
        ("0", "0.25", "1e-3", "1e-60", 200 + 7 + 16),
        ("0.5", "100", "1e-3", "1e-12", 28 + 80),  # V²·N/σ is 1.4e8
    ],
)
def test_the_precision_is_its_formula(least, greatest, sigma, eta, bits):
    certificate, table, *_ = prove("Oh")
    certificate["witness"] |= {"least_weight_lower": least, "greatest_weight_upper": greatest}
    certificate["witness"] |= {"sigma_lower": sigma, "residual_upper": eta}
    certificate["witness"] |= {"shift_upper": "1e-4", "weight_shift_upper": "1e-4"}
    stages = staged(certificate, table, "theorem", "equations")
    assert (stages.reals.bits, stages.fine.bits) == (bits, bits + 64)


def test_the_least_design_is_confirmed():
    certificate, table = octahedron("1e-9")
    poles = des.Points(table.rows[4:])
    certificate |= {"degree": 1, "points": 2, "input": {"sha256": digest(poles)}}
    certificate["symmetry"] |= {"group": "D2", "orbits": {"2": 1}}
    certificate["witness_set"] |= {"subgroups": ["a"], "orbits": ["1 0 0 0 0"]}
    assert reasons(restate(certificate), poles) == []


def test_the_precision_has_a_limit():
    assert blamed(*octahedron("1e-1300")) == ["witness.shift_upper"]


@pytest.mark.parametrize(
    ("bits", "claim", "words"),
    [
        (513, "0.25", "is above 0.333333333333"),
        (513, "1/3", "should be at least 1"),
        (512, "0.25", "should be at least 1"),
    ],
)
def test_the_short_residual_rejects_only_what_it_refutes(bits, claim, words, monkeypatch):
    stages = staged(*prove("Td")[:2])
    stages.reals, stages.orbits = ind.Reals(bits), []
    stages.claims.numbers["witness.residual_upper"] = F(claim)
    monkeypatch.setattr(des, "residual", lambda basis, orbits: (F(1, 3), F(1)))
    stages.weyl_sums()
    assert stages.claims.reasons[0].endswith(words)


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("format_version", 1, "Run: capcover check --upgrade OLD -o NEW/"),
        ("format_version", 2, "format_version is 2, but a design needs 3"),
        ("format_version", 5, "this checker knows only 3, 4"),
        ("kind", "enclosure", "this checker knows only 'design'"),
        ("options.epsilon", 0, "options.epsilon is 0, but should be a decimal string"),
        ("options.max_move", None, "options.max_move is None, but should be a decimal"),
        ("certified_epsilon", 0, "certified_epsilon is 0, but should be a decimal"),
        ("witness.separation_lower", ..., "is missing, but a proved design needs it"),
        ("symmetry.frame", "1000", "should be of type list"),
        ("symmetry.frame", ["1", "0", "0"], "should be four numbers, not all 0"),
        ("symmetry.frame", ["0", "0", "-0", "0"], "should be four numbers, not all 0"),
        ("witness_set.view", [1, 0, 0, 0], "view has 1, which is not a whole number"),
        ("witness_set.view", ["9" * 81] * 4, "which is not a whole number"),
        ("witness_set", ..., "witness_set.equations is missing"),
        ("witness_set.equations", "1-8,", "has '', which is not a row or a range"),
        ("witness_set.decimals", 1201, "should be from 0 to 1200"),
        ("witness_set.decimals", -1, "should be from 0 to 1200"),
        ("witness_set.decimals", True, "should be of type int"),
        ("witness_set.subgroups", ["b"], "has 'b', which is not up to three products"),
        ("witness_set.subgroups", ["a a a a"], "which is not up to three products"),
        ("witness_set.subgroups", ["a" * 17], "which is not up to three products"),
        ("witness_set.subgroups", ["a10000"], "which is not up to three products"),
        ("witness_set.subgroups", [""] * 4097, "too many orbits or subgroups"),
        ("witness_set.orbits", ["1 0 0 0 0"] * 8, "too many orbits or subgroups"),
        ("witness_set.orbits", [], "has no orbits"),
        ("witness_set.orbits", ["1 0 0 0 0 0"], "a row, a subgroup and 3 corrections"),
        ("witness_set.orbits", ["1 0 0 0 " + "9" * 14], "corrections of up to 13 digits"),
        ("witness_set.orbits", ["0 0 0 0 0"], "whose row or subgroup does not exist"),
        ("witness_set.orbits", ["8 0 0 0 0"], "whose row or subgroup does not exist"),
        ("witness_set.orbits", ["7 1 0 0 0"], "whose row or subgroup does not exist"),
    ],
    ids=lambda value: f"{value!s:.30}",
)
def test_a_malformed_certificate_is_refused(field, value, words):
    certificate, table, *_ = prove("C1")
    with pytest.raises(ind.Refused, match=re.escape(words)):
        des.check(put(certificate, field, value), table)


def test_a_witness_may_reach_its_limits():
    certificate, table = octahedron("1e-9")
    certificate["witness_set"] |= {"decimals": 1200, "subgroups": ["c9999 ad " + "c" * 16] * 4096}
    assert (
        reasons(put(certificate, "witness_set.orbits", ["6 4095 0 0 -" + "9" * 1203]), table) == []
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_the_correction_of_a_weight_may_have_three_more_digits(sign):
    """The table's weights are off by nearly 10⁶, and the witness takes that back."""
    certificate, table, *_ = prove("Cs")
    more, lines = sign * 999_990, certificate["witness_set"]["orbits"]
    table = table._replace(weights=[w + F(more, len(table.rows)) for w in table.weights])
    for i, (start, _, cv) in enumerate(line.rpartition(" ") for line in lines):
        lines[i] = f"{start} {int(cv) - more * 10**10}"
        assert len(lines[i].split()[-1].lstrip("-")) == 10 + 6
    put(certificate, "input.sha256", digest(table))
    assert reasons(derive(put(certificate, "witness.weight_shift_upper", "999991")), table) == []
    put(certificate, "witness.weight_shift_upper", "999989")
    assert blamed(derive(certificate), table) == ["witness.weight_shift_upper"]


@pytest.mark.parametrize("lengths", [(1, 1, 1, 17), (14, 1, 1, 1), (1, 1, 14, 1), (1, 1, 1)])
def test_corrections_beyond_their_digits_are_refused(lengths):
    certificate, table, *_ = prove("Cs")
    put(certificate, "witness_set.orbits", ["1 0 " + " ".join("1" * n for n in lengths)])
    with pytest.raises(ind.Refused, match=r"up to 13 digits, and then the weight's of up to 16$"):
        des.check(certificate, table)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (des.Points([[0, 0]]), "there are 1 points"),
        (des.Points([[0, 0]] * (2**18 + 1)), "there are 262145 points"),
        (des.Points([[0, 0], [0, 0, 0]]), "point 2 is neither"),
        (des.Points([[0, 0], [1, 0, 0, 0]]), "point 2 is neither"),
        (des.Points([[2**30, 0], [0, -(2**30) - 1]]), "point 2 is neither"),
        (des.Points([[0, 0]] * 2, [2**30, -(2**30) - 1]), "the weight of point 2"),
        (des.Points([[0, 0]] * 2, [1]), "one weight for each point"),
        (des.Points([[0, 0]] * 2, [1, 1], "2pi"), "a total of 1 or 4pi"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(table, words):
    with pytest.raises(ind.Refused, match=words):
        des.check(prove("Td")[0], table)


def test_a_table_may_reach_its_limits(monkeypatch):
    monkeypatch.setattr(des, "MAX_POINTS", 2)
    table = des.Points([[0, 0, 1], [2**30, -(2**30)]], None, "only weights have a total")
    assert des.validate(table) is table


# Groups


GROUPS = "C1 Ci Cs C5 C1v C3v C2h C3h S4 S6 D1 D4 D2h D3h D1d D2d D3d T Td Th O Oh I Ih"


@pytest.mark.parametrize("name", GROUPS.split())
def test_groups_and_their_invariants(name):
    group, true = (
        des.Group(ind.Reals(60), name),
        subgroup(name, "a b c d"[: 2 * len(generators(name))]),
    )
    elements = group.elements.astype(float) / 2**60
    assert len(elements) == len(true)
    assert abs(elements[:, None] - true).max(axis=(2, 3)).min(axis=0).max() < 1e-12
    for letter, matrix in zip("abcd", generators(name), strict=False):
        assert np.allclose(elements[group.step(letter)], elements @ matrix)
    sign = np.linalg.det(true)
    angles = np.arccos(np.clip((sign * true.trace(axis1=1, axis2=2) - 1) / 2, -1, 1))
    characters = [
        sign**n * np.cos(np.outer(angles, range(-n, n + 1))).sum(axis=1) for n in range(32)
    ]
    counts = np.rint(np.cumsum(np.mean(characters, axis=1)))
    assert [group.invariants(t) for t in range(32)] == counts.tolist()


def test_words_are_read_from_left_to_right_and_cosets_are_left_ones():
    group, (a, b, c) = des.Group(ind.Reals(60), "I"), generators("I")
    elements = group.elements.astype(float) / 2**60
    assert np.allclose(elements[group.step("c13b0ab2")[0]], c @ c @ c @ a @ b @ b)
    mean, chosen = (x.astype(float) / 2**60 for x in group.cosets("b abca"))
    assert np.allclose(mean, subgroup("I", "b abca").mean(axis=0))
    assert len(distinct(chosen @ direction(mean @ [1, 2, 3] + 1))) == len(chosen) == 10
    _, chosen = group.cosets("b")
    assert len(distinct(chosen.astype(float) / 2**60 @ [1, 1, 1])) == 20


def test_the_finest_turn_is_told_from_the_identity():
    assert len(des.Group(ind.Reals(60), "C1024").elements) == 1024


@pytest.mark.parametrize("name", ["Cn", "C0", "C1025", "S3", "S4h", "C2d", "D2v", "Od", "c2", ""])
def test_what_names_no_group_is_refused(name):
    with pytest.raises(ind.Refused, match="names no group"):
        des.Group(ind.Reals(60), name)


@pytest.mark.parametrize(("q", "words"), [(4, "more than 4"), (6, "fewer than 6")])
def test_the_order_is_checked_against_the_name(q, words, monkeypatch):
    turns = des.describe(ind.Reals(60), "C5")[0]
    monkeypatch.setattr(des, "describe", lambda reals, name: (turns, 1, q, [0, q]))
    with pytest.raises(ArithmeticError, match=words):
        des.Group(ind.Reals(60), "C5")


# Arithmetic


def matrix(rows, columns, bits, seed=0):
    draw = random.Random(seed).randrange
    numbers = [[draw(-(2**bits), 2**bits) for _ in range(columns)] for _ in range(rows)]
    return np.array(numbers, object)


@pytest.mark.parametrize("a_bits", [3, 31, 200])
@pytest.mark.parametrize("b_bits", [3, 31, 42, 46, 200])
def test_products_of_digits(a_bits, b_bits):
    a, b = matrix(4, 7, a_bits), matrix(7, 5, b_bits, 1)
    a[0], b[:, 0] = -(2**a_bits), -(2**b_bits)
    by_b = des.Multiplier(b)
    assert (len(by_b.factors) == 1) is (b_bits <= 42) and by_b.width >= 7
    assert (by_b.times(a, 0) == a @ b).all()
    for drop in 1, 50, max(0, a_bits + b_bits - 61), a_bits + b_bits - 5, 999:
        assert abs((by_b.times(a, drop).astype(object) << drop) - a @ b).max() < 11 << drop


def test_products_at_the_limits_of_64_bits():
    def product(a, b, drop=0):
        return des.Multiplier(np.array([b]).T).times(np.array([a]), drop).item()

    assert product([1] * 4, [2**62] * 4) == 2**64
    assert product([2**30] * 8, [2**31] * 8) == 2**64
    assert product([3, 1], [2**54, -(2**54)]) == 2**55
    assert [product([-1], [1], drop) for drop in (63, 64)] == [-1, 0]
    assert [len(des.Multiplier(np.array([[x]])).factors) for x in (2**46 - 1, 2**46)] == [1, 2]


def test_too_many_digits_are_refused():
    assert len(des.Multiplier(np.array([[2 ** (26 * 1024) - 1]], object)).factors) == 1024
    with pytest.raises(ArithmeticError, match="does not fit in 64 bits"):
        des.Multiplier(np.array([[2 ** (26 * 1024)]], object))


@pytest.mark.parametrize(("bits", "kind"), [(4, np.int64), (56, np.int64), (90, object)])
def test_products_of_entries(bits, kind):
    a, b = matrix(9, 9, bits + 2), matrix(9, 9, bits + 2, 1)
    found = des.times(a.astype(kind), b.astype(kind), bits).astype(object)
    assert abs((found << bits) - a * b).max() < 2 << bits


@pytest.mark.parametrize("bits", [2, 21, 40, 99])
def test_norms_are_rounded_up(bits):
    for a in matrix(3, 50, bits), np.array([[-(2**bits) - 1, 1]], object):
        least = isqrt((a * a).sum()) + 1
        assert least <= des.norm_upper(a) <= least + (least >> 17)


def test_directions_and_rotations():
    assert des.unit([F(3, 7), F(-4, 7), 0], 10).tolist() == [614, -819, 0]
    assert abs(des.rotation(VIEW, 30).astype(float) - turn(VIEW) * 2**30).max() <= 1
    assert [des.bits_of(x) for x in (0, F(1, 2), 3, F(7, 2))] == [0, 1, 2, 3]
    assert [des.integers(x) for x in (2**62 - 1, 2**62)] == [np.int64, object]


# Error terms


def held(x, bits):
    return np.frompyfunc(round, 1, 1)(np.ldexp(x, bits))


def scattered(bits, free=True, weight=-2.7):
    """No rule: orbits with no, one and two tangents, at the poles too."""
    orbits = [("a b", [0, 0, 1], 0.4), ("b", [3, 0, -1], weight), ("", [1, 2, 3], 1.3)]
    orbits += [("a b", [0, 0, -1], 0.4), ("", [0, 0, -1], 0.9), ("", [0, 0, 1], 0.9)]
    truth = Truth("C3v", 5, free, [(words, np.array(x), v) for words, x, v in orbits], (1, 0, 0, 0))
    found = []
    for u, (words, _, v) in enumerate(truth.orbits):
        g = representatives("C3v", words)
        tangents = [g @ e for i, e, _ in truth.moves if i == u and e is not None]
        found.append(
            des.Orbit(held(truth.lists[u], bits), held(tangents, bits), round(v * 2**bits))
        )
    return truth, found


def rows_of(basis):
    numbers = {pair: i for i, pair in enumerate(zip(basis.order, basis.degree, strict=True))}
    return np.array([numbers[m + s * (basis.t + 1), n] for m, s, n in labels(basis.t)])


@pytest.mark.parametrize(("bits", "free"), [(2, True), (24, False), (40, True), (70, True)])
def test_the_jacobian_is_held_to_its_bits(bits, free, monkeypatch):
    monkeypatch.setattr(des, "BLOCK", 13)
    (truth, orbits), basis = scattered(120, free), ind.Basis(ind.Reals(120), 5)
    found = des.jacobian(basis, orbits, rows_of(basis), free, bits).T
    assert abs(found.astype(float) / 2**bits - truth.b).max() <= max(2**-bits, 1e-13)
    assert found.dtype == (np.int64 if bits < 50 else object)


def test_the_jacobian_is_right_in_every_order():
    """With the threefold symmetry of `scattered`, only the orders 0 and 3 are left."""
    truth = Truth("C1", 6, True, [("", np.array([2, -3, 6]), -1.5)], (1, 0, 0, 0))
    tangents = [[e] for _, e, _ in truth.moves[:2]]
    orbit = des.Orbit(held(truth.points, 80), held(tangents, 80), -3 << 79)
    basis = ind.Basis(ind.Reals(80), 6)
    found = des.jacobian(basis, [orbit], rows_of(basis), True, 40).T
    assert abs(found / 2**40 - truth.b).max() <= 2**-40


def test_the_jacobian_sizes_its_integers_by_its_largest_series(monkeypatch):
    """Only cos θ is left in the first row, and 20·(sin θ − sin 2θ) in the second. Their degree is
    0, so D is 1, and the derivative's coefficients sum to 60 in size."""
    (_, orbits), basis = scattered(80), ind.Basis(ind.Reals(80), 5)
    basis.c[:2], basis.degree[:2] = 0, 0
    basis.c[0, 1], basis.c[1, 7], basis.c[1, 8] = 1 << 80, 20 << 80, -20 << 80
    errors, bounds, room = (spy(monkeypatch, x) for x in ("entry_error", "integers", "bits_of"))
    des.jacobian(basis, orbits, np.arange(2), True, 10)
    n, v, size = 6, 3, 60 + 2
    assert errors == [(n, 5, size, v)] and room[-1] == (16 * v * size * 6**2,)
    assert bounds[:2] == [(16 * n * v * size << 26,), (4 * n * v * size << 10,)]


def test_blocks_hold_whole_orbits(monkeypatch):
    orbits = [des.Orbit([0] * n, [], 0) for n in (1, 3, 2, 3, 1)]
    for block, lengths in (2, [1] * 5), (7, [2, 2, 1]):
        monkeypatch.setattr(des, "BLOCK", block)
        assert [len(part) for part in des.blocks(orbits)] == lengths


def test_tables_on_the_axes():
    points = np.array([[-5, 0, 0], [0, -5, 0], [0, 0, -5]], object)
    theta, phi = des.tables([des.Orbit(points, [], 0)], 3, 1)
    assert theta[:, [1, 3]].tolist() == [[0, 8], [0, 8], [-8, 0]]
    assert phi[:, [1, 3]].tolist() == [[-8, 0], [0, -8], [8, 0]]


def test_the_jacobian_has_the_guard_bits_of_its_error(monkeypatch):
    """The error is too large a bound for containment to see its terms."""
    (_, orbits), basis, seen, tables = scattered(80), ind.Basis(ind.Reals(80), 5), [], des.tables
    assert des.entry_error(2, 3, 5, 7) == 2 * 2 * 7 * (11 * 5 + 3 + 25)
    monkeypatch.setattr(des, "tables", lambda o, b, t: seen.append(b) or tables(o, b, t))
    monkeypatch.setattr(des, "entry_error", lambda *arguments: seen.append(arguments) or 2**9)
    for bits in 10, 11, 57:
        des.jacobian(basis, orbits, rows_of(basis), True, bits)
    assert seen[::2] == [(6, 5, 2, 3)] * 3 and seen[1::2] == [22, 22, 68]
    with pytest.raises(ArithmeticError, match="the precision is too low"):
        des.jacobian(basis, orbits, rows_of(basis), True, 58)


@pytest.mark.parametrize("bits", [8, 14, 20, 40])
def test_the_residual_is_enclosed(bits, monkeypatch):
    monkeypatch.setattr(des, "BLOCK", 5)
    truth, orbits = scattered(bits)
    lower, upper = des.residual(ind.Basis(ind.Reals(bits), 5), orbits)
    assert 0 <= lower < np.linalg.norm(truth.f) < upper < lower + F(2**15, 2**bits)


def test_the_error_terms_hold_for_the_heaviest_correction():
    """The 40 bits of the second case fit in 64-bit integers only if the weights are small."""
    (truth, orbits), basis = scattered(140, weight=-999_999.7), ind.Basis(ind.Reals(140), 5)
    for bits in 4, 40:
        found = des.jacobian(basis, orbits, rows_of(basis), True, bits).T
        assert abs(found.astype(float) / 2**bits - truth.b).max() <= max(2**-bits, 1e-7)
    lower, upper = des.residual(ind.Basis(ind.Reals(20), 5), scattered(20, weight=-999_999.7)[1])
    assert 0.99 * upper < lower < np.linalg.norm(truth.f) < upper


def test_the_residual_has_its_error_terms(monkeypatch):
    assert des.weyl_error(2, 3, 5, 7) == 2 * 6 * (7 * 12 + 16)
    seen, weyl = [], np.array([0, 9, -50, 3], object)
    monkeypatch.setattr(des, "weyl_error", lambda *arguments: seen.append(arguments) or 7)
    basis = ind.Basis(ind.Reals(8), 1)
    basis.collect, basis.size = lambda c, moments: weyl << 8, F(9, 2)
    basis.reals.root_over_pi = lambda p, q: -10
    lower, upper = isqrt(3**2 + 2 + 43**2 // 2), isqrt(17**2 + 128 + 57**2 // 2 + 50 + 4) + 1
    assert des.residual(basis, scattered(8)[1]) == (F(lower, 256), F(upper, 256))
    assert seen == [(23, 1, 5, 3)]
    weyl[:] = -9, 0, 2, 2  # unless the quotients are rounded up, they sum to less than 13²
    assert des.residual(basis, scattered(8)[1])[1] == F(13 + 1, 256)


def arc(chord, bits):
    return int(mp.nint(2 * mp.asin(mp.mpf(chord) / 2 ** (bits + 1)) * 2**bits))


def test_distances_allow_for_rounding():
    reals, one = ind.Reals(30), 2**30
    x = np.array([[one, 0, 0], [0, one, 0], [0, 0, one]], object)
    assert des.shift_upper(reals, x, x + np.c_[[0, 3, 2]]) == F(5 + 1 + 4 + 1, one)
    assert des.shift_upper(reals, x, -x) == F(arc(2 * one, 30) + 1, one)

    def separation(*lists):
        return des.separation_lower(reals, [des.Orbit(np.array(x, object), [], 0) for x in lists])

    assert separation(x) == F(arc(isqrt(2 * one**2) - 4, 30) - 1, one)
    assert separation(x[:2], x[2:], x[2:]) == F(-1, one)
    # To 28 bits, the second point seems the nearer one.
    near = [[one, 2, 2], [one, 4005, 2], [one, 1, 4001], [one, 2, -3996]]
    assert separation([[one, 1, 1], [one, 1, -398], [one, 1, 398], [one, 286, 282]]) == F(392, one)
    assert separation(near) == F(3998 - 5, one)
    assert separation([[1] * 3, [402] * 3, [-402] * 3]) == F(isqrt(3 * 401**2) - 5, one)


def test_weights_allow_for_rounding(monkeypatch):
    stages = staged(*prove("Oh")[:2], "theorem", "equations", "counts", "build")
    one, claims = stages.reals.one, stages.claims
    stages.orbits = [o._replace(weight=w) for o, w in zip(stages.orbits, (-50, 70), strict=True)]
    stages.given.weights[:] = 20 << 64
    monkeypatch.setattr(des, "shift_upper", lambda *_: claims.numbers["options.max_move"])
    lower, upper = spy(monkeypatch, "lower", claims), spy(monkeypatch, "upper", claims)
    stages.geometry()
    found = {name.removeprefix("witness."): x * one for name, x in lower + upper}
    assert (found["least_weight_lower"], found["least_weight_upper"]) == (-51, -49)
    assert (found["greatest_weight_upper"], found["weight_shift_upper"]) == (71, 72)
    assert "hypotheses.refinement" not in fields(claims.reasons)


def conditioned(m, k, least, bits):
    """A matrix with the singular values 1, …, 1 and `least`, held to `bits` bits."""
    mirrors = []
    for n, seed in (m, 0), (k, 1):
        u = matrix(n, 1, 9, seed)
        mirrors.append(np.identity(n, object) - u @ u.T * F(2, (u * u).sum()))
    b = mirrors[0] * np.array([1] * (m - 1) + [least]) @ mirrors[1][:m]
    return np.frompyfunc(round, 1, 1)(b * 2**bits)


@pytest.mark.parametrize(("m", "k", "lost"), [(1, 1, 3), (7, 9, 10), (8, 8, 55), (5, 6, 300)])
def test_the_least_singular_value_is_found_at_any_condition(m, k, lost, monkeypatch):
    monkeypatch.setattr(des, "BLOCK", 3)
    least, bits = F(1, 2**lost), lost + 12
    assert 0.85 < des.sigma_lower(conditioned(m, k, least, bits), bits, ind.SILENT) / least < 1


def test_a_singular_matrix_gives_no_bound():
    phrases = []
    assert des.sigma_lower(conditioned(3, 3, 0, 44), 44, phrases.append) == 0
    assert phrases == ["proposing a factorisation"]
    assert des.sigma_lower(conditioned(3, 3, 0, 45), 45, phrases.append) <= 0
    assert "multiplying by the proposed factor" in phrases
    for b in np.zeros((3, 4), object), conditioned(3, 4, 0, 40), conditioned(3, 4, 0, 99):
        assert des.sigma_lower(b, ind.peak(b).bit_length() or 9, ind.SILENT) <= 0


def test_the_bound_on_sigma_is_the_formula_for_any_proposal(monkeypatch):
    """B = I, and P = diag(1 + d, 1, 1). So ‖W·Wᵀ − I‖_F is 2d + d², and √9 is rounded up to 4."""
    b = np.identity(3, object) << 20

    def bound(d):
        def proposal(w, w_bits, bits):
            return np.diag([int((1 + d * (bits != 60)) * 2**bits), 2**bits, 2**bits]).astype(object)

        monkeypatch.setattr(des, "approx_orthonormaliser", proposal)
        return des.sigma_lower(b, 20, ind.SILENT)

    for d in F(1, 16), F(-1, 8):
        beta = abs(2 * d + d * d) + F(2, 4**9)
        norm = F(isqrt(int(((1 + d) ** 2 + 2) * 4**16)) + 1, 2**16)
        assert bound(d) == (1 - F(54, 100) * beta - F(8, 2**9)) / norm - F(4, 2**20)
    assert bound(F(1, 8)) == bound(F(-1)) == bound(F(2**70)) == 0


def test_a_proposal_is_made_for_integers_beyond_doubles():
    assert 0.85 < 8 * des.sigma_lower(conditioned(2, 3, F(1, 8), 1100), 1100, ind.SILENT) < 1


def test_a_proposal_raises_the_pivots_that_doubles_lose():
    for first, least in (-(2**60), 2**8), (4, 1), (2**300, 2**248):
        w = np.array([[first, 0], [0, 0]], object)
        p = des.approx_orthonormaliser(w, least.bit_length() - 1, 55)
        assert p.dtype == np.int64
        assert abs(p).tolist() == [[2**55 * least // abs(first), 0], [0, 2**55]]


def test_a_proposal_is_never_cut_to_64_bits():
    for sign in 1, -1:
        w = np.array([[1, 0], [sign * 2**20, 1]], object)
        p = des.approx_orthonormaliser(w, 0, 50)
        assert np.allclose(abs(p @ w).astype(float) / 2**50, np.eye(2))


@pytest.mark.parametrize(
    ("size", "bits", "p_bits", "w_bits", "tries"), [(2**20, 4, 28, 15, 2), (1, 50, 16, 50, 4)]
)
def test_w_has_four_bits_to_spare_for_its_product(size, bits, p_bits, w_bits, tries, monkeypatch):
    """The product errs by 11 units, which those bits bring below one. Here `root` is 17."""
    b, seen = np.identity(16, object) * size << bits, []
    products = spy(monkeypatch, "multiply")
    monkeypatch.setattr(des, "gram_defect", lambda w, short: seen.append(short) or F(251, 1000))
    assert des.sigma_lower(b, bits, ind.SILENT) == 0
    assert seen == [5 + 6] * tries and products[0][2] == p_bits + bits - w_bits
    assert abs(products[0][0][0, 0]) * size == 2**p_bits
    monkeypatch.setattr(des, "gram_defect", lambda w, short: F(1, 4))
    assert des.sigma_lower(b, bits, ind.SILENT) > 0


@pytest.mark.parametrize(("sigma", "bits"), [(F(1), 16), (F(11, 2**30), 33)])
def test_the_bits_of_the_jacobian_follow_the_claim(sigma, bits, monkeypatch):
    """B has 8 rows and 14 columns, and √112 is rounded up to 11."""
    stages = staged(*prove("C1")[:2], "theorem", "equations", "counts", "build", "weyl_sums")
    stages.claims.numbers["witness.sigma_lower"], seen = sigma, []
    monkeypatch.setattr(des, "sigma_lower", lambda b, bits, _: seen.append(bits) or F(-1))
    stages.singular_value()
    assert seen == [bits] and stages.claims.reasons[0].endswith("should be at most 0")


# The files and their command


def test_memory_grows_with_the_matrix_and_the_digits():
    certificate = prove("C1")[0]
    assert 2**26 < des.memory(certificate) < 2**27
    certificate |= {"degree": 100, "points": 5103}
    certificate["witness_set"]["orbits"] *= 729
    assert 5 * 2**30 < (plain := des.memory(certificate)) < 7 * 2**30
    assert 1.4 < des.memory(put(copy.deepcopy(certificate), "options.epsilon", None)) / plain < 1.5
    assert des.memory(put(certificate, "witness.residual_upper", "1e-999")) > plain + 2**30
    assert des.memory(put(certificate, "witness.sigma_lower", "1e-9")) > 9 * plain
    assert des.memory(put(certificate, "witness_set", ...)) == 0


@pytest.mark.parametrize(("t", "n", "orbits"), [(1, 2, 1), (2, 7, 7), (1023, 2**18, 5)])
def test_memory_is_its_formula(t, n, orbits):
    certificate = put(prove("Td")[0], "witness_set.orbits", [""] * orbits)
    certificate |= {"degree": t, "points": n}
    for eta, sigma, number, entry in ("1e-9", "1e-6", 68, 8), ("1e-9999", text(2**-20), 664, 664):
        certificate["witness"] |= {"residual_upper": eta, "sigma_lower": sigma}
        matrices = 7 * entry * 2 * orbits * min(2 * orbits, (t + 1) ** 2)
        harmonics = (t + 1) ** 3 * (64 + number) + (30 * n + 20 * t * min(n, 1000)) * number
        assert des.memory(certificate) == 2**26 + matrices + harmonics


def test_memory_is_zero_for_what_is_malformed():
    nested = reduce(lambda inner, _: [inner], range(10**4), [])
    for certificate in None, 7, "", [], {}, {1: 2}, {"format": nested}:
        assert des.memory(certificate) == 0
    wrong = {
        "format_version": [2, 5],
        "kind": ["enclosure"],
        "degree": [0, -3, 4, 10**400, 2.0],
        "points": [0, -7, 6, 2**18 + 1, 10**400],
        "witness": [],
        "witness.residual_upper": ["0", "-1", "1e99999", 1e-9],
        "witness.sigma_lower": ["0", "-1", "nan"],
        "witness_set.orbits": [7],
    }
    for field, values in wrong.items():
        for value in ..., None, True, "x", [], {}, *values:
            assert des.memory(put(prove("C1")[0], field, value)) == 0, (field, value)


def test_the_file_stands_alone():
    nodes = list(ast.walk(ast.parse(Path(des.__file__).read_text(encoding="utf-8"))))
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {"." * n.level + n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    assert names - sys.stdlib_module_names == {"numpy", "collections.abc", ".independent"}
    assert not any(isinstance(node, ast.Assert) for node in nodes)


def write(path, table):
    names, rows = "x y z" if len(table.rows[0]) == 3 else "theta phi", table.rows
    if table.weights:
        names += f" w_{table.total}"
        rows = [[*row, w] for row, w in zip(rows, table.weights, strict=True)]
    lines = (" ".join(f"{float(x):.8f}" for x in row) for row in rows)
    path.write_text(f"# a remark\n# {names}\n" + "\n".join(lines))
    return str(path)


def saved(folder, *arguments, **options):
    certificate, table, refined, _ = prove(*arguments, **options)
    (folder / "proof.json").write_text(json.dumps(certificate))
    if refined:
        write(folder / "fine.txt", refined)
    return str(folder / "proof.json"), write(folder / "table.txt", table)


def test_the_command_reads_tables_and_finds_the_refined_one(tmp_path, capsys):
    assert ind.main(saved(tmp_path, "S4", angles=True)) == 0
    assert "accepted\n  An exact spherical 3-design with 12" in capsys.readouterr().out
    assert ind.main([*saved(tmp_path, "C1"), "fine.txt"]) == 2
    assert "names no refined table, so leave out fine.txt" in capsys.readouterr().err
    paths = saved(tmp_path, "C4v", refine=True)
    assert ind.main(["--strict", *paths]) == 0
    elsewhere = (tmp_path / "fine.txt").rename(tmp_path / "other.txt")
    assert ind.main([*paths, str(elsewhere)]) == 0
    assert ind.main(paths) == 2
    assert capsys.readouterr().err.startswith(f"error: {tmp_path / 'fine.txt'}: ")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "there are 0 points"),
        ("0 0 1", "the last comment above line 1 is not a layout"),
        ("# x y z w_rel\n0 0 1 1", "the last comment above line 2 is not a layout"),
        ("# x y z\n0 0 1\n# theta phi w_1\n0 0 1", "the last comment above line 4"),
        ("# x y z w_1\n0 0 1", "line 2 is not 4 decimals"),
        ("# theta phi\n0 1/3", "line 2 is not 2 decimals"),
        ("# x y z w_1\n0 0 1 1\n0 0 0 1", "point 2 is neither"),
    ],
)
def test_a_bad_table_is_named(content, words):
    with pytest.raises(ind.Refused, match=words):
        des.parse(content)


def test_copied_out_the_two_files_run_without_capcover(tmp_path):
    paths, script = saved(tmp_path, "Td"), shutil.copy(ind.__file__, tmp_path)
    (tmp_path / "decimal.py").write_text("raise SystemExit('imported a neighbour')")

    def run(*arguments):
        done = subprocess.run([sys.executable, *arguments], capture_output=True)
        return done.returncode, (done.stdout + done.stderr).decode(errors="replace")

    status, said = run("-I", script, *paths)
    assert status == 2 and "copy independent_design.py into" in said
    sibling = shutil.copy(des.__file__, tmp_path)
    status, said = run(script, *paths)
    assert status == 0 and "proof.json: accepted" in said
    assert run("-I", sibling) == (1, f"Run independent.py, with this file beside it.{os.linesep}")


def test_the_prover_and_the_checker_read_the_manual_alike(run):
    rule = Path(__file__).parents[2] / "rules/t010-eps0.1-n42.orbits.gz"
    assert run("convert", rule, "-o", "rule.txt").exit_code == 0
    options = ["--digits", 40, "--refined", "fine.txt", "-o", "proof.json"]
    assert run("prove", "rule.txt", *options).exit_code == 0
    assert ind.main(["--strict", "proof.json", "rule.txt"]) == 0
