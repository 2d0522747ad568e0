"""Time whole capcover commands beside unverified inverses, in paired runs.

    python tools/benchmarks/proofs.py 30 50 100 [--file BOXES] [--table POINTS]
        [--baseline COMMAND]

Degrees and enclosures go to `certify`. Tables go to `prove`, and their certificates to `check`.
With `--own ENCLOSURE`, random points from its rectangles go to `prove --max-move 0`.
Each measurement is a fresh process, and the machine should be otherwise idle. An inverse is timed
around the call alone, and capcover from start-up to exit. Needs a Unix system.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

import capcover
from capcover.api.inspect import inspect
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
"""Beyond it, `--sharp` and the inverses are left out: these crash in OpenBLAS or need too much."""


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


Jobs = dict[str, Callable[[], Cost]]
"""In the order in which they run. The first is the one that the others are compared with."""


def inverses(degree: int, peers: Sequence[str]) -> Jobs:
    size = (degree + 1) ** 2
    if degree > LAST_DEGREE or 4 * 8 * size**2 > available_memory():
        return {}
    return {
        peer: partial(run, [sys.executable, "-c", TIMED.format(peer), str(size)], True)
        for peer in peers
    }


def table_jobs(table: str, baseline: str | None, folder: str) -> Jobs:
    degree = inspect(table).apparent_degree
    found = inverses(degree, PEERS[:1]) if degree else {}
    certificate = Path(folder, "certificate.json")
    if baseline is not None:
        found["the baseline's prove"] = partial(prove_afresh, [baseline], table, certificate)
    found["prove"] = partial(prove_afresh, CAPCOVER, table, certificate)
    found["check"] = partial(run, [*CAPCOVER, "check", "--quiet", str(certificate), table])
    return found


def prove_afresh(
    program: Sequence[str], table: str, certificate: Path, flags: Sequence[str] = ()
) -> Cost:
    certificate.unlink(missing_ok=True)
    return run([*program, "prove", "--quiet", table, "-o", str(certificate), *flags])


def enclosure_jobs(degree: int, source: list[str], baseline: str | None) -> Jobs:
    certify, found = ["certify", "--quiet", *source], inverses(degree, PEERS)
    if baseline is not None:
        found["the baseline's certify"] = partial(run, [baseline, *certify])
    found["certify"] = partial(run, [*CAPCOVER, *certify])
    if degree <= LAST_DEGREE:
        found["certify --sharp"] = partial(run, [*CAPCOVER, *certify, "--sharp"])
    return found


def own_points_jobs(enclosure: capcover.Enclosure, folder: str) -> Jobs:
    """The weights of one random point from each rectangle."""
    table, certificate = str(Path(folder, "own.txt")), Path(folder, "certificate.json")
    shares = np.random.default_rng(0).integers(0, 1001, (len(enclosure), 2)).tolist()
    rows = (
        (a + (b - a) * down / 1000, c + (d - c) * along / 1000)
        for (a, b, c, d), (down, along) in zip(enclosure.boxes, shares, strict=True)
    )
    capcover.write_points(capcover.PointSet(tuple(rows)), table)
    flags = ["--max-move", "0", "--refined", str(Path(folder, "rule.txt"))]
    found = inverses(enclosure.degree, PEERS[:1])
    found["prove --max-move 0"] = partial(prove_afresh, CAPCOVER, table, certificate, flags)
    return found


def compare_own_points(file: str, count: int) -> None:
    """The costs, and then the ε of those points beside that of all points in the rectangles."""
    enclosure = capcover.read_enclosure(file)
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(file).name, own_points_jobs(enclosure, folder), count)
        own = capcover.Certificate.load(Path(folder, "certificate.json")).certified_epsilon
    every = capcover.certify(enclosure).certified_epsilon
    print(f"| {Path(file).name} | ε = {own:e}, and certify gives {every} | | | |", flush=True)


def compare(label: str, jobs: Jobs, count: int) -> None:
    runs = [[job() for job in jobs.values()] for _ in range(count)]
    for k, name in enumerate(jobs):
        seconds = median(costs[k].seconds for costs in runs)
        ratio = median(costs[k].seconds / costs[0].seconds for costs in runs)
        peak = max(costs[k].gib for costs in runs)
        cells = label, name, f"{seconds:.3g} s", f"{ratio:.3g}", f"{peak:.2f} GiB"
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("degrees", type=int, nargs="*", help="degrees from the catalogue")
    parser.add_argument("--file", action="append", default=[], help="an enclosure of your own")
    parser.add_argument("--table", action="append", default=[], help="a design or a rule")
    parser.add_argument("--own", action="append", default=[], help="rectangles to pick points from")
    parser.add_argument("--runs", type=int, default=3, help="medians are taken over so many")
    parser.add_argument("--baseline", help="the capcover command of another version")
    arguments = parser.parse_args()

    cases = [(f"t = {t}", t, ["--degree", str(t)]) for t in arguments.degrees]
    cases += [(Path(x).name, capcover.read_enclosure(x).degree, [x]) for x in arguments.file]
    print("| Input | Job | Time | Ratio to the first | Memory |\n|---|---|---:|---:|---:|")
    for label, degree, source in cases:
        compare(label, enclosure_jobs(degree, source, arguments.baseline), arguments.runs)
    for file in arguments.own:
        compare_own_points(file, arguments.runs)
    for table in arguments.table:
        with tempfile.TemporaryDirectory() as folder:
            compare(Path(table).name, table_jobs(table, arguments.baseline, folder), arguments.runs)


if __name__ == "__main__":
    main()
