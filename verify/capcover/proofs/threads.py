"""Many small products at once. BLAS shares a single one badly among its threads."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from capcover import limits
from capcover.rigorous.bands import Map

MAX_THREADS = 4
"""Each holds a part of a product, and about so many fit into `limits.certify_memory`."""


@contextmanager
def workers() -> Iterator[Map]:
    """A `map` in as many threads as BLAS may use, up to `MAX_THREADS`. Each gives BLAS one.

    Under `ulimit -v` it is `map` itself. Each thread reserves address space far beyond what it
    uses, and OpenBLAS ends the process if it finds none.
    """
    if limits.address_space() is not None:
        yield map
        return
    threads = min((pool["num_threads"] for pool in _pools().info()), default=1)
    errors = np.geterr()

    def prepare_thread() -> None:
        np.seterr(**errors)
        _pools().limit(limits=1)  # a BLAS built with OpenMP has a limit for each thread

    with (
        _pools().limit(limits=1),
        ThreadPoolExecutor(min(threads, MAX_THREADS), initializer=prepare_thread) as executor,
    ):
        yield executor.map


def side_by_side(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    """One `map` by `workers`."""
    with workers() as each:
        return list(each(function, *arguments))


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
