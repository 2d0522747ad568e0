"""What Coq is asked, and what it answers."""

from dataclasses import dataclass, field
from typing import Literal

from capcover.rigorous.exact import Point

Theorem = Literal["rule", "existence"]
"""`every_choice_is_a_rule` and `some_choice_is_a_design`, of Claim.v."""
Tier = Literal["kernel", "extracted"]
"""Who runs the checker: Coq's kernel, or the same checker as an OCaml program."""
WORKER_BYTES = 12
"""For each entry of the matrix. OCaml's collector makes each worker end up with a copy of it."""


@dataclass(frozen=True)
class FormalRequest:
    tier: Tier
    theorems: tuple[Theorem, ...]
    """In order. Existence is asked for only after the rule, on which it rests."""
    epsilon: str | None
    """The decimal that is demanded, or None for about the least that can be proved."""
    jobs: int

    def memory(self, points: int, matrices: int = 1) -> int:
        """About the peak bytes, with so many square matrices that have a row for each point."""
        per_entry = 500 if self.tier == "kernel" else 30 + WORKER_BYTES * (self.jobs - 1)
        return matrices * per_entry * points**2 + 600 * 2**20


@dataclass(frozen=True)
class Shortcut:
    """What Existence/LongitudeChecker.v needs, to prove existence from the rule's own check."""

    reached: str
    """An ε that this check has accepted."""
    start: tuple[Point, ...] = field(repr=False)
    """Points in the rectangles that are very near a design."""


@dataclass(frozen=True)
class Verdict:
    """The answer for one theorem."""

    theorem: Theorem
    refusal: str | None
    """None if it is proved. Otherwise a `failure` of Checker/Outcome.v, or "Epsilon"."""
    epsilon: str | None = None
    """The ε of a rule that is proved."""
    figure: str | None = None
    """The least ε that can be proved, after "Epsilon". The row's sum, after "Too_wide"."""
    cpu_seconds: float = 0.0
    resumed_rows: int = 0
    """How many rows were taken from the journal of an earlier run."""
    is_kept: bool = False
    """Whether it was only read from the record of an earlier run."""
    reached: str | None = None
    """About the least ε that the check of a rule accepts, whichever was demanded."""
    shortcut: Shortcut | None = None
    """How existence was proved, unless it took the large product of ExistenceChecker.v."""

    @property
    def proved(self) -> bool:
        return self.refusal is None
