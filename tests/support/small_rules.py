"""Small rules with exact symmetry, and a way to spell them in C."""

import itertools

import numpy as np

AXES = np.vstack([np.eye(3), -np.eye(3)])
CORNERS = np.array(list(itertools.product((1, -1), repeat=3))) / np.sqrt(3)
EDGES = np.array([x for x in itertools.product((0, 1, -1), repeat=3) if x.count(0) == 1]) / 2**0.5

P14, W14 = np.vstack([AXES, CORNERS]), np.repeat([1 / 15, 3 / 40], [6, 8])
"""Lebedev's rule of degree 5."""
P26, W26 = np.vstack([AXES, EDGES, CORNERS]), np.repeat([1 / 21, 4 / 105, 9 / 280], [6, 12, 8])
"""Lebedev's rule of degree 7."""
TURN = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]


def c_arrays(**arrays):
    def declaration(name, array):
        if array.ndim == 1:
            return f"const double {name}[] = {{{', '.join(map(repr, array.tolist()))}}};\n"
        rows = ",\n".join(f"{{{', '.join(map(repr, row))}}}" for row in array.tolist())
        return f"const double {name}[][{array.shape[1]}] = {{\n{rows}\n}};\n"

    return "".join(itertools.starmap(declaration, arrays.items()))
