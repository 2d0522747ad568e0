"""`Rule.integrate` with JAX and PyTorch. Neither is a dependency, so each test needs its own."""

import math

import numpy as np
import pytest

from capcover import InputError, export

A = 0.7
INTEGRAL = 4 * math.pi * math.sinh(A) / A
"""That of exp(A·z)."""
SLOPE = 4 * math.pi * math.cosh(A) / A - INTEGRAL / A


@pytest.mark.parametrize(("x64", "tolerance"), [(False, 1e-5), (True, 1e-13)])
def test_jax_compiles_and_differentiates_the_sum(x64, tolerance):
    jax = pytest.importorskip("jax")
    rule = export(15, epsilon=0.1)

    def integral(a):
        return rule.integrate(lambda p: jax.numpy.exp(a * p[:, 2]))

    with jax.enable_x64(x64):
        assert float(jax.jit(integral)(A)) == pytest.approx(INTEGRAL, rel=tolerance)
        assert float(jax.jit(jax.grad(integral))(A)) == pytest.approx(SLOPE, rel=tolerance)
        assert jax.vmap(integral)(np.array([A, A])).shape == (2,)
        squares = jax.jit(lambda a: rule.integrate(lambda p: a * p[:, :, None] * p[:, None]))(3.0)
        assert np.allclose(squares, 4 * np.pi * np.eye(3), atol=10 * tolerance, rtol=0)
        with pytest.raises(InputError, match=r"shape \(3,\)"):
            jax.jit(lambda a: rule.integrate(lambda p: a * p[0]))(A)


@pytest.mark.parametrize(("kind", "tolerance"), [("float32", 1e-5), ("float64", 1e-13)])
def test_pytorch_differentiates_the_sum(kind, tolerance):
    torch = pytest.importorskip("torch")
    rule, dtype = export(15, epsilon=0.1), getattr(torch, kind)
    a = torch.tensor(A, dtype=dtype, requires_grad=True)
    integral = rule.integrate(lambda p: torch.exp(a * torch.tensor(p, dtype=dtype)[:, 2]))
    integral.backward()
    assert integral.dtype == dtype
    assert (integral.item(), a.grad.item()) == pytest.approx((INTEGRAL, SLOPE), rel=tolerance)


def test_the_weights_are_not_rounded_to_a_tensors_whole_numbers():
    torch = pytest.importorskip("torch")
    rule = export(15, epsilon=0.1)
    for dtype in (torch.bool, torch.int64, torch.float16, torch.complex128):
        areas = rule.integrate(lambda p, dtype=dtype: torch.ones((len(p), 2), dtype=dtype))
        assert areas.tolist() == pytest.approx([4 * math.pi] * 2, rel=1e-6)
    with pytest.raises(InputError, match=r"shape \(3,\)"):
        rule.integrate(lambda p: torch.tensor(p[0]))
