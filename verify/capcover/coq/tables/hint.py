"""The hint for a table: its equations, their precisions, and a rule that is fine enough.

The estimates follow the error terms that Tables/Hint.v lists, with a margin.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.linalg

from capcover.coq.tables.equations import Equations
from capcover.coq.tables.inverse import BITS_WITHIN_COQ, MAX_EXCESS, RightInverse, Words
from capcover.coq.tables.orbits import Numbers, SymmetricRule, Unknown, integers
from capcover.coq.tables.probes import choose_probes
from capcover.coq.tables.problem import WORKING_BITS, TableProblem
from capcover.progress import Progress
from capcover.rigorous.exact import precision, rational

LIMB_BITS, MAX_LIMBS = 27, 16
BITS_FOR_A_FILE = 112
"""Sums to so many bits make the points of a design right to the 22 decimals of its file."""
MAX_NEWTON_STEPS, MAX_JACOBIANS = 30, 3
MAX_DRIFT = 0.01
"""The inverse is found again if refining may have changed its product with the Jacobian by more."""
MAX_EQUATIONS_TO_LIST = 150
ROWS_IN_A_LINE = 20
_FAMILIES = ("Cn", "Cnv", "Cnh", "Sn", "Dn", "Dnh", "Dnd", "T", "Td", "Th", "O", "Oh", "I", "Ih")


class Precisions(NamedTuple):
    fine_limbs: int
    coarse_limbs: int
    radius_bits: int


@dataclass(frozen=True)
class Hint:
    lines: list[list[int]]
    """As `read_hint` takes them."""
    words: Words
    inverse: RightInverse | None
    """None if Coq is to find it, with `approx_columns`."""

    def text(self) -> str:
        return "".join(" ".join(map(str, line)) + "\n" for line in self.lines)


def propose(problem: TableProblem, within_coq: bool, seed: int, progress: Progress) -> Hint:
    """With `within_coq`, Coq is left to invert the Jacobian if its words seem long enough for that.

    Another `seed` gives other probes.
    """
    with precision(WORKING_BITS):
        equations = _equations(problem, seed, progress)
        rule, count = equations.rule, len(equations.degrees())
        if not (count and rule.unknowns):
            inverse = RightInverse.in_doubles(np.zeros((count, 0)))
            precisions, words = _precisions(problem, equations, inverse), inverse.words()
            return Hint(_lines(problem, equations, [], precisions, words), words, None)

        for _ in range(MAX_JACOBIANS - 1):
            hint, drift = _with_one_jacobian(problem, equations, within_coq, progress)
            if drift < MAX_DRIFT:
                return hint
            del hint  # its inverse may fill much of the memory
        return _with_one_jacobian(problem, equations, within_coq, progress)[0]


def _with_one_jacobian(
    problem: TableProblem, equations: Equations, within_coq: bool, progress: Progress
) -> tuple[Hint, float]:
    """Refine the rule. The number bounds how much that has spoilt the inverse."""
    progress("inverting the Jacobian approximately")
    jacobian, unknowns = equations.jacobian(in_balls=False), equations.rule.unknowns
    used = inverse = RightInverse.of(equations, jacobian)
    if square := _square_part(jacobian) if within_coq else None:
        unknowns, used = [unknowns[k] for k in square[0]], square[1]
    precisions = _precisions(problem, equations, used)
    moved = _refine(equations, inverse, LIMB_BITS * precisions.fine_limbs, progress)
    words = used.in_one_word(BITS_WITHIN_COQ) if square else used.words()
    lines = _lines(problem, equations, unknowns, precisions, words)
    drift = moved * problem.degree**2 * len(jacobian) * used.sums.max()
    return Hint(lines, words, None if square else inverse), drift


def refined_centres(problem: TableProblem, progress: Progress) -> Numbers:
    """The first point of each orbit of the start, after Newton's method has refined it."""
    with precision(WORKING_BITS):
        equations = _equations(problem, 0, progress)
        progress("inverting the Jacobian approximately")
        inverse = RightInverse.of(equations, equations.jacobian(in_balls=False))
        _refine(equations, inverse, BITS_FOR_A_FILE, progress)
        return equations.rule.centres


def _equations(problem: TableProblem, seed: int, progress: Progress) -> Equations:
    progress("choosing the equations")
    rule, invariants = SymmetricRule(problem.start), problem.start.group.invariants(problem.degree)
    probes = choose_probes(rule.elements.astype(float), invariants, seed)
    return Equations(rule, problem.degree, probes)


def _square_part(jacobian: Numbers) -> tuple[list[int], RightInverse] | None:
    """As many unknowns as equations, and their inverse, if Coq should be able to find that."""
    _, order = scipy.linalg.qr(jacobian, mode="r", pivoting=True)
    chosen = sorted(order[: len(jacobian)].tolist())
    inverse = RightInverse.in_doubles(jacobian[:, chosen])
    # Coq's elimination loses a few bits more. That is risked only to save a long list of columns.
    allowed = MAX_EXCESS if len(jacobian) > MAX_EQUATIONS_TO_LIST else MAX_EXCESS / 16
    fits = inverse.sums.all() and inverse.excess(BITS_WITHIN_COQ) < allowed
    return (chosen, inverse) if fits else None


def _precisions(problem: TableProblem, equations: Equations, inverse: RightInverse) -> Precisions:
    span, size = problem.degree + 4, len(problem.table)
    count, order = max(1, len(inverse.sums)), len(equations.rule.elements)
    growth = 32 * count * order * inverse.sums.max(initial=1)
    coarse = math.ceil(math.log2(257 * span**2 * growth) / LIMB_BITS)
    radius = math.ceil(math.log2(max(8 * span**3 * growth, 1 / _room(problem, equations))))
    residual = 16 * count * 257 * size * span * inverse.peaks.max(initial=1)
    fine = math.ceil((math.log2(residual) + radius) / LIMB_BITS)
    if len(problem.table.rows[0]) == 2:  # sines and cosines keep only two thirds of the bits
        fine = max(fine, math.ceil((radius + 12) / 18) - 1)
    fine = min(max(fine, coarse, 2), MAX_LIMBS)
    return Precisions(fine, min(max(coarse, 2), fine), radius)


def _room(problem: TableProblem, equations: Equations) -> float:
    """A radius of the box that takes no more than its share of the distance or of the change."""
    room = min(float(rational(problem.distance)), 1e-10) / 15
    if equations.rule.is_weighted:
        size, rule = len(problem.table), equations.rule
        mean = abs(float(rule.weights.astype(float) @ rule.sizes)) / size
        change = 1e-10 if problem.weights is None else float(rational(problem.weights.change))
        relative = min(change * size / (4 * math.pi), 1e-10)
        room = min(room, relative * mean**2 / (6 * equations.weight_speed))
    return max(room * problem.box_share, 2.0**-400)


def _refine(equations: Equations, inverse: RightInverse, bits: int, progress: Progress) -> float:
    """Newton's method with one Jacobian, until the errors are below those of the checker's sums.

    The result bounds the change of each unknown.
    """
    degrees = np.array(equations.degrees())
    enough = 256 * len(degrees) * int(equations.rule.sizes.sum()) * (equations.degree + 4) / 2**bits
    before, moved = math.inf, 0.0
    for step in range(1, MAX_NEWTON_STEPS + 1):
        progress(f"refining the witness to {bits} bits: step {step}")
        if step > 1 and _estimated_errors(equations, bits) < enough:
            break
        errors = equations.errors(bits + 16)
        size = float(np.abs(errors.astype(float)).sum())
        if not enough < size < before:
            break
        residuals = errors / (degrees + equations.weight_speed).astype(object)
        change = -inverse.solve(residuals)
        equations.rule.move(change, equations.weight_speed)
        before, moved = size, moved + float(np.abs(change.astype(float)).max())
    return moved


def _estimated_errors(equations: Equations, bits: int) -> float:
    """The sum of their sizes, judged by the probe that has the most equations."""
    probe = max(equations.probes, key=lambda probe: len(probe.degrees))
    errors = replace(equations, probes=[probe]).errors(bits + 16)
    return 2 * len(equations.probes) * float(np.abs(errors.astype(float)).sum())


def _lines(
    problem: TableProblem,
    equations: Equations,
    unknowns: Sequence[Unknown],
    precisions: Precisions,
    words: Words,
) -> list[list[int]]:
    rule, bits = equations.rule, LIMB_BITS * precisions.fine_limbs
    weight_bits = bits if rule.is_weighted else 0
    speed_and_unit = (equations.weight_speed, 2**weight_bits)
    lines = [[0, *_family(rule.name), *rule.frame, *precisions, *speed_and_unit, *words]]
    for subgroup, steps, _ in rule.patterns:
        lines.append([1, len(subgroup) - 1, *subgroup[1:], *(k for step in steps for k in step)])

    weights, centres = integers(rule.weights, weight_bits), integers(rule.centres, bits)
    reweighed = {unknown.orbit for unknown in unknowns if unknown.tangent is None}
    orbits = [
        [2, int(pattern), weights[k], int(k in reweighed), *centres[k]]
        for k, pattern in enumerate(rule.pattern_numbers)
    ]
    for orbit, tangent in unknowns:
        orbits[orbit] += tangent or ()
    lines += orbits
    lines += [[3, *axis, sum(1 << n for n in degrees)] for axis, degrees in equations.probes]
    rows = rule.rows_in(problem.table)
    if rows != list(range(len(rows))):
        lines += [[4, *rows[k : k + ROWS_IN_A_LINE]] for k in range(0, len(rows), ROWS_IN_A_LINE)]
    return lines


def _family(name: str) -> tuple[int, int]:
    """The number of the group's family, and the n of its name."""
    name = {"Ci": "S2", "Cs": "C1h"}.get(name, name)
    return _FAMILIES.index(re.sub("[0-9]+", "n", name)), int(re.sub("[^0-9]", "", name) or 0)
