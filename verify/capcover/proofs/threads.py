"""Many small products at once. BLAS shares a single one badly among its threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from capcover.rigorous.floats import Floats


def side_by_side(function: Callable[..., Floats], *arguments: Iterable[Any]) -> list[Floats]:
    """`map`, in as many threads as BLAS may use. Each call has one of them."""
    threads = min((pool["num_threads"] for pool in _pools().info()), default=1)
    with _pools().limit(limits=1), ThreadPoolExecutor(threads) as executor:
        return list(executor.map(function, *arguments))


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
