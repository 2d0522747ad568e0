"""The witness as JSON, and the generators that it names."""

import numpy as np
import pytest
from flint import fmpq

from capcover.approx.symmetry import matrices
from capcover.certificates.witness import read_weights, read_witness, write_weights, write_witness
from capcover.rigorous.groups import point_group
from capcover.theorems.facts import WitnessOrbit, WitnessSet, WitnessWeights
from support.symmetric import NAMES

STORED = {
    "decimals": 21,
    "subgroups": ["", "c a2b"],
    "orbits": ["1 1 0 0 0 -4113", "7 0 81342 -60911 2210 977"],
    "view": ["851", "637", "-511", "270"],
    "equations": "0,4,6-8",
}


def read(group="D5h", **changes):
    document = {"degree": 2, "points": 2, "symmetry": {"group": group}}
    return read_witness(document | {"witness_set": STORED | changes})


def test_it_is_read_and_written_as_specified():
    witness = read()
    assert (witness.decimals, witness.view) == (21, (851, 637, -511, 270))
    assert witness.equations == (0, 4, 6, 7, 8) and read(equations="").equations == ()
    assert witness.orbits[1] == WitnessOrbit(6, (), (81342, -60911, 2210, 977))
    assert write_witness(witness, "D5h") == STORED


def turn(angle, flip=1):
    return [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, flip]]


G = (1 + 5**0.5) / 2
Z, HALF, LEVEL = turn(2 * np.pi / 5), np.diag([1, -1, -1]), np.diag([1, 1, -1])
T = [HALF, [[0, 0, 1], [1, 0, 0], [0, 1, 0]]]
F = np.array([[1, -G, 1 / G], [G, 1 / G, -1], [1 / G, 1, G]]) / 2
GENERATORS = {  # docs/groups.md
    "C5": [Z],
    "C5v": [Z, np.diag([1, -1, 1])],
    "C5h": [Z, LEVEL],
    "Cs": [np.eye(3), LEVEL],
    "Ci": [-np.eye(3)],
    "S6": [turn(np.pi / 3, -1)],
    "D5": [Z, HALF],
    "D5h": [Z, HALF, LEVEL],
    "D5d": [turn(np.pi / 5, -1), HALF],
    "Td": [*T, [[0, 1, 0], [1, 0, 0], [0, 0, 1]]],
    "Th": [*T, -np.eye(3)],
    "Oh": [*T, turn(np.pi / 2), -np.eye(3)],
    "Ih": [*T, F, -np.eye(3)],
}


@pytest.mark.parametrize("name", GENERATORS)
def test_a_word_is_the_product_of_the_manuals_generators(name):
    generators = dict(zip("abcd", map(np.array, GENERATORS[name]), strict=False))
    last, first = generators[letter := max(generators)], generators["a"]
    words = {**generators, f"{letter}a7": last @ np.linalg.matrix_power(first, 7)}
    for word, matrix in words.items():
        (element,) = read(name, subgroups=["", word]).orbits[0].subgroup
        assert np.allclose(matrices(name)[element], matrix)


@pytest.mark.parametrize("name", [*NAMES, "D64d"])
def test_every_element_has_a_short_word(name):
    for element in range(1, len(point_group(name))):
        witness = WitnessSet(0, (WitnessOrbit(0, (element,), (0, 0, 0)),), (1, 0, 0, 0), ())
        stored = write_witness(witness, name)
        assert read(name, **stored) == witness and len(stored["subgroups"][0]) <= 16


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"orbits": ["1 0 0 0 0"] * 3}, "more orbits than there are points"),
        ({"orbits": ["1 2 0 0 0"]}, "the subgroup 2, which is not listed"),
        ({"subgroups": ["", "ad"]}, "D5h has no generator d"),
        ({"subgroups": [""] * 4}, "more subgroups than"),
        ({"equations": "0,9"}, "below 9"),
        ({"equations": "0-9999999"}, "below 9"),
        ({"equations": "1-3,3"}, "ascending"),
        ({"equations": "3-1"}, "ascending"),
    ],
)
def test_what_the_schema_cannot_refuse(changes, reason):
    with pytest.raises(ValueError, match=reason):
        read(**changes)


def test_more_points_may_have_more_subgroups():
    document = {"degree": 2, "points": 6, "symmetry": {"group": "D5h"}}
    assert read_witness(document | {"witness_set": STORED | {"subgroups": [""] * 5}}).orbits


def test_the_weights_are_listed_with_all_their_decimals():
    witness = WitnessWeights(3, (fmpq(1), fmpq(-1, 20), fmpq(-2501, 200), fmpq(0)))
    assert write_weights(witness) == ["1.000", "-0.050", "-12.505", "0.000"]
    assert read_weights(write_weights(witness)) == witness
    assert read_weights(["1.5", "0.125"]).decimals == 3
