"""Sets with a known symmetry."""

import numpy as np
from flint import fmpq
from scipy.integrate import lebedev_rule
from scipy.spatial.transform import Rotation

import capcover
from capcover.approx.symmetry import matrices
from capcover.rigorous.groups import point_group
from capcover.rigorous.orbits import Seed, orbits_of

VIEW = (7, -3, 2, 5)
GENERIC = [[fmpq(x) for x in row] for row in ([3, -5, 7], [1, 2, 4], [-6, 1, 2])]
NAMES = "C1 Ci Cs C2 C5 C2v C3v C2h C3h S4 S6 D2 D3 D2h D5h D2d D3d T Td Th O Oh I Ih".split()  # noqa: SIM905


def sample_orbits(name, weighted, view=VIEW):
    """A free orbit, and one for each of the first few elements that fix a point."""
    seeds = [Seed((), GENERIC, fmpq(-7, 3) if weighted else None)]
    for i, g in list(enumerate(matrices(name)))[1:4]:
        if size := 3 - np.linalg.matrix_rank(g - np.eye(3), tol=1e-9):
            seeds.append(Seed((i,), GENERIC[:size], fmpq(i, 5) if weighted else None))
    return orbits_of(point_group(name), seeds, view)


def scrambled(table, seed=0):
    """In another orientation and order. A fourth column stays with its row."""
    rng, table = np.random.default_rng(seed), np.array(table, float)
    table[:, :3] = Rotation.from_quat(rng.normal(size=4)).apply(table[:, :3])
    return rng.permutation(table)


def design(name, degree=2):
    """The images of a design without symmetry: a design with just this symmetry."""
    base = scrambled(capcover.export(degree).xyz, 1)
    return np.vstack([base @ g.T for g in matrices(name)])


def orbit(name, point):
    images = matrices(name) @ point / np.linalg.norm(point)
    return images[np.unique(images.round(9) + 0.0, axis=0, return_index=True)[1]]


TETRAHEDRON, OCTAHEDRON = orbit("T", [1, 1, 1]), orbit("O", [0, 0, 1])
ICOSAHEDRON = min((orbit("I", [0, 1, g]) for g in (1.618033988749895, 0.6180339887498949)), key=len)


def lebedev(order):
    x, w = lebedev_rule(order)
    return np.column_stack([x.T, w])


def gauss(rings, longitudes):
    z, w = np.polynomial.legendre.leggauss(rings)
    ring = np.exp(2j * np.pi * np.arange(longitudes) / longitudes)
    xy = np.outer(np.sqrt(1 - z * z), ring).ravel()
    heights, weights = np.repeat([z, 2 * np.pi * w / longitudes], longitudes, axis=1)
    return np.column_stack([xy.real, xy.imag, heights, weights])
