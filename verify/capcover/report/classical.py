"""Rules that need no download: Lebedev's, from SciPy, and Gauss's product grids."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from flint import arb, fmpq

from capcover.formats.write.output import make_folder
from capcover.formats.write.points import write_points
from capcover.rigorous.exact import precision
from capcover.rigorous.floats import Doubles

LEBEDEV_ORDERS = (*range(3, 32, 2), *range(35, 132, 6))
GAUSS_DEGREES = range(1, 64, 2)


def lebedev(order: int) -> Doubles:
    from scipy.integrate import lebedev_rule

    x, w = lebedev_rule(order)
    return np.column_stack([x.T, w])


def gauss(degree: int) -> Doubles:
    """Gauss–Legendre heights times equal longitudes. Arb gives the same doubles everywhere."""
    rings, rows = (degree + 1) // 2, []
    with precision():
        for k in range(rings):
            z, weight = arb.legendre_p_root(rings, k, weight=True)
            radius = (1 - z * z).sqrt()
            for j in range(2 * rings):
                sin, cos = arb.sin_cos_pi_fmpq(fmpq(j, rings))
                rows.append([radius * cos, radius * sin, z, weight * arb.pi() / rings])
    return np.array([[float(x) for x in row] for row in rows])


def write_inputs(folder: Path) -> Iterator[Path]:
    """Write the tables, and yield the folder of each family."""
    for make, degrees in ((lebedev, LEBEDEV_ORDERS), (gauss, GAUSS_DEGREES)):
        family = make_folder(folder / make.__name__)
        for degree in degrees:
            table = make(degree)
            write_points(table, family / f"{family.name}_{degree:03}_{len(table)}.npy")
        yield family
