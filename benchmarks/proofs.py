"""Time whole `capcover certify` commands beside unverified inverses, in paired runs.

    python benchmarks/proofs.py 30 50 100 [--runs 3] [--file ENCLOSURE] [--baseline CAPCOVER]

Each measurement is a fresh process, and the machine should be otherwise idle. An inverse is timed
around the call alone, and capcover from start-up to exit. Needs a Unix system.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import capcover
from capcover.limits import GIB, available_memory

CAPCOVER = [sys.executable, "-m", "capcover"]
PEERS = ("numpy.linalg.inv", "scipy.linalg.inv")
TIMED = """
import sys, time, numpy, scipy.linalg
a = numpy.random.default_rng(0).standard_normal((int(sys.argv[1]),) * 2)
start = time.perf_counter()
{}(a)
print(time.perf_counter() - start)
"""
LAST_DEGREE = 100
"""Beyond it, only plain `certify` is timed: the inverses crash in OpenBLAS or need too much."""


class Cost(NamedTuple):
    seconds: float
    gib: float


def run(command: Sequence[str], is_timed_inside: bool = False) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}\n{output.decode()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(float(output) if is_timed_inside else time.perf_counter() - start, peak / GIB)


def jobs(degree: int, source: list[str], baseline: str | None) -> dict[str, Callable[[], Cost]]:
    """The first is the one that the others are compared with."""
    certify, size, found = ["certify", "--quiet", *source], (degree + 1) ** 2, {}
    if degree <= LAST_DEGREE and 4 * 8 * size**2 < available_memory():
        for peer in PEERS:
            found[peer] = partial(run, [sys.executable, "-c", TIMED.format(peer), str(size)], True)
    if baseline is not None:
        found["the baseline's certify"] = partial(run, [baseline, *certify])
    found["certify"] = partial(run, [*CAPCOVER, *certify])
    if degree <= LAST_DEGREE:
        found["certify --sharp"] = partial(run, [*CAPCOVER, *certify, "--sharp"])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("degrees", type=int, nargs="*", help="degrees from the catalogue")
    parser.add_argument("--file", action="append", default=[], help="an enclosure of your own")
    parser.add_argument("--runs", type=int, default=3, help="medians are taken over so many")
    parser.add_argument("--baseline", help="the capcover command of another version")
    arguments = parser.parse_args()

    cases = [(f"t = {t}", t, ["--degree", str(t)]) for t in arguments.degrees]
    cases += [(Path(x).name, capcover.read_enclosure(x).degree, [x]) for x in arguments.file]
    print("| Input | Job | Time | Ratio to the first | Memory |\n|---|---|---:|---:|---:|")
    for label, degree, source in cases:
        work = jobs(degree, source, arguments.baseline)
        runs = [[job() for job in work.values()] for _ in range(arguments.runs)]
        for k, name in enumerate(work):
            seconds = median(costs[k].seconds for costs in runs)
            ratio = median(costs[k].seconds / costs[0].seconds for costs in runs)
            peak = max(costs[k].gib for costs in runs)
            cells = label, name, f"{seconds:.3g} s", f"{ratio:.3g}", f"{peak:.2f} GiB"
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
