import threading
from contextlib import nullcontext

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from capcover import limits
from capcover.approx.bands import propose_bands
from capcover.approx.newton import angles_of
from capcover.proofs import threads
from capcover.rigorous.bands import Banded
from capcover.rigorous.matrices import HarmonicMatrix
from capcover.rigorous.products import product_norms
from support import oracles


@pytest.fixture(autouse=True)
def _no_limit_on_address_space(monkeypatch):
    monkeypatch.setattr(limits, "address_space", lambda: None)


def counts():
    return [pool["num_threads"] for pool in threads._pools().info()]


@pytest.mark.parametrize("count", [1, 2])
def test_calls_keep_their_order_and_their_errors(count):
    def work(left, right):
        assert set(counts()) <= {1}
        return left @ right

    lefts = [np.full((1, 1), k) for k in range(50)]
    with threadpool_limits(count):
        before = counts()
        products = threads.side_by_side(work, lefts, lefts)
        assert [x.item() for x in products] == [k * k for k in range(50)]
        with pytest.raises(ValueError, match="matmul"):
            threads.side_by_side(work, lefts[:2], [lefts[0], np.ones((2, 2))])
        assert counts() == before


@pytest.mark.parametrize("setting", ["ignore", "raise"])
def test_the_threads_treat_a_division_by_zero_as_the_caller_does(setting):
    with np.errstate(all=setting):
        assert threads.side_by_side(lambda _: np.geterr(), [0]) == [np.geterr()]


@pytest.mark.parametrize(("allowed", "used"), [(1, 1), (2, 2), (9, threads.MAX_THREADS)])
def test_the_threads_are_as_many_as_blas_may_use_and_as_memory_allows(allowed, used):
    barrier = threading.Barrier(used, timeout=60)

    def name(_):
        barrier.wait()
        return threading.get_ident()

    with threadpool_limits(allowed):
        if min(counts(), default=1) < allowed:
            pytest.skip("this BLAS has fewer threads")
        assert len(set(threads.side_by_side(name, range(36)))) == used


def test_no_thread_is_started_under_a_limit_on_address_space(monkeypatch):
    monkeypatch.setattr(limits, "address_space", lambda: 2**40)
    names = threads.side_by_side(lambda _: threading.get_ident(), range(3))
    assert names == [threading.get_ident()] * 3


def test_bands_in_threads_give_the_norms_of_bands_in_turn():
    points = oracles.scatter(441)
    matrix = HarmonicMatrix.at(points, 20)
    bands = propose_bands(matrix, angles_of(points)[0], 1e-9)
    right = np.random.default_rng(0).normal(size=(441, 1100)).astype(np.float32)
    with threadpool_limits(2):
        norms = [
            product_norms(Banded(matrix, bands, m), right) for m in (map, threads.side_by_side)
        ]
    assert all(a.overlaps(b) for a, b in zip(*(each.columns for each in norms), strict=True))


def test_a_blas_with_a_limit_for_each_thread_is_limited_in_each_worker(monkeypatch):
    own = threading.local()

    class OpenMP:
        def info(self):
            return [{"num_threads": getattr(own, "limit", 2)}]

        def limit(self, limits):
            own.limit = limits
            return nullcontext()

    monkeypatch.setattr(threads, "_pools", OpenMP)
    assert threads.side_by_side(lambda _: counts(), range(4)) == [[1]] * 4
