"""From (t+1)² starting points to a well-conditioned design, in doubles.

`capcover enclose` has three methods.

- From points, up to t = 100: full minimum-norm Gauss–Newton steps on Chen and Womersley's
  equations, which say that the rows of Y·Yᵀ have equal sums. Other equations or norms reach other
  designs.
- From points, above t = 100 or if those steps diverge: damped minimum-norm Newton steps on the Weyl
  sums, which need no big matrix. At these degrees there is no published design to match.
- From nothing: a Fibonacci spiral, jittered by 0.35/t, is projected on the designs. Each further
  round takes 25 L-BFGS steps on log|det Y| and projects again, until ‖Y⁻¹‖₁ < 5 or for six rounds.

A last Newton step, with Weyl sums beyond double precision, then places the centres to 17 decimals.
"""

import numpy as np

from capcover.approx.inverse import inverse_and_log_determinant, invert_in_place
from capcover.approx.newton import conjugate_gradients, free_angles, project
from capcover.approx.transform import Transform, advance, to_angles, to_vectors
from capcover.progress import Progress
from capcover.rigorous.floats import Doubles, Floats


def normalise(vectors: Doubles) -> Doubles:
    """The angles after turning point 1 to the north pole and point 2 to longitude 0.

    If point 2 is too near the axis to fix a meridian, it changes places with the first that is not.
    """
    vectors = vectors.copy()
    off_axis = np.linalg.norm(np.cross(vectors[0], vectors), axis=1) > 1e-3
    second = max(1, int(np.argmax(off_axis)))
    vectors[[1, second]] = vectors[[second, 1]]
    q, r = np.linalg.qr(vectors[:2].T)
    north, meridian = (q * np.where(np.diag(r) < 0, -1, 1)).T
    angles = to_angles(vectors @ np.column_stack([meridian, np.cross(north, meridian), north]))
    return angles * free_angles(len(vectors), pinned=True)


def chen_womersley(angles: Doubles, degree: int, progress: Progress) -> Doubles | None:
    """Make the row sums of Y·Yᵀ equal by full minimum-norm Gauss–Newton steps; None on failure.

    The equations and the norm (Euclidean, on the angles other than θ₁, φ₁ and φ₂) select the
    design, so they are those of Chen and Womersley. The result is within about 1e-8 of it.
    """
    progress("inverting Y for a preconditioner")
    inverse = invert_in_place(Transform(angles, degree).matrix(dtype=np.float32))
    if inverse is None:
        return None
    for count in range(1, 16):
        progress(f"Gauss–Newton step {count}")
        step = _gauss_newton_step(Transform(angles, degree), inverse, 1e-8 if count < 3 else 1e-6)
        angles = angles + step
        length = np.abs(step).max() * degree
        if not length < 2 * np.pi:
            return None
        if length < 1e-4:  # the next step is about the square of this one
            return angles
    return None


def _gauss_newton_step(transform: Transform, inverse: Floats, tolerance: float) -> Doubles:
    free = free_angles(len(inverse), pinned=True)
    varying = transform.degrees > 0
    sums = transform.analyse(np.ones(len(inverse))) * varying
    local = transform.gradient(sums)  # how each row sum changes with its own point

    def centred(values: Doubles) -> Doubles:
        return np.asarray(values - values.mean())

    def jacobian(step: Doubles) -> Doubles:
        return centred(transform.synthesise(transform.variation(step)) + (local * step).sum(axis=0))

    def transposed(values: Doubles) -> Doubles:
        values = centred(values)
        return free * (transform.gradient(transform.analyse(values)) + local * values)

    def precondition(values: Doubles) -> Doubles:
        scaled = transform.inverse_eigenvalues * (inverse @ values.astype(np.float32))
        return centred((scaled.astype(np.float32) @ inverse).astype(np.float64))

    target = -centred(transform.synthesise(sums))
    return transposed(
        conjugate_gradients(lambda z: jacobian(transposed(z)), precondition, target, tolerance, 600)
    )


def spiral(count: int, jitter: float, rng: np.random.Generator) -> Doubles:
    """The angles of a Fibonacci spiral, each point moved at random by about `jitter`."""
    j = np.arange(count)
    angles = np.stack([np.arccos(1 - (2 * j + 1) / count), j * np.pi * (3 - np.sqrt(5))])
    return advance(angles, jitter * rng.standard_normal((2, count)))


def from_scratch(degree: int, seed: int, progress: Progress) -> Doubles | None:
    """A normalised design, with ‖Y⁻¹‖₁ < 5 if a few rounds reach that; None on failure."""
    rng = np.random.default_rng(seed)
    best, least = None, np.inf
    angles: Doubles | None = None
    for count in range(1, 7):
        if angles is None or count == 4:
            progress("projecting a spiral on the designs")
            start = spiral((degree + 1) ** 2, 0.35 / degree, rng)  # unjittered, Y is near singular
            angles = project(start, degree)
        if angles is not None:
            progress(f"raising |det Y|, round {count}")
            angles = project(_raise_determinant(angles, degree), degree)
        if angles is not None:
            candidate = normalise(to_vectors(angles))
            inverse = invert_in_place(Transform(candidate, degree).matrix(dtype=np.float32))
            size = np.inf if inverse is None else np.abs(inverse, out=inverse).sum(axis=0).max()
            del inverse
            if size < least:
                best, least = candidate, size
            if least < 4.99:
                break
    return best


def _raise_determinant(angles: Doubles, degree: int) -> Doubles:
    """25 L-BFGS steps on log|det Y|, in single precision."""
    from scipy.optimize import minimize

    scale = np.stack([np.ones_like(angles[0]), 1 / np.maximum(np.sin(angles[0]), 1 / degree)])
    scale /= degree

    def objective(x: Doubles) -> tuple[float, Doubles]:
        transform = Transform(angles + scale * x.reshape(2, -1), degree)
        inverse, value = inverse_and_log_determinant(transform.matrix(dtype=np.float32))
        if inverse is None:
            return 1e30, np.zeros_like(x)
        slopes = [
            np.einsum("jk,kj->j", transform.matrix(angle, np.float32), inverse)
            for angle in ("theta", "phi")
        ]
        return -value, -(scale * slopes).ravel()

    start = np.zeros(angles.size)
    result = minimize(objective, start, jac=True, method="L-BFGS-B", options={"maxiter": 25})
    return np.asarray(angles + scale * result.x.reshape(2, -1))
