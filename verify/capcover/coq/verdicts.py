"""What Coq is asked, and what it answers."""

from dataclasses import dataclass
from typing import Literal

Theorem = Literal["rule", "existence"]
"""`every_choice_is_a_rule` and `some_choice_is_a_design`, of Claim.v."""
Tier = Literal["kernel", "extracted"]
"""Who runs the checker: Coq's kernel, or the same checker as an OCaml program."""


@dataclass(frozen=True)
class CoqQuestion:
    tier: Tier
    theorems: tuple[Theorem, ...]
    """In order. Existence is asked for only after the rule, on which it rests."""
    epsilon: str | None
    """The decimal that is demanded, or None for about the least that can be proved."""
    jobs: int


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

    @property
    def proved(self) -> bool:
        return self.refusal is None
