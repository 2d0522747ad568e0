"""Time the readers on made-up rectangles of degrees 50, 100 and 200, and on 150,000 points.

Run with `python tools/benchmarks/reading.py`. Each figure is the best of three, in CPU seconds.
"""

import gzip
import io
import json
import time
import timeit
from functools import partial

import numpy as np
import scipy.io

from capcover.formats.read.enclosures import read_enclosure
from capcover.formats.read.points import read_points
from capcover.formats.sources import Source

DEGREES = (50, 100, 200)


def rectangles(degree):
    rng, count = np.random.default_rng(0), (degree + 1) ** 2
    centres = np.column_stack([np.arccos(rng.uniform(-1, 1, count)), rng.uniform(0, 6.28, count)])
    return np.repeat(centres, 2, axis=1) + np.array([-1e-9, 1e-9, -1e-9, 1e-9])


def text(rows, form="%.17f", header=""):
    np.savetxt(stream := io.BytesIO(), rows, form, header=header)
    return stream.getvalue()


def matlab(rows):
    interval = {"inf": rows[:, 0::2], "sup": rows[:, 1::2]}
    scipy.io.savemat(stream := io.BytesIO(), {"X": interval}, do_compression=True)
    return stream.getvalue()


FORMS = {
    "canonical, gzip": lambda rows: gzip.compress(
        text(rows, header="theta_lo theta_hi phi_lo phi_hi")
    ),
    "inferred, transposed": lambda rows: text(rows.T[[2, 0, 3, 1]]),
    "degrees": lambda rows: text(np.degrees(rows), header="theta_lo theta_hi phi_lo phi_hi (deg)"),
    "infsup": lambda rows: text(rows, "[%.17f, %.17f] [%.17f, %.17f]"),
    "MATLAB v5": matlab,
}


def points(count=150_000):
    vectors = np.random.default_rng(0).normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def npy(rows):
    np.save(stream := io.BytesIO(), rows)
    return stream.getvalue()


POINT_FORMS = {
    "text": lambda rows: text(rows, "%.16e"),
    "CSV": lambda rows: b"x,y,z\n" + text(rows, "%.17g,%.17g,%.17g"),
    "JSON": lambda rows: json.dumps(rows.tolist()).encode(),
    ".npy": npy,
}


def seconds(read, content):
    job = partial(read, Source.of_bytes(content, "sample"))
    return min(timeit.Timer(job, "import gc; gc.enable()", time.process_time).repeat(3, 1))


def main():
    print(f"{'':22}" + "".join(f"{f't = {degree}':>9}" for degree in DEGREES))
    for name, write in FORMS.items():
        times = (seconds(read_enclosure, write(rectangles(degree))) for degree in DEGREES)
        print(f"{name:22}" + "".join(f"{each:9.2f}" for each in times))
    for name, write in POINT_FORMS.items():
        print(f"{f'150,000 points, {name}':22}{seconds(read_points, write(points())):9.2f}")


if __name__ == "__main__":
    main()
