"""The finite subgroups of O(3) in exact arithmetic, and how many harmonics each keeps (Lemma 22).

A group is made from its name in Schoenflies's notation, with the generators of docs/groups.md.
Certificates name those generators by their places, so neither they nor their order may change.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import Any, Generic, Protocol, Self, TypeVar

from flint import arb, arb_mat, fmpq, fmpq_mat

from capcover.rigorous.exact import precision

MAX_TURNS = 1024
"""The largest order of a main axis."""

Flip = tuple[int, int, int]
"""The diagonal of a matrix that only changes signs of x, y and z."""


class Element(Protocol):
    def __matmul__(self, other: Self) -> Self: ...

    def matrix(self) -> arb_mat:
        """Enclose the matrix, at Arb's current precision."""


E = TypeVar("E", bound=Element)
T = TypeVar("T")


@dataclass(frozen=True)
class Axial:
    """The map φ → mirror·φ + 2π·turn, z → flip·z."""

    turn: fmpq
    mirror: int = 1
    flip: int = 1

    def __matmul__(self, other: "Axial") -> "Axial":
        turn = self.turn + self.mirror * other.turn
        return Axial(turn - turn.floor(), self.mirror * other.mirror, self.flip * other.flip)

    def matrix(self) -> arb_mat:
        sin, cos = arb.sin_cos_pi_fmpq(2 * self.turn)
        rows = [[cos, -self.mirror * sin, 0], [sin, self.mirror * cos, 0], [0, 0, self.flip]]
        return arb_mat(rows)


@dataclass(frozen=True)
class Polyhedral:
    """The matrix A + √5·B, with the entries of A and B by rows."""

    a: tuple[fmpq | int, ...]
    b: tuple[fmpq | int, ...]

    def __matmul__(self, other: "Polyhedral") -> "Polyhedral":
        a, b, c, d = (fmpq_mat(3, 3, part) for part in (self.a, self.b, other.a, other.b))
        return Polyhedral(tuple((a * c + 5 * b * d).entries()), tuple((a * d + b * c).entries()))

    def matrix(self) -> arb_mat:
        return arb_mat(3, 3, self.a) + arb_mat(3, 3, self.b) * arb(5).sqrt()


class Group(Generic[E]):
    """All products of the generators. Element 0 is the identity, and the order is fixed."""

    def __init__(self, name: str, identity: E, generators: Sequence[E]) -> None:
        self.name = name
        self.generators = generators
        self.elements = _products(identity, generators, lambda g, h: g @ h)
        self._index = {g: i for i, g in enumerate(self.elements)}
        self._compose = lru_cache(maxsize=2**14)(self._index_of_product)

    def __len__(self) -> int:
        return len(self.elements)

    def _index_of_product(self, i: int, j: int) -> int:
        return self._index[self.elements[i] @ self.elements[j]]

    def subgroup(self, generators: Iterable[int]) -> list[int]:
        """The subgroup that these elements generate."""
        return _products(0, list(generators), self._compose)

    def few_generators(self, generators: Iterable[int]) -> tuple[int, ...]:
        """Those of these elements that the ones before them do not generate."""
        kept, span = list[int](), {0}
        for i in generators:
            if i not in span:
                kept.append(i)
                span = set(self.subgroup(kept))
        return tuple(kept)

    def product(self, word: Iterable[int]) -> int:
        """The element that is the product of the generators with these numbers."""
        return reduce(lambda i, k: self._times[i][k], word, 0)

    def word(self, element: int) -> list[int]:
        """The numbers of generators whose product is this element."""
        word = []
        while element:
            element, k = next(
                (i, row.index(element)) for i, row in enumerate(self._times) if element in row
            )
            word.append(k)
        return word[::-1]

    @cached_property
    def _times(self) -> list[list[int]]:
        """For each element, its product with each generator."""
        return [[self._index[g @ h] for h in self.generators] for g in self.elements]

    def cosets(self, generators: Iterable[int]) -> list[int]:
        """One g from each left coset gH of the subgroup H that these elements generate."""
        return [g for g, _ in self.double_cosets((), generators)]

    def double_cosets(self, left: Iterable[int], right: Iterable[int]) -> list[tuple[int, int]]:
        """The first g of each set K·g·H, and the number of cosets of H in that set.

        K and H are the subgroups that `left` and `right` generate.
        """
        outer, inner = self.subgroup(left), self.subgroup(right)
        chosen, covered = [], set[int]()
        for g in range(len(self)):
            if g not in covered:
                members = {self._compose(self._compose(k, g), h) for k in outer for h in inner}
                chosen.append((g, len(members) // len(inner)))
                covered |= members
        return chosen

    def flips(self) -> dict[int, Flip]:
        """Elements that are diagonal matrices. Balls are equal only if both are exact."""
        found = {}
        for i, g in enumerate(self.matrices()):
            x, y, z = (1 if g[k, k] > 0 else -1 for k in range(3))
            if g == arb_mat([[x, 0, 0], [0, y, 0], [0, 0, z]]):
                found[i] = x, y, z
        return found

    def matrices(self) -> list[arb_mat]:
        return [g.matrix() for g in self.elements]

    def invariants(self, degree: int) -> list[int]:
        """For ℓ = 0…degree, the dimension of the invariant harmonics: the mean character."""
        totals = [arb(0)] * (degree + 1)
        with precision(64 + 2 * degree):
            for g in self.matrices():
                det = g.det()
                twice_cos = det * g.trace() - 1
                # χ_ℓ = det^ℓ·sin((ℓ + ½)α)/sin ½α obeys Chebyshev's recurrence.
                before, character = -det, arb(1)
                for ell in range(degree + 1):
                    totals[ell] += character
                    before, character = character, det * twice_cos * character - before
            return [int((total / len(self)).unique_fmpz()) for total in totals]


def _products(identity: T, generators: Sequence[T], times: Callable[[T, T], T]) -> list[T]:
    """A finite set that holds the identity and is closed under the generators is their group."""
    found, seen = [identity], {identity}
    for g in found:
        for product in (times(g, h) for h in generators):
            if product not in seen:
                seen.add(product)
                found.append(product)
    return found


def _exact(a: Sequence[int], b: Sequence[int] = (0,) * 9, scale: int = 1) -> Polyhedral:
    return Polyhedral(tuple(fmpq(x, scale) for x in a), tuple(fmpq(x, scale) for x in b))


_T = [_exact([1, 0, 0, 0, -1, 0, 0, 0, -1]), _exact([0, 0, 1, 1, 0, 0, 0, 1, 0])]
_POLYHEDRAL = {
    "T": _T,
    "Td": [*_T, _exact([0, 1, 0, 1, 0, 0, 0, 0, 1])],
    "O": [*_T, _exact([0, -1, 0, 1, 0, 0, 0, 0, 1])],
    "I": [*_T, _exact([2, -1, -1, 1, -1, -2, -1, 2, 1], [0, -1, 1, 1, 1, 0, 1, 0, 1], 4)],
}
_POLYHEDRAL |= {f"{x}h": [*_POLYHEDRAL[x], _exact([-1, 0, 0, 0, -1, 0, 0, 0, -1])] for x in "TOI"}
_AXIAL = re.compile(r"(C)([1-9][0-9]{0,3})([vh]?)|(D)([1-9][0-9]{0,3})([hd]?)|(S)([1-9][0-9]{0,3})")


@lru_cache(maxsize=32)
def point_group(name: str) -> Group[Any]:
    """The group with a name such as C1, Ci, Cs, C3v, S6, D5d, Td or Ih. Others raise ValueError."""
    if name in _POLYHEDRAL:
        return Group(name, _exact([1, 0, 0, 0, 1, 0, 0, 0, 1]), _POLYHEDRAL[name])
    match = _AXIAL.fullmatch({"Ci": "S2", "Cs": "C1h"}.get(name, name))
    family, digits, *suffix = filter(None, match.groups()) if match else ("", "0")
    n, kind, zero = int(digits), family + "".join(suffix), fmpq(0)
    if not (0 < n <= MAX_TURNS and (kind != "S" or n % 2 == 0)):
        raise ValueError("no finite subgroup of O(3) has this name")
    turn = Axial(fmpq(1 % n, n))
    level_mirror, half_turn = Axial(zero, 1, -1), Axial(zero, -1, -1)
    generators = {
        "C": [turn],
        "Cv": [turn, Axial(zero, -1)],
        "Ch": [turn, level_mirror],
        "S": [turn @ level_mirror],
        "D": [turn, half_turn],
        "Dh": [turn, half_turn, level_mirror],
        "Dd": [Axial(fmpq(1, 2 * n), 1, -1), half_turn],
    }
    return Group(name, Axial(zero), generators[kind])
