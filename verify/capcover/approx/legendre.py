"""The Fourier coefficients of the harmonics in plain floating point, far faster than in balls."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from capcover.rigorous.floats import Doubles


@lru_cache(maxsize=2)
def fourier_table(degree: int) -> Doubles:
    """The c_{ℓmk} of Lemma 2, indexed [m, ℓ, k].

    Legendre's differential equation gives a recurrence in k, which is stable from k = ℓ downward.
    """
    n = degree + 1
    m, ell = np.triu_indices(n)
    table = np.zeros((n, n, n))
    current = _leading(degree)[m, ell]
    above = np.zeros_like(current)
    for step in range(degree // 2 + 1):
        live = ell >= 2 * step
        m, ell, current, above = m[live], ell[live], current[live], above[live]
        k, eigenvalue = ell - 2 * step, ell * (ell + 1)
        table[m, ell, k] = current * np.where(k > 0, 2, 1 - m % 2)
        below = (2 * (eigenvalue - k * k) - 4 * m * m) * current
        below -= (eigenvalue - (k + 1) * (k + 2)) * above
        above, current = current, below / np.where(k > 1, eigenvalue - (k - 1) * (k - 2), 1)
    table.flags.writeable = False
    return table


def _leading(degree: int) -> NDArray[np.longdouble]:
    """The coefficient of e^{iℓθ}, indexed [m, ℓ], in long doubles where the machine has them."""
    ell = np.arange(degree + 1, dtype=np.longdouble)
    m = ell[1:, None]
    zonal = np.cumprod([1, *(1 - 1 / (2 * ell[1:]))]) * np.sqrt((2 * ell + 1) / (4 * np.pi))
    ratios = np.sqrt(np.maximum(ell - m + 1, 0) / (ell + m) * np.where(m == 1, 2, 1))
    ratios[1::2] *= -1
    return np.cumprod(np.vstack([zonal, ratios]), axis=0)
