"""The keys `witness_set` and `witness_weights`, to and from JSON (docs/witness.md)."""

import itertools
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from capcover.rigorous.exact import rational
from capcover.rigorous.groups import Group, point_group
from capcover.theorems.facts import WitnessOrbit, WitnessSet, WitnessWeights

LETTERS = "abcd"
"""The names of a group's generators."""


def write_witness(witness: WitnessSet, group_name: str) -> dict[str, object]:
    group = point_group(group_name)
    subgroups = sorted({orbit.subgroup for orbit in witness.orbits})
    numbers = {subgroup: number for number, subgroup in enumerate(subgroups)}
    return {
        "decimals": witness.decimals,
        "subgroups": [" ".join(_word(group, h) for h in subgroup) for subgroup in subgroups],
        "orbits": [
            " ".join(map(str, (row + 1, numbers[subgroup], *correction)))
            for row, subgroup, correction in witness.orbits
        ],
        "view": list(map(str, witness.view)),
        "equations": _ranges(witness.equations),
    }


def read_witness(document: Mapping[str, Any]) -> WitnessSet:
    """The document must follow the schema. ValueError says what else is wrong with its witness."""
    stored, group = document["witness_set"], point_group(document["symmetry"]["group"])
    if len(stored["orbits"]) > document["points"]:
        raise ValueError("it has more orbits than there are points")

    # Off the poles an orbit has a tenth of the group's order or more. Each subgroup costs time.
    if len(stored["subgroups"]) > 10 * document["points"] // len(group) + 2:
        raise ValueError("it lists more subgroups than its orbits can have")

    @cache
    def subgroup(number: int) -> tuple[int, ...]:
        if number >= len(stored["subgroups"]):
            raise ValueError(f"an orbit names the subgroup {number}, which is not listed")
        return tuple(_element(group, word) for word in stored["subgroups"][number].split())

    lines = (map(int, line.split()) for line in stored["orbits"])
    orbits = [WitnessOrbit(row - 1, subgroup(number), tuple(rest)) for row, number, *rest in lines]
    w, x, y, z = map(int, stored["view"])
    equations = _numbers(stored["equations"], (document["degree"] + 1) ** 2)
    return WitnessSet(stored["decimals"], tuple(orbits), (w, x, y, z), equations)


def write_weights(witness: WitnessWeights) -> list[str]:
    """Each with all its decimals, so that their number can be read back."""
    places = witness.decimals
    parts = ((v < 0, *divmod(int(abs(v) * 10**places), 10**places)) for v in witness.values)
    return [f"{'-' * sign}{whole}.{fraction:0{places}}" for sign, whole, fraction in parts]


def read_weights(listed: Sequence[str]) -> WitnessWeights:
    """The list must follow the schema."""
    decimals = max(len(weight.partition(".")[2]) for weight in listed)
    return WitnessWeights(decimals, tuple(map(rational, listed)))


def _word(group: Group[Any], element: int) -> str:
    runs = ((LETTERS[k], len(list(run))) for k, run in itertools.groupby(group.word(element)))
    return "".join(letter if power == 1 else f"{letter}{power}" for letter, power in runs)


def _element(group: Group[Any], word: str) -> int:
    factors = []
    for letter, power in re.findall("([a-d])([0-9]*)", word):
        if LETTERS.index(letter) >= len(group.generators):
            raise ValueError(f"the group {group.name} has no generator {letter}")
        factors += [LETTERS.index(letter)] * (int(power or 1) % len(group))
    return group.product(factors)


def _ranges(numbers: Sequence[int]) -> str:
    parts = []
    for _, pairs in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in pairs)
        parts.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ",".join(parts)


def _numbers(text: str, limit: int) -> tuple[int, ...]:
    numbers: list[int] = []
    for part in text.split(",") if text else ():
        first, _, last = part.partition("-")
        if not (numbers[-1] if numbers else -1) < int(first) <= int(last or first) < limit:
            raise ValueError(f"its equations must be in ascending order, and below {limit}")
        numbers += range(int(first), int(last or first) + 1)
    return tuple(numbers)
