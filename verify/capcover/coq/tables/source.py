"""Result.v for a table, and the files that the extracted checker reads. Only numbers enter them."""

from collections.abc import Iterable, Sequence

from capcover.coq.extracted import exactly
from capcover.coq.source import CLOSED_HEADING, GROUP, NUMBER, fraction, numeral
from capcover.coq.tables.files import TABLE, WEIGHTS
from capcover.coq.tables.hint import Hint
from capcover.coq.tables.problem import TableProblem

PART = 200
"""A long list is written in parts of this length, since Coq reads a list by recursion."""

IMPORTS = """\
From Coq Require Import Reals QArith List Sint63.
From Capcover Require Import Claim TableClaim Tables.TableChecker.
Import ListNotations.
Local Open Scope Q_scope.
"""
_MASSES = {"1": ("1", "One"), "4pi": ("Rmult 4 PI", "Four_pi")}
"""As a real number, and as the checker names it. The audit allows no star in data."""


def result(problem: TableProblem, hint: Hint) -> str:
    parts = [
        "(** Written by capcover formal. TableClaim.v says what is claimed, and `make` checks it.\n"
        f"    The hash of the table is {problem.table.sha256}. *)\n",
        *_definitions(problem, hint),
        f"Lemma solution : solved {problem.degree} hint.\n"
        + _proof("equations_checker_is_sound _ _ columns"),
    ]
    for name, statement in problem.statements().items():
        soundness = "design_checker_is_sound _ _ _ _ _ solution"
        if statement.startswith("rule_near"):
            soundness = f"rule_checker_is_sound _ _ _ {_mass(problem)[1]} _ _ _ solution"
        parts += [
            f"Theorem {name} : {statement}.\n{_proof(soundness)}",
            f"Print Assumptions {name}.\n",
        ]
    return "\n".join(parts)


def small_statement(first: int, last: int) -> str:
    return (
        f"forall t, ({first} <= t <= {last})%nat -> "
        "exists n, (20 * n <= 11 * (t + 1) ^ 2)%nat /\\ design_exists t n"
    )


def closed_theorem(first: int, last: int, designs: Sequence[tuple[int, Hint]]) -> str:
    """`designs` has the degree and the hint of each. They stand in the order of their degrees."""
    parts = [
        f"{CLOSED_HEADING} {first}-{last} --small --closed. The theorem is at the end.\n"
        "    The hints only serve its proof, so nobody needs to read them. *)\n",
        IMPORTS + "From Capcover Require Import Tables.Ranges.\n",
        "Definition columns listed s :=\n"
        "  match listed with [] => approx_columns s | _ => listed end.\n",
        f"Lemma up_to_{first - 1} : small_designs_exist {first} {first - 1}.\n"
        "Proof. apply empty_range. Qed.\n",
    ]
    reached = first - 1
    for degree, hint in designs:
        parts += [
            f"Definition hint_{degree} := read_words ({hint_lines(hint)}).\n",
            f"Definition listed_{degree} : list column := {listed_columns(hint)}.\n",
            f"Lemma solution_{degree} : solved {degree} hint_{degree}.\n"
            + _proof(f"equations_checker_is_sound _ _ (columns listed_{degree})"),
        ]
        parts += [
            f"Lemma up_to_{t} : small_designs_exist {first} {t}.\n"
            + _proof(f"one_more_degree _ _ _ _ up_to_{t - 1} solution_{degree}")
            for t in range(reached + 1, min(degree, last) + 1)
        ]
        reached = degree
    parts += [
        f"Theorem designs_exist : {small_statement(first, last)}.\n"
        f"Proof. exact up_to_{last}. Qed.\n",
        "Print Assumptions designs_exist.\n",
    ]
    return "\n".join(parts)


def examination(problem: TableProblem, hint: Hint) -> str:
    """A file that prints the checkers' objections, and proves nothing."""
    t = problem.degree
    terms = [f"examine_equations {t} hint columns"]
    if problem.epsilon is not None:
        terms.append(f"examine_design {t} epsilon distance table hint")
    if problem.weights is not None:
        terms.append(f"examine_rule {t} distance change {_mass(problem)[1]} table weights hint")
    return "\n".join([*_definitions(problem, hint), *(f"Eval vm_compute in {x}.\n" for x in terms)])


def data_files(problem: TableProblem) -> dict[str, str]:
    """The table and the weights, for the extracted checker."""
    files = {TABLE: "".join(" ".join(map(exactly, row)) + "\n" for row in problem.table.rows)}
    if problem.weights is not None:
        files[WEIGHTS] = "".join(f"{exactly(weight)}\n" for weight in problem.weights.values)
    return files


def _definitions(problem: TableProblem, hint: Hint) -> list[str]:
    kind = "Cartesian" if len(problem.table.rows[0]) == 3 else "Angles"
    rows = [" ".join([kind, *map(numeral, row)]) for row in problem.table.rows]
    parts = [IMPORTS, NUMBER, f"Definition table : list place := {_long_list(rows)}.\n"]
    parts.append(f"Definition distance : Q := {fraction(problem.distance)}.\n")
    if problem.epsilon is not None:
        parts.append(f"Definition epsilon : Q := {fraction(problem.epsilon)}.\n")
    if (weights := problem.weights) is not None:
        values = [f"exactly {numeral(value)}" for value in weights.values]
        parts += [
            "Definition exactly (weight : Q) : Q := weight.\n",
            f"Definition weights : list Q := {_long_list(values)}.\n",
            f"Definition change : Q := {fraction(weights.change)}.\n",
            f"Definition mass : R := ({_mass(problem)[0]})%R.\n",
        ]
    return [
        *parts,
        "(** The next three only serve the proofs, so nobody needs to read them. *)\n"
        f"Definition hint := read_words ({hint_lines(hint)}).\n",
        f"Definition listed : list column := {listed_columns(hint)}.\n",
        "Definition columns s := match listed with [] => approx_columns s | _ => listed end.\n",
    ]


def hint_lines(hint: Hint) -> str:
    return _long_list([_list(_list(_words(a)) for a in line) for line in hint.lines])


def listed_columns(hint: Hint) -> str:
    columns = [] if hint.inverse is None else hint.inverse.layered(hint.words)
    return _long_list([_list(_list(layer.tolist()) for layer in layers) for layers in columns])


def _words(value: int) -> list[int]:
    """The digits in the base 10^18, the highest first. Each has the sign of the number."""
    high, low = divmod(abs(value), 10**GROUP)
    digits = [*(_words(high) if high else []), low]
    return digits if value >= 0 else [-digit for digit in digits]


def _list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def _long_list(items: Sequence[str]) -> str:
    parts = (";\n  ".join(items[k : k + PART]) for k in range(0, len(items), PART))
    return "concat [[\n  " + "\n]; [\n  ".join(parts) + "\n]]%sint63"


def _mass(problem: TableProblem) -> tuple[str, str]:
    return _MASSES["1" if problem.weights is None else problem.weights.mass]


def _proof(soundness: str) -> str:
    return f"Proof.\n  apply ({soundness}).\n  vm_cast_no_check (eq_refl true).\nQed.\n"
